#!/usr/bin/env python3
"""Times `gcs` on motions, with and without decomposition, and prints a Markdown table.

One thread; the figure is the time that `gcs` reports to plan and solve, as the median of three runs.
"""

import argparse
import json
import subprocess
from pathlib import Path


def timed(command: list[str]) -> tuple[float, int, bool]:
    result = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    seconds = result["seconds"]["plan"] + result["seconds"]["solve"]
    return seconds, len(result["curves"]), result["complete"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--gcs", default="target/release/gcs")
    parser.add_argument("--cap", default="10", help="seconds for each run")
    args = parser.parse_args()
    print("| Model | Curves | Decomposed | `--no-decompose` |\n|---|---|---|---|")
    for model in args.models:
        command = [args.gcs, "solve", str(model), "--json", "--threads", "1", "--timeout", args.cap]
        runs = [sorted(timed(command + flags) for _ in range(3))[1] for flags in ([], ["--no-decompose"])]
        cells = [f"{1000 * seconds:.0f} ms{'' if complete else ', not complete'}" for seconds, _, complete in runs]
        print(f"| {model.stem} | {runs[0][1]} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
