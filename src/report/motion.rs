//! Curves in the user's terms, and as CSV.

use super::Findings;
use crate::solve::Motion;
use crate::system::{Node, System, Values};
use std::fmt::Write;

/// One curve. Each entry of `points`, `velocities` and `locks` holds the values of all columns.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Trail {
    pub closed: bool,
    pub points: Vec<Vec<f64>>,
    pub velocities: Vec<Vec<f64>>,
    pub locks: Vec<Vec<f64>>,
    /// At each point.
    pub unknowns: Vec<Vec<f64>>,
}

/// The curves and their crossings.
pub fn read(
    system: &System,
    nodes: &[Node],
    tape: &[Node],
    motion: Motion,
) -> (Vec<Trail>, Vec<Vec<f64>>) {
    let mut values = Values::<f64>::new(&system.graph, 0);
    let mut row = |point: &Vec<f64>| {
        values.run(&system.graph, tape, |k| point[k]);
        nodes.iter().map(|&node| values[node]).collect::<Vec<f64>>()
    };
    let mut trails = vec![];
    for curve in motion.curves {
        let velocities = crate::solve::rates_of(&system.graph, nodes, &curve);
        let (points, locks) = (
            curve.points.iter().map(&mut row).collect(),
            curve.locks.iter().map(&mut row).collect(),
        );
        trails.push(Trail {
            closed: curve.closed,
            points,
            velocities,
            locks,
            unknowns: curve.points,
        });
    }
    (trails, motion.singular.iter().map(row).collect())
}

/// A line for each vertex of each curve, then one for each isolated solution.
pub fn csv(findings: &Findings) -> String {
    let columns = findings.columns.iter();
    let names: Vec<_> =
        columns.flat_map(|own| super::coordinate_names(&own.name, own.places.len())).collect();
    let driven = findings.curves.iter().any(|curve| !curve.velocities.is_empty());
    let rates: Vec<String> =
        names.iter().filter(|_| driven).map(|name| format!("{name}'")).collect();
    let width = names.len() + rates.len();
    let mut text = [vec!["curve".into(), "point".into()], names, rates].concat().join(",") + "\n";
    let mut line = |curve: String, point: usize, values: Vec<f64>| {
        let cell = |k: usize| {
            values.get(k).filter(|x| x.is_finite()).map_or(String::new(), |x| format!("{x:?}"))
        };
        let _ = writeln!(
            text,
            "{curve},{},{}",
            point + 1,
            (0..width).map(cell).collect::<Vec<_>>().join(",")
        );
    };
    for (curve, number) in findings.curves.iter().zip(1..) {
        for (k, point) in curve.points.iter().enumerate() {
            line(
                format!("{number}"),
                k,
                point
                    .iter()
                    .chain(curve.velocities.get(k).into_iter().flatten())
                    .copied()
                    .collect(),
            );
        }
    }
    findings
        .solutions
        .iter()
        .enumerate()
        .for_each(|(k, row)| line(String::new(), k, row.values.clone()));
    text
}
