#!/usr/bin/env python3
"""Times the live view's answers to a drag and to a slider, from request to parsed reply."""

import argparse
import http.client
import json
import math
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from frameworks import strip


def timed(gcs: str, text: str, route: str, name: str, values: list[list[float]]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".gcs") as model:
        model.write(text)
        model.flush()
        with subprocess.Popen([gcs, "view", model.name], stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                connection = http.client.HTTPConnection(server.stdout.readline().split("/")[2])
                connection.request("GET", "/state")
                connection.getresponse().read()
                times, replies = [], set()
                for value in values:
                    began = time.perf_counter()
                    body = json.dumps({"name": name, "value": value}).encode()
                    connection.request("POST", route, body, {"content-type": "application/json"})
                    reply = connection.getresponse().read()
                    assert isinstance(json.loads(reply), list)
                    times.append(1000 * (time.perf_counter() - began))
                    replies.add(reply)
            finally:
                server.terminate()
    assert len(replies) > len(values) / 2, "the figure did not move"
    return f"{times[0]:.1f} ms | {statistics.median(times[1:]):.1f} ms | {max(times[1:]):.1f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gcs", default="target/release/gcs")
    gcs = parser.parse_args().gcs
    jansen = "param crank = 15\n" + Path("examples/jansen.gcs").read_text().replace("A = 15", "A = crank")
    arm, swinging = strip(1000), strip(1000)
    del arm.bars[-1]
    swinging.fixed.remove((2, 1))
    jobs = [
        ("A slider on the Jansen leg", jansen, "/tune", "crank", [[15 - 0.02 * k] for k in range(40)]),
        (
            "Dragging the loose end of a 1,000-point strip",
            arm.text(),
            "/drag",
            "P999",
            [[499 + math.cos(k / 10), math.sin(k / 10)] for k in range(40)],
        ),
        (
            "Swinging that whole strip about a pin",
            swinging.text(),
            "/drag",
            "P999",
            [[499.0, float(k)] for k in range(40)],
        ),
    ]
    print("| Action | First | Median | Slowest after the first |\n|---|---|---|---|")
    for title, text, route, name, values in jobs:
        print(f"| {title} | {timed(gcs, text, route, name, values)} |", flush=True)


if __name__ == "__main__":
    main()
