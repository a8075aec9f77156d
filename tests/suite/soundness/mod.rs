//! Attacks on the proofs. Each random model is solved twice, in different frames, orders and ways.
//!
//! `GCS_SEEDS=0..100000` chooses the models.

mod arcs;
mod exact;
mod generate;

use crate::{Random, near};
use dashu_base::Abs;
use dashu_ratio::RBig;
use gcs::{Model, Options, Outcome, Planner};
use generate::Case;
use std::collections::BTreeMap;
use std::time::Duration;

/// One way to state and solve a case.
struct Telling {
    name: &'static str,
    scale: &'static str,
    origin: [i64; 3],
    /// Whole axes, and their length.
    axes: ([[i64; 3]; 3], i64),
    options: Options,
}

impl Telling {
    fn plain() -> Self {
        let mut options = Options::default();
        (options.timeout, options.threads, options.digits) =
            (Some(Duration::from_millis(300)), 1, Some(32));
        Self {
            name: "P",
            scale: "1",
            origin: [0; 3],
            axes: ([[1, 0, 0], [0, 1, 0], [0, 0, 1]], 1),
            options,
        }
    }

    fn other(random: &mut Random, space: usize) -> Self {
        let mut options = Self::plain().options;
        options.planner = [Planner::Matching, Planner::Triangles, Planner::Flow, Planner::Frontier]
            [random.below(4)];
        (options.simd, options.keys, options.threads) = (false, random.below(2) == 0, 2);
        let scale = ["1e-6", "1e-3", "7", "1e3", "1e6", "1e9"][random.below(6)];
        let origin = [0, 1, 2].map(|k| if k < space { random.between(-99, 99) } else { 0 });
        let axes = match space {
            2 => ([[3, 4, 0], [-4, 3, 0], [0, 0, 5]], 5),
            _ => ([[1, 2, 2], [2, 1, -2], [-2, 2, -1]], 3),
        };
        Self { name: "Ünë_", scale, origin, axes, options }
    }

    fn text(&self, case: &Case, random: &mut Random) -> String {
        let Self { name, scale, origin, axes: (axes, length), .. } = self;
        let tuple = |own: &[i64; 3]| {
            format!("{:?}", &own[..case.space]).replace('[', "(").replace(']', ")")
        };
        let ([e1, e2, e3], origin, zero) =
            (axes.each_ref().map(tuple), tuple(origin), tuple(&[0; 3]));
        let mut head = format!("space {}; let s = {scale}\n", case.space);
        head += &format!(
            "def at(x, y, z) = {zero} + s * (vec{origin} + (x * vec{e1} + y * vec{e2} + z * vec{e3}) / {length})\n"
        );
        if case.space == 2 {
            head += &format!("let tilt = turn(vec(1, 0), vec{e1})\n");
        }
        if *length == 5 {
            head += &format!(
                "def horizontal(g: segment) {{ parallel(g, vec{e1}) }}\ndef vertical(g: segment) {{ parallel(g, vec{e2}) }}\n"
            );
        }
        let mut points: Vec<_> = (0..case.planted.len()).map(|k| format!("§{k}")).collect();
        let mut statements: Vec<_> =
            case.statements.iter().filter(|own| !own.is_empty()).cloned().collect();
        random.shuffle(&mut points);
        random.shuffle(&mut statements);
        format!("{head}point {}\n{}\n", points.join(", "), statements.join("\n")).replace('§', name)
    }

    /// The unknowns in the frame of the case.
    fn back(&self, case: &Case, read: impl Fn(&str) -> Vec<RBig>) -> Vec<RBig> {
        let scale = exact::parse(self.scale);
        let point = |k: usize| {
            let own = read(&format!("{}{k}", self.name));
            self.axes.0.map(|axis| {
                let term = |k: usize| {
                    (&own[k] / &scale - RBig::from(self.origin[k])) * RBig::from(axis[k])
                };
                (0..case.space).fold(RBig::ZERO, |sum, k| sum + term(k)) / RBig::from(self.axes.1)
            })
        };
        (0..case.planted.len()).flat_map(point).collect()
    }
}

fn fractions(values: &[f64]) -> Vec<RBig> {
    values.iter().map(|&x| RBig::try_from(x).unwrap()).collect()
}

fn floats(values: &[RBig]) -> Vec<f64> {
    values.iter().map(|x| x.to_f64().value()).collect()
}

/// Each condition holds, but for what a move of `slack` times the point's size could change.
fn holds(case: &Case, point: &[RBig], slack: &str, strictly: bool) -> bool {
    let size = floats(point).into_iter().fold(1.0, |most: f64, x| most.max(x.abs()));
    let (values, step) = (exact::evaluate(point), exact::parse(slack) * RBig::from(size as u128));
    let moved = |turn: i64| {
        let nudge =
            |(x, k): (&RBig, i64)| x + &step * RBig::from((k * k * turn + 3 * k + turn) % 11 - 5);
        exact::evaluate(&point.iter().zip(0..).map(nudge).collect::<Vec<_>>())
    };
    let others = [moved(1), moved(3)];
    let noise = |at: usize| others.iter().map(|own| (&own[at] - &values[at]).abs()).max().unwrap();
    case.zero.iter().all(|own| values[own.0].clone().abs() <= noise(own.0))
        && case.not_negative.iter().chain(&case.positive).all(|own| values[own.0] >= -noise(own.0))
        && (!strictly || case.positive.iter().all(|own| values[own.0] > noise(own.0)))
}

fn gap_to_chord(point: &[f64], [a, b]: [&Vec<f64>; 2]) -> f64 {
    let sum = |term: &dyn Fn(usize) -> f64| (0..point.len()).map(term).sum::<f64>();
    let along =
        sum(&|k| (point[k] - a[k]) * (b[k] - a[k])) / sum(&|k| (b[k] - a[k]).powi(2)).max(1e-300);
    sum(&|k| (a[k] + along.clamp(0.0, 1.0) * (b[k] - a[k]) - point[k]).powi(2)).sqrt()
}

/// The isolated solutions, once all that the outcome claims has been checked.
fn verified(case: &Case, telling: &Telling, outcome: &Outcome) -> Result<Vec<Vec<f64>>, String> {
    let mut found = vec![];
    for own in outcome.solutions() {
        let sharp = own.digits(&format!("{}0", telling.name)).is_some_and(|own| !own[0].is_empty());
        let point = telling.back(case, |name| match sharp {
            true => own.digits(name).unwrap().iter().map(|digits| exact::parse(digits)).collect(),
            false => fractions(own.get(name).unwrap()),
        });
        let slack = if sharp {
            "1e-27"
        } else if own.is_certified() {
            "1e-9"
        } else {
            "1e-5"
        };
        if !holds(case, &point, slack, sharp) {
            return Err(format!("false solution {:?}", floats(&point)));
        }
        found.push(floats(&point));
    }
    let planted: Vec<f64> = case.planted.iter().flatten().map(|&x| x as f64).collect();
    let mut seen = found.iter().any(|own| near(own, &planted, 1e-6));
    for curve in outcome.curves() {
        let names = (0..case.planted.len()).map(|k| format!("{}{k}", telling.name));
        let paths: BTreeMap<_, _> =
            names.map(|name| (name.clone(), curve.path(&name).unwrap())).collect();
        let count = paths.values().next().unwrap().len();
        let vertex = |k: usize| telling.back(case, |name| fractions(paths[name][k % count]));
        if let Some(k) =
            (0..count).step_by(count / 3 + 1).find(|&k| !holds(case, &vertex(k), "1e-6", false))
        {
            return Err(format!("false vertex {:?}", floats(&vertex(k))));
        }
        let line: Vec<_> =
            (0..count + usize::from(curve.is_closed())).map(|k| floats(&vertex(k))).collect();
        seen |= line.windows(2).any(|own| gap_to_chord(&planted, [&own[0], &own[1]]) < 0.05);
    }
    if outcome.is_complete() && !seen { Err(format!("missed {planted:?}")) } else { Ok(found) }
}

/// How the case ended, or what is wrong.
fn attack(seed: u64) -> Result<&'static str, String> {
    let mut random = Random::new(seed);
    let case = generate::case(&mut random);
    let (mut results, mut story) = (vec![], String::new());
    for telling in [Telling::plain(), Telling::other(&mut random, case.space)] {
        let text = telling.text(&case, &mut random);
        let model = Model::parse(&text).map_err(|error| format!("error\n{text}{error}"))?;
        let outcome = model.solve(&telling.options);
        story += &format!("{text}{outcome}");
        let found = verified(&case, &telling, &outcome).map_err(|why| format!("{why}\n{story}"))?;
        results.extend(outcome.is_complete().then_some((found, outcome.degrees_of_freedom())));
    }
    let [(first, 0), (second, 0)] = &results[..] else {
        return Ok(if results.len() == 2 { "complete motions" } else { "not complete both times" });
    };
    let same = first.len() == second.len()
        && first.iter().all(|own| second.iter().any(|other| near(own, other, 1e-6)));
    if same { Ok("complete") } else { Err(format!("results differ\n{story}")) }
}

#[test]
fn seeds_that_are_hard_stay_right() {
    for seed in [29053, 29780, 35883, 44334, 53908] {
        attack(seed).unwrap_or_else(|why| panic!("seed {seed}: {why}"));
    }
}

#[test]
fn no_proof_is_wrong() {
    let seeds = std::env::var("GCS_SEEDS").unwrap_or("0..150".into());
    let (from, to) = seeds.split_once("..").unwrap();
    let mut counts = BTreeMap::<&str, usize>::new();
    for seed in from.parse().unwrap()..to.parse().unwrap() {
        let ending = std::panic::catch_unwind(|| attack(seed)).unwrap_or(Err("panic".into()));
        *counts
            .entry(ending.inspect_err(|why| println!("seed {seed}: {why}")).unwrap_or("wrong"))
            .or_default() += 1;
    }
    println!("{counts:?}");
    assert!(
        !counts.contains_key("wrong")
            && 4 * counts["complete"] > 3 * counts.values().sum::<usize>()
    );
}
