#!/bin/bash
# bash scripts/fuzz.sh TARGET [SECONDS [FOLDER...]]: fuzzes preprocessor, c, while, json or domain under sanitizers.
# It starts from the project's own samples and those in the folders, and keeps what it finds in build/fuzz.
source "$(dirname "$0")/common.sh"
target=${1:?name a target: preprocessor, c, while, json or domain}
install_packages "${library_packages[@]}" clang libclang-rt-14-dev
cmake -S tests/fuzz -B build/fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_COMPILER_LAUNCHER=ccache >/dev/null
cmake --build build/fuzz -j "${FUZZ_JOBS:-$jobs}" --target "fuzz_$target"
corpus=build/fuzz/corpus-$target
mkdir -p "$corpus"
case $target in
preprocessor | c) cp examples/c/*.c tests/programs/*.c "$corpus" ;;
while | json) cp examples/"$target"/* "$corpus" ;;
domain) echo -n 'reduced(interval, disj(const, 4), logical(affine, uf), rel(eq, sign), product(zone, octagon))' >"$corpus/seed" ;;
esac
"build/fuzz/fuzz_$target" -max_total_time="${2:-600}" -max_len=4096 -timeout=60 -rss_limit_mb=4096 \
  -artifact_prefix="build/fuzz/$target-" "$corpus" "${@:3}"
