import math

import ezdxf
import gcs
import numpy as np
import pytest


@pytest.fixture
def drawn(tmp_path):
    def draw(text):
        gcs.Model(text).solve().save(tmp_path / "out.dxf")
        document = ezdxf.readfile(tmp_path / "out.dxf")
        assert not document.audit().has_errors
        assert all(own.transparency == 0 for own in document.modelspace())
        return document, lambda query: list(document.modelspace().query(query))

    return draw


def close(found, wanted):
    np.testing.assert_allclose(np.array(found, dtype=float), wanted, atol=1e-9)


def test_lines_arcs_and_circles_with_units_and_layers(drawn):
    document, find = drawn("""units inch; point Ä; bar (0, 0)--Ä = 3; bar (5, 0)--Ä = 4
        draw circle(Ä, 2), arc((1, 1), 2, 300 deg, 45 deg), line((0, 1), (3, 5))""")
    assert document.units == ezdxf.units.IN and "solution2-bars" in document.layers
    close([own.dxf.end.xyz for own in find('LINE[layer=="solution2-bars"]')], [[1.8, 2.4, 0]] * 2)
    close([(*own.dxf.center, own.dxf.radius) for own in find("CIRCLE")], [[1.8, -2.4, 0, 2], [1.8, 2.4, 0, 2]])
    arc, line = find("ARC")[0].dxf, find("XLINE")[0].dxf
    close([*arc.center, arc.radius, arc.start_angle, arc.end_angle], [1, 1, 0, 2, 300, 45])
    close([line.unit_vector.x * 4 - line.unit_vector.y * 3, 4 * line.start.x - 3 * (line.start.y - 1)], [0, 0])
    assert [own.dxf.text for own in find("TEXT")] == ["Ä", "Ä"]


def test_splines_and_conics_are_exact(drawn):
    _, find = drawn("""var w; w = 1
        draw bezier([(w, 0), (w, w), (0, w)], [1, sqrt(1 / 2), 1])
        draw bspline(degree: 2, points: [(0, 0), (2, 0), (2, 2), (0, 2)], closed: 1)
        draw arc(parabola((0, 0), (0, 1)), (-2, 1), (4, 4)), hyperbola((0, 0), 2, 3)
        draw arc(ellipse((1, 0), 2, 3), (3, 0), (1, 3))""")
    points = [np.array([p.xyz[:2] for p in own.construction_tool().approximate(16)]).T for own in find("SPLINE")]
    parabola, right, left, quarter, ring = points
    close(parabola[1], parabola[0] ** 2 / 4)
    close(parabola[0, [0, -1]], [-2, 4])
    for x, y in (right, left):
        close(x**2 / 4 - y**2 / 9, 1)
    assert right[0].min() > 0 > left[0].max()
    close(np.hypot(*quarter), 1)
    close(ring.T[::4], [[1, 0], [2, 1], [1, 2], [0, 1], [1, 0]])
    (ellipse,) = find("ELLIPSE")
    close(
        [p.xyz for p in ellipse.vertices(ellipse.params(3))],
        [[3, 0, 0], [1 + math.sqrt(2), 3 / math.sqrt(2), 0], [1, 3, 0]],
    )


def test_traced_paths_in_the_plane_and_in_space(drawn):
    _, find = drawn("point A; bar (1, 0)--A = 2; trace A")
    (path,) = find('LWPOLYLINE[layer=="curve1-paths"]')
    assert path.closed and len(path) > 20
    close([math.dist(p, (1, 0)) for p in path.get_points("xy")], 2)
    _, find = drawn("space 3; point A; let S = sphere((1, 2, 3), 5); on(A, S); A.z = 6; trace A")
    (path,) = find("POLYLINE")
    close([(math.dist(p.xyz[:2], (1, 2)), p.z) for p in path.points()], [[4, 6]] * len(path))
    close([own.ocs().to_wcs(own.dxf.center).xyz for own in find("CIRCLE")], [[1, 2, 3]] * 3)
