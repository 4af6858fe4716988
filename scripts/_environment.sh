# shellcheck shell=bash
# Sourced by the other scripts: finds Python 3.14 and builds environments in .env/.
set -euo pipefail
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
ENVIRONMENTS="$ROOT/.env"
cd "$ROOT"

is_new_enough() {
  "$1" -c 'import sys; sys.exit(not (3, 14, 2) <= sys.version_info < (3, 15))' 2>/dev/null
}

# Prints the path of a Python 3.14: from the PATH, else uv, else conda-forge.
find_python() {
  local candidate conda
  for candidate in python3.14 python3 "$ENVIRONMENTS/python/bin/python"; do
    if is_new_enough "$candidate"; then
      command -v "$candidate"
      return
    fi
  done
  if command -v uv >/dev/null && uv python install --no-bin 3.14 >&2; then
    candidate=$(uv python find --no-project 3.14)
    if is_new_enough "$candidate"; then
      echo "$candidate"
      return
    fi
  fi
  for conda in micromamba mamba conda; do
    if command -v "$conda" >/dev/null; then
      "$conda" create --quiet --yes --prefix "$ENVIRONMENTS/python" \
        --override-channels --channel conda-forge 'python>=3.14.2,<3.15' >&2 || return
      echo "$ENVIRONMENTS/python/bin/python"
      return
    fi
  done
  echo "Python 3.14.2 or newer is needed. Install it, or uv, or micromamba." >&2
  return 1
}

# use_environment NAME ARGUMENT...: activates .env/NAME, with `uv pip install ARGUMENT...` done.
use_environment() {
  local python wanted
  export VIRTUAL_ENV="$ENVIRONMENTS/$1"
  shift
  if [ ! -x "$VIRTUAL_ENV/bin/uv" ]; then
    python=$(find_python)
    "$python" -m venv --clear "$VIRTUAL_ENV"
    "$VIRTUAL_ENV/bin/python" -m pip install --quiet uv >&2
  fi
  export PATH="$VIRTUAL_ENV/bin:$PATH"
  # The system's certificates, so that installs work behind a proxy.
  export UV_NATIVE_TLS=1
  wanted="$* $(cksum <pyproject.toml)"
  if [ "$(cat "$VIRTUAL_ENV/.installed" 2>/dev/null)" != "$wanted" ]; then
    uv pip install --quiet --compile-bytecode "$@" >&2
    echo "$wanted" >"$VIRTUAL_ENV/.installed"
  fi
}

use_test_environment() {
  use_environment test --requirements pyproject.toml --group test
}
