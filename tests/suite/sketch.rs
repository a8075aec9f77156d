//! Following the sketch, and sharpening a solution.

use crate::{Random, codes, near, rows, solve, solve_with};
use gcs::{Outcome, Status};

#[track_caller]
fn leads_to(text: &str, names: &str, wanted: &[f64]) -> Outcome {
    let outcome = solve(text);
    let found = rows(&outcome, names);
    assert!(
        outcome.status() == Status::Solved && found.len() == 1 && near(&found[0], wanted, 1e-9),
        "{text}\n{outcome}"
    );
    outcome
}

fn certified(outcome: &Outcome) -> bool {
    outcome.solutions().all(|own| own.is_certified())
}

fn area(a: &[f64], b: &[f64], c: &[f64]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Pinned at both ends it is one irreducible step, and pinned at one it is a chain.
#[test]
fn no_triangle_of_a_strip_flips() {
    for seed in 0..120 {
        let random = &mut Random::new(seed);
        let (count, scale) = (5 + random.below(12), 10f64.powi(random.between(-6, 6) as i32));
        let places: Vec<[f64; 2]> = (0..count)
            .map(|k| {
                [50 * k as i64, 80 * (k as i64 % 2)].map(|x| (x + random.between(-15, 15)) as f64)
            })
            .collect();
        let length =
            |a: usize, b: usize| (places[a][0] - places[b][0]).hypot(places[a][1] - places[b][1]);
        let mut text: String = places
            .iter()
            .enumerate()
            .map(|(k, [x, y])| format!("point P{k} near ({x}, {y})\n"))
            .collect();
        let changed = random.below(count - 2);
        for (a, b) in (1..count).map(|k| (k - 1, k)).chain((2..count).map(|k| (k - 2, k))) {
            let (u, v) = (length(a, a + 1), length(a + 1, b));
            let own = if (a, b) == (changed, changed + 2) {
                (u - v).abs() + 2.0 * u.min(v) * random.between(1, 99) as f64 / 100.0
            } else {
                length(a, b)
            };
            text += &format!("bar P{a}--P{b} = {:e}\n", own * scale);
        }
        text += &if seed % 2 == 0 {
            format!("P0 = (0, 0); P{}.y = 0", count - 1)
        } else {
            String::new()
        };
        let outcome = solve(&text);
        assert!(
            outcome.solutions().len() == 1
                && certified(&outcome)
                && !codes(&outcome).contains(&"fold"),
            "{text}\n{outcome}"
        );
        let found = |k: usize| outcome.solutions().next().unwrap().get(&format!("P{k}")).unwrap();
        let kept = |k: usize| {
            area(found(k), found(k + 1), found(k + 2))
                * area(&places[k], &places[k + 1], &places[k + 2])
                > 0.0
        };
        assert!((0..count - 2).all(kept), "{text}");
    }
}

#[test]
fn parts_keep_their_side_however_far_they_move() {
    leads_to("var a near 25; var b near 22.5; |a| = 11; |a - b| = 2.5", "a b", &[11.0, 8.5]);
    leads_to(
        "point A near (90, 40); point B near (130, -20); bar (0, 0)--A = 3e-4; bar A--B = 4e-4; perpendicular((0, 0)--A, A--B); B.y = 0",
        "B",
        &[5e-4, 0.0],
    );
    leads_to(
        "point A near (1, 0.1); bar (0, 0)--A = 2; turn(vec(1, 0), A - (0, 0)) = 179 deg",
        "A",
        &[2.0 * 179f64.to_radians().cos(), 2.0 * 179f64.to_radians().sin()],
    );
    leads_to(
        "point A near (1, -0.1); bar (0, 0)--A = 2; angle(vec(1, 0), A - (0, 0)) = 150 deg",
        "A",
        &[-(3f64.sqrt()), -1.0],
    );
    leads_to(
        "circle C near circle((3, 1), 0.5); tangent(C, line((0, 0), (1, 0))); tangent(C, line((0, 0), (0, 1))); C.radius = 40",
        "C.center",
        &[40.0, 40.0],
    );
    leads_to("angle a near 100 deg; sin(a) = 1/2", "a", &[150.0]);
    leads_to(
        "point P near (2, 2); on(P, bezier([(0, 0), (1, 4), (2, 0)])); P.y = 1.5",
        "P",
        &[1.5, 1.5],
    );
}

#[test]
fn a_triangle_that_locks_only_on_the_way_keeps_its_side() {
    let text =
        "point B near (4, 0); point C near (2.5, 2.3); point D near (0.85, 2.5); let A = (0, 0)
        B = (0.4, 0); bar B--C = 0.64; angle(A, B, C) = 15 deg; bar C--D = 0.18; bar A--D = 0.43";
    let outcome = solve(text);
    let found = &rows(&outcome, "C D")[0];
    assert!(
        codes(&outcome) == ["others"] && area(&[0.0, 0.0], &found[..2], &found[2..]) > 0.0,
        "{outcome}"
    );
}

#[test]
fn a_start_between_two_solutions_picks_one() {
    for text in [
        "var x near 0; x^2 = 4",
        "point A near (2, 0); bar (0, 0)--A = 3; bar (4, 0)--A = 3",
        "var x near 0; x^4 + x^2 = 2",
    ] {
        let outcome = solve(text);
        assert!(certified(&outcome) && outcome.solutions().len() == 1, "{outcome}");
        assert_eq!(codes(&outcome), ["between", "others"], "{text}");
    }
}

#[test]
fn a_fold_is_named_and_the_nearest_solution_given() {
    // The local minimum of the cubic is -2, at x = 1.
    let outcome = leads_to("var x near 2; height: x^3 - 3 * x = -18", "x", &[-3.0]);
    insta::assert_snapshot!(outcome.diagnostics()[0].message, @"the sketch cannot follow `height` past -2, on its way to -18");
    let outcome = solve("point A near (3, 4); bar (0, 0)--A = 5; far: bar (6, 0)--A = 20");
    assert_eq!((outcome.status(), codes(&outcome)), (Status::NoSolution, vec!["fold", "conflict"]));
    assert!(outcome.diagnostics()[0].message.contains("`far` past 11,"));
    let outcome = leads_to(
        "point A near (3, 4); bar (0, 0)--A = 5; bar (6, 0)--A = 5; A.y < 0",
        "A",
        &[3.0, -4.0],
    );
    assert!(codes(&outcome) == ["fold"] && outcome.is_complete());
}

#[test]
fn only_a_proof_certifies() {
    assert!(certified(&leads_to(
        "point A near (1, 1); bar (0, 0)--A = 1; bar (3, 0)--A = 2",
        "A",
        &[1.0, 0.0]
    )));
    assert!(certified(&leads_to(
        "point A near (3, 3); bar (0, 0)--A = 5; bar (6, 0)--A = 5; A.y = 4",
        "A",
        &[3.0, 4.0]
    )));
    assert_eq!(
        solve("point A near (1, 1); bar (0, 0)--A = 1; bar (3, 0)--A = 2 - 1e-18").status(),
        Status::NoSolution
    );
    assert_eq!(
        solve("point A near (3, 3); bar (0, 0)--A = 5; bar (6, 0)--A = 5; A.y = 4 + 1e-18")
            .status(),
        Status::NoSolution
    );
    assert_eq!(solve("var x near 1.2; x^3 = 1; x > 1").status(), Status::NoSolution);
}

#[test]
fn a_long_chain_is_certified_as_a_whole() {
    let text =
        "point P[3000]; for i in 0..3000 { P[i] near (0.5 * i, i % 2) }; P[0] = (0, 0); P[2].y = 0
        for i in 1..3000 { bar P[i - 1]--P[i] = 5 }; for i in 2..3000 { bar P[i - 2]--P[i] = 6 }";
    let outcome = solve(text);
    let own = outcome.solutions().next().unwrap();
    let end = own.get("P[2999]").unwrap();
    assert!(own.is_certified() && own.radius() < 1e-10);
    assert!((end[0] - 8997.0).abs() <= own.radius() && (end[1] - 4.0).abs() <= own.radius());
}

#[test]
fn what_is_free_moves_least() {
    let outcome = leads_to(
        "point A near (3, 4); point B near (9, 9); bar (0, 0)--A = 10",
        "A B",
        &[6.0, 8.0, 9.0, 9.0],
    );
    assert_eq!(outcome.degrees_of_freedom(), 3);
    let outcome = leads_to("point A near (1, 3); A.x * A.y = 0; |A.y| <= 5", "A", &[0.0, 3.0]);
    assert!(
        outcome.curves().len() == 1
            && outcome.curves().all(|curve| curve
                .path("A")
                .unwrap()
                .iter()
                .all(|own| own[0].abs() < 1e-9))
    );
    let corners = "point A near (0, 0); point B near (4, 0.2); point C near (4.1, 3); point D near (-0.2, 2.9); A = (0, 0); B = (40, 0); D.y = 7
        perpendicular(D--A, A--B); perpendicular(A--B, B--C); perpendicular(B--C, C--D); perpendicular(C--D, D--A)";
    assert!(codes(&leads_to(corners, "C", &[40.0, 7.0])).contains(&"redundant"));
}

#[test]
fn the_flags_force_the_choice() {
    let all = solve_with("var x near 2.4; (x - 1) * (x - 2) * (x - 3) * (x - 4) = 0", |own| {
        own.sketch = Some(false)
    });
    assert_eq!(rows(&all, "x").concat(), [2.0, 3.0, 1.0, 4.0]);
    let one = solve_with("var x near -5; var y; x^2 = 4; y = x + 1", |own| own.sketch = Some(true));
    assert_eq!(rows(&one, "x y"), [[-2.0, -1.0]]);
}

#[test]
fn digits_and_fractions() {
    let sharp = |text: &str, digits: usize| {
        solve_with(text, |own| (own.digits, own.exact) = (Some(digits), true))
    };
    let outcome = sharp("var x in [0, 2]; angle a; x^3 = 2; dir(a) = vec(3, 4) / 5", 40);
    let own = outcome.solutions().next().unwrap();
    assert_eq!(own.digits("x").unwrap(), ["1.259921049894873164767210607278228350570"]);
    assert_eq!(own.digits("a").unwrap(), ["53.13010235415597870314438744090658934241"]);
    assert_eq!(own.exact("x").unwrap(), [None]);
    let outcome =
        sharp("point A; bar (0, 0)--A = 3; bar (5, 0)--A = 3; A.y > 0; var t; 7 * t = 1", 2000);
    let own = outcome.solutions().next().unwrap();
    assert_eq!(own.exact("A").unwrap(), [Some("5/2".into()), None]);
    assert_eq!(own.digits("t").unwrap()[0], format!("0.{}14", "142857".repeat(333)));
    let outcome = sharp(
        "var x, y in [0, 1]; x^3 + y = 1/27 + 1/123456789; y^3 + x^2 * y = 1/123456789^3 + 1/(9 * 123456789)",
        5,
    );
    assert_eq!(
        outcome.solutions().next().unwrap().exact("y").unwrap(),
        [Some("1/123456789".into())]
    );
    let close = sharp("var x in [0, 1]; x^3 = 1/8 + 1e-400", 5);
    assert_eq!(close.solutions().next().unwrap().exact("x").unwrap(), [None]);
    assert_eq!(codes(&sharp("var x, y; x + y = 1; x + y >= 0; var z", 5)), ["digits", "free"]);
}

#[test]
fn messages() {
    let texts = [
        "var x near 0\nx^2 = 4",
        "var x near 2\nheight: x^3 - 3 * x = -18",
        "var x near 1\nx^2 = 4\nx < 0",
        "var x, y, z\nx = y",
    ];
    let all = texts.map(|text| solve_with(text, |own| own.exact = true).render_diagnostics(false));
    insta::with_settings!({snapshot_path => "../findings", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("sketches", all.concat());
    });
}
