//! Intervals of any precision, held as a middle and a radius.

use super::{Inexact, Interval, Rational, Real, trig};
use dashu_base::{BitTest, EstimatedLog2, FloatEncoding, Sign, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use std::cmp::Ordering;

/// The numbers within `radius * 2^exponent` of `middle * 2^exponent`, or all numbers.
///
/// A result has the larger precision of its operands. Precision 0 marks an exact input.
#[derive(Clone, Debug)]
pub struct Ball {
    middle: IBig,
    radius: UBig,
    exponent: i64,
    bits: u32,
    whole: bool,
}

const LEAST_BITS: u32 = 128;
const RADIUS_BITS: usize = 40;

impl Ball {
    fn new(mut middle: IBig, mut radius: UBig, mut exponent: i64, bits: u32) -> Self {
        let spare = (middle.bit_len().saturating_sub(bits.max(LEAST_BITS) as usize))
            .max(radius.bit_len().saturating_sub(RADIUS_BITS));
        if spare > 0 {
            let lossless = radius.is_zero() && middle.trailing_zeros() >= Some(spare);
            middle >>= spare;
            if !lossless {
                radius = (radius >> spare) + 2u8;
            }
            exponent += spare as i64;
        }
        if exponent.abs() > 1 << 40 {
            return Self::unknown();
        }
        Self { middle, radius, exponent, bits, whole: false }
    }

    pub fn enclosing(range: Interval) -> Self {
        if !range.is_finite() {
            return Self::unknown();
        }
        Self::float(range.mid()).widen(&Self::float(range.radius().hi))
    }

    pub fn with_bits(mut self, bits: u32) -> Self {
        self.bits = bits;
        self
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(IBig::ONE, UBig::ZERO, exponent, 0)
    }

    /// An estimate of `log2` of the radius.
    pub fn log_radius(&self) -> f64 {
        if self.whole { f64::INFINITY } else { self.log_of(&self.radius) }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        !self.sub(other).is_nonzero()
    }

    /// The two ends, for a ball that has them and is of no absurd size.
    pub fn ends(&self) -> Option<(Rational, Rational)> {
        let scaled = |m: IBig| match usize::try_from(self.exponent) {
            Ok(shift) => Rational::from(m << shift),
            Err(_) => Rational::from_parts(m, UBig::ONE << self.exponent.unsigned_abs() as usize),
        };
        (!self.whole && self.exponent.abs() < 1 << 20)
            .then(|| (scaled(&self.middle - &self.radius), scaled(&self.middle + &self.radius)))
    }

    fn log_of(&self, mantissa: &UBig) -> f64 {
        f64::from(mantissa.log2_est()) + self.exponent as f64
    }

    fn is_exact_zero(&self) -> bool {
        !self.whole && self.middle.is_zero() && self.radius.is_zero()
    }

    fn reach(&self) -> UBig {
        (&self.middle).unsigned_abs() + &self.radius
    }

    fn top(&self) -> i64 {
        self.exponent + self.middle.bit_len().max(self.radius.bit_len()) as i64
    }

    /// Middle and radius in units of `2^exponent`.
    fn in_units(&self, exponent: i64) -> (IBig, UBig) {
        let shift = self.exponent.abs_diff(exponent) as usize;
        if self.exponent >= exponent {
            (&self.middle << shift, &self.radius << shift)
        } else {
            (&self.middle >> shift, (&self.radius >> shift) + 2u8)
        }
    }

    /// Encloses `mantissa * 2^exponent` in floats.
    fn scaled_float(mantissa: IBig, exponent: i64) -> Interval {
        let spare = mantissa.bit_len().saturating_sub(53);
        let exact = mantissa.trailing_zeros().is_none_or(|zeros| zeros >= spare);
        let head = (mantissa >> spare).to_f64().value();
        let mut range = Interval::new(head, if exact { head } else { head + 1.0 });
        let mut left = (exponent + spare as i64).clamp(-2400, 2400);
        while left != 0 {
            let part = left.clamp(-600, 600);
            let factor = f64::from_bits(((1023 + part) as u64) << 52);
            let (lo, hi) = (range.lo * factor, range.hi * factor);
            range = if lo.is_normal() && hi.is_normal() {
                Interval::new(lo, hi)
            } else {
                range.mul(&Interval::point(factor))
            };
            left -= part;
        }
        range
    }
}

impl Real for Ball {
    fn rational(value: &Rational, bits: u32) -> Self {
        let whole = |n: IBig| {
            let own = (n.bit_len() as u32).max(bits);
            Self::new(n, UBig::ZERO, 0, own).with_bits(bits)
        };
        let numerator = whole(value.numerator().clone());
        if value.is_int() {
            numerator
        } else {
            numerator.div(&whole(value.denominator().clone().into()))
        }
    }

    fn float(value: f64) -> Self {
        match value.decode() {
            Ok((mantissa, exponent)) => {
                let zeros = mantissa.trailing_zeros() % 64;
                let exponent = i64::from(exponent) + i64::from(zeros);
                Self::new((mantissa >> zeros).into(), UBig::ZERO, exponent, 0)
            }
            Err(_) => Self::unknown(),
        }
    }

    fn either(&self, other: &Self) -> Self {
        self.widen(&other.sub(&self.midpoint()))
    }

    fn unknown() -> Self {
        Self { middle: IBig::ZERO, radius: UBig::ONE, exponent: 0, bits: 0, whole: true }
    }

    fn add(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        if self.whole || other.is_exact_zero() {
            return self.clone().with_bits(bits);
        }
        if other.whole || self.is_exact_zero() {
            return other.clone().with_bits(bits);
        }
        let finest = self.top().max(other.top()) - i64::from(bits.max(LEAST_BITS)) - 8;
        let exponent = self.exponent.min(other.exponent).max(finest);
        let ((a, ra), (b, rb)) = (self.in_units(exponent), other.in_units(exponent));
        Self::new(a + b, ra + rb, exponent, bits)
    }

    fn mul(&self, other: &Self) -> Self {
        if self.is_exact_zero() || other.is_exact_zero() {
            return Self::float(0.0);
        }
        if self.whole || other.whole {
            return Self::unknown();
        }
        let radius = self.reach() * &other.radius + (&other.middle).unsigned_abs() * &self.radius;
        let exponent = self.exponent + other.exponent;
        Self::new(&self.middle * &other.middle, radius, exponent, self.bits.max(other.bits))
    }

    fn div(&self, other: &Self) -> Self {
        if self.whole || !other.is_nonzero() {
            return Self::unknown();
        }
        let bits = self.bits.max(other.bits);
        let shift = bits.max(LEAST_BITS) as usize + other.middle.bit_len();
        let shift = shift.saturating_sub(self.middle.bit_len());
        let numerator = &self.middle << shift;
        let quotient = &numerator / &other.middle;
        let exact = self.radius.is_zero()
            && other.radius.is_zero()
            && &quotient * &other.middle == numerator;
        let radius = if exact {
            UBig::ZERO
        } else {
            let least = (&other.middle).unsigned_abs() - &other.radius;
            let spread = ((&quotient).unsigned_abs() + 1u8) * &other.radius;
            ((&self.radius << shift) + spread) / least + 2u8
        };
        Self::new(quotient, radius, self.exponent - other.exponent - shift as i64, bits)
    }

    fn neg(&self) -> Self {
        Self { middle: -&self.middle, radius: self.radius.clone(), ..*self }
    }

    fn abs(&self) -> Self {
        if self.middle.sign() == Sign::Negative { self.neg() } else { self.clone() }
    }

    fn sqrt(&self) -> Self {
        if self.whole || self.sign() == Some(Ordering::Less) {
            return Self::unknown();
        }
        let wanted = 2 * self.bits.max(LEAST_BITS) as usize;
        let mut shift = wanted.saturating_sub(self.middle.bit_len()) as i64;
        shift += (self.exponent - shift).rem_euclid(2);
        let (middle, radius) = self.in_units(self.exponent - shift);
        let exponent = (self.exponent - shift) / 2;
        let middle = middle.unsigned_abs();
        if middle <= radius {
            let reach = if radius.is_zero() { radius } else { (middle + radius).sqrt() + 1u8 };
            return Self::new(IBig::ZERO, reach, exponent, self.bits);
        }
        let root = middle.sqrt();
        let exact = radius.is_zero() && root.sqr() == middle;
        let radius = if exact { radius } else { radius / &root + 2u8 };
        Self::new(root.into(), radius, exponent, self.bits)
    }

    fn sign(&self) -> Option<Ordering> {
        let clear = !self.whole && (&self.middle).unsigned_abs() > self.radius;
        (clear || self.is_exact_zero()).then(|| self.middle.cmp(&IBig::ZERO))
    }

    fn enclosure(&self) -> Interval {
        if self.whole {
            return Interval::WHOLE;
        }
        let lo = Self::scaled_float(&self.middle - &self.radius, self.exponent).lo;
        Interval::new(lo, Self::scaled_float(&self.middle + &self.radius, self.exponent).hi)
    }

    fn midpoint(&self) -> Self {
        Self { middle: self.middle.clone(), radius: UBig::ZERO, whole: false, ..*self }
    }

    fn log_size(&self) -> f64 {
        self.log_of(&(&self.middle).unsigned_abs())
    }

    fn pi(bits: u32) -> Self {
        trig::pi(bits.max(LEAST_BITS))
    }

    fn cos(&self, bits: u32) -> Self {
        trig::cos(self, bits.max(LEAST_BITS))
    }

    fn atan2(&self, x: &Self, bits: u32) -> Self {
        trig::atan2(self, x, bits.max(LEAST_BITS))
    }
}

impl Inexact for Ball {
    fn widen(&self, error: &Self) -> Self {
        self.add(&Self { middle: IBig::ZERO, radius: error.reach(), ..*error })
    }

    fn radius(&self) -> Self {
        let radius = if self.whole { UBig::ONE } else { UBig::ZERO };
        Self { middle: self.radius.clone().into(), radius, ..*self }
    }

    fn is_inside(&self, outer: &Self) -> bool {
        let reach = self.midpoint().sub(&outer.midpoint()).abs().add(&self.radius());
        outer.radius().sub(&reach).sign() == Some(Ordering::Greater)
    }
}
