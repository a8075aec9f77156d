#!/usr/bin/env python3
"""Times `gcs solve --all` with and without some flags, and prints a Markdown table.

One thread; the figure is the time that `gcs` reports to plan and solve, as the best of five runs.
"""

import argparse
from pathlib import Path

from frameworks import run_gcs


def timed(command: list[str], model: Path) -> str:
    best = float("inf")
    for _ in range(5):
        result = run_gcs(command, model.read_text())[0]
        best = min(best, result["seconds"]["plan"] + result["seconds"]["solve"])
        if not result["complete"]:
            return f"not done in {best:.0f} s"
    return f"{1000 * best:.1f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--against", required=True, help="as in --against=--no-keys")
    parser.add_argument("--gcs", default="target/release/gcs")
    parser.add_argument("--cap", default="20", help="seconds for each run")
    args = parser.parse_args()
    command = [args.gcs, "solve", "--all", "--threads", "1", "--timeout", args.cap]
    print(f"| Model | Default | `{args.against}` |\n|---|---|---|")
    for model in args.models:
        print(
            f"| {model.stem} | {timed(command, model)} | {timed(command + args.against.split(), model)} |", flush=True
        )


if __name__ == "__main__":
    main()
