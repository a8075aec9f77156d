#!/usr/bin/env python3
"""Times `gcs` on sketched frameworks beside the sketch solvers, and prints Markdown tables.

It needs Python 3.12 with `planegcs`, `slvs` and `pyrigi`, and `benches/ezpz` built. No time includes
reading the model. Those of `gcs` and ezpz are the best of five runs.
"""

import argparse
import importlib
import itertools
import math
import random

import sketch_peers as peers
from frameworks import Framework, Place, arch, area, ring, run_gcs, strip


def best(gcs: list[str], model: Framework, runs: int = 5) -> tuple[dict[str, float], float]:
    results = [run_gcs(gcs, model.text()) for _ in range(runs)]
    for result, _ in results:
        assert result.get("status") in (None, "solved", "consistent")
        assert all(solution["certified"] for solution in result.get("solutions", []))
    return {key: min(own["seconds"][key] for own, _ in results) for key in results[0][0]["seconds"]}, results[0][1]


def holds(model: Framework, places: list[Place]) -> bool:
    return bool(places) and all(abs(math.dist(places[a], places[b]) - length) < 1e-4 for a, b, length in model.bars)


def cell(result: peers.Result | None, cap: float, model: Framework | None = None) -> str:
    if result is None:
        return f"over {cap:.0f} s"
    return f"{1000 * result[0]:,.1f} ms" + (", not solved" if model and not holds(model, result[1]) else "")


def solving(args: argparse.Namespace) -> None:
    print("| Model | Plan | Solve and certify | ezpz | SolveSpace | PlaneGCS |\n|---|---|---|---|---|---|")
    for name, model in [("Strip of 1,000", strip(1000)), ("Ring of 500", ring(500))]:
        own, _ = best([args.gcs, "solve"], model)
        fastest = min(peers.ezpz(args.ezpz, model) for _ in range(5))
        others = [fastest, *(peers.capped(args.cap, peer, model) for peer in (peers.solvespace, peers.planegcs))]
        cells = " | ".join(cell(result, args.cap, model) for result in others)
        print(f"| {name} | {1000 * own['plan']:.1f} ms | {1000 * own['solve']:.1f} ms | {cells} |", flush=True)


def growth(args: argparse.Namespace) -> None:
    print(
        "| Points | Compile | Plan | Solve and certify | Memory | Check | Memory | Plan an arch |\n" + "|---" * 8 + "|"
    )
    for count in (1000, 10_000, 20_000, 100_000):
        model, runs = strip(count), 3 if count < 50_000 else 1
        (own, memory), (checked, more) = (best([args.gcs, job], model, runs) for job in ("solve", "check"))
        planned = run_gcs([args.gcs, "solve", "--all", "--timeout", "0"], arch(count).text())[0]["seconds"]["plan"]
        times = " | ".join(f"{1000 * own[key]:,.0f} ms" for key in ("compile", "plan", "solve"))
        rest = f"{1000 * checked['check']:,.0f} ms | {more:.0f} MB | {1000 * planned:,.0f} ms"
        print(f"| {count:,} | {times} | {memory:.0f} MB | {rest} |", flush=True)


def flips(args: argparse.Namespace) -> None:
    def own(model: Framework) -> peers.Result:
        found = run_gcs([args.gcs, "solve"], model.text())[0]["solutions"]
        return 0, [
            tuple(each["values"].get(f"P{k}", model.points[k])) for each in found for k in range(len(model.points))
        ]

    solvers = {
        "gcs": own,
        "ezpz": lambda model: peers.ezpz(args.ezpz, model),
        "SolveSpace": peers.solvespace,
        "PlaneGCS": peers.planegcs,
    }
    counts = {name: [0, 0] for name in solvers}
    for seed in range(1000):
        rng = random.Random(seed)
        model = strip(rng.randint(6, 20), 0.15, seed)
        # The base of one triangle goes anywhere that its other two sides allow.
        at = rng.randrange(1, len(model.points) - 2)
        u, v = model.bars[at][2], model.bars[at + 1][2]
        model.bars[len(model.points) - 1 + at] = (
            at,
            at + 2,
            round(abs(u - v) + 2 * min(u, v) * rng.uniform(0.02, 0.98), 9),
        )
        for name, solver in solvers.items():
            places = solver(model)[1]
            if not holds(model, places):
                counts[name][1] += 1
            elif any(area(places, k) * area(model.points, k) < 0 for k in range(len(places) - 2)):
                counts[name][0] += 1
    print("| Solver | Flipped | Failed |\n|---|---|---|")
    for name, (flipped, failed) in counts.items():
        print(f"| {name} | {flipped} | {failed} |")


def checking(args: argparse.Namespace) -> None:
    model = strip(1000)
    own, _ = best([args.gcs, "check"], model)
    others = [
        min(peers.ezpz(args.ezpz, model, True) for _ in range(5)),
        peers.capped(args.cap, peers.planegcs, model, True),
    ]
    print("| gcs | ezpz | PlaneGCS |\n|---|---|---|")
    print(f"| {1000 * own['check']:.1f} ms | {' | '.join(cell(result, args.cap) for result in others)} |")


def rigidity(args: argparse.Namespace) -> None:
    graph = importlib.import_module("pyrigi").Graph
    cliques = importlib.import_module("networkx").find_cliques

    def rank_of(count: int, pairs: list[tuple[int, int]], space: int) -> int:
        framework = graph.from_vertices_and_edges(list(range(count)), list(set(pairs))).random_framework(space)
        return int(framework.rigidity_matrix_rank(numerical=True))

    for space in (2, 3):
        agreed = 0
        for seed in range(100):
            rng = random.Random(seed)
            count = rng.randint(space + 2, 9)
            pairs = list(itertools.combinations(range(count), 2))
            pairs = rng.sample(pairs, min(len(pairs), rng.randint(count, space * count)))
            places = [tuple(round(rng.uniform(-9, 9), 4) for _ in range(space)) for _ in range(count)]
            own = run_gcs([args.gcs, "check"], Framework(places, set(), [(a, b, 0) for a, b in pairs]).text())[0]
            theirs = graph.from_vertices_and_edges(list(range(count)), pairs)
            rank = rank_of(count, pairs, space)
            # In space PyRigi's own list splits a tetrahedron into its faces, so its ranks decide there.
            kept = [
                pair
                for pair in itertools.combinations(range(count), 2)
                if rank_of(count, [*pairs, pair], space) == rank
            ]
            parts = theirs.rigid_components(2) if space == 2 else cliques(graph(kept))
            wanted = sorted(sorted(f"P{k}" for k in part) for part in parts if len(part) > 1)
            agreed += (
                own["dof"] + own["placement"] == space * count - rank
                and sorted(map(sorted, own["rigid_parts"])) == wanted
            )
        print(f"In {space} dimensions, freedom and rigid parts agree with PyRigi on {agreed} of 100 frameworks.")


def main() -> None:
    jobs = {job.__name__: job for job in (solving, growth, flips, checking, rigidity)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="+", choices=jobs)
    parser.add_argument("--gcs", default="target/release/gcs")
    parser.add_argument("--ezpz", default="benches/ezpz/target/release/ezpz-peer")
    parser.add_argument("--cap", type=float, default=60, help="seconds for each run of a peer")
    args = parser.parse_args()
    for name in args.jobs:
        jobs[name](args)


if __name__ == "__main__":
    main()
