"""Bar frameworks for the benchmarks, and `gcs` run on them."""

import itertools
import json
import math
import random
import subprocess
from dataclasses import dataclass, field
from typing import Any

Place = tuple[float, ...]


@dataclass
class Framework:
    """Points as drawn, the coordinates that stay as drawn, and bars with their lengths."""

    points: list[Place]
    fixed: set[tuple[int, int]]
    bars: list[tuple[int, int, float]]
    lines: list[str] = field(default_factory=list)

    def text(self) -> str:
        space = len(self.points[0])
        lines = [f"space {space}"]
        for k, place in enumerate(self.points):
            held = [axis for axis in range(space) if (k, axis) in self.fixed]
            lines.append(f"point P{k} {'=' if len(held) == space else 'near'} {place}")
            if len(held) < space:
                lines += [f"P{k}.{'xyz'[axis]} = {place[axis]}" for axis in held]
        lines += [f"bar P{a}--P{b}" + (f" = {length}" if length else "") for a, b, length in self.bars]
        return "\n".join(lines + self.lines)


def measured(places: list[Place], pairs: list[tuple[int, int]]) -> list[tuple[int, int, float]]:
    return [(a, b, round(math.dist(places[a], places[b]), 9)) for a, b in pairs]


def shaken(places: list[Place], noise: float, rng: random.Random) -> list[Place]:
    return [tuple(round(x + rng.uniform(-noise, noise), 4) for x in place) for place in places]


def strip_pairs(points: list[int]) -> list[tuple[int, int]]:
    return [*itertools.pairwise(points), *zip(points, points[2:], strict=False)]


def strip(count: int, roughness: float = 0.0, seed: int = 1) -> Framework:
    """A strip of triangles from a noisy sketch, on a pin and a rail."""
    rng = random.Random(seed)
    places = shaken([(0.5 * k, 0.8 * (k % 2)) for k in range(count)], roughness, rng)
    drawn = places[:3] + shaken(places[3:], 0.02, rng)
    return Framework(drawn, {(0, 0), (0, 1), (2, 1)}, measured(places, strip_pairs(list(range(count)))))


def ring(count: int) -> Framework:
    """Rockers on fixed pivots, each tied to the next: one irreducible step."""
    rng = random.Random(1)

    def around(radius: float, lead: float) -> list[Place]:
        turns = ((k + lead) * math.tau / count for k in range(count))
        return shaken([(radius * math.cos(turn), radius * math.sin(turn)) for turn in turns], 0.2, rng)

    ends, pivots = around(0.4 * count, 0), around(0.4 * count - 2, 0.3)
    pairs = [(k, (k + 1) % count) for k in range(count)] + [(k, count + k) for k in range(count)]
    fixed = {(count + k, axis) for k in range(count) for axis in (0, 1)}
    return Framework(shaken(ends, 0.02, rng) + pivots, fixed, measured(ends + pivots, pairs))


def arch(count: int) -> Framework:
    """Two trusses on two pins that meet at a crown, with the side of every triangle given."""
    half = count // 2
    rise = [(0.5 * k, 0.3 * (half - abs(half - k)) + k % 2) for k in range(2 * half + 1)]
    places = shaken(list(rise), 0.05, random.Random(1))
    sides = [list(range(half + 1)), list(range(half, 2 * half + 1))]
    turns = [f"{'ccw' if area(places, k) > 0 else 'cw'}(P{k}, P{k + 1}, P{k + 2})" for side in sides for k in side[:-2]]
    fixed = {(k, axis) for k in (0, 2 * half) for axis in (0, 1)}
    return Framework(places, fixed, measured(places, strip_pairs(sides[0]) + strip_pairs(sides[1])), turns)


def area(places: list[Place], first: int) -> float:
    a, b, c = places[first : first + 3]
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def run_gcs(command: list[str], text: str) -> tuple[dict[str, Any], float]:
    """The JSON of one run, and the most megabytes that it held."""
    # A child's own count would start from the size of this process.
    timed = ["/usr/bin/time", "--quiet", "--format", "%M", *command, "-", "--json"]
    done = subprocess.run(timed, input=text, capture_output=True, text=True, check=False)
    return json.loads(done.stdout), int(done.stderr.split()[-1]) / 1024
