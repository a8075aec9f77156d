//! Random models with a known solution, which must always be found.

use crate::{Random, near, rows, solve};
use gcs::{Model, Options};

/// Points on a grid, tied to earlier ones by true measurements. Now and then a constraint moves to
/// a later point, which makes blocks that no construction solves.
fn framework(
    random: &mut Random,
    space: usize,
    scale: &str,
) -> (Vec<String>, Vec<String>, Vec<f64>) {
    let count = space + if space == 2 { 4 } else { 3 };
    let points: Vec<Vec<i64>> =
        (0..count).map(|_| (0..space).map(|_| random.between(-9999, 9999)).collect()).collect();
    let tuple =
        |k: usize| points[k].iter().map(|x| format!("{x} * s")).collect::<Vec<_>>().join(", ");
    let declare = |k: usize| {
        if k < space { format!("point P{k} = ({})", tuple(k)) } else { format!("point P{k}") }
    };
    let head = [format!("space {space}; param s = {scale}")]
        .into_iter()
        .chain((0..count).map(declare))
        .collect();
    let gap = |a: usize, b: usize| -> Vec<i64> {
        points[a].iter().zip(&points[b]).map(|(x, y)| x - y).collect()
    };
    let dot = |u: Vec<i64>, v: Vec<i64>| -> i64 { u.iter().zip(v).map(|(x, y)| x * y).sum() };
    let mut bars: Vec<(usize, usize)> = vec![];
    let mut lines = vec![];
    for new in space..count {
        let mut earlier: Vec<usize> = (0..new).collect();
        random.shuffle(&mut earlier);
        if new > space + 1 && random.below(2) == 0 {
            let (a, b) = bars.swap_remove(random.below(bars.len()));
            earlier.retain(|&other| other != a && other != b);
            earlier.splice(0..0, [a, b]);
            bars.extend(earlier[..=space].iter().map(|&other| (new, other)));
        } else {
            let measured = random.below(3) == 0;
            bars.extend(earlier[usize::from(measured)..space].iter().map(|&other| (new, other)));
            let (a, b) = (earlier[0], earlier[1]);
            lines.extend(measured.then(|| {
                format!("dot(P{new} - P{a}, P{b} - P{a}) = {} * s^2", dot(gap(new, a), gap(b, a)))
            }));
        }
    }
    lines.extend(
        bars.iter()
            .map(|&(a, b)| format!("bar P{a}--P{b} = sqrt({}) * s", dot(gap(a, b), gap(a, b)))),
    );
    lines.push(
        (space..count).map(|k| format!("let Q{k} = P{k} / s")).collect::<Vec<_>>().join("; "),
    );
    (head, lines, points[space..].iter().flatten().map(|&x| x as f64).collect())
}

#[test]
fn planted_frameworks_are_found_in_any_order() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let space = 2 + seed as usize % 2;
        let scale = ["1e-9", "1e-3", "1e4"][random.below(3)];
        let (head, mut lines, planted) = framework(random, space, scale);
        let names = (0..planted.len() / space)
            .map(|k| format!("Q{}", k + space))
            .collect::<Vec<_>>()
            .join(" ");
        let mut counts = vec![];
        for _ in 0..2 {
            let text = [&head[..], &lines].concat().join("\n");
            let outcome = solve(&text);
            assert!(outcome.is_complete(), "{text}\n{outcome}");
            assert!(
                rows(&outcome, &names).iter().any(|row| near(row, &planted, 1e-6)),
                "{text}\n{outcome}"
            );
            counts.push(outcome.solutions().len());
            random.shuffle(&mut lines);
        }
        assert_eq!(counts[0], counts[1], "seed {seed}");
    }
}

fn polynomials(random: &mut Random, bounds: &str) -> (String, Vec<f64>) {
    let count = 2 + random.below(2);
    let root: Vec<i64> = (0..count).map(|_| random.between(-30, 30)).collect();
    let mut text = format!("var x[{count}] {bounds}\n");
    for own in 0..count {
        let mut terms = vec![(random.between(1, 99), vec![own])];
        terms.extend((0..5).map(|_| {
            (random.between(-99, 99), (0..=random.below(3)).map(|_| random.below(count)).collect())
        }));
        let side = |name: &dyn Fn(usize) -> String| {
            let term = |(factor, powers): &(i64, Vec<usize>)| {
                powers.iter().fold(factor.to_string(), |text, &k| text + " * " + &name(k))
            };
            terms.iter().map(term).collect::<Vec<_>>().join(" + ")
        };
        text += &format!(
            "{} = {}\n",
            side(&|k| format!("x[{k}]")),
            side(&|k| format!("({} / 10)", root[k]))
        );
    }
    (text, root.iter().map(|&x| x as f64 / 10.0).collect())
}

#[test]
fn planted_roots_of_polynomials_are_found() {
    for seed in 0..120 {
        let (text, root) =
            polynomials(&mut Random::new(seed), if seed % 2 == 0 { "in [-3, 3]" } else { "" });
        let outcome = solve(&text);
        let names = (0..root.len()).map(|k| format!("x[{k}]")).collect::<Vec<_>>().join(" ");
        assert!(outcome.is_complete(), "{text}\n{outcome}");
        assert!(
            rows(&outcome, &names).iter().any(|row| near(row, &root, 1e-9)),
            "{text}\n{outcome}"
        );
    }
}

#[test]
fn threads_and_decomposition_change_nothing() {
    let model = Model::parse("var x[9] in [-2, 2]; var y; y^2 = x[0]^2 + 1; for i in 0..9 { x[i]^2 + x[(i + 1) % 9] * x[(i + 4) % 9] / 3 = 1 }").unwrap();
    let run = |threads, decompose| {
        let mut options = Options::default();
        (options.threads, options.decompose) = (threads, decompose);
        rows(&model.solve(&options), "x[0] x[1] x[2] x[3] x[4] x[5] x[6] x[7] x[8] y")
    };
    let (single, whole) = (run(1, true), run(2, false));
    assert_eq!(single.len(), 1024);
    assert_eq!(single, run(3, true));
    assert!(
        whole.len() == 1024
            && whole.iter().all(|row| single.iter().any(|other| near(row, other, 1e-9)))
    );
}
