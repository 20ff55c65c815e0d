#!/bin/bash
# npm test [-- SUITE...]: the suites are core, node and browser (the default), and sanitizers.
source "$(dirname "$0")/common.sh"
install_packages "${native_packages[@]}" "${wasm_packages[@]}" "${test_packages[@]}"
(($# > 0)) || set -- core node browser

for suite in "$@"; do
  say "testing $suite"
  case $suite in
  core)
    build_native
    ctest --preset release -j "$jobs"
    ;;
  sanitizers)
    configure sanitizers sanitizers
    cmake --build --preset sanitizers -j "$jobs"
    ctest --preset sanitizers -j "$jobs"
    ;;
  node)
    build_native kildall
    build_package
    node --test --test-reporter=spec --test-concurrency="$jobs" tests/node/*.test.js
    ;;
  browser)
    build_package
    build_playground
    node --test --test-reporter=spec tests/browser/*.test.js
    ;;
  *)
    say "there is no suite '$suite'; the suites are core, node, browser and sanitizers"
    exit 2
    ;;
  esac
done
