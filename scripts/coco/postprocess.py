"""Make cocopp's full report from an export, and compare its ERTs with ours.

python scripts/coco/postprocess.py ERT.csv EXPORT_DIR OUT_DIR
"""

import csv
import math
import sys
from pathlib import Path
from unittest import mock


def main(table: Path, export: Path, out: Path) -> None:
    # cocopp would download its lists of archives, and open a browser.
    with mock.patch("urllib.request.urlretrieve", side_effect=OSError), mock.patch("webbrowser.open"):
        import cocopp

        folders = sorted(export.iterdir())
        cocopp.main(["-o", str(out), *map(str, folders)])
        theirs = {(folder.name, data.funcId, data.dim): data for folder in folders for data in cocopp.pproc.DataSetList(str(folder))}
    if not list(out.rglob("pprldmany*.svg")) or not list(out.rglob("pptables*.tex")):
        sys.exit("cocopp made no figures, or no tables")
    with table.open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        data = theirs[row["method"], int(row["problem"].split("f=")[1]), int(row["dim"])]
        ert = data.detERT([float(row["target"]) * (1 + 1e-9)])[0]  # an ulp under its grid would get the next target
        if not math.isclose(ert, float(row["ert"]), rel_tol=1e-9):
            sys.exit(f"cocopp has an ERT of {ert} for {row}")
    print(f"cocopp wrote {len(list(out.rglob('*.*')))} files, and agrees on all {len(rows)} ERTs")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
