#!/usr/bin/env bash
# The Python tests that are too slow for CI: every baseline with its library, and the whole package on the newest Python.
# It needs micromamba. scripts/release.sh requires it.
source "$(dirname "$0")/common.sh"
cd "$(dirname "$0")/.."
export PIP_ROOT_USER_ACTION=ignore
install=(-m pip install --quiet --disable-pip-version-check)

python3 -m venv "$work/baselines"
python=$work/baselines/bin/python
"$python" "${install[@]}" hatchling pytest pandas scipy cma optuna torch pybads nevergrad DFO-LS
"$python" -B -m hatchling build --target wheel --directory "$work/wheel"
"$python" "${install[@]}" "$work"/wheel/*.whl
"$python" -B -m pytest -q python/tests/test_baselines.py | tee "$work/log"
if grep -q skipped "$work/log"; then
  echo "a baseline was skipped" >&2
  exit 1
fi

micromamba create --quiet --yes --prefix "$work/newest" --channel conda-forge python pip
python=$work/newest/bin/python
"$python" --version
"$python" "${install[@]}" "$work"/wheel/*.whl pytest pandas scipy
"$python" -B -m pytest -q
