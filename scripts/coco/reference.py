"""Write cocoex's values at random instances, dimensions and points, for the test of problems.BBOB.

python scripts/coco/reference.py FILE.csv.gz
"""

import gzip
import random
import sys

import cocoex


def main(path: str) -> None:
    with gzip.open(path, "wt") as file:
        print("function,instance,dim,kind,fopt,f,x", file=file)
        for function in range(1, 25):
            for dim in [2, 3, 5, 10, 20, 40, *random.sample(range(2, 41), 10)]:
                instance = random.randint(1, random.choice([200, 5000, 214_000]))
                problem = cocoex.BareProblem("bbob", function, dim, instance)
                points = [("inside", [random.uniform(-5, 5) for _ in range(dim)]) for _ in range(8)]
                points.append(("near", [float(x) + random.gauss(0, 1e-3) for x in problem.best_parameter()]))
                for kind, x in points:
                    print(function, instance, dim, kind, problem.best_value(), problem(x), " ".join(map(repr, x)), sep=",", file=file)


if __name__ == "__main__":
    main(sys.argv[1])
