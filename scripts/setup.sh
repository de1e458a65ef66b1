# shellcheck shell=bash
# Sourced by the other scripts: moves to the project's root and installs what is missing.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

fail() {
  echo "error: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    fail "run this as root, then try again: $*"
  fi
}

# Installs those of the named Debian or Ubuntu packages that are missing.
need_apt() {
  local package missing=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing with apt: ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs those of the named Homebrew formulae that are missing.
need_brew() {
  local formula
  for formula in "$@"; do
    brew list --versions "$formula" >/dev/null && continue
    echo "Installing with Homebrew: $formula"
    brew install "$formula"
  done
}

# Everything that `cargo build` needs: a linker, Z3, and libclang for Z3's bindings.
need_build_tools() {
  command -v cargo >/dev/null || fail "Rust is missing: install it from https://rustup.rs"
  if [ "$(uname)" = Darwin ]; then
    command -v brew >/dev/null || fail "Homebrew is missing: install it from https://brew.sh"
    need_brew z3 pkgconf
  elif command -v apt-get >/dev/null; then
    need_apt build-essential pkg-config libz3-dev libclang-dev
  else
    echo "Neither apt nor Homebrew is here, so Z3 (with its headers) and libclang must be installed already."
  fi
}

need_venv_module() {
  python3 -c 'import ensurepip' 2>/dev/null && return 0
  if [ "$(uname)" = Darwin ]; then need_brew python; else need_apt python3 python3-venv; fi
}

# Puts target/venv first on the PATH, holding the packages of the named requirements file.
need_python() {
  local venv=$PWD/target/venv
  need_venv_module
  # A venv breaks when its folder moves or its Python is replaced.
  "$venv/bin/pip" --version >/dev/null 2>&1 || python3 -m venv --clear "$venv"
  export PATH=$venv/bin:$PATH
  local installed=$venv/${1//\//-}
  cmp -s "$1" "$installed" && return 0
  echo "Installing into target/venv: $(grep -v '^#' "$1" | xargs)"
  pip install --quiet --disable-pip-version-check --requirement "$1"
  cp "$1" "$installed"
}

# need_tool NAME COMMAND...: sets `tool` to a folder that the command has filled. The folder is outside the
# checkout, so that a large download serves every clone.
need_tool() {
  tool=${XDG_CACHE_HOME:-$HOME/.cache}/sag/tools/$1
  shift
  [ -e "$tool/.complete" ] && return 0
  echo "Installing into $tool"
  rm -rf "$tool"
  mkdir -p "$tool"
  (
    cd "$tool"
    "$@"
  )
  touch "$tool/.complete"
}

# need_wheel NAME VERSION: sets `tool` to a venv that holds that Python package.
need_wheel() {
  need_venv_module
  need_tool "$1-$2-python$(python3 -c 'import platform; print(platform.python_version())')" install_wheel "$1==$2"
}

install_wheel() {
  python3 -m venv .
  bin/pip install --quiet --disable-pip-version-check "$1"
}

# need_conda NAME VERSION: sets `tool` to a folder whose env/ holds that package from conda-forge.
need_conda() {
  need_tool "$1-$2-conda" micromamba create --quiet --yes --prefix ./env --override-channels --channel conda-forge "$1=$2"
}
