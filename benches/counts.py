#!/usr/bin/env python3
"""Compares the number of real roots that `gcs` and msolve find in random rational systems."""

import argparse
import ast
import collections
import itertools
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from frameworks import run_gcs


def system(rng: random.Random) -> tuple[list[str], list[str]]:
    """Small whole coefficients and few terms make multiple roots and roots at infinity common."""
    names = ["x", "y", "z", "w"][: rng.randint(1, 4)]

    def polynomial() -> str:
        degree = rng.randint(1, 6 - len(names))
        terms = [own for n in range(degree + 1) for own in itertools.combinations_with_replacement(names, n)]
        chosen = rng.sample(terms, min(len(terms), rng.randint(2, 7)))
        powers = [[f"{name}^{own.count(name)}" for name in names if name in own] for own in chosen]
        return "".join(rng.choice("+-") + "*".join([str(rng.randint(1, 9)), *own]) for own in powers).lstrip("+")

    return names, [polynomial() for _ in names]


def real_roots(names: list[str], equations: list[str]) -> int | None:
    """By msolve; `None` if there are infinitely many complex roots."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(",".join(names) + "\n0\n" + ",\n".join(equations) + "\n")
        subprocess.run(["msolve", "-f", "input", "-o", "output"], cwd=folder, check=True, capture_output=True)
        answer = ast.literal_eval(re.sub(r"\s*/\s*2\^\d+|:", "", Path(folder, "output").read_text()))
    return {-1: 0, 1: None}[answer[0]] if answer[0] else len(answer[1][1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gcs", default="target/release/gcs")
    parser.add_argument("--systems", type=int, default=2000)
    args = parser.parse_args()
    endings: collections.Counter[str] = collections.Counter()
    for seed in range(args.systems):
        names, equations = system(random.Random(seed))
        text = f"var {', '.join(names)}\n" + "".join(f"{own} = 0\n" for own in equations)
        if (wanted := real_roots(names, equations)) is None:
            endings["not isolated"] += 1
            continue
        result = run_gcs([args.gcs, "solve", "--timeout", "1", "--threads", "1"], text)[0]
        ending = "undecided" if not result["complete"] else "agree" if len(result["solutions"]) == wanted else "differ"
        if ending == "differ":
            print(f"msolve has {wanted} roots for\n{text}")
        endings[ending] += 1
    print(dict(endings))
    sys.exit(endings["differ"] > 0)


if __name__ == "__main__":
    main()
