#!/usr/bin/env python3
"""Compares the real roots that `gcs` and msolve find in random rational systems."""

import argparse
import ast
import collections
import itertools
import math
import random
import re
import subprocess
import sys
import tempfile
from fractions import Fraction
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


def real_roots(names: list[str], equations: list[str]) -> list[list[float]] | None:
    """By msolve; `None` if there are infinitely many complex roots."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(",".join(names) + "\n0\n" + ",\n".join(equations) + "\n")
        subprocess.run(["msolve", "-f", "input", "-o", "output"], cwd=folder, check=True, capture_output=True)
        text = Path(folder, "output").read_text().replace(":", "")
    text = re.sub(r"(\d+)\s*/\s*(\d+)\^?(\d*)", lambda own: str(int(own[1]) / int(own[2]) ** int(own[3] or 1)), text)
    answer = ast.literal_eval(text)
    if answer[0]:
        return None if answer[0] == 1 else []
    return [[ends[0] for ends in root] for root in answer[1][1]]


def is_root(names: list[str], equations: list[str], root: list[float]) -> bool:
    """Whether the terms of each equation, in exact arithmetic, cancel to twelve digits."""
    values = {name: Fraction(x if abs(x) > 1e-25 else 0) for name, x in zip(names, root, strict=True)}

    def term(text: str) -> Fraction:
        factor, *powers = text.split("*")
        return math.prod((values[own[0]] ** int(own[2:]) for own in powers), start=Fraction(factor))

    rows = [[term(text) for text in re.findall(r"[-+]?[^-+]+", own)] for own in equations]
    return all(10**12 * abs(sum(row, Fraction())) <= sum(abs(own) for own in row) for row in rows)


def compare(names: list[str], equations: list[str], found: list[list[float]], wanted: list[list[float]]) -> str:
    extra = [own for own in found if all(math.dist(own, other) > 1e-8 * (1 + math.hypot(*own)) for other in wanted)]
    if len(found) != len(wanted) + len(extra) or not all(is_root(names, equations, own) for own in extra):
        return "differ"
    return "msolve lacks a root" if extra else "agree"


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
        found = [[own["values"][name] for name in names] for own in result["solutions"]]
        ending = compare(names, equations, found, wanted) if result["complete"] else "undecided"
        if ending == "differ":
            print(f"msolve has {wanted} for\n{text}")
        endings[ending] += 1
    print(dict(endings))
    sys.exit(endings["differ"] > 0)


if __name__ == "__main__":
    main()
