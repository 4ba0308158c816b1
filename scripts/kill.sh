#!/usr/bin/env bash
# Kills a study with -9 at 20 random moments, and splits it into 3 shards. Both must give the undisturbed runs.csv.
# Then does the like to minimize, in rounds and without them.
source "$(dirname "$0")/common.sh"
study=(run --methods blossom:target=1e-2,ei:stop=pi,cmaes,random --problems camel3:box=authors,gpdraw:dim=1 --reps 40 --budget 40 --workers 2)
quietly() { "$bench" "$@" >/dev/null 2>>"$work/log"; }
now() { date +%s%3N; }

start=$(now)
quietly "${study[@]}" --out "$work/whole"
# Lives of up to a twelfth of the study take the kills through most of it.
longest=$((($(now) - start) / 12))

for kill in $(seq 20); do
  "$bench" "${study[@]}" --out "$work/killed" >/dev/null 2>>"$work/log" &
  sleep "$((RANDOM % longest))e-3"
  kill -9 $! 2>/dev/null || { echo "the study ended before kill $kill; try again"; exit 1; }
  wait $! 2>/dev/null || true
done
quietly "${study[@]}" --out "$work/killed"
echo "Runs left at each start: $(grep killed "$work/log" | grep -o '[0-9]* of its' | cut -d' ' -f1 | xargs)"
cmp "$work/whole/runs.csv" "$work/killed/runs.csv"
echo "Killed 20 times: the same runs.csv"

for i in 0 1 2; do quietly "${study[@]}" --shard $i/3 --out "$work/shard$i"; done
quietly merge --out "$work/merged" "$work"/shard?
cmp "$work/whole/runs.csv" "$work/merged/runs.csv"
echo "In 3 shards: the same runs.csv"

# The program notes each step that it begins, and takes a random time.
program='echo $BENCH_STEP >>"$STEPS"; sleep 0.$((RANDOM % 3))$((RANDOM % 10))
awk "BEGIN { OFMT = \"%.17g\"; x = $0; y = $1; print (x - 2)^2 + 10 * (y - x * x)^2, x + y - 2, x * x - 1.5 }"'
search=(minimize --bounds=-2:2,-1:3 --constraints 2 --batch 8 --json)
for workers in 1 3 8; do
  STEPS=/dev/null "$bench" "${search[@]}" --workers $workers -- bash -c "$program" >"$work/$workers.json" 2>>"$work/log"
  cmp "$work/1.json" "$work/$workers.json"
done
echo "With 1, 3 and 8 workers: $(cat "$work/1.json")"

export STEPS=$work/steps

# Starts a new journal with the command in resume, and kills it 20 times, each within so many milliseconds.
# No step that is in the journal may be lost, or begin again.
kill_often() {
  rm -f "$work/journal"
  : >"$work/kept-before"
  for kill in $(seq 20); do
    : >"$STEPS"
    "${resume[@]}" >/dev/null 2>>"$work/log" &
    sleep "0.$((RANDOM % ($1 - 100) + 100))"
    kill -9 $! 2>/dev/null || { echo "the search ended before kill $kill; try again"; exit 1; }
    wait $! 2>/dev/null || true
    "$bench" report "$work/journal" --out "$work/page" >/dev/null
    tail -n +2 "$work/page/evaluations.csv" | cut -d, -f1 >"$work/kept"
    if grep -xFf "$work/kept-before" "$STEPS"; then exit 1; fi
    if grep -vxFf "$work/kept" "$work/kept-before"; then exit 1; fi
    mv "$work/kept" "$work/kept-before"
  done
}

resume=("$bench" "${search[@]}" --workers 3 --journal "$work/journal" -- bash -c "$program")
kill_often 900
"${resume[@]}" 2>>"$work/log" | cmp - "$work/1.json"
echo "Killed 20 times, the last after $(wc -l <"$work/kept-before") steps: the same answer, and no step paid for twice"

# Without rounds the path depends on the times, but a journal still fixes it.
resume=("$bench" "${search[@]}" --async --method blossom-plus:starts=12 --budget 900 --journal "$work/journal" -- bash -c "$program")
kill_often 500
"${resume[@]}" >"$work/async.json" 2>>"$work/log"
: >"$STEPS"
"${resume[@]}" 2>>"$work/log" | cmp - "$work/async.json"
[ ! -s "$STEPS" ]
if grep 'warm start' "$work/log"; then exit 1; fi
echo "With --async, killed 20 times, the last after $(wc -l <"$work/kept-before") steps: none lost or paid for twice, and the journal replays to the same answer"
