#!/bin/bash
# Fails if a layer of the core includes a later one, or if the playground reaches past the package's public API.
set -euo pipefail
cd "${1:-$(dirname "$0")/..}"
layers=(support lattice graph solver ir frontend interpreter domain memory dataflow analysis pointer report api)
status=0
allowed=""
for layer in "${layers[@]}"; do
  allowed+="${allowed:+|}$layer"
  [[ -d core/kildall/$layer ]] || continue
  if grep -rnE '^#include "' "core/kildall/$layer" | grep -vE "#include \"kildall/($allowed)/"; then
    echo "error: $layer may include only ${allowed//|/, }" >&2
    status=1
  fi
done
for folder in core/kildall/*/; do
  if [[ " ${layers[*]} " != *" $(basename "$folder") "* ]]; then
    echo "error: $folder is not in the list of layers" >&2
    status=1
  fi
done
# A layer is one namespace, and the linker would silently mix the members of two classes with one name.
for layer in "${layers[@]}"; do
  [[ $layer == frontend ]] && folders=(core/kildall/frontend/*/) || folders=("core/kildall/$layer")
  for folder in "${folders[@]}"; do
    for name in $(grep -rhE --include='*.hpp' '^(class|struct) \w+( final)?( :.*)? \{' "$folder" | cut -d' ' -f2 | sort | uniq -d); do
      echo "error: $folder defines '$name' twice" >&2
      status=1
    done
  done
done
if [[ -d web/src ]] && grep -rnE 'from "[./]*(bindings|dist)/' web/src; then
  echo "error: the playground may import only the package 'kildall'" >&2
  status=1
fi
exit $status
