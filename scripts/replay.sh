#!/usr/bin/env bash
# Makes a few current rows of each study in results/ again, and fails unless they are identical. It only lists the stale cells.
# Usage: scripts/replay.sh [BENCH].
set -euo pipefail
cd "$(dirname "$0")/.."
bench=${1:-go run ./bench}

for manifest in results/*/manifest.json; do
  folder=$(dirname "$manifest")
  git check-ignore --quiet "$folder" 2>/dev/null && continue
  $bench status "$folder" 2>/dev/null || [ $? = 1 ]
  case $(basename "$folder") in
    table1) part=(--problems camel6:transform=log,hartmann4:transform=log) ;;
    bbob) part=(--methods blossom-plus:stop=never,cmaes:restarts=9,direct --problems bbob:f=8/21:dim=2/5) ;;
    bbob-bayesian) part=(--methods blossom,ei --problems bbob:f=8:dim=2) ;;
    bbob-20d) part=(--methods blossom-plus:stop=never,cmaes:restarts=9 --problems bbob:f=1:dim=20) ;;
    blossoms) part=(--problems camel6:transform=log,hartmann4:transform=log,shekel5,wells) ;;
    designs | noise | residuals) part=(--methods blossom-plus) ;;
    calibrations) part=(--methods blossom-plus:without=residuals) ;;
    clock) part=(--problems pid,bbob:f=8:dim=5) ;;
    fronts) part=(--methods blossom-plus,random --problems zdt3,stiff-beam) ;;
    plus-stops) part=(--problems pid,basins:dim=2) ;;
    rounds) part=(--methods blossom-plus:batch=4/16,cmaes:batch=8:restarts=9 --problems pid,bbob:f=8:dim=5) ;;
    cec2022 | cutest | more-wild | biobj*) echo "$folder: skipped, since its problems need other projects' libraries" && continue ;;
    plus-parts | stopping) part=(--problems gpdraw) ;;
    peers) part=(--methods blossom,blossom-plus,ei --problems hartmann3:transform=log) ;; # the peers need Python
    demand)
      [ -n "${BENCH_DEMAND_2015:-}" ] || { echo "$folder: skipped, since BENCH_DEMAND_2015 does not name its data"; continue; }
      part=(--data "$BENCH_DEMAND_2015")
      ;;
    *) part=() ;;
  esac
  printf '%s: ' "$folder"
  $bench check "$folder" --current --exact --reps 1 ${part[@]+"${part[@]}"}
done
