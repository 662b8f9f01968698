#!/usr/bin/env bash
# Runs the tests of deep terms on each Python version given, where it is installed.
# Versions differ in how deep a recursion may go that passes through C.
set -euo pipefail
cd "$(dirname "$0")/../.."

# Prints an interpreter of this version. Each candidate is run, as a pyenv shim may exist and yet fail.
find_python() {
  local pyenv_root=${PYENV_ROOT:-$(pyenv root 2>/dev/null || echo "$HOME/.pyenv")}
  for candidate in "python$1" "$pyenv_root/versions/$1".*/bin/python; do
    if "$candidate" -c 'import ensurepip, venv' >/dev/null 2>&1; then
      echo "$candidate"
      return
    fi
  done
}

status=0
for version in "$@"; do
  python=$(find_python "$version")
  if [ -z "$python" ]; then
    echo "Python $version: skipped, as none that runs is on PATH or in pyenv"
    continue
  fi
  echo "Python $version: $python"
  venv=build/python-$version
  if [ ! "$venv/ready" -nt pyproject.toml ]; then
    "$python" -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check --editable . pytest pytest-asyncio
    touch "$venv/ready"
  fi
  "$venv/bin/pytest" -q tests/deep || status=1
done
exit $status
