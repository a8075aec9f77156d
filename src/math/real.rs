//! What the three kinds of number have in common.

use super::{Interval, Rational};
use std::cmp::Ordering;

/// A value known to contain one real number. Operations keep the true result inside; one that is
/// undefined, such as a division by zero, gives [`Real::unknown`].
pub trait Real: Clone + std::fmt::Debug {
    /// `bits` is the working precision, for the kinds that have a choice.
    fn rational(value: &Rational, bits: u32) -> Self;
    fn float(value: f64) -> Self;
    fn unknown() -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn div(&self, other: &Self) -> Self;
    fn neg(&self) -> Self;
    fn abs(&self) -> Self;
    fn sqrt(&self) -> Self;
    /// The proved sign, if there is one.
    fn sign(&self) -> Option<Ordering>;
    fn enclosure(&self) -> Interval;
    /// Some exact number in or near the middle.
    fn midpoint(&self) -> Self;
    /// An estimate of `log2 |self|`, for choosing pivots.
    fn log_size(&self) -> f64;
    fn pi(bits: u32) -> Self;
    /// The cosine of an angle in degrees.
    fn cos(&self, bits: u32) -> Self;
    /// The direction of `(x, self)` in degrees, up to whole turns.
    fn atan2(&self, x: &Self, bits: u32) -> Self;

    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    fn square(&self) -> Self {
        self.mul(self)
    }

    /// The number itself, for the kind that a float enclosure describes fully.
    fn from_enclosure(_enclosure: Interval) -> Option<Self> {
        None
    }

    /// One of the two, where a function has several pieces.
    fn either(&self, other: &Self) -> Self {
        if self.sub(other).is_zero() { self.clone() } else { Self::unknown() }
    }

    /// Narrowed by what else is known, for the kind that can use that.
    fn within(self, _known: Interval) -> Self {
        self
    }

    fn power(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::float(1.0),
            1 => self.clone(),
            even if even % 2 == 0 => self.power(even / 2).square(),
            odd => self.power(odd - 1).mul(self),
        }
    }

    fn is_zero(&self) -> bool {
        self.sign() == Some(Ordering::Equal)
    }

    fn is_nonzero(&self) -> bool {
        self.sign().is_some_and(Ordering::is_ne)
    }

    /// This angle, moved by whole turns into `(centre - 180, centre + 180]`.
    fn wrap(&self, centre: &Self) -> Self {
        let offset = self.sub(centre);
        let half = Self::float(180.0);
        let turns = (offset.enclosure().mid() / 360.0).round();
        for turns in [turns, turns - 1.0, turns + 1.0] {
            let shift = Self::float(360.0 * turns);
            let moved = offset.sub(&shift);
            if moved.add(&half).sign() == Some(Ordering::Greater)
                && moved.sub(&half).sign().is_some_and(Ordering::is_le)
            {
                return self.sub(&shift);
            }
        }
        Self::unknown()
    }
}

/// A [`Real`] that is a range of numbers.
pub trait Inexact: Real {
    /// Grown on both sides by the magnitude of `error`.
    fn widen(&self, error: &Self) -> Self;
    /// An exact upper bound of the distance from [`Real::midpoint`] to either end.
    fn radius(&self) -> Self;

    /// Proves that `self` lies in the interior of `outer`.
    fn is_inside(&self, outer: &Self) -> bool;
}
