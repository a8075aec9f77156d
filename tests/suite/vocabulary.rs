//! The standard library, against closed forms.

use crate::{check, solve};

#[test]
fn incidence() {
    let level = "point P; P.y = 3\n";
    check(&format!("{level}on(P, circle((0, 0), 5))"), "P", &[&[4.0, 3.0], &[-4.0, 3.0]]);
    check(&format!("{level}on(P, arc((0, 0), 5, 0 deg, 90 deg))"), "P", &[&[4.0, 3.0]]);
    check(&format!("{level}on(P, arc((0, 0), (0, 5), (5, 0)))"), "P", &[&[-4.0, 3.0]]);
    check(
        &format!("{level}on(P, ellipse((0, 0), 5, 10, 90 deg))"),
        "P",
        &[&[8.0, 3.0], &[-8.0, 3.0]],
    );
    check(
        &format!("{level}on(P, arc(ellipse((0, 0), 10, 5), (10, 0), (0, 5)))"),
        "P",
        &[&[8.0, 3.0]],
    );
    check(&format!("{level}on(P, hyperbola((0, 0), 8, 4))"), "P", &[&[10.0, 3.0], &[-10.0, 3.0]]);
    check(&format!("{level}on(P, parabola((0, 0), (0, 3)))"), "P", &[&[6.0, 3.0], &[-6.0, 3.0]]);
    check(&format!("{level}on(P, (0, 0)--(1, 3))"), "P", &[&[1.0, 3.0]]);
    check(&format!("{level}on(P, (0, 0)--(1, 2))"), "P", &[]);
    check(
        &format!("{level}dist(P, line((0, 0), (0, 1))) = 2; left_of(P, (0, 0)--(0, 1))"),
        "P",
        &[&[-2.0, 3.0]],
    );
}

#[test]
fn tangency() {
    let two = "let A = circle((0, 0), 1); let B = circle((6, 0), 1); circle C; C.center.y = 0\n";
    check(
        &format!("{two}tangent(C, A); tangent(C, B)"),
        "C.center C.radius",
        &[&[3.0, 0.0, 2.0], &[3.0, 0.0, 4.0], &[2.0, 0.0, 3.0], &[4.0, 0.0, 3.0]],
    );
    check(&format!("{two}tangent_inside(A, C); tangent_outside(C, B)"), "C.radius", &[&[3.0]]);
    check(
        "point P; let C = circle((0, 0), 3); tangent(P--(5, 0), C); on(P, C)",
        "P",
        &[&[1.8, 2.4], &[1.8, -2.4]],
    );
    check(
        "var h; tangent(line((0, h), vec(1, 1)), ellipse((0, 0), 4, 3))",
        "h",
        &[&[5.0], &[-5.0]],
    );
    check("var h; tangent(line((0, h), vec(1, 1)), parabola((0, 0), (0, 2)))", "h", &[&[-2.0]]);
    check(
        "var h; tangent(line((0, h), vec(1, 1)), hyperbola((0, 0), 5, 3))",
        "h",
        &[&[4.0], &[-4.0]],
    );
    check(
        "var r; tangent(circle((0, 0), r), ellipse((0, 0), 4, 3))",
        "r",
        &[&[3.0], &[3.0], &[4.0], &[4.0]],
    );
    check(
        "line L; horizontal(L); tangent(L, circle((0, 1), 2)); let F = foot((0, 0), L)",
        "F",
        &[&[0.0, 3.0], &[0.0, -1.0]],
    );
}

#[test]
fn sizes() {
    let quarter = "point E; let a = arc(circle((0, 0), 2), (2, 0), E)\n";
    check(&format!("{quarter}length(a) = 3"), "E", &[&[2.0 * 1.5f64.cos(), 2.0 * 1.5f64.sin()]]);
    check(&format!("{quarter}sweep(a) = 270 deg"), "E", &[&[0.0, -2.0]]);
    check("var r; length(arc((0, 0), r, 0 deg, 90 deg)) = pi", "r", &[&[2.0]]);
    check("point P; P.y = 0; |P - (0, 0)| / |P - (3, 0)| = 2", "P", &[&[2.0, 0.0], &[6.0, 0.0]]);
    check(
        "line L; parallel(L, line((0, 0), (1, 0)), 2); let F = foot((1, 0), L)",
        "F",
        &[&[1.0, 2.0], &[1.0, -2.0]],
    );
}

#[test]
fn space() {
    let space = "space 3; point O = (0, 0, 0); point P\n";
    check(
        &format!("{space}on(P, line(O, (1, 2, 2))); on(P, sphere(O, 6))"),
        "P",
        &[&[2.0, 4.0, 4.0], &[-2.0, -4.0, -4.0]],
    );
    check(
        &format!("{space}symmetric((1, 2, 3), P, plane(O, (1, 0, 0), (0, 1, 0)))"),
        "P",
        &[&[1.0, 2.0, -3.0]],
    );
    check(
        &format!("{space}vertical(O--P); dist(P, line((3, 0, 0), (3, 1, 0))) = 5"),
        "P",
        &[&[0.0, 0.0, 4.0], &[0.0, 0.0, -4.0]],
    );
    check(
        &format!("{space}line L; on(O, L); on((0, 3, 4), L); P = foot((9, 3, 4), L)"),
        "P",
        &[&[0.0, 3.0, 4.0]],
    );
    check(
        &format!("{space}plane H; horizontal(H); tangent(H, sphere(O, 2)); P = foot(O, H)"),
        "P",
        &[&[0.0, 0.0, 2.0], &[0.0, 0.0, -2.0]],
    );
    check(
        &format!("{space}P.y = 0; bar O--P = 2; P.x > 0; angle(P, O, (0, 0, 1)) = 60 deg"),
        "P",
        &[&[3f64.sqrt(), 0.0, 1.0]],
    );
}

#[test]
fn every_definition_of_the_prelude_parses() {
    let errors = gcs::Model::parse(include_str!("../../stdlib/prelude.gcs")).err();
    assert!(errors.is_none(), "{errors:?}");
    assert!(solve("").is_complete());
}
