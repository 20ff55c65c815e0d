#!/bin/bash
# npm run lint: formatting, the direction of includes, ESLint, tsc and clang-tidy. `npm run format` mends formatting.
source "$(dirname "$0")/common.sh"
install_packages "${native_packages[@]}" "${wasm_packages[@]}" "${lint_packages[@]}" libppl-dev libbenchmark-dev
install_node_modules
mapfile -t cpp_files < <(find core cli bindings tests examples -name '*.[ch]pp' -not -path '*/build/*' | sort)

if [[ ${1:-} == fix ]]; then
  clang-format -i "${cpp_files[@]}"
  exec prettier --log-level warn --write .
fi

clang-format --dry-run --Werror "${cpp_files[@]}"
prettier --log-level warn --check .
bash scripts/check-layers.sh
tsc -p bindings # the playground is checked against the declarations that this writes
tsc -p web
eslint --max-warnings 0 .
bash scripts/tidy.sh
say "lint passed"
