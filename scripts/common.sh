# Sourced by the other scripts: installs what is missing, and builds the parts.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"
export PATH="$root/node_modules/.bin:$PATH"
# Lets copies of the checkout share compiled objects.
export CCACHE_BASEDIR="$root" CCACHE_NOHASHDIR=1
jobs=$(getconf _NPROCESSORS_ONLN)

# Debian packages, by what they are needed for.
library_packages=(cmake ninja-build ccache libboost-dev libcli11-dev nlohmann-json3-dev)
native_packages=("${library_packages[@]}" g++ libgtest-dev)
wasm_packages=("${library_packages[@]}" emscripten)
test_packages=(chromium fonts-dejavu-core git libppl-dev csmith libcsmith-dev z3)
lint_packages=(clang-format clang-tidy)
bench_packages=(libbenchmark-dev libppl-dev frama-c-base time)

say() { echo "kildall: $*" >&2; }

install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "this is not Debian, so install the like of these yourself if the build misses them: $*"
    return
  fi
  local missing=() package as_root=()
  for package in $(printf '%s\n' "$@" | sort -u); do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! sudo -n true 2>/dev/null; then
      say "some packages are missing. Run this, and then try again:"
      echo "  sudo apt-get update && sudo apt-get install -y ${missing[*]}" >&2
      exit 2
    fi
    as_root=(sudo)
  fi
  say "installing ${missing[*]}"
  # One source that cannot be reached must not stop an install from the others.
  "${as_root[@]}" apt-get -qq -o Acquire::Retries=3 update >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -y -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300 \
    install --no-install-recommends "${missing[@]}" >&2
}

install_node_modules() {
  [[ -x node_modules/.bin/tsc && ! package-lock.json -nt node_modules/.package-lock.json ]] && return
  say "installing npm packages"
  npm ci --ignore-scripts --include=dev --no-audit --no-fund >&2
}

# configure PRESET FOLDER
configure() {
  [[ -f build/$2/build.ninja && ! CMakePresets.json -nt build/$2/build.ninja ]] || cmake --preset "$1" >/dev/null
}

# build_native [TARGET...]
build_native() {
  configure release native
  cmake --build --preset release -j "$jobs" ${1:+--target "$@"} >&2
}

build_package() {
  install_node_modules
  configure wasm wasm
  cmake --build --preset wasm -j "$jobs" >&2
  rm -rf dist
  tsc -p bindings >&2
  mkdir -p dist/wasm
  cp build/wasm/bindings/kildall{,-cli}.{js,wasm} dist/wasm/
  cp bindings/program.schema.json dist/
  chmod +x dist/cli.js
}

build_playground() {
  vite build web --logLevel warn >&2
}
