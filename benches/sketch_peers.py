"""SolveSpace, PlaneGCS and ezpz on a framework. Each gives its seconds and the places that it found."""

import importlib
import multiprocessing
import subprocess
import time
from collections.abc import Callable

from frameworks import Framework, Place

Result = tuple[float, list[Place]]


def ezpz(program: str, model: Framework, check: bool = False) -> Result:
    lines = [f"point {x} {y}" for x, y in model.points] + [f"fix {k} {axis}" for k, axis in sorted(model.fixed)]
    lines += [f"bar {a} {b} {length}" for a, b, length in model.bars]
    done = subprocess.run(
        [program, *["check"] * check], input="\n".join(lines), capture_output=True, text=True, check=True
    )
    seconds, *values = map(float, done.stdout.split())
    return seconds, list(zip(values[::2], values[1::2], strict=True))


def planegcs(model: Framework, check: bool = False) -> Result:
    sketch = importlib.import_module("planegcs").Sketch()
    points = [
        (sketch.add_fixed_point if (k, 0) in model.fixed else sketch.add_point)(*place)
        for k, place in enumerate(model.points)
    ]
    for k, _ in model.fixed:
        if (k, 0) not in model.fixed:
            sketch.horizontal_points(points[k], sketch.add_fixed_point(*model.points[k]))
    for a, b, length in model.bars:
        sketch.set_p2p_distance(points[a], points[b], length)
    began = time.perf_counter()
    (sketch.diagnose if check else sketch.solve)()
    return time.perf_counter() - began, [tuple(sketch.get_point(point)) for point in points]


def solvespace(model: Framework) -> Result:
    slvs = importlib.import_module("slvs")
    slvs.clear_sketch()
    plane = slvs.add_base_2d(1)
    # What stands in an earlier group is fixed.
    points = [
        slvs.add_point_2d(1 if (k, 0) in model.fixed else 2, *place, plane) for k, place in enumerate(model.points)
    ]
    for k, _ in model.fixed:
        if (k, 0) not in model.fixed:
            rail = slvs.add_point_2d(1, model.points[k][0] - 1, model.points[k][1], plane)
            slvs.horizontal(2, slvs.add_line_2d(2, rail, points[k], plane), plane)
    for a, b, length in model.bars:
        slvs.distance(2, points[a], points[b], length, plane)
    began = time.perf_counter()
    slvs.solve_sketch(2, False)
    return time.perf_counter() - began, [tuple(map(slvs.get_param_value, point["param"][:2])) for point in points]


def capped(seconds: float, peer: Callable[..., Result], *arguments: object) -> Result | None:
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(peer, arguments).get(seconds)
        except multiprocessing.TimeoutError:
            return None
