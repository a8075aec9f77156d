//! Curves, against closed forms.

use crate::{Random, near, solve};
use gcs::{Model, Options, Outcome, Status};
use std::f64::consts::{PI, TAU};

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y).powi(2)).sum::<f64>().sqrt()
}

/// Whether each curve is closed, and the length of the path of `name`, shortest first.
fn paths(outcome: &Outcome, name: &str) -> Vec<(bool, f64)> {
    let path = |curve: gcs::Curve| {
        let mut points = curve.path(name).unwrap();
        points.extend(points.first().copied().filter(|_| curve.is_closed()));
        (curve.is_closed(), points.windows(2).map(|pair| distance(pair[0], pair[1])).sum::<f64>())
    };
    let mut all: Vec<_> = outcome.curves().map(path).collect();
    all.sort_by(|a, b| a.1.total_cmp(&b.1));
    all
}

#[track_caller]
pub fn check_paths(text: &str, name: &str, wanted: &[(bool, f64)]) -> Outcome {
    let outcome = solve(text);
    let found = paths(&outcome, name);
    let agree =
        |(a, b): (&(bool, f64), &(bool, f64))| a.0 == b.0 && (a.1 - b.1).abs() <= 2e-3 * b.1 + 1e-9;
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(agree),
        "{text}\n{found:?}\n{outcome}"
    );
    outcome
}

#[track_caller]
pub fn check_proved(text: &str, name: &str, wanted: &[(bool, f64)]) -> Outcome {
    let outcome = check_paths(text, name, wanted);
    assert!(outcome.is_complete(), "{text}\n{outcome}");
    outcome
}

#[test]
fn circles_and_arcs() {
    check_proved("point P; bar (5e6, 5e6)--P = 2", "P", &[(true, 2.0 * TAU)]);
    check_proved("point P; bar (0, 0)--P = 1e-6; P.y > 0", "P", &[(false, 1e-6 * PI)]);
    check_proved("point P; bar (0, 0)--P = 1; P.y < 0.999999", "P", &[(false, TAU)]);
    check_proved("point P; bar (0, 0)--P = 1; |P - (1, 0)| <= 1", "P", &[(false, TAU / 3.0)]);
    check_proved(
        "angle a in [10 deg, 100 deg]; let P = (0, 0) + dir(a)",
        "P",
        &[(false, PI / 2.0)],
    );
    check_proved(
        "point P; bar (0, 0)--P = 1; angle((1, 0), (0, 0), P) < 45 deg",
        "P",
        &[(false, PI / 2.0)],
    );
    check_proved("point P in [-1, 1]; P.x * P.y = 0", "P", &[(false, 2.0); 2]);
    assert_eq!(solve("point P; bar (0, 0)--P = 1; P.x + P.y > 1.5").status(), Status::NoSolution);
}

#[test]
fn specks_cusps_and_lone_points() {
    let circle = "(P.x^2 + P.y^2 - 4)";
    check_proved(
        &format!("point P; {circle} * ((P.x - 1)^2 + P.y^2 - 1e-8) = 0"),
        "P",
        &[(true, 1e-4 * TAU), (true, 2.0 * TAU)],
    );
    check_proved(
        &format!("point P; {circle} * ((P.x - 2)^2 + P.y^2 - 1) = 0"),
        "P",
        &[(true, TAU), (true, 2.0 * TAU)],
    );
    let outcome = check_proved(
        &format!("point P; {circle} * ((P.x - 1)^2 + P.y^2) = 0"),
        "P",
        &[(true, 2.0 * TAU)],
    );
    assert!(
        crate::rows(&outcome, "P").iter().map(|row| near(row, &[1.0, 0.0], 1e-9)).eq([true]),
        "{outcome}"
    );
    let half = (13f64.powf(1.5) - 8.0) / 27.0;
    check_proved("point P in [-1, 1]; P.y^2 = P.x^3", "P", &[(false, 2.0 * half)]);
    check_proved("point P; (P.x^2 + P.y^2 - P.x)^2 = P.x^2 + P.y^2", "P", &[(true, 8.0)]);
    let touching = "point P; (P.x^2 + (P.y - 1)^2 - 1) * (P.x^2 + (P.y - 2)^2 - 4) = 0";
    check_proved(touching, "P", &[(true, TAU), (true, 2.0 * TAU)]);
    let pedal = "line L; tangent(L, circle((0, 0), 1)); let F = foot((0, 0), L)";
    check_proved(pedal, "F", &[(true, TAU)]);
}

#[test]
fn an_unbounded_curve_is_clipped_and_says_so() {
    let outcome = solve("point P; P.x * P.y = 1");
    assert_eq!(
        (outcome.curves().len(), outcome.is_complete(), outcome.status()),
        (2, false, Status::Solved)
    );
    assert_eq!(outcome.diagnostics()[0].code, "clipped");
}

/// By Grashof's rule a four-bar has two closed motions if its shortest and longest links together
/// are shorter than the other two, and otherwise one.
#[test]
fn random_four_bars_follow_grashof() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let links = [0; 4].map(|_| random.between(100, 999));
        let [g, a, b, c] = links;
        let outcome = solve(&format!(
            "point A, B; bar (0, 0)--A = {a}; bar A--B = {b}; bar ({g}, 0)--B = {c}"
        ));
        let (least, most, sum) =
            (links.iter().min().unwrap(), links.iter().max().unwrap(), g + a + b + c);
        let wanted = if 2 * most > sum { 0 } else { 1 + usize::from(2 * (least + most) < sum) };
        assert!(outcome.is_complete() && outcome.curves().len() == wanted, "{links:?}\n{outcome}");
        for curve in outcome.curves() {
            let bars = curve.path("A").unwrap().into_iter().zip(curve.path("B").unwrap());
            assert!(
                curve.is_closed()
                    && bars.into_iter().all(|(p, q)| (distance(p, q) - b as f64).abs() < 1e-9)
            );
        }
    }
}

#[test]
fn a_parallelogram_goes_straight_through_its_crossings() {
    let outcome = check_proved(
        "point A, B; bar (0, 0)--A = 1; bar A--B = 3; bar (3, 0)--B = 1",
        "A",
        &[(true, TAU); 2],
    );
    let level = |curve: gcs::Curve| {
        curve
            .path("A")
            .unwrap()
            .iter()
            .zip(curve.path("B").unwrap())
            .all(|(a, b)| (a[1] - b[1]).abs() < 1e-7)
    };
    assert_eq!(outcome.curves().filter(|&curve| level(curve)).count(), 1);
    assert_eq!(outcome.to_string().matches("Singular").count(), 2);
}

/// Each parallelogram copies the crank, so the last must too.
#[test]
fn fifty_four_bars_are_as_accurate_as_one() {
    let outcome = check_proved(
        "point P[51]; bar (0, 0)--P[0] = 1; P[0].y >= 1/2
         for i in 1..51 { bar P[i - 1]--P[i] = 3; bar (3 * i, 0)--P[i] = 1; P[i].y > 0 }",
        "P[50]",
        &[(false, TAU / 3.0)],
    );
    let curve = outcome.curves().next().unwrap();
    let ends = curve.path("P[0]").unwrap().into_iter().zip(curve.path("P[50]").unwrap());
    assert!(
        ends.into_iter().all(|(first, last)| distance(&[first[0] + 150.0, first[1]], last) < 1e-11)
    );
}

#[test]
fn mechanisms_that_a_count_calls_rigid() {
    let rods = "point A, B, C; bar (0, 0)--A = 1; bar (4, 0)--B = 1; bar (1, 3)--C = 1
                bar A--B = 4; bar A--C = sqrt(10); bar B--C = sqrt(18); ccw(A, B, C)";
    check_paths(rods, "C", &[(true, TAU)]);
    // Bricard's line-symmetric octahedron: a half turn about the z axis swaps opposite corners.
    let bricard = solve(
        "space 3; point A = (3, 0, 1); point B = (1, 2, -1); point C = (-1, 3, 2)
         point D, E, F; let a = (-3, 0, 1); let b = (-1, -2, -1); let c = (1, -3, 2)
         bar D--B = |a - B|; bar D--C = |a - C|; bar E--A = |b - A|; bar E--C = |b - C|; bar F--A = |c - A|; bar F--B = |c - B|
         bar D--E = |a - b|; bar E--F = |b - c|; bar F--D = |c - a|",
    );
    let passes = |curve: gcs::Curve| {
        curve.path("D").unwrap().iter().any(|d| distance(d, &[-3.0, 0.0, 1.0]) < 0.3)
    };
    assert!(bricard.degrees_of_freedom() == 1 && bricard.curves().any(passes), "{bricard}");
}

#[test]
fn the_library_of_linkages() {
    for part in ["jansen((0, 0), 1)", "klann((0, 0), 1)"] {
        let outcome = solve(&format!("import linkages\nlet leg = {part}"));
        assert!(
            outcome.is_complete() && outcome.curves().map(|curve| curve.is_closed()).eq([true]),
            "{outcome}"
        );
    }
    let cell = solve(
        "import linkages\nlet cell = peaucellier((0, 0), (2, 0), 5, 2)\ncell.drive.tip.x >= 2.5",
    );
    let tips: Vec<_> = cell.curves().flat_map(|curve| curve.path("cell.tip").unwrap()).collect();
    assert!(tips.len() > 20 && tips.iter().all(|tip| (tip[0] - 21.0 / 4.0).abs() < 1e-9), "{cell}");
    let piston =
        "import linkages\nlet c = crank((0, 0), 1)\nlet s = slider(c.tip, 3, line((0, 0), (1, 0)))";
    check_proved(piston, "s.joint", &[(true, 4.0); 2]);
    check_proved(
        "import linkages\nlet f = four_bar((0, 0), (4, 0), 1, 4, 3)",
        "f.drive.tip",
        &[(true, TAU); 2],
    );
}

#[test]
fn a_drive_gives_even_steps_velocities_and_locks() {
    let model = "angle a; var x; let A = (0, 0) + dir(a); bar A--(x, 0) = 3; x > 0";
    let (_, output) = crate::command::json(&["solve", "--drive", "a", "--steps", "12"], model);
    let [points, velocities] =
        ["points", "velocities"].map(|key| output["curves"][0][key].as_array().unwrap());
    assert_eq!(points.len(), 12);
    for (point, velocity) in points.iter().zip(velocities) {
        let angle = point["a"].as_f64().unwrap();
        let (sin, cos) = angle.to_radians().sin_cos();
        let rate = (-sin - sin * cos / (9.0 - sin * sin).sqrt()).to_radians();
        assert!(near(
            &[angle, velocity["x"].as_f64().unwrap()],
            &[(angle / 30.0).round() * 30.0, rate],
            1e-9
        ));
    }
    let (_, output) = crate::command::json(&["solve", "--drive", "x"], model);
    let mut locks: Vec<f64> = output["curves"][0]["locks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|lock| lock["x"].as_f64().unwrap())
        .collect();
    locks.sort_by(f64::total_cmp);
    assert!(near(&locks, &[2.0, 4.0], 1e-9), "{locks:?}");
    assert_eq!(crate::command::json(&["solve", "--drive", "b"], model).0, 2);
}

#[test]
fn the_tolerance_bounds_each_chord() {
    let mut options = Options::default();
    options.tolerance = Some(1e-6);
    let outcome = Model::parse("point P; bar (0, 0)--P = 3").unwrap().solve(&options);
    let points = outcome.curves().next().unwrap().path("P").unwrap();
    assert!(points.windows(2).all(|pair| distance(pair[0], pair[1]).powi(2) / 24.0 <= 1e-6));
    assert_eq!(outcome.to_csv().lines().count(), points.len() + 1);
}

#[test]
fn pictures_of_a_motion() {
    let outcome = solve("point P; bar (0, 0)--P = 3");
    let (mut png, mut gif) = (vec![], vec![]);
    outcome.write_png(&mut png).and(outcome.write_gif(&mut gif)).unwrap();
    assert!(
        outcome.to_svg().contains("<animate")
            && png.starts_with(b"\x89PNG")
            && gif.starts_with(b"GIF89a")
    );
}

/// On one motion the crank lies still, on the other pivot.
#[test]
fn a_rhombus_has_three_motions() {
    let rhombus = "point A, B; bar (0, 0)--A = 2; bar A--B = 2; bar (2, 0)--B = 2";
    check_proved(rhombus, "A", &[(true, 0.0), (true, 2.0 * TAU), (true, 2.0 * TAU)]);
}

#[test]
fn an_arc_too_short_for_floats_is_not_called_impossible() {
    for gap in ["1e-20", "1e-40"] {
        let outcome = solve(&format!("point P; bar (0, 0)--P = 1; P.y > 1 - {gap}"));
        let listed = outcome.solutions().len() + outcome.curves().len() > 0;
        assert!(listed || !outcome.is_complete(), "{outcome}");
    }
}

const TENT: &str = "curve c = bspline(degree: 1, points: [(0, 0), (1, 1), (2, 0)]); var t, s";

#[test]
fn a_corner_has_two_slopes_and_no_curve_round_it() {
    crate::check(&format!("{TENT}; c(t).x = 1; s = c.dt(t).y"), "s", &[&[-2.0], &[2.0]]);
    let outcome = solve(&format!("{TENT}; c(t).y = 1 + s^2"));
    assert!(outcome.curves().len() == 0 && outcome.status() != Status::NoSolution, "{outcome}");
}

#[test]
fn no_bump_is_stepped_over() {
    let spline =
        "point P; on(P, bspline(points: [(i, if i = 17 { 6 } else { 0 }) for i in 0..100]))";
    for text in [spline, "var x in [-100, 100]; let P = (x, 4 * max(0, 1 - |x - 31|))"] {
        let outcome = solve(text);
        let path = outcome.curves().next().unwrap().path("P").unwrap();
        assert!(
            (path.iter().map(|own| own[1]).fold(0.0, f64::max) - 4.0).abs() < 0.03,
            "{outcome}"
        );
    }
}

#[test]
fn a_point_next_to_a_curve_is_not_taken_for_part_of_it() {
    for (text, x) in [
        ("var x, y; (x^2 + y^2 - 10000) * ((x - 100.005)^2 + y^2) = 0", 100.005),
        ("var x, y in [-1, 1]; (y^2 - x^3) * ((x + 0.001)^2 + y^2) = 0", -0.001),
    ] {
        let outcome = solve(text);
        assert!(
            crate::rows(&outcome, "x y").iter().any(|own| near(own, &[x, 0.0], 1e-7)),
            "{outcome}"
        );
    }
}

#[test]
fn an_arc_on_which_a_strict_inequality_is_zero_is_left_out() {
    let outcome = solve("point P; bar (0, 0)--P = 1; |P.x| != P.x");
    assert!(
        matches!(paths(&outcome, "P")[..], [(false, length)] if (length - PI).abs() < 0.1),
        "{outcome}"
    );
}

#[test]
fn a_curve_too_far_for_floats_ends_unproved() {
    assert!(!solve("var x, y; (x - 1e13)^2 + (y - 1e13)^2 = 1").is_complete());
}

#[test]
fn a_line_in_space_goes_all_the_way_round() {
    let text =
        "space 3; line K; point P; P.z = 0; bar (0, 0, 0)--P = 2; on(P, K); on((0, 0, 1), K)";
    check_proved(text, "P", &[(true, 2.0 * TAU)]);
}

#[test]
fn a_branch_on_a_strict_inequality_does_not_hide_the_other() {
    let outcome = solve("point A, B; bar (0, 0)--A = 3; bar A--B = 3; B.y = 0; B.x > 0");
    let longest = paths(&outcome, "A").pop();
    assert!(longest.is_some_and(|own| (own.1 - 3.0 * PI).abs() < 0.1), "{outcome}");
}
