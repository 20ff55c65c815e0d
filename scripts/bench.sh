#!/bin/bash
# npm run bench [-- NAME [ARGUMENTS]]: runs tests/bench/NAME.js or NAME_bench.cpp, or without a name all of them.
source "$(dirname "$0")/common.sh"
install_packages "${native_packages[@]}" "${wasm_packages[@]}" "${bench_packages[@]}"
mapfile -t names < <(ls tests/bench | sed -n 's/\.js$//p; s/_bench\.cpp$//p' | sort -u)

# A script comes first, and may run the program of the same name.
bench() {
  local name=$1
  shift
  echo "== $name"
  build_native kildall
  if [[ -f tests/bench/${name}_bench.cpp ]]; then build_native "${name}_bench"; fi
  if [[ ! -f tests/bench/$name.js ]]; then
    (cd "${INIT_CWD:-.}" && "$root/build/native/tests/bench/${name}_bench" "$@")
    return
  fi
  if grep -q '"kildall"' "tests/bench/$name.js"; then build_package; fi
  if [[ $name == playground ]]; then
    install_packages chromium
    build_package
    build_playground
  fi
  (cd "${INIT_CWD:-.}" && node "$root/tests/bench/$name.js" "$@")
}

if (($# == 0)); then
  for name in "${names[@]}"; do bench "$name"; done
elif [[ " ${names[*]} " == *" $1 "* ]]; then
  bench "$@"
else
  say "there is no benchmark '$1'; the benchmarks are: ${names[*]}"
  exit 2
fi
