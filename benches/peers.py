#!/usr/bin/env python3
"""Times `gcs` beside IBEX, PHCpack and msolve, and prints a Markdown table.

Each solver runs on one thread, and the figure is the CPU time of its whole process. A solver that
is not on PATH is left out.
"""

import argparse
import json
import math
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# The export format of each peer, and its command.
PEERS: dict[str, tuple[str, list[str]]] = {
    "IBEX": ("minibex", ["ibexsolve", "-e", "1e-8", "input"]),
    "PHCpack": ("phc", ["phc", "-b", "-0", "input", "output"]),
    "msolve": ("msolve", ["msolve", "-t", "1", "-f", "input", "-o", "output"]),
}


def timed(command: list[str], cap: int, folder: str = ".") -> tuple[float, str]:
    """CPU seconds, or infinity past the cap, and what the command printed."""
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as child:
        resource.prlimit(child.pid, resource.RLIMIT_CPU, (cap, cap))
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    if seconds >= 0.95 * cap:
        return math.inf, output
    if status != 0:
        sys.exit(f"{' '.join(command)} failed with status {status}")
    return seconds, output


def time_peer(gcs: str, model: Path, peer: str, cap: int) -> float:
    form, command = PEERS[peer]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([gcs, "export", str(model), "--to", form, "-o", f"{folder}/input"], check=True)
        return timed(command, cap, folder)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--gcs", default="target/release/gcs")
    parser.add_argument("--cap", type=int, default=60, help="CPU seconds for each run")
    args = parser.parse_args()
    peers = [name for name, (_, command) in PEERS.items() if shutil.which(command[0])]
    print("| Model | Solutions | Boxes | gcs | " + " | ".join(peers) + " |")
    print("|---" * (4 + len(peers)) + "|")
    ratios: dict[str, list[float]] = {peer: [] for peer in peers}
    for model in args.models:
        command = [args.gcs, "solve", str(model), "--json", "--threads", "1"]
        own, output = sorted(timed(command, args.cap) for _ in range(3))[1]
        result = json.loads(output)
        if not (result["complete"] and all(s["certified"] for s in result["solutions"])):
            sys.exit(f"{model} is not certified and complete")
        times = [time_peer(args.gcs, model, peer, args.cap) for peer in peers]
        for peer, seconds in zip(peers, times, strict=True):
            ratios[peer].append(min(seconds, args.cap) / own)
        cells = [f"{t:.3g}" if t < math.inf else f"over {args.cap}" for t in [own, *times]]
        counts = f"{model.stem} | {len(result['solutions'])} | {result['boxes']:,}"
        print(f"| {counts} | {' | '.join(cells)} |", flush=True)
    means = [math.prod(own) ** (1 / len(own)) for own in ratios.values()]
    print("| Time relative to gcs, geometric mean | | | 1 | " + " | ".join(f"{m:.3g}" for m in means) + " |")


if __name__ == "__main__":
    main()
