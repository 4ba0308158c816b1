"""Write the manual's tables of results from the records. With --check, fail if one differs instead.

Each table follows a line <!-- NAME -->, where NAME is that of a function here.
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from statistics import geometric_mean, mean, median

from records import RESULTS, Run, expected_steps, fraction, load, load_without_minima

Rows = Iterator[Sequence[object]]

PLUS, NEVER = "blossom-plus", "blossom-plus:stop=never"
LABELS = {
    **{"blossom-plus": "BLOSSOM-plus", "blossom": "BLOSSOM", "ei": "EI", "cmaes": "CMA-ES", "random": "Random", "egobox": "egobox"},
    **{"py-slsqp": "SLSQP", "py-lq-cmaes": "lq-CMA-ES", "py-cobyqa": "COBYQA", "py-cobyla": "COBYLA", "py-bads": "PyBADS"},
    **{"py-dfols": "DFO-LS", "py-least-squares": "`least_squares`", "py-tpe": "TPE", "py-nsga2": "NSGA-II", "py-optuna-gp": "Optuna's GP"},
    "nelder-mead": "Nelder-Mead",
}
CALIBRATIONS = {"lotka-volterra": "Lotka-Volterra", "seir": "SEIR", "pharmacokinetics": "Pharmacokinetics", "pid": "PID"}
TARGETS = [10 ** (k / 5) for k in range(-40, 11)]
RELATIVE_TARGETS = [10 ** (k / 5) for k in range(-50, 1)]
FRONT_TARGETS = [-(10 ** (-k / 5)) for k in range(20, 26)] + [0] + [10 ** (k / 10) for k in range(-50, 1)]
# These are read from the published figures of COCO's archives, by dimension.
RECORD = {2: (0.34, 0.55, 0.66), 5: (0.25, 0.40, 0.50), 10: (0.20, 0.35, 0.41), 20: (0.18, 0.25, 0.36)}
FRONT_RECORD = {2: (0.18, 0.24, 0.28), 5: (0.18, 0.22, 0.26), 10: (0.19, 0.21)}


def label(method: str) -> str:
    return LABELS[method.split(":")[0]]


def count(value: float) -> str:
    return f"{value:,.0f}" if value < math.inf else "never"


def shares(values: Sequence[float]) -> str:
    return "/".join(f"{value:.2f}" for value in values)


def fractions(runs: list[Run], dim: int, targets: Sequence[float] = TARGETS) -> str:
    runs = [run for run in runs if run.dim == dim]
    return shares([fraction(runs, per_dim, targets) for per_dim in (20, 50, 100) if runs and per_dim * dim <= runs[0].budget])


def on(runs: list[Run], name: str) -> list[Run]:
    return [run for run in runs if run.name == name]


def bbob() -> Rows:
    yield "", *(f"{dim}-D" for dim in RECORD)
    for method in (NEVER, "py-slsqp", "py-lq-cmaes", "nelder-mead"):
        yield label(method), *(fractions(load("bbob", method) + load("bbob-20d", method), dim) for dim in RECORD)
    yield "The published record", *map(shares, RECORD.values())


def headline() -> Rows:
    runs = load("bbob", NEVER) + load("bbob-20d", NEVER)
    yield "", *(f"{dim}-D" for dim in RECORD)
    yield "BLOSSOM-plus", *(f"{fraction([run for run in runs if run.dim == dim], 100, TARGETS):.0%}" for dim in RECORD)
    yield "The published record", *(f"{record[-1]:.0%}" for record in RECORD.values())


def cutest_halves(method: str) -> list[list[Run]]:
    runs = [run for run in load_without_minima("cutest") if run.method == method]
    return [[run for run in runs if run.course.get("constrained", False) == constrained] for constrained in (False, True)]


def cutest() -> Rows:
    yield "", "Bounds alone", "Solved", "With constraints", "Solved"
    for method in (PLUS, "py-cobyqa", "py-slsqp", "py-cobyla", "cmaes:restarts=9"):
        row: list[object] = [label(method)]
        for runs in cutest_halves(method):
            row += [shares([fraction(runs, per_dim, RELATIVE_TARGETS) for per_dim in (20, 50, 100)]), sum(run.succeeded for run in runs)]
        yield row


def cutest_stops() -> Rows:
    yield "BLOSSOM-plus", "Problems", "Says `converged`", "Of those, unsolved"
    for name, runs in zip(("Bounds alone", "With constraints"), cutest_halves(PLUS), strict=True):
        yield name, len(runs), sum(run.converged for run in runs), sum(run.converged and not run.succeeded for run in runs)


def cec2022() -> Rows:
    yield "", "Targets", "Successes"
    for method in (PLUS, "py-lq-cmaes", "py-slsqp", "py-cobyqa", "cmaes:restarts=9"):
        runs = load("cec2022", method)
        yield label(method), fractions(runs, 10), sum(run.succeeded for run in runs)


def bayesian() -> Rows:
    yield "", "2-D", "5-D"
    for method in (NEVER, "py-bads", "egobox", "blossom", "ei"):
        yield label(method), *(fractions(load("bbob-bayesian", method), dim) for dim in (2, 5))


def calibrations() -> Rows:
    yield "", *CALIBRATIONS.values()
    with_residuals = [("residuals", method) for method in (PLUS, "py-dfols", "py-least-squares")]
    without = [("calibrations", method) for method in (PLUS + ":without=residuals", "py-bads", "py-slsqp", "py-lq-cmaes")]
    for study, method in with_residuals + without:
        name = label(method) + ", on the sum" * (study == "calibrations")
        yield name, *(count(expected_steps(on(load(study, method), problem))) for problem in CALIBRATIONS)


def solved(method: str) -> dict[int, int]:
    """The steps to within a millionth of the least value, or of a millionth of the first if that is more, by Moré and Wild's number."""
    steps = {}
    for run in load("more-wild", method):
        first = run.curve("best")[0][1] + run.minimum
        steps[int(run.keys["f"])] = run.steps_to(1e-6 * max(run.minimum, 1e-6 * first))
    return {f: taken for f, taken in steps.items() if taken}


def more_wild() -> Rows:
    yield "", "Solved: odd", "Even", "Steps: odd", "Even"
    reference = solved("py-dfols")
    for method in (NEVER, "py-dfols", "py-least-squares"):
        halves = [{f: steps for f, steps in solved(method).items() if f % 2 == parity} for parity in (1, 0)]
        ratios = [geometric_mean(half[f] / reference[f] for f in half if f in reference) for half in halves]
        yield label(method), *map(len, halves), *(f"{ratio:.2f}" for ratio in ratios)


def designs() -> Rows:
    targets = {"pressure-vessel": 1e-2, "welded-beam": 1e-6, "spring": 1e-6, "speed-reducer": 1e-6}
    yield "", "Vessel", "Beam", "Spring", "Reducer"
    for method in (PLUS, "py-cobyla", "py-slsqp", "py-cobyqa"):
        yield label(method), *(count(expected_steps(on(load("designs", method), name), target)) for name, target in targets.items())


def rounds() -> Rows:
    yield "", "Successes", "Rounds to 1e-6", "Evaluations", "Rounds to stop"
    for method in (*(f"{PLUS}:batch={q}" for q in (1, 4, 8, 16)), "py-slsqp:batch=8", "cmaes:batch=8:restarts=9"):
        runs = [run for run in load("rounds", method) if run.succeeded]
        measures = [[run.round_of(run.steps_to()), run.steps_to(), run.round_of(run.steps)] for run in runs]
        means = [count(geometric_mean(column)) for column in zip(*measures, strict=True)]
        yield f"{label(method)}, Q={re.findall('batch=([0-9]+)', method)[0]}", len(runs), *means[:2], means[2] * method.startswith(PLUS)


def clock() -> Rows:
    yield "", "Successes", "Time to 1e-6", "Evaluations"
    for method, name in ((PLUS, "BLOSSOM-plus"), (PLUS + ":async=false", "In rounds"), ("cmaes:restarts=9", "CMA-ES")):
        runs = [run for run in load("clock", method) if run.succeeded]
        time = geometric_mean(run.clock_at(run.steps_to()) for run in runs)
        yield name, len(runs), count(time), count(geometric_mean(run.steps_to() for run in runs))


def noise() -> Rows:
    methods = list(dict.fromkeys(run.method for run in load("noise")))
    names = {"branin": "Branin", "hartmann3": "Hartmann 3D", "camel6": "Six-hump camel"}
    yield "", *map(label, methods)
    for problem in dict.fromkeys(run.problem for run in load("noise")):
        cells = [[run for run in load("noise", method) if run.problem == problem] for method in methods]
        name = names.get(cells[0][0].name) or f"BBOB's f{cells[0][0].keys['f']}"
        yield name, *(f"{median(run.regret for run in runs):.2g}" for runs in cells)


def biobj() -> Rows:
    yield "", *(f"{dim}-D" for dim in FRONT_RECORD)
    for method in (NEVER, "py-tpe", "py-nsga2", "random"):
        yield label(method), *(fractions(load("biobj", method) + load("biobj-10d", method), dim, FRONT_TARGETS) for dim in FRONT_RECORD)
    yield "The published record", *map(shares, FRONT_RECORD.values())


def biobj_gp() -> Rows:
    yield "", "2-D"
    for method in (NEVER, "py-optuna-gp"):
        yield label(method), fractions(load("biobj-gp", method), 2, FRONT_TARGETS)


def fronts() -> Rows:
    names = ("zdt1", "zdt2", "zdt3", "dtlz2", "stiff-beam")
    yield "", "ZDT1", "ZDT2", "ZDT3", "DTLZ2", "Beam"
    for method in (PLUS, "py-tpe", "py-nsga2"):
        yield label(method), *(f"{mean(1 + run.regret / run.minimum for run in on(load('fronts', method), name)):.1%}" for name in names)


def blossoms() -> Rows:
    names = {"branin": "Branin", "camel3": "Three-hump camel", "camel6": "Six-hump camel"} | {
        f"hartmann{d}": f"Hartmann {d}D" for d in (3, 4, 6)
    }
    yield "", "Successes", "BLOSSOM's", "Steps", "BLOSSOM's"
    for name in (*names, None):
        cells = [
            [run for run in load("blossoms", method) if (run.name if "transform" in run.keys else None) == name]
            for method in (PLUS, "blossom")
        ]
        successes, steps = [sum(run.succeeded for run in runs) for runs in cells], [mean(run.steps for run in runs) for runs in cells]
        yield names[name] if name else "17 others", *map(count, successes + steps)


def group_of(run: Run) -> str:
    if run.name == "bbob":
        return "Unimodal BBOB" if int(run.keys["f"]) in (1, 2, 5, 6, *range(8, 15)) else "Rugged BBOB"
    return {"lotka-volterra": "Lotka-Volterra", "ten-bar-truss": "Ten-bar truss", "basins": "`basins`"}.get(run.name, "Other calibrations")


def stops() -> Rows:
    yield "", "Runs", "`stop=local`", "The default", "`starts=16`"
    for group in sorted(set(map(group_of, load("plus-stops")))):
        cells = [[run for run in load("plus-stops", PLUS + key) if group_of(run) == group] for key in (":stop=local", "", ":starts=16")]
        wrong = [sum(run.converged and run.regret > (1e-5 if run.name == "basins" else 1e-2) for run in runs) for runs in cells]
        yield group, len(cells[0]), *(f"{wrong[i]}, {mean(run.steps / run.dim for run in runs):.0f}d" for i, runs in enumerate(cells))


def parts() -> Rows:
    keys = {"Nothing": "", "The learnt metric": ":without=metric", "The kernel's bowl": ":without=quadratic"}
    keys |= {"The global GP's choice of points": ":without=guidance", "Its warp": ":model=standard"}
    yield "Without", "Successes"
    for name, key in keys.items():
        yield name, sum(run.succeeded for run in load("plus-parts", PLUS + key) if "noise" not in run.keys)


TABLES: list[Callable[[], Rows]] = [headline, bbob, cutest, cutest_stops, cec2022, bayesian, calibrations, more_wild, designs, rounds]
TABLES += [clock, noise, biobj, biobj_gp, fronts, blossoms, stops, parts]


def markdown(marker: re.Match[str]) -> str:
    header, *rows = {table.__name__: table for table in TABLES}[marker[1]]()
    lines = ["| " + " | ".join(map(str, row)) + " |\n" for row in (header, *rows)]
    return f"<!-- {marker[1]} -->\n" + lines[0] + "|---" + "|--:" * (len(header) - 1) + "|\n" + "".join(lines[1:])


if __name__ == "__main__":
    for page in (RESULTS.parent / "README.md", RESULTS.parent / "docs" / "results.md"):
        text = page.read_text(encoding="utf-8")
        written = re.sub(r"<!-- (\w+) -->\n(?:\|.*\n)*", markdown, text)
        if written != text and "--check" in sys.argv:
            sys.exit(f"a table of {page.name} is not as the records give it; python scripts/doc_tables.py writes it again")
        if written != text:
            page.write_text(written, encoding="utf-8")
