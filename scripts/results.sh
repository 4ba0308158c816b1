#!/usr/bin/env bash
# Makes the stale cells of results/ again, in a fresh clone too. Stop it at any time; it goes on from where it was.
# Usage: scripts/results.sh [DEMAND_2015.csv] [STUDY...]. With no STUDY, it takes them all. To make a study from nothing, remove its folder first.
# It installs the peers if a study needs them, unless BENCH_PYTHON names an interpreter that has them.
data=${BENCH_DEMAND_2015:-}
if [ -f "${1:-}" ]; then data=$(realpath "$1") && shift; fi
source "$(dirname "$0")/common.sh"

update() { "$bench" run --redo --recompute=false "$@"; }
current() { "$bench" status "results/$1" 2>/dev/null; }

[ $# -gt 0 ] || set -- quick baseline illustration jitter demand draws table1 hartmann4 blossoms plus-draws plus-parts stopping \
  plus-stops designs calibrations residuals more-wild noise rounds clock fronts biobj biobj-10d biobj-gp cec2022 cutest bbob bbob-20d bbob-bayesian peers
status=0
for study; do
  file=$study
  for folder in studies peers; do
    if [ -f "scripts/$folder/$study.toml" ]; then file=scripts/$folder/$study.toml; fi
  done
  if [ -z "${BENCH_PYTHON:-}" ] && grep -qs '"py-' "$file"; then
    scripts/peers/setup.sh
    export BENCH_PYTHON=$PWD/scripts/peers/.venv/bin/python
  fi
  if [ "$study" != demand ]; then
    update "$file" --out "results/$study"
  elif [ -n "$data" ]; then
    update demand --data "$data"
  elif ! current demand; then
    echo "results/demand needs the 2015 demand file; docs/paper.md says where it is published" >&2
    status=1
  fi
done
exit $status
