#!/bin/bash
# npm start [-- ARGUMENTS]: builds the command line, and runs it on the arguments or on an example.
source "$(dirname "$0")/common.sh"
install_packages "${native_packages[@]}"
build_native kildall
if (($# > 0)); then
  cd "${INIT_CWD:-.}"
  exec "$root/build/native/kildall" "$@"
fi
# The first run also fetches what the package and the playground need.
install_packages "${wasm_packages[@]}"
install_node_modules
say "build/native/kildall check --all examples/c/binary_search.c"
exec build/native/kildall check --all examples/c/binary_search.c
