//! A model with several degrees of freedom: one solution, as near to the sketch as can be found.

use super::smooth::Smooth;
use super::{Control, Isolated, Point};
use crate::math::Interval;
use crate::math::matrix::Matrix;
use crate::math::modular::scatter;
use crate::system::{Sign, System};

pub struct Loose {
    /// At most one point. It is complete only if there is none.
    pub found: Isolated,
    /// The dimension of the solution set at that point.
    pub freedom: Option<usize>,
}

/// A gradient of length one, and the distance along it to where the condition holds.
type Row = (Vec<(usize, f64)>, f64);

/// Moves points onto the solutions.
pub struct Projector<'a> {
    system: &'a System,
    conditions: Vec<(Smooth, Sign)>,
    control: &'a Control,
    pub size: f64,
}

pub fn loose(system: &System, control: &Control) -> Loose {
    const STARTS: u64 = 200;
    let Some(bounds) = system.derive_bounds() else {
        return Loose { found: Isolated::default(), freedom: None };
    };
    let known = bounds.iter().filter(|x| x.is_finite()).map(|x| x.width());
    let size = known
        .chain(system.unknowns.iter().filter_map(|unknown| unknown.sketch.map(f64::abs)))
        .fold(0.0, f64::max);
    let projector = Projector::new(system, size, control);
    for attempt in (0..STARTS).take_while(|_| !control.should_stop()) {
        let start = |(k, bound): (usize, &Interval)| {
            let noise = scatter(attempt << 32 | k as u64);
            let reach = if bound.is_finite() { bound.width() / 2.0 } else { projector.size };
            match system.unknowns[k].sketch {
                Some(drawn) => drawn + noise * reach * (attempt as f64 / STARTS as f64).powi(2),
                None => bound.mid() + noise * reach,
            }
        };
        let mut start: Vec<f64> = bounds.iter().enumerate().map(start).collect();
        for &(helper, node) in &system.helpers {
            start[helper] = Some(system.graph.evaluate(node, |k| start[k], 0))
                .filter(|x| x.is_finite())
                .unwrap_or(1.0);
        }
        if let Some(point) = projector.nearest(&start) {
            let unknowns =
                point.iter().map(|&x| Interval::around(x, 1e-14 * projector.size)).collect();
            let points = vec![Point { unknowns, certified: false, clearance: 0.0 }];
            return Loose {
                found: Isolated { points, cut_short: true, ..Isolated::default() },
                freedom: projector.freedom(&point),
            };
        }
    }
    let refuted = super::refute::has_no_solution(system, &bounds, control);
    let undecided = if refuted { vec![] } else { vec![bounds.into_iter().enumerate().collect()] };
    Loose { found: Isolated { undecided, ..Isolated::default() }, freedom: None }
}

impl<'a> Projector<'a> {
    pub fn new(system: &'a System, size: f64, control: &'a Control) -> Self {
        let conditions = system
            .conditions()
            .map(|(node, sign)| (Smooth::new(&system.graph, node), sign))
            .collect();
        Self { system, conditions, control, size: if size > 0.0 { size } else { 1.0 } }
    }

    /// The equations, and the inequalities that do not hold.
    fn rows(&self, point: &[f64]) -> Vec<Row> {
        let mut work = vec![];
        let row = |(condition, sign): &(Smooth, Sign)| {
            let mut slopes = vec![];
            let value = condition
                .gradient(&self.system.graph, point, &mut work, |k, slope| slopes.push((k, slope)));
            let holds = value.partial_cmp(&0.0).is_some_and(|own| sign.admits(own));
            if *sign != Sign::Zero && holds {
                return None;
            }
            let length =
                slopes.iter().map(|slope| slope.1 * slope.1).sum::<f64>().sqrt().max(1e-150);
            slopes.iter_mut().for_each(|slope| slope.1 /= length);
            let margin = match sign {
                Sign::Zero => 0.0,
                Sign::NonNegative => 1e-12 * self.size,
                _ => 1e-3 * self.size,
            };
            Some((slopes, margin - value / length))
        };
        self.conditions.iter().filter_map(row).collect()
    }

    /// Gauss–Newton, with the shortest step each time.
    pub fn project(&self, mut point: Vec<f64>) -> Option<Vec<f64>> {
        for _ in (0..80).take_while(|_| !self.control.should_stop()) {
            let rows = self.rows(&point);
            let size = point.iter().fold(self.size, |size, x| size.max(x.abs()));
            if rows.len() == self.system.equations.len()
                && rows.iter().all(|row| row.1.abs() <= 4e-16 * size)
            {
                return Some(point);
            }
            let step = shortest_step(&rows, point.len());
            let longest = step.iter().fold(0.0, |longest: f64, x| longest.max(x.abs()));
            longest.is_finite().then_some(())?;
            point
                .iter_mut()
                .zip(step)
                .for_each(|(x, change)| *x += change * (2.0 * size / longest).min(1.0));
        }
        None
    }

    /// Slides along the solutions toward `start` for as long as that brings it nearer.
    fn nearest(&self, start: &[f64]) -> Option<Vec<f64>> {
        let drawn = |k: usize| self.system.unknowns[k].sketch.is_some();
        let distance = |point: &[f64]| {
            (0..start.len())
                .filter(|&k| drawn(k))
                .map(|k| (point[k] - start[k]).powi(2))
                .sum::<f64>()
        };
        let mut point = self.project(start.to_vec())?;
        let mut share = 1.0;
        for _ in 0..60 {
            let mut pull: Vec<f64> = (0..start.len())
                .map(|k| if drawn(k) { start[k] - point[k] } else { 0.0 })
                .collect();
            let mut rows = self.rows(&point);
            rows.iter_mut()
                .for_each(|row| row.1 = row.0.iter().map(|&(k, slope)| slope * pull[k]).sum());
            let across = shortest_step(&rows, start.len());
            pull.iter_mut().zip(across).for_each(|(along, across)| *along -= across);
            if pull.iter().all(|x| (share * x).abs() < 1e-10 * self.size) {
                break;
            }
            match self
                .project(point.iter().zip(&pull).map(|(x, along)| x + share * along).collect())
            {
                Some(moved) if distance(&moved) <= distance(&point) => point = moved,
                _ => share /= 2.0,
            }
        }
        Some(point)
    }

    /// From the rank of the Jacobian, where the model is small enough for dense elimination.
    fn freedom(&self, point: &[f64]) -> Option<usize> {
        (point.len() <= 300).then_some(())?;
        let rows = self.rows(point);
        let mut matrix = Matrix::from_fn(rows.len(), point.len(), |_, _| 0.0);
        rows.iter()
            .enumerate()
            .for_each(|(i, row)| row.0.iter().for_each(|&(k, slope)| matrix[(i, k)] = slope));
        Some(
            point.len()
                - matrix.eliminate(0..point.len(), |x| if x.abs() < 1e-9 { 0.0 } else { x }).len(),
        )
    }
}

/// The least-squares solution of least length, by conjugate gradients on the normal equations.
fn shortest_step(rows: &[Row], unknowns: usize) -> Vec<f64> {
    let squared = |v: &[f64]| v.iter().map(|x| x * x).sum::<f64>();
    let mut left: Vec<f64> = rows.iter().map(|row| row.1).collect();
    let (mut step, mut direction) = (vec![0.0; unknowns], vec![0.0; unknowns]);
    let (mut previous, enough) = (f64::INFINITY, 1e-26 * squared(&left));
    for _ in 0..(4 * rows.len()).min(3000) {
        let mut descent = vec![0.0; unknowns];
        rows.iter().zip(&left).for_each(|(row, left)| {
            row.0.iter().for_each(|&(k, slope)| descent[k] += slope * left)
        });
        let current = squared(&descent);
        if current <= enough {
            break;
        }
        direction
            .iter_mut()
            .zip(descent)
            .for_each(|(old, new)| *old = new + *old * current / previous);
        let image: Vec<f64> = rows
            .iter()
            .map(|row| row.0.iter().map(|&(k, slope)| slope * direction[k]).sum())
            .collect();
        let length = current / squared(&image);
        step.iter_mut().zip(&direction).for_each(|(x, along)| *x += length * along);
        left.iter_mut().zip(image).for_each(|(x, along)| *x -= length * along);
        previous = current;
    }
    step
}
