"""Time a step of bb.minimize with a method and a function that cost next to nothing, so that the rest is the bridge."""

import time

import blossombench as bb

STEPS = 20_000

for dim in (2, 10, 40):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        bb.minimize(lambda x: x[0], [(0, 1)] * dim, method="random", budget=STEPS, progress=False)
        times.append((time.perf_counter() - start) / STEPS)
    print(f"{dim:2} axes: {1e3 * min(times):.3f} ms a step")
