#!/usr/bin/env bash
# Runs the manual's example of minimize on a real scikit-learn script, kills it with -9, and runs it again.
# Usage: scripts/train/check.sh [DIR], where DIR gets the page. python3 must have scripts/requirements.txt.
page=$(realpath -m "${1:-/nonexistent}")
source "$(dirname "$0")/../common.sh"
cp scripts/train/train.py "$work"
cd "$work"

# A stand-in for python3 notes each evaluation that ends.
mkdir bin
printf '#!/bin/sh\n"%s" "$@" && echo "$*" >>calls\n' "$(command -v python3)" >bin/python3
chmod +x bin/python3
export PATH=$work/bin:$PATH OMP_NUM_THREADS=1
printf 'rate,layers,y\n0.5,2,0.1\n' >earlier.csv
for point in "0.0001 1" "0.001 8"; do
  read -r rate layers <<<"$point"
  echo "$rate,$layers,$(python3 train.py --rate "$rate" --layers "$layers" | sed -n 's/test accuracy: //p')" >>earlier.csv
done

search=("$bench" minimize --maximize --bounds=rate=1e-6:1e-1:log,layers=1:10:int --known earlier.csv
  --pattern 'accuracy: (\S+)' --journal run.jsonl -- python3 train.py --rate '{rate}' '--layers={layers}')
"${search[@]}" &
until [ "$(wc -l <calls)" -ge 12 ]; do kill -0 $!; sleep 0.1; done # ends the script if the search has died
sleep 0.3 # into the next evaluation
kill -9 $!
wait $! 2>/dev/null || true
"${search[@]}"

repeated=$(sort calls | uniq -d)
[ -z "$repeated" ] || { echo "paid for twice: $repeated"; exit 1; }
[ $# = 0 ] || "$bench" report run.jsonl --out "$page"
echo "No point of the $(($(wc -l <calls) - 2)) was paid for twice"
