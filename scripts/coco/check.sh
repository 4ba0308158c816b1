#!/usr/bin/env bash
# Holds the suite to the real cocoex at fresh instances, and an export and some imports to the real cocopp. It takes a few minutes.
# Usage: scripts/coco/check.sh. PYTHON may name an interpreter that already has requirements.txt.
source "$(dirname "$0")/../common.sh"

if [ -z "${PYTHON:-}" ]; then
  PYTHON=$work/venv/bin/python
  python3 -m venv "$work/venv" && "$PYTHON" -m pip install --quiet -r scripts/coco/requirements.txt
fi
"$PYTHON" scripts/coco/reference.py "$work/reference.csv.gz"
BENCH_BBOB_REFERENCE=$work/reference.csv.gz go test ./problems -run BBOB -count 1 -v

"$bench" run --methods cmaes,direct --problems bbob:dim=2/3 --budget-per-dim 200 --reps 15 --out "$work/study" >/dev/null
"$bench" export "$work/study" --format coco --out "$work/export"
"$PYTHON" scripts/coco/postprocess.py "$work/study/ert.csv" "$work/export" "$work/ppdata"
"$PYTHON" scripts/coco/repeats.py "$bench" "$work"
"$PYTHON" scripts/coco/suites.py "$bench" "$work"
"$PYTHON" scripts/coco/biobj.py "$bench" "$work"
