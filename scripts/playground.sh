#!/bin/bash
# npm run playground [-- --port N]: builds the playground and serves it on this machine.
source "$(dirname "$0")/common.sh"
install_packages "${wasm_packages[@]}"
build_package
build_playground
exec vite preview web "$@"
