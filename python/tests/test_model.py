import math
import os
import pickle
import re
import signal
import threading
from pathlib import Path
from xml.etree import ElementTree

import gcs
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
TRIANGLE = "param r = 3; point A; bar (0, 0)--A = r; bar (5, 0)--A = 4; let height = A.y"
ENDLESS = "var x[40] in [-9, 9]\nfor i in 0..40 { x[i]^3 - 9 * x[i] + sum(x[j]^2 for j in 0..40) / 999 = i / 99 }"


def test_solutions_are_arrays():
    result = gcs.Model(TRIANGLE).solve()
    assert (result.status, result.complete, len(result)) == ("solved", True, 2)
    assert result.certified.all() and result.radius.max() < 1e-12
    np.testing.assert_allclose(result["A"], [[1.8, -2.4], [1.8, 2.4]])
    np.testing.assert_allclose(result["height"], [-2.4, 2.4])
    assert gcs.Model(TRIANGLE).solve(exact=True).to_dict()["solutions"][1]["exact"]["A"] == ["9/5", "12/5"]


def test_parameters_of_every_kind():
    model = gcs.Model("param r = 1; param a = 0 deg; param O = (0, 0); point P; P = O + r * dir(a)")
    changed = model.set(r="2 cm", a=np.float32(90), O=np.array([1, -1]))
    assert changed.parameters == {"r": 20, "a": 90, "O": (1, -1)} and model.parameters["r"] == 1
    np.testing.assert_allclose(changed.solve()["P"], [[1, 19]])


def test_curves_and_velocities():
    result = gcs.Model("angle a; let P = (0, 0) + 2 * dir(a)").solve(drive="a", steps=36)
    (curve,) = result.curves
    assert result and curve.closed and curve["P"].shape == (36, 2) and result["P"].shape == (0, 2)
    np.testing.assert_allclose(curve["P"][:, 0], 2 * np.cos(np.radians(curve["a"])), atol=1e-9)
    np.testing.assert_allclose(np.hypot(*curve.velocities["P"].T), math.radians(2))


def test_errors_carry_their_diagnostics():
    with pytest.raises(gcs.Error, match="bar A--C") as raised:
        gcs.Model("point A\nbar A--C = 1")
    (own,) = pickle.loads(pickle.dumps(raised.value)).diagnostics
    assert (own.code, own.line, own.column) == ("unknown-name", 2, 8)
    model = gcs.Model(TRIANGLE)
    for wrong in (
        lambda: model.set(q=1),
        lambda: model.set(r=math.nan),
        lambda: gcs.load("nowhere.gcs"),
        lambda: model.solve().save("x.bmp"),
    ):
        with pytest.raises(gcs.Error):
            wrong()
    with pytest.raises(TypeError, match="no option `limt`"):
        model.solve(limt=1)
    none = model.set(r=10).solve()
    assert not none and none.status == "no_solution" and none.diagnostics[0].code == "conflict"


def test_everything_pickles_without_its_files_and_draws(tmp_path):
    (tmp_path / "part.gcs").write_text("def reach(P, r) { bar (0, 0)--P = r }")
    (tmp_path / "main.gcs").write_text('import "part.gcs"\nparam r = 1; point A; reach(A, r)')
    model = gcs.load(tmp_path / "main.gcs").set(r=3)
    results = [model.solve(), model.check(), model.plan()]
    stored = pickle.dumps((model, results))
    (tmp_path / "part.gcs").unlink()
    again, copies = pickle.loads(stored)
    np.testing.assert_allclose(np.hypot(*again.solve().curves[0]["A"].T), 3)
    assert copies[1]["dof"] + copies[1]["placement"] == 1 and copies[2]["largest"] == 1
    for result, copy in zip(results, copies, strict=True):
        assert (repr(copy), copy.to_dict(), copy._repr_svg_()) == (repr(result), result.to_dict(), result._repr_svg_())
        assert ElementTree.fromstring(copy._repr_svg_()).tag.endswith("svg")


def test_ctrl_c_from_a_thread_that_needs_the_gil():
    model = gcs.Model(ENDLESS)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        model.solve(threads=1)


def test_a_sweep_follows_the_triangle_inequality():
    model = gcs.Model("param r = 3 in [0, 20]; param s = 4; point A; bar (0, 0)--A = r; bar (5, 0)--A = s")
    rows = model.sweep(gcs.grid(r=np.arange(1, 12), s=[2, 4]), "A.y")
    slack = np.minimum(rows["r"] + rows["s"] - 5, 5 - abs(rows["r"] - rows["s"]))
    assert rows["complete"].all() and (rows["solutions"] == 1 + np.sign(slack)).all()
    assert (np.isnan(rows["A.y.max"]) == (slack < 0)).all()
    rows = model.sweep({"r": [3, 30, math.nan], "s": 4})
    assert list(rows["status"]) == ["solved", "error", "error"] and "outside its range" in rows["message"][1]


def test_the_manual_runs(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL):
        exec(block, names)  # noqa: S102
    assert names["everything"].complete and len(names["everything"]) == len(gcs.load("examples/platform.gcs").solve())
