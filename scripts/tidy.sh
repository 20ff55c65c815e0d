#!/bin/bash
# Runs clang-tidy on the given C++ sources, or on all of them.
source "$(dirname "$0")/common.sh"
configure release native # which extracts the code that tests take from the manual

tidy() {
  local flags=(-std=c++20 -Icore -Icli -Itests/core -Ibuild/native/from_docs '-DKILDALL_VERSION=""' '-DKILDALL_SUBJECTS=""') output
  if [[ $1 == bindings/* ]]; then
    local sysroot
    sysroot=$(em-config CACHE)/sysroot
    flags+=(--target=wasm32-unknown-emscripten "--sysroot=$sysroot" -isystem "$sysroot/include/compat" -fwasm-exceptions)
  fi
  output=$(clang-tidy --quiet "$1" -- "${flags[@]}" 2>&1) || { echo "$output"; return 1; }
}
export -f tidy

# Most of the time goes on the standard headers, so the core is read a folder at a time.
all_units() {
  local folder unit
  mkdir -p build/tidy
  while read -r folder; do
    unit=build/tidy/${folder//\//_}.cpp
    printf '#include "../../%s"\n' "$folder"/*.cpp >"$unit"
    echo "$unit"
  done < <(find core -name '*.cpp' -printf '%h\n' | sort -u)
  find cli bindings tests examples -name '*.cpp' -not -path '*/build/*'
}

if (($# > 0)); then printf '%s\n' "$@"; else all_units; fi | xargs -P "$jobs" -I{} bash -c 'tidy "$1"' tidy {}
