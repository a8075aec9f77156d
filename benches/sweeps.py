#!/usr/bin/env python3
"""Times a sweep of four-bar designs on one core and on two, beside pylinkage on the same designs."""

import argparse
import csv
import importlib
import math
import subprocess
import tempfile
import time
from pathlib import Path

FOUR_BAR = """param crank = 1; param rocker = 3
point A, B
bar (0, 0)--A = crank; bar A--B = 3.5; bar (4, 0)--B = rocker
"""
# Title, model, and the poses that pylinkage simulates.
JOBS = [("One crank angle", FOUR_BAR + "turn(vec(1, 0), A - (0, 0)) = 60 deg", 1), ("The whole motion", FOUR_BAR, 360)]


def sweep(gcs: str, model: Path, side: int, threads: int) -> tuple[float, float, list[dict[str, str]]]:
    """Seconds on the clock, megabytes, and the rows."""
    command = ["/usr/bin/time", "--quiet", "--format", "%e %M", gcs, "sweep", str(model), "--value", "B.y"]
    command += ["--vary", f"crank=0.5..1.5:{side}", "--vary", f"rocker=1..4:{side}", "--threads", str(threads)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds, kilobytes = map(float, done.stderr.split()[-2:])
    return seconds, kilobytes / 1024, list(csv.DictReader(done.stdout.splitlines()))


def simulate(rows: list[dict[str, str]], poses: int) -> tuple[float, list[float]]:
    """Seconds, and the greatest height of the joint in each design; NaN where it does not assemble."""
    peer, numpy = importlib.import_module("pylinkage"), importlib.import_module("numpy")
    origin, pivot = peer.Ground(0.0, 0.0), peer.Ground(4.0, 0.0)
    crank = peer.Crank(origin, 1.0, angular_velocity=math.tau / poses, initial_angle=math.pi / 3)
    joint = peer.RRRDyad(crank.output, pivot, 3.5, 3.0, x=3.0, y=3.0)
    linkage = peer.Linkage([origin, pivot, crank, joint])
    start = linkage.get_coords()
    # This compiles it, with numba.
    linkage.step_fast(poses)
    began, heights = time.perf_counter(), []
    for row in rows:
        linkage.set_constraints([float(row["crank"]), 3.5, float(row["rocker"])])
        linkage.set_coords(start)
        heights.append(float(numpy.max(linkage.step_fast(poses)[:, 3, 1])))
    return time.perf_counter() - began, heights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gcs", default="target/release/gcs")
    parser.add_argument("--designs", type=int, nargs=2, default=[100_000, 10_000], help="for each job")
    args = parser.parse_args()
    print("| Job | Designs | Complete | One core | Two cores | Gain | MB | pylinkage | Agree |\n" + "|---" * 9 + "|")
    for (title, text, poses), count in zip(JOBS, args.designs, strict=True):
        with tempfile.TemporaryDirectory() as folder:
            model, side = Path(folder, "four_bar.gcs"), math.ceil(math.sqrt(count))
            model.write_text(text)
            (one, _, _), (two, megabytes, rows) = (sweep(args.gcs, model, side, threads) for threads in (1, 2))
        peer, heights = simulate(rows, poses)
        gaps = [
            abs(float(row["B.y.max"] or "inf") - own)
            for row, own in zip(rows, heights, strict=True)
            if not math.isnan(own)
        ]
        rates = [f"{len(rows) / seconds:,.0f}/s" for seconds in (one, two, peer)]
        print(
            f"| {title} | {len(rows):,} | {sum(row['complete'] == 'true' for row in rows):,} | {rates[0]} | {rates[1]} "
            f"| {one / two:.2f} | {megabytes:.0f} | {rates[2]} | {sum(gap < 2e-3 for gap in gaps):,} of {len(gaps):,} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
