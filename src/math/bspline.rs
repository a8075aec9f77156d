//! The B-spline basis as exact polynomials, by the recurrence of Cox and de Boor.

use super::Rational;

/// The basis of one degree over one knot vector.
#[derive(Debug)]
pub struct Basis {
    pub degree: usize,
    pub knots: Vec<f64>,
    /// The distinct knots within the range.
    pub breaks: Vec<Rational>,
    /// For each span, the first control point that counts there, and the `degree + 1` functions
    /// from it on, in powers of the distance from the span's start.
    pub spans: Vec<(usize, Vec<Vec<Rational>>)>,
    /// How many derivatives are continuous.
    pub smoothness: i64,
}

impl Basis {
    /// The knots do not fall, and span a range that is not empty.
    pub fn new(degree: usize, knots: &[Rational]) -> Self {
        let last = knots.len() - degree - 1;
        let starts: Vec<usize> = (degree..last).filter(|&k| knots[k] < knots[k + 1]).collect();
        let functions = |k: usize| {
            let mut functions = vec![vec![Rational::ONE]];
            for level in 1..=degree {
                let mut next = vec![vec![Rational::ZERO; level + 1]; level + 1];
                for (j, lower) in functions.iter().enumerate() {
                    let (from, to) = (&knots[k + 1 + j - level], &knots[k + 1 + j]);
                    for (power, coefficient) in lower.iter().enumerate() {
                        let share = coefficient / (to - from);
                        next[j][power] += &share * (to - &knots[k]);
                        next[j][power + 1] -= &share;
                        next[j + 1][power] += &share * (&knots[k] - from);
                        next[j + 1][power + 1] += share;
                    }
                }
                functions = next;
            }
            (k - degree, functions)
        };
        let repeats = starts.windows(2).map(|pair| pair[1] - pair[0]).max();
        Self {
            degree,
            knots: knots.iter().map(|own| own.to_f64().value()).collect(),
            breaks: starts.iter().chain([&last]).map(|&k| knots[k].clone()).collect(),
            spans: starts.iter().map(|&k| functions(k)).collect(),
            smoothness: repeats.map_or(i64::MAX, |repeats| degree as i64 - repeats as i64),
        }
    }

    /// The value of each of `count` functions at `t`.
    pub fn values(&self, t: &Rational, count: usize) -> Vec<Rational> {
        let span = self.breaks[1..self.spans.len()].partition_point(|end| end <= t);
        let (offset, (first, functions)) = (t - &self.breaks[span], &self.spans[span]);
        let mut values = vec![Rational::ZERO; count];
        for (value, function) in values[*first..].iter_mut().zip(functions) {
            *value = function.iter().rev().fold(Rational::ZERO, |sum, c| sum * &offset + c);
        }
        values
    }
}
