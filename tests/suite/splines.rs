//! Splines, against de Boor's algorithm and closed forms.

use crate::motions::check_proved;
use crate::{Random, check, check_roots, near, rows, solve};
use std::f64::consts::TAU;

const RING: &str = "let h = sqrt(2) / 2
    curve ring = bspline(degree: 2, points: [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)],
        knots: [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], weights: [1, h, 1, h, 1, h, 1, h, 1])\n";

fn de_boor(degree: usize, knots: &[f64], values: &[f64], t: f64) -> f64 {
    let span = knots.partition_point(|&knot| knot <= t) - 1;
    let mut own = values[span - degree..=span].to_vec();
    for level in 1..=degree {
        for i in (level..=degree).rev() {
            let (from, to) = (knots[span - degree + i], knots[span + 1 + i - level]);
            own[i] = own[i - 1] + (t - from) / (to - from) * (own[i] - own[i - 1]);
        }
    }
    own[degree]
}

#[test]
fn planted_parameters_of_random_nurbs_are_found() {
    for seed in 0..30 {
        let random = &mut Random::new(seed);
        let (degree, count) = (2 + random.below(3), 7);
        let mut knots = vec![0.0];
        (1..=count + degree).for_each(|k| {
            knots.push(knots[k - 1] + random.between(i64::from(k % 2 == 0), 3) as f64)
        });
        let mut list =
            |lo, hi| (0..count).map(|_| random.between(lo, hi) as f64).collect::<Vec<_>>();
        let (heights, weights) = (list(-99, 99), list(1, 4));
        let t = knots[degree] + 0.37 * (knots[count] - knots[degree]);
        let weighted: Vec<f64> = heights.iter().zip(&weights).map(|(y, w)| y * w).collect();
        let y =
            |t: f64| de_boor(degree, &knots, &weighted, t) / de_boor(degree, &knots, &weights, t);
        let points: Vec<_> =
            heights.iter().enumerate().map(|(x, y)| format!("({x}, {y})")).collect();
        let text = format!(
            "curve c = bspline(degree: {degree}, points: [{}], knots: {knots:?}, weights: {weights:?})
             var t; c(t).y = {}; let slope = c.dt(t).y",
            points.join(", "),
            y(t)
        );
        let outcome = solve(&text);
        let wanted = [t, (y(t + 1e-6) - y(t - 1e-6)) / 2e-6];
        assert!(
            outcome.is_complete()
                && rows(&outcome, "t slope").iter().any(|row| near(row, &wanted, 1e-6)),
            "{text}\n{outcome}"
        );
    }
}

#[test]
fn knots_corners_and_seams_count_once() {
    check_roots(&format!("{RING}point P; on(P, ring); P.y = 0"), "P", &[&[1.0, 0.0], &[-1.0, 0.0]]);
    check_proved(&format!("{RING}point P; on(P, ring)"), "P", &[(true, TAU)]);
    let zigzag = "curve c = bspline(degree: 1, points: [(0, 0), (3, 4), (3, 0), (8, 0)]); point P; on(P, c)\n";
    check(&format!("{zigzag}P.y = 4"), "P", &[&[3.0, 4.0]]);
    check_proved(zigzag, "P", &[(false, 14.0)]);
    let square = "curve c = bspline(degree: 1, points: [(0, 0), (2, 0), (2, 2), (0, 2)], closed: 1); point P; on(P, c)";
    check_proved(square, "P", &[(true, 8.0)]);
}

#[test]
fn derivatives_tangency_and_unknown_points() {
    let parabola = "curve c = bezier([(-2, 4), (0, -4), (2, 4)])\n";
    check(&format!("{parabola}var h; tangent(c, line((0, h), vec(1, 2)))"), "h", &[&[-1.0]]);
    check(&format!("{parabola}vector v; v = c.dt.dt(0.3) + c.dt.dt.dt(1)"), "v", &[&[0.0, 32.0]]);
    check("point H; curve c = bezier([(0, 0), H, (4, 0)]); c(1/2) = (2, 1)", "H", &[&[2.0, 2.0]]);
    check(
        "curve c = interpolate([(i, i^3) for i in 0..6]); point P; on(P, c); P.x = 2.5",
        "P",
        &[&[2.5, 15.625]],
    );
}

#[test]
fn a_curve_on_a_surface_crosses_its_knots() {
    let roof = "surface S = bspline(degree: (1, 1), points: [[(0, 0, 0), (0, 1, 0)], [(3, 0, 4), (3, 1, 4)], [(6, 0, 0), (6, 1, 0)]])
        curve c = bezier([(0, 0.5), (1, 0.5)]); var t; let X = S(c(t))\n";
    check(&format!("{roof}X.z = 2"), "X", &[&[1.5, 0.5, 2.0], &[4.5, 0.5, 2.0]]);
    check_proved(roof, "X", &[(false, 10.0)]);
}

/// It only clips a corner of the ranges. The values are from Newton's method at 50 digits, on de
/// Boor's algorithm.
#[test]
fn a_short_arc_is_not_missed() {
    let corner = format!(
        "{}\ntA >= 0.99; tD >= 0.999",
        include_str!("../../examples/spline_kinematics.gcs")
    );
    check_proved(&corner, "tA", &[(false, 0.00102)]);
    let wanted = [0.986767399875, 0.999723994434, 0.00143342341155, 0.768847701705];
    check(&format!("{corner}\ntA = 0.9995"), "tC tD u v", &[&wanted]);
}
