//! Proves that a point of a square system is next to exactly one solution, all blocks at once.
//!
//! Enclosures handed down a chain grow exponentially, though the true errors do not. So the point is
//! lifted to more digits by Newton's method, and one bound serves the whole Jacobian: if it stretches
//! every vector by `s` throughout a ball of radius `r`, and the residual is below `s r`, the ball
//! holds one solution and no other.

use super::blocks::Blocks;
use super::rows::Rows;
use crate::math::definite::stretches_by;
use crate::math::field::largest;
use crate::math::sparse::Flat;
use crate::math::wide::Wide;
use crate::math::{Ball, Inexact, Interval, Real};
use crate::system::{ElementKind, Node, Op, Squares, System, Values};

/// Numbers that a solution can be lifted in.
pub trait Lifted: Real {
    /// Times `2^exponent`, with room for `bits`.
    fn shifted(self, exponent: i64, bits: u32) -> Self;
}

impl Lifted for Wide {
    #[inline]
    fn shifted(self, exponent: i64, _bits: u32) -> Self {
        if exponent == 0 { self } else { self.mul(&Self::float((exponent as f64).exp2())) }
    }
}

impl Lifted for Ball {
    fn shifted(self, exponent: i64, bits: u32) -> Self {
        self.with_bits(bits).mul(&Self::power_of_two(exponent))
    }
}

/// Each unknown is within `2^-accuracy` of its scale of the one solution there.
pub struct Proof<T> {
    pub centre: Vec<T>,
    pub scales: Vec<f64>,
    pub accuracy: u32,
}

impl<T: Real> Proof<T> {
    pub fn enclosures(&self) -> Vec<Interval> {
        let radius = (-f64::from(self.accuracy.min(900))).exp2();
        self.centre
            .iter()
            .zip(&self.scales)
            .map(|(x, scale)| x.enclosure().widen(&Interval::point(radius * scale)))
            .collect()
    }
}

/// The next power of two, by which scaling is exact.
#[inline]
fn binary(size: f64) -> f64 {
    f64::from_bits(size.clamp(1e-140, 1e140).to_bits() & 0x7ff << 52) * 2.0
}

fn scales(system: &System, point: &[f64]) -> Vec<f64> {
    let lengths = system.elements.iter().filter(|own| {
        matches!(own.kind, ElementKind::Point | ElementKind::Vector | ElementKind::Offset)
    });
    let length = Some(largest(lengths.flat_map(|own| &point[own.unknowns.clone()]).copied()))
        .filter(|&own| own > 0.0);
    let mut scales = vec![binary(length.unwrap_or(1.0)); point.len()];
    for element in &system.elements {
        let first = element.unknowns.start;
        match element.kind {
            ElementKind::Angle | ElementKind::Axis => scales[element.unknowns.clone()].fill(1.0),
            ElementKind::Number if point[first].abs() > 1e-9 * scales[first].min(1.0) => {
                scales[first] = binary(point[first].abs())
            }
            _ => {}
        }
    }
    scales
}

/// Evaluates equations precisely, distances without a tape.
struct Evaluator<'a, T> {
    system: &'a System,
    squares: Vec<Option<Squares>>,
    /// Of the other equations.
    tape: Vec<Node>,
    values: Option<Values<T>>,
    bits: u32,
}

impl<'a, T: Real> Evaluator<'a, T> {
    fn new(system: &'a System, bits: u32) -> Self {
        let graph = &system.graph;
        let squares: Vec<_> =
            system.equations.iter().map(|own| graph.as_squares(own.node)).collect();
        let rest = system.equations.iter().zip(&squares).filter(|own| own.1.is_none());
        let tape = graph.tape(rest.map(|own| own.0.node));
        // A table of all nodes costs more than a few equations do.
        let values = (tape.len() > 64).then(|| Values::new(graph, bits));
        Self { system, squares, tape, values, bits }
    }

    #[inline]
    fn leaf(&self, node: Node, point: &[T]) -> T {
        match self.system.graph.op(node) {
            Op::Unknown(k) => point[k as usize].clone(),
            Op::Rational(k) => T::rational(self.system.graph.rational_at(k), self.bits),
            _ => self.system.graph.constant(node, self.bits),
        }
    }

    fn residuals(&mut self, point: &[T]) -> Vec<T> {
        let graph = &self.system.graph;
        self.values
            .iter_mut()
            .for_each(|values| values.run(graph, &self.tape, |k| point[k].clone()));
        let signed = |sign: f64, value: T| if sign < 0.0 { value.neg() } else { value };
        let row = |(equation, squares): (&crate::system::Equation, &Option<Squares>)| match (
            squares,
            &self.values,
        ) {
            (Some(own), _) => own.terms.iter().fold(
                signed(own.constant.0, self.leaf(own.constant.1, point)),
                |sum, term| {
                    sum.add(&signed(
                        term.sign,
                        self.leaf(term.ends[0], point)
                            .sub(&self.leaf(term.ends[1], point))
                            .square(),
                    ))
                },
            ),
            (None, Some(values)) => values[equation.node].clone(),
            (None, None) => graph.evaluate(equation.node, |k| point[k].clone(), self.bits),
        };
        self.system.equations.iter().zip(&self.squares).map(row).collect()
    }

    /// Encloses the gradient of a row over the ball.
    fn gradient(
        &self,
        row: usize,
        proof: &Proof<T>,
        ranges: &[Interval],
        slopes: &mut Vec<(usize, Interval)>,
    ) -> Option<()> {
        let graph = &self.system.graph;
        let Some(squares) = &self.squares[row] else {
            return graph.enclose_gradient(self.system.equations[row].node, ranges, slopes);
        };
        let radius = (-f64::from(proof.accuracy.min(900))).exp2();
        for term in &squares.terms {
            let unknowns = term.ends.map(|end| graph.as_unknown(end));
            let reach =
                2.0 * radius * largest(unknowns.into_iter().flatten().map(|k| proof.scales[k]));
            let gap = self
                .leaf(term.ends[0], &proof.centre)
                .sub(&self.leaf(term.ends[1], &proof.centre))
                .enclosure()
                .widen(&Interval::point(reach));
            let slope = Interval::new(2.0 * gap.lo, 2.0 * gap.hi);
            for (k, side) in unknowns
                .into_iter()
                .zip([term.sign, -term.sign])
                .filter_map(|own| Some((own.0?, own.1)))
            {
                let slope = if side < 0.0 { slope.neg() } else { slope };
                match slopes.iter_mut().find(|own| own.0 == k) {
                    Some(own) => own.1 = own.1.add(&slope),
                    None => slopes.push((k, slope)),
                }
            }
        }
        Some(())
    }
}

/// Lifts `point` to `accuracy` bits, and proves the result.
pub fn certify<T: Lifted>(
    system: &System,
    rows: &Rows,
    blocks: &Blocks,
    point: &[f64],
    accuracy: u32,
) -> Option<Proof<T>> {
    let (count, bits, scales) = (point.len(), accuracy + 128, scales(system, point));
    (system.equations.len() == count).then_some(())?;
    let mut slopes = rows.pattern.clone();
    let weight = |row: usize| {
        rows.evaluate(system, row, point, 0.0, false, &mut slopes);
        1.0 / binary(largest(slopes.row(row).iter().map(|own| own.1 * scales[own.0])))
    };
    let weights: Vec<f64> = (0..count).map(weight).collect();
    let factors = (0..blocks.all.len())
        .map(|at| blocks.factor(at, &slopes, &scales))
        .collect::<Option<Vec<_>>>()?;
    let mut evaluator = Evaluator::<T>::new(system, bits);
    let mut proof = Proof {
        centre: point.iter().map(|&x| T::float(x).shifted(0, bits)).collect(),
        scales,
        accuracy,
    };

    // Residuals are magnified by `2^zoom`, to stay within the range of floats.
    let (mut zoom, mut previous) = (0, f64::INFINITY);
    let shortfall = loop {
        let residuals: Vec<Interval> = evaluator
            .residuals(&proof.centre)
            .into_iter()
            .map(|own| own.shifted(zoom, bits).enclosure())
            .collect();
        let squares: f64 = residuals
            .iter()
            .zip(&weights)
            .map(|(own, weight)| (own.magnitude() * weight).powi(2))
            .sum();
        let exponent = (1.01 * squares + 1e-290).log2() / 2.0 - zoom as f64;
        let shortfall = (exponent + f64::from(accuracy)).exp2();
        if shortfall < 1e-7 / count as f64 || exponent.is_nan() || exponent > previous - 1.0 {
            break shortfall;
        }
        let step = blocks.solve(
            &factors,
            &slopes,
            &residuals.iter().map(Interval::mid).collect::<Vec<_>>(),
        );
        for (x, by) in proof.centre.iter_mut().zip(step) {
            *x = x.sub(&T::float(by).shifted(-zoom, bits)).midpoint();
        }
        (zoom, previous) = (if exponent < -200.0 { -exponent as i64 } else { 0 }, exponent);
    };

    let (ranges, mut middle, mut own) = (proof.enclosures(), Flat::default(), vec![]);
    let (mut widest_row, mut columns) = (0.0f64, vec![0.0; count]);
    for (row, weight) in weights.into_iter().enumerate() {
        own.clear();
        evaluator.gradient(row, &proof, &ranges, &mut own)?;
        let mut width = 0.0;
        for (k, slope) in &own {
            let spread = (slope.width() + 4.0 * f64::EPSILON * slope.magnitude())
                * (proof.scales[*k] * weight);
            (width, columns[*k]) = (width + spread, columns[*k] + spread);
        }
        width.is_finite().then_some(())?;
        widest_row = widest_row.max(width);
        middle.push(own.iter().map(|(k, slope)| (*k, slope.mid() * (proof.scales[*k] * weight))));
    }
    let needed = 1.01 * (shortfall + (widest_row * largest(columns)).sqrt()) + 1e-140;
    (needed < 1.0 && stretches_by(&middle, count, needed)).then_some(proof)
}
