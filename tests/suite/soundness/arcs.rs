//! A point on a circle under random inequalities, against their values at close samples.

use crate::{Random, solve};
use std::f64::consts::TAU;

/// An expression in `P` and in `z`, which is 1.3 and solved apart, and its value at an angle.
type Measure = (&'static str, fn(f64) -> f64);

fn turn(angle: f64) -> f64 {
    angle.sin().atan2(angle.cos()).to_degrees()
}

const MEASURES: [Measure; 9] = [
    ("P.y - P.x - z", |a| a.sin() - a.cos() - 1.3),
    ("z * P.x * P.y", |a| 1.3 * a.cos() * a.sin()),
    ("1 / (1/100 - P.x^2)", |a| 1.0 / (0.01 - a.cos().powi(2))),
    ("P.y / (P.x - 1/3) + z / (P.y + 1/2)", |a| {
        a.sin() / (a.cos() - 1.0 / 3.0) + 1.3 / (a.sin() + 0.5)
    }),
    ("sqrt(P.x + 1/2) - P.y", |a| (a.cos() + 0.5).sqrt() - a.sin()),
    ("|P.x - 1/4| + max(P.y, z / 2)", |a| (a.cos() - 0.25).abs() + a.sin().max(0.65)),
    ("dist(P, (2, 1)) / dist(P, (0, z))", |a| {
        (a.cos() - 2.0).hypot(a.sin() - 1.0) / a.cos().hypot(a.sin() - 1.3)
    }),
    ("turn(vec(1, 0), P - (0, 0))", turn),
    ("angle(vec(0, 1), P - (0, 0))", |a| turn(a - TAU / 4.0).abs()),
];

#[test]
fn no_arc_is_missed_or_made_up() {
    let mut complete = 0;
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let mut text = "point P; var z in [0, 2]; bar (0, 0)--P = 1; z^2 = 1.69".to_string();
        let mut conditions = vec![];
        for _ in 0..=random.below(2) {
            let (name, measure) = MEASURES[random.below(MEASURES.len())];
            let level = measure(random.between(-1000, 1000) as f64 * TAU / 6007.0 * 3.0);
            let level = if level.is_nan() || random.below(4) == 0 {
                0.0
            } else {
                (level * 64.0).round() / 64.0
            };
            let (sign, symbol) =
                [(1.0, ">"), (1.0, ">="), (-1.0, "<"), (-1.0, "<=")][random.below(4)];
            let unit = if name.contains("vec") { "deg" } else { "" };
            text += &format!("; {name} {symbol} {level} {unit}");
            conditions.push(move |angle: f64| sign * (measure(angle) - level));
        }
        let outcome = solve(&text);
        let vertices = outcome.curves().flat_map(|curve| curve.path("P").unwrap());
        let points = vertices.chain(outcome.solutions().map(|own| own.get("P").unwrap()));
        let found: Vec<f64> = points.map(|own| own[1].atan2(own[0])).collect();
        let allows = |angle: f64, slack: f64| conditions.iter().all(|own| own(angle) > slack);
        for &angle in &found {
            assert!(
                [-1e-6, 0.0, 1e-6].iter().any(|by| allows(angle + by, -1e-5)),
                "{text}\n{outcome}"
            );
        }
        if outcome.is_complete() {
            complete += 1;
            for angle in
                (0..2003).map(|k| f64::from(k) * TAU / 2003.0).filter(|&own| allows(own, 1e-9))
            {
                assert!(found.iter().any(|own| turn(own - angle).abs() < 2.0), "{text}\n{outcome}");
            }
        }
    }
    assert!(complete > 180, "{complete}");
}
