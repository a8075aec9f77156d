#!/usr/bin/env python3
"""Times `gcs` beside IBEX, PHCpack and msolve, and prints a Markdown table for each set of models.

Each solver runs on one thread, and the figure is the CPU time of its whole process. A solver that
is not on PATH is left out.
"""

import argparse
import json
import math
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from frameworks import run_gcs

# The export format of each peer, and its command.
PEERS: dict[str, tuple[str, list[str]]] = {
    "IBEX": ("minibex", ["ibexsolve", "-e", "1e-8", "input"]),
    "PHCpack": ("phc", ["phc", "-b", "-0", "input", "output"]),
    "msolve": ("msolve", ["msolve", "-t", "1", "-f", "input", "-o", "output"]),
}
# Once one peer has finished within this time, waiting for the others tells little.
SHORT_CAP = 10


@dataclass
class Row:
    model: str
    seconds: float
    peers: dict[str, float]
    cap: int
    facts: str
    gains: str

    def lead(self, *peers: str) -> float:
        """The time of the fastest of these peers, relative to that of gcs."""
        return min(self.cap, *(self.peers[peer] for peer in peers or self.peers)) / self.seconds


def timed(command: list[str], cap: int, folder: str = ".") -> tuple[float, float]:
    """CPU seconds, or infinity past the cap, and the seconds on the clock."""
    began, null = time.perf_counter(), subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdin=null, stdout=null, stderr=null) as child:
        resource.prlimit(child.pid, resource.RLIMIT_CPU, (cap, cap))
        _, status, usage = os.wait4(child.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    if seconds >= 0.95 * cap:
        return math.inf, math.inf
    if status != 0:
        sys.exit(f"{' '.join(command)} failed with status {status}")
    return seconds, time.perf_counter() - began


def time_peer(gcs: str, model: Path, peer: str, cap: int) -> float:
    form, command = PEERS[peer]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([gcs, "export", str(model), "--to", form, "-o", f"{folder}/input"], check=True)
        return timed(command, cap, folder)[0]


def measure(gcs: str, model: Path, peers: list[str], cap: int) -> Row:
    result, megabytes = run_gcs([gcs, "solve"], model.read_text())
    if not (result["complete"] and all(own["certified"] for own in result["solutions"])):
        sys.exit(f"{model} is not certified and complete:\n{json.dumps(result['diagnostics'])}")
    runs = 11 if result["seconds"]["solve"] < 1 else 1

    def median(*flags: str) -> tuple[float, float]:
        return sorted(timed([gcs, "solve", str(model), "--json", *flags], 10 * cap) for _ in range(runs))[runs // 2]

    own, clock = median("--threads", "1")
    narrow, paired = median("--threads", "1", "--no-simd")[0], median("--threads", "2")[1]
    # Only IBEX takes a system with a degree of freedom.
    peers = [peer for peer in peers if peer == "IBEX" or not result["curves"]]
    times = {peer: time_peer(gcs, model, peer, min(cap, SHORT_CAP)) for peer in peers}
    if min(times.values()) == math.inf:
        times = {peer: time_peer(gcs, model, peer, cap) for peer in peers}
    facts = f"{len(result['curves'] or result['solutions'])} | {result['boxes']:,}"
    return Row(model.stem, own, times, cap, facts, f"{narrow / own:.1f} | {clock / paired:.1f} | {megabytes:.0f}")


def line(row: Row, peers: list[str]) -> str:
    cap = SHORT_CAP if min(row.peers.values()) < SHORT_CAP else row.cap
    cells = {peer: f"{own:.3g}" if own < math.inf else f"over {cap}" for peer, own in row.peers.items()}
    times = " | ".join(cells.get(peer, "") for peer in peers)
    lead = f"{row.lead():,.0f}" if row.lead() >= 10 else f"{row.lead():.1f}"
    return f"| {row.model} | {row.facts} | {row.seconds:.3g} | {times} | {lead} | {row.gains} |"


def plot(sets: dict[str, list[Row]], path: Path) -> None:
    from matplotlib import pyplot  # type: ignore[import-not-found, unused-ignore]

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "gcs", "font.size": 8})
    heights = [len(rows) + 1 for rows in sets.values()]
    size = (7.0, 1 + 0.18 * sum(heights))
    figure = pyplot.figure(figsize=size, layout="constrained")
    panels = figure.subplots(len(sets), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    for panel, (title, rows) in zip(panels, sets.items(), strict=True):
        panel.plot([row.seconds for row in rows], [row.model for row in rows], "ko", label="gcs")
        for peer, marker in zip(PEERS, ["C0s", "C1^", "C2D"], strict=True):
            done = [row for row in rows if row.peers.get(peer, math.inf) < math.inf]
            if done:
                panel.plot([row.peers[peer] for row in done], [row.model for row in done], marker, ms=4, label=peer)
        panel.set(xscale="log", ylim=(len(rows) - 0.4, -0.6), title=title)
        panel.grid(color="0.9")
    panels[-1].set_xlabel("CPU seconds on one thread; a peer that did not finish has no mark")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", nargs="+", action="append", required=True, metavar=("TITLE", "MODEL"))
    parser.add_argument("--gcs", default="target/release/gcs")
    parser.add_argument("--cap", type=int, default=60, help="CPU seconds for each run of a peer")
    parser.add_argument("--plot", type=Path, help="an SVG file to draw the times in; needs matplotlib")
    args = parser.parse_args()
    peers = [name for name, (_, command) in PEERS.items() if shutil.which(command[0])]
    if "IBEX" not in peers:
        sys.exit("put `ibexsolve` on PATH")
    sets: dict[str, list[Row]] = {}
    for title, *models in args.set:
        print(f"### {title}\n\n| Model | Found | Boxes | gcs | {' | '.join(peers)} | Lead | SIMD | Threads | MB |")
        print("|---" * (8 + len(peers)) + "|")
        rows = sets[title] = []
        for model in models:
            rows.append(measure(args.gcs, Path(model), peers, args.cap))
            print(line(rows[-1], peers), flush=True)
        best = statistics.geometric_mean(row.lead() for row in rows)
        print(f"\nLead in geometric mean: {best:.1f}", end="")
        if all(row.peers["IBEX"] < math.inf for row in rows):
            print(f", and {statistics.geometric_mean(row.lead('IBEX') for row in rows):.1f} over IBEX", end="")
        print(".\n", flush=True)
    if args.plot:
        plot(sets, args.plot)


if __name__ == "__main__":
    main()
