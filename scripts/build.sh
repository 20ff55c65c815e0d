#!/bin/bash
# npm run build: leaves build/native/kildall, the npm package in dist, and the playground in web/dist.
# With the argument "package", only the npm package.
source "$(dirname "$0")/common.sh"
if [[ ${1:-} == package ]]; then
  install_packages "${wasm_packages[@]}"
  build_package
  exit
fi
install_packages "${native_packages[@]}" "${wasm_packages[@]}"
build_native kildall
build_package
build_playground
