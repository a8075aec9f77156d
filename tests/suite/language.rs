//! The meaning of the language.

use crate::check;
use gcs::{Options, Source};

#[track_caller]
fn value(expression: &str, wanted: f64) {
    check(&format!("var x; x = {expression}"), "x", &[&[wanted]]);
}

#[test]
fn numbers_and_precedence() {
    value("-2^2 + 2^3^2 - 2^-1", 507.5);
    value("7 % 3 + -1 % 3 + .5 + 2.5e-1 + 1.", 4.75);
    value("2 × 3 − 4 · 2² ** 1 // a comment", -10.0);
    value("||-3| - 5| + min(1, 2) + max(3, 4, 2) + floor(2.5) + 9^(1/2)", 12.0);
    value("sum(i^2 for i in 0..=3) +\n count([1,\n 2,\n ])", 16.0);
    value("sin(30°) + cos(pi / 3) + sin(pi rad / 2)", 2.0);
    check("var x; x = 0.1 + 0.2; x <= 0.3", "x", &[&[0.3]]);
}

#[test]
fn units() {
    value("1 cm + 1/2 inch + 2 cm^2", 222.7);
    check("units inch\nparam m = 2; var x; x = m * 25.4 mm + 1 m / 1 mm", "x", &[&[1002.0]]);
}

#[test]
fn points_and_vectors() {
    check("point P; var t; P = (1 - t) * (0, 0) + t * (4, 2); P.x = 1", "P", &[&[1.0, 0.5]]);
    check(
        "point O = (1, 1); vector v; O + 2 * v = O + (4, 0) + perp(vec(2, 0))",
        "v",
        &[&[2.0, 1.0]],
    );
    check(
        "point Süd in ([0, 9], [-9, 0]); |Süd - (0, 0)|² = 2; Süd.x^2 = 1",
        "Süd",
        &[&[1.0, -1.0]],
    );
}

#[test]
fn angles() {
    check("angle a; sin(a) = 1/2", "a", &[&[30.0], &[150.0]]);
    check("angle a; cos(a) = -1", "a", &[&[180.0]]);
    check("angle a in [0, 360 deg]; sin(a) = 0", "a", &[&[0.0], &[180.0]]);
    check("angle a in [90 deg, 270 deg]; cos(2 * a) = -1", "a", &[&[90.0], &[270.0]]);
    check("angle a, b; a + b = 100 deg; a = 30 deg", "b", &[&[70.0]]);
    check("angle a; cos(a) = 0.5; a < 0", "a", &[&[-60.0]]);
    let arm = "point P; bar (0, 0)--P = 2; let u = P - (0, 0); let e = vec(1, 0)\n";
    let root = 3f64.sqrt();
    check(&format!("{arm}turn(e, u) = 270 deg"), "P", &[&[0.0, -2.0]]);
    check(&format!("{arm}angle(e, u) = 180 deg"), "P", &[&[-2.0, 0.0]]);
    check(&format!("{arm}3 * angle(e, u) = 90 deg"), "P", &[&[root, 1.0], &[root, -1.0]]);
    check(
        &format!("{arm}angle(e, u) = 2 * angle(u, vec(0, 1))"),
        "P",
        &[&[1.0, root], &[-2.0, 0.0]],
    );
}

#[test]
fn definitions() {
    let text = "
        def power(x: number, n: number) = if n == 0 { 1 } else { x * power(x, n - 1) }
        def size(P: point) = P.x
        def size(x: number) = 2 * x
        def above(P) = P.y > 0
        def dyad(P: point, Q: point, a: number) {
            point joint
            bar P--joint = a; bar Q--joint = a
            if a > 9 { joint.y < 0 }
            else if a > 1 { above(joint) } else { joint.y = 0 }
        }
        let area = dyad((0, 0), Q: (size(4), 0), a: size((5, 1)))
        dyad((0, 0), (power(2, 4), 0), 10)
        let half = area((0, 0), (1, 0), area.joint)";
    check(text, "area.joint dyad#1.joint half", &[&[4.0, 3.0, 8.0, -6.0, 1.5]]);
    check(
        "var g[2][2]; for i in 0..2 { for j in [0, 1] { var y; y = i + j; g[i][j] = 2 * y } }",
        "g[1][1] y[0][1]",
        &[&[4.0, 1.0]],
    );
}

#[test]
fn floating_models_are_placed() {
    check(
        "point A, B, C; bar A--B = 3; bar B--C = 4; bar C--A = 5; let s = area(A, B, C)",
        "s",
        &[&[6.0], &[-6.0]],
    );
    let edges =
        "space 3; point P[4]; for i in 0..4 { for j in 0..i { bar P[i]--P[j] = sqrt(2) } }\n";
    check(
        &format!("{edges}let v = volume(P[0], P[1], P[2], P[3])"),
        "v",
        &[&[1.0 / 3.0], &[-1.0 / 3.0]],
    );
    check(
        "point A near (1, 1); point B near (4, 5); bar A--B; point M; M = midpoint(A, B)",
        "M",
        &[&[2.5, 3.0]],
    );
    check("circle C; line L; C.radius = 2; tangent(L, C)", "C.radius", &[&[2.0]]);
}

#[test]
fn imports_and_settings() {
    let folder = crate::command::scratch("imports");
    std::fs::create_dir(folder.join("parts")).unwrap();
    std::fs::write(folder.join("parts/a.gcs"), "import \"b.gcs\"\ndef twice(x) = 2 * x * scale")
        .unwrap();
    std::fs::write(folder.join("parts/b.gcs"), "param scale = 10").unwrap();
    std::fs::write(folder.join("loop.gcs"), "import \"parts/../loop.gcs\"").unwrap();
    let main = Source::new(
        folder.join("m.gcs").to_str().unwrap(),
        "import \"parts/a.gcs\"\nvar x; x = twice(3)",
    );
    let outcome = main.set("scale", "1 cm / 2").compile().unwrap().solve(&Options::default());
    assert_eq!(crate::rows(&outcome, "x"), [[30.0]]);
    let error = Source::open(folder.join("loop.gcs")).unwrap().compile().err().unwrap();
    assert!(error.diagnostics()[0].message.contains("imports itself"));
}

#[test]
fn files_as_they_are_saved() {
    let text = "var é\r\n\té = 90° / 1 deg";
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let files = [
        format!("\u{feff}{text}").into_bytes(),
        text.replace("\r\n", "\r").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        text.chars().map(|c| c as u8).collect(),
    ];
    for file in files {
        let outcome =
            Source::read("m", &file[..]).unwrap().compile().unwrap().solve(&Options::default());
        assert_eq!(crate::rows(&outcome, "é"), [[90.0]]);
    }
}

#[test]
fn long_chains_need_no_stack() {
    value(&vec!["1"; 50_000].join(" + "), 50_000.0);
    check(
        "var x[30] in [0.5, 1]; for i in 1..30 { x[i] = x[0] }
           def product(n) = if n == 0 { 1 } else { x[n - 1] * product(n - 1) }
           product(30) = 0.9^30",
        "x[7]",
        &[&[0.9]],
    );
}

#[test]
fn brackets_keep_a_unit_below_the_line() {
    check("var x, y; x = 100/(2 cm); y = 100/2 cm", "x y", &[&[5.0, 500.0]]);
}

#[test]
fn a_multiple_of_pi_is_an_angle() {
    check("angle a in [0, pi]; a + pi / 12 = pi / 4", "a", &[&[30.0]]);
}

#[test]
fn a_setting_means_the_models_own_param() {
    let folder = crate::command::scratch("settings");
    std::fs::write(folder.join("part.gcs"), "param r = 1; param s = 2; let theirs = r * s")
        .unwrap();
    let text = "import \"part.gcs\"; param r = 3; var x, y; x = r; y = theirs";
    let source = gcs::Source::new(folder.join("main.gcs").to_str().unwrap(), text);
    let outcome = source.set("r", "5").set("s", "7").compile().unwrap().solve(&Default::default());
    assert_eq!(crate::rows(&outcome, "x y"), [[5.0, 7.0]]);
}
