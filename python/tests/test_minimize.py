import concurrent.futures
import contextlib
import json
import math
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import blossombench as bb
import numpy as np
import pytest

SQUARE = [(-2, 2), (-1, 3)]


def valley(x):
    return (x[0] - 1) * (x[0] - 1) + 10 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0])


def recording(f):
    def recorded(*args, **keywords):
        recorded.calls.append(keywords or list(args[0]))
        return f(*args, **keywords)

    recorded.calls = []
    return recorded


def test_it_takes_the_steps_of_the_command(write):
    write(
        "valley.py", "import sys\na, b = map(float, sys.argv[1:])\nprint((a - 1) * (a - 1) + 10 * (b - a * a) * (b - a * a), a + b - 1.5)"
    )
    flags = ["--bounds=-2:2,-1:3", "--seed=7", "--budget=40", "--batch=3", "--workers=1", "--constraints=1", "--journal=j", "--json"]
    command = [sys.executable, "-m", "blossombench", "minimize", *flags, "--", sys.executable, "-S", "valley.py"]
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    f = recording(lambda x: (valley(x), [x[0] + x[1] - 1.5]))
    result = bb.minimize(f, SQUARE, seed=7, budget=40, batch=3, constraints=1)
    assert f.calls == [json.loads(line)["x"] for line in Path("j").read_text().splitlines()[1:]]
    assert (list(result.x), result.fun, result.nfev, result.rounds) == (printed["x"], printed["y"], 40, printed["rounds"])
    assert (result.success, result.feasible, result.active) == (False, True, [0])


def test_a_dict_of_bounds_gives_keywords_of_their_own_types(capsys):
    def score(rate, layers, kind, decay):
        assert [type(value) for value in (rate, layers, kind, decay)] == [float, int, str, float]
        return -((math.log10(rate) + 3) ** 2) - (layers - 4) ** 2 - (kind != "b c") - decay

    bounds = {"rate": "1e-6:1e-1:log", "layers": "1:9:int", "kind": ["a", "b c"], "decay": (0, 1)}
    f, start = recording(score), {"rate": 0.01, "layers": np.int64(2), "kind": "a", "decay": 1}
    result = bb.minimize(f, bounds, maximize=True, tol=1e-6, x0=start)
    assert f.calls[0] == start
    assert result.success and result.x == {"rate": pytest.approx(1e-3, rel=0.02), "layers": 4, "kind": "b c", "decay": 0}
    assert capsys.readouterr().err.endswith("converged\n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"bounds": (0, 1)}, "a pair for each"),
        ({"bounds": [(0, None)]}, "two finite numbers"),
        ({"bounds": [(1, 0)]}, "axis 1: the lower bound 1 is above"),
        ({"bounds": {"k": "a,b/c"}}, "comma"),
        ({"bounds": SQUARE, "method": "blosom"}, 'did you mean "blossom"'),
        ({"bounds": SQUARE, "batch": 0}, "^batch is 0"),
        ({"bounds": SQUARE, "x0": [9, 0]}, "^x0: x1 cannot be 9"),
        ({"bounds": SQUARE, "constraints": 2}, r"must return \(y, \[g1"),
        ({"bounds": SQUARE, "budjet": 2}, "unexpected keyword"),
    ],
)
def test_bad_input_names_its_cause(arguments, words, no_program_is_left):
    with pytest.raises((TypeError, ValueError), match=words):
        bb.minimize(valley, **arguments)
    assert no_program_is_left()


@pytest.mark.parametrize("fault", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_has_the_best_so_far_and_the_journal_goes_on(fault, no_program_is_left):
    def f(x):
        if len(calls) == limit:
            raise fault
        calls.append(list(x))
        return valley(x)

    calls, limit = [], 10
    with pytest.raises(fault) as raised:
        bb.minimize(f, SQUARE, batch=4, journal=Path("j"))
    assert (raised.value.result.nfev, raised.value.result.fun) == (10, min(map(valley, calls)))
    assert no_program_is_left()
    limit, whole = None, recording(valley)
    assert bb.minimize(f, SQUARE, batch=4, journal="j").fun == bb.minimize(whole, SQUARE, batch=4).fun
    assert calls.pop(10) in calls[:10]  # what f refers to has changed, so one point is checked
    assert calls == whole.calls
    with pytest.raises(ValueError, match="another command"):
        bb.minimize(valley, SQUARE, journal="j")


@pytest.mark.skipif(os.name != "posix", reason="it needs process groups")
def test_ctrl_c_at_a_terminal_reaches_only_the_caller(write, eventually):
    write(
        "tune.py",
        "import blossombench as bb, signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def f(x):\n    open('calls', 'a').write('.')\n    return (x**2).sum()\n"
        "try:\n    bb.minimize(f, [(-1, 2)] * 9, method='blossom-plus:stop=never', budget=10**6)\n"
        "except KeyboardInterrupt as stop:\n    print(stop.result.nfev, stop.result.message)",
    )
    process = subprocess.Popen([sys.executable, "tune.py"], stdout=subprocess.PIPE, text=True, start_new_session=True)
    eventually(lambda: Path("calls").exists() and Path("calls").stat().st_size > 30)
    os.killpg(process.pid, signal.SIGINT)
    steps, message = process.communicate()[0].split(" ", 1)
    assert Path("calls").stat().st_size - int(steps) in (0, 1) and message == "ended by the caller\n"


def test_no_feasible_point_is_a_result_that_says_so():
    result = bb.minimize(lambda x: (x[0], [-1, 1 + x[0] ** 2]), [(-1, 2)], constraints=2, budget=30)
    assert (result.success, result.feasible, result.active, result.message) == (
        False,
        False,
        [1],
        "no feasible point was found, because of g2",
    )
    assert abs(result.x[0]) < 0.01
    result = bb.minimize(lambda x: math.nan, [(0, 1)], budget=5)
    assert result.x is None and math.isnan(result.fun) and not result.success


def test_under_noise_the_answer_is_the_models():
    rng = random.Random(1)
    result = bb.minimize(lambda x: 5 + (x[0] - 1) ** 2 + rng.gauss(0, 0.3), [(-2, 3)], budget=150)
    assert abs(result.x[0] - 1) < 0.2 and abs(result.fun - 5) < 2 * result.fun_error < 0.3 and 0.2 < result.noise_sd < 0.4


def test_ask_and_tell(no_program_is_left):
    optimizer = bb.Optimizer(SQUARE, batch=4, budget=30)
    assert optimizer.result.x is None
    with pytest.raises(ValueError, match="4 points, and tell got 1"):
        optimizer.tell([1])
    values = []
    while points := optimizer.ask():
        values += map(valley, points)
        optimizer.tell(map(valley, points))
        assert optimizer.result.fun == min(values)
    assert optimizer.result.fun == bb.minimize(valley, SQUARE, batch=4, budget=30).fun and len(values) == 30
    with pytest.raises(RuntimeError, match="has ended"):
        optimizer.tell([])
    bb.Optimizer(SQUARE).ask()  # abandoned
    assert no_program_is_left()


def fails_on_the_right(x):
    if x[0] > 1:
        raise OSError("no licence")
    return valley(x)


def test_a_process_pool_changes_nothing_and_a_failure_spares_its_round(no_program_is_left):
    alone = bb.minimize(valley, SQUARE, batch=8, budget=60)
    with concurrent.futures.ProcessPoolExecutor(2) as pool:
        assert list(bb.minimize(valley, SQUARE, batch=8, budget=60, executor=pool).x) == list(alone.x)
        with pytest.raises(OSError, match="no licence") as raised:
            bb.minimize(fails_on_the_right, SQUARE, batch=8, executor=pool)
        assert no_program_is_left()
    assert raised.value.result.nfev == sum(x[0] <= 1 for x in bb.Optimizer(SQUARE, batch=8).ask()) < 8


def test_a_dask_cluster_takes_a_closure():
    distributed = pytest.importorskip("distributed")
    shift, bounds = 0.5, {"key": (-2, 2), "priority": (-1, 3)}

    def f(key, priority):
        return (key - shift) ** 2 + priority**2

    alone = bb.minimize(f, bounds, batch=4, budget=24)
    with distributed.Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        for executor in (client, client.get_executor()):
            assert bb.minimize(f, bounds, batch=4, budget=24, executor=executor) == alone


def test_it_is_a_method_of_scipy():
    optimize = pytest.importorskip("scipy.optimize")
    limits = [{"type": "ineq", "fun": lambda x, most: most - x[0], "args": (0.5,)}, optimize.LinearConstraint([[0, 1]], 0.5, 2)]
    result = optimize.minimize(
        lambda x, a: a * valley(x), [0, 1], args=(2,), method=bb.minimize, bounds=optimize.Bounds(-2, 2), constraints=limits
    )
    assert isinstance(result, optimize.OptimizeResult) and result.success and result.x == pytest.approx([0.5, 0.5], abs=1e-6)

    def stop_soon(intermediate_result):
        if intermediate_result.nfev == 7:
            raise StopIteration

    assert optimize.minimize(valley, [0, 1], method=bb.minimize, bounds=SQUARE, callback=stop_soon).nfev == 7
    assert optimize.minimize(valley, [0, 1], method=bb.minimize, bounds=SQUARE, tol=1e-3, options={"maxfev": 9, "seed": 2}).nfev == 9
    with pytest.raises(ValueError, match="an equality"):
        optimize.minimize(valley, [0, 1], method=bb.minimize, bounds=SQUARE, constraints={"type": "eq", "fun": sum})


@pytest.mark.skipif(sys.platform != "linux", reason="it needs fork and /proc")
def test_the_program_ends_with_a_caller_that_is_killed_beside_its_workers(write, eventually):
    write(
        "tune.py",
        "import blossombench as bb, os, time\n"
        "optimizer = bb.Optimizer([(0, 1)], journal='j')\n"
        "if os.fork():\n    print(optimizer._process.pid, flush=True)\n"
        "time.sleep(600)\n",
    )

    def has_ended(pid):
        with contextlib.suppress(OSError):
            return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] == "Z"
        return True

    with subprocess.Popen([sys.executable, "tune.py"], stdout=subprocess.PIPE, start_new_session=True) as caller:
        try:
            program = int(caller.stdout.readline())
            caller.kill()
            eventually(lambda: has_ended(program))
            with bb.Optimizer([(0, 1)], journal="j") as optimizer:
                assert optimizer.ask()
        finally:
            os.killpg(caller.pid, signal.SIGKILL)


@pytest.mark.parametrize(("reach", "minimum", "warned"), [(1e6, 1, True), (1e6, 3e5, False), (100, 1, False)])
def test_an_answer_that_is_tiny_beside_its_bounds_comes_with_a_warning(reach, minimum, warned):
    result = bb.minimize(lambda wide, narrow: (wide - minimum) ** 2 + narrow**2, {"wide": (-reach, reach), "narrow": (-1, 2)}, budget=600)
    assert result.success
    assert ("the bounds of wide are over 10,000 times" in result.message) == warned
