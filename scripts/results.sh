#!/usr/bin/env bash
# Makes the stale cells of results/ again, in a fresh clone too. Stop it at any time; it goes on from where it was.
# Usage: scripts/results.sh [DEMAND_2015.csv] [STUDY...]. With no STUDY, it takes them all.
# It installs the peers, unless BENCH_PYTHON names an interpreter that has them.
data=${BENCH_DEMAND_2015:-}
if [ -f "${1:-}" ]; then data=$(realpath "$1") && shift; fi
source "$(dirname "$0")/common.sh"

update() { "$bench" run --redo --recompute=false "$@"; }
current() { "$bench" status "results/$1" 2>/dev/null; }

[ $# -gt 0 ] || set -- quick baseline illustration jitter demand demand-synthetic draws plus plus-draws plus-parts table1 hartmann4 stopping plus-wider peers bbob-bayesian bbob
status=0
for study; do
  case $study in
    baseline | hartmann4) update "scripts/studies/$study.toml" ;;
    demand-synthetic) update demand ;;
    demand)
      if [ -n "$data" ]; then
        update demand --data "$data"
      elif ! current demand; then
        echo "results/demand needs the 2015 demand file; docs/paper.md says where it is published" >&2
        status=1
      fi
      ;;
    peers | bbob | bbob-bayesian)
      { [ -n "${BENCH_PYTHON:-}" ] || scripts/peers/setup.sh; } &&
        BENCH_PYTHON=${BENCH_PYTHON:-$PWD/scripts/peers/.venv/bin/python} update "scripts/peers/$study.toml" --out "results/$study"
      ;;
    *) update "$study" ;;
  esac
done
exit $status
