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
    plus) part=(--problems camel6:transform=log,hartmann4:transform=log) ;;
    plus-parts | stopping) part=(--problems gpdraw) ;;
    plus-wider) part=(--problems shekel5,wells) ;;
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
