//! Affine forms over a few symbols that each range over `[-1, 1]`: de Figueiredo and Stolfi,
//! "Affine arithmetic: concepts and applications". All that is not linear goes into one error.

use super::{Inexact, Interval, TINY};

/// Covers the roundings of any one operation, as a share of the sizes involved.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// An overflow leaves a NaN, and such a form holds all numbers.
#[derive(Clone, Copy, Debug)]
pub struct Affine<const K: usize> {
    pub centre: f64,
    pub slopes: [f64; K],
    pub error: f64,
}

impl<const K: usize> Affine<K> {
    pub const WHOLE: Self = Self { centre: 0.0, slopes: [0.0; K], error: f64::NAN };

    pub fn constant(range: Interval) -> Self {
        Self { centre: range.mid(), slopes: [0.0; K], error: range.radius().hi }
    }

    /// The symbol `k`, stretched to cover `range`.
    pub fn symbol(k: usize, range: Interval) -> Self {
        let mut slopes = [0.0; K];
        slopes[k] = range.radius().hi;
        Self { centre: range.mid(), slopes, error: 0.0 }
    }

    #[inline]
    pub fn linear_reach(&self) -> f64 {
        self.slopes.iter().map(|slope| slope.abs()).sum()
    }

    #[inline]
    fn size(&self) -> f64 {
        self.centre.abs() + self.linear_reach() + self.error
    }

    #[inline]
    pub fn range(&self) -> Interval {
        let reach = self.linear_reach() + self.error + ROUNDING * self.size() + TINY;
        if reach < f64::MAX {
            Interval::new(self.centre - reach, self.centre + reach)
        } else {
            Interval::WHOLE
        }
    }

    #[inline]
    pub fn negated(&self) -> Self {
        Self { centre: -self.centre, slopes: self.slopes.map(|slope| -slope), ..*self }
    }

    /// `self + sign * other`.
    #[inline]
    pub fn plus(&self, sign: f64, other: &Self) -> Self {
        let slopes = std::array::from_fn(|k| self.slopes[k] + sign * other.slopes[k]);
        let mut sum = Self {
            centre: self.centre + sign * other.centre,
            slopes,
            error: self.error + other.error,
        };
        sum.error += ROUNDING * sum.size();
        sum
    }

    /// `factor * self + shift`, give or take `error`.
    #[inline]
    pub fn mapped(&self, factor: f64, shift: f64, error: f64) -> Self {
        let rounding = ROUNDING * (factor.abs() * self.size() + shift.abs() + error) + TINY;
        Self {
            centre: factor * self.centre + shift,
            slopes: self.slopes.map(|slope| factor * slope),
            error: factor.abs() * self.error + error + rounding,
        }
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        let (own, theirs) = (self.linear_reach() + self.error, other.linear_reach() + other.error);
        let carried = self.centre.abs() * other.error + other.centre.abs() * self.error;
        let rounding = ROUNDING * (self.centre.abs() + own) * (other.centre.abs() + theirs) + TINY;
        Self {
            centre: self.centre * other.centre,
            slopes: std::array::from_fn(|k| {
                self.centre * other.slopes[k] + other.centre * self.slopes[k]
            }),
            error: own * theirs + carried + rounding,
        }
    }

    #[inline]
    pub fn square(&self) -> Self {
        let half = 0.5 * (self.linear_reach() + self.error).powi(2);
        let square = self.centre * self.centre;
        self.mapped(2.0 * self.centre, half - square, half + ROUNDING * (square + half))
    }

    /// Valid wherever the form is not negative. It is the chord, moved halfway to the tangent.
    pub fn sqrt(&self) -> Self {
        let range = self.range();
        let (low, high) = (range.lo.max(0.0).sqrt(), range.hi.sqrt());
        let (slope, bulge) = (1.0 / (low + high), 0.125 * (high - low).powi(2) / (low + high));
        self.mapped(slope, low * high * slope + bulge, bulge + 2.0 * ROUNDING * high)
    }

    pub fn reciprocal(&self) -> Self {
        let range = self.range();
        if range.contains(0.0) {
            return Self::WHOLE;
        }
        let (low, high) = (range.lo.abs().min(range.hi.abs()), range.magnitude());
        let (chord, tangent) = (1.0 / low + 1.0 / high, 2.0 / (low.sqrt() * high.sqrt()));
        let shift = (0.5 * (chord + tangent)).copysign(self.centre);
        let slope = -1.0 / low / high;
        if !slope.is_normal() {
            return Self::WHOLE;
        }
        self.mapped(slope, shift, 0.5 * (chord - tangent).abs() + 2.0 * ROUNDING * chord)
    }
}
