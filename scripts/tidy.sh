#!/bin/bash
# Runs clang-tidy on the given C++ sources, or on all of them.
source "$(dirname "$0")/common.sh"
tidy() {
  local flags=(-std=c++20 -Icore -Icli -Itests/core '-DKILDALL_VERSION=""') output
  if [[ $1 == bindings/* ]]; then
    local sysroot
    sysroot=$(em-config CACHE)/sysroot
    flags+=(--target=wasm32-unknown-emscripten "--sysroot=$sysroot" -isystem "$sysroot/include/compat" -fwasm-exceptions)
  fi
  output=$(clang-tidy --quiet "$1" -- "${flags[@]}" 2>&1) || { echo "$output"; return 1; }
}
export -f tidy
if (($# > 0)); then printf '%s\n' "$@"; else find core cli bindings tests examples -name '*.cpp' -not -path '*/build/*'; fi |
  xargs -P "$jobs" -I{} bash -c 'tidy "$1"' tidy {}
