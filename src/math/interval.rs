//! Intervals of floats, rounded outward.

use super::{Ball, Inexact, Rational, Real, trig};
use dashu_base::Approximation;
use std::cmp::Ordering;

/// Adding this share of a float's magnitude reaches at least the next float (Rump, Zimmermann,
/// Boldo and Melquiond, "Computing predecessor and successor in rounding to nearest").
pub const STEP: f64 = f64::EPSILON / 2.0 * (1.0 + f64::EPSILON);
/// Covers underflow.
pub const TINY: f64 = 1e-290;

/// The reals from `lo` to `hi`. Ends may be infinite, and are never NaN.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
}

#[inline]
fn down(x: f64) -> f64 {
    if x.is_nan() { f64::NEG_INFINITY } else { x.next_down() }
}

#[inline]
fn up(x: f64) -> f64 {
    -down(-x)
}

/// `a + b` rounded down; exact sums stay exact.
#[inline]
fn sum_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let part = sum - a;
    let error = (a - (sum - part)) + (b - part);
    if error >= 0.0 { sum } else { down(sum) }
}

/// Bounds of one product. A zero factor wins over an infinite one.
#[inline]
fn product(a: f64, b: f64) -> (f64, f64) {
    const LOW_HALF: u64 = (1 << 27) - 1;
    if a == 0.0 || b == 0.0 {
        return (0.0, 0.0);
    }
    let p = a * b;
    let both_short = (a.to_bits() | b.to_bits()) & LOW_HALF == 0;
    if both_short && p.is_normal() { (p, p) } else { (down(p), up(p)) }
}

impl Interval {
    pub const ZERO: Self = Self::point(0.0);
    pub const UNIT: Self = Self::new(-1.0, 1.0);
    pub const WHOLE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const NON_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);

    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    pub const fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    pub fn around(centre: f64, radius: f64) -> Self {
        Self::point(centre).add(&Self::new(-radius, radius))
    }

    /// Zero for an unbounded interval that holds it, else the finite end.
    pub fn mid(&self) -> f64 {
        if self.is_finite() { 0.5 * self.lo + 0.5 * self.hi } else { 0f64.clamp(self.lo, self.hi) }
    }

    pub fn width(&self) -> f64 {
        self.hi - self.lo
    }

    pub fn magnitude(&self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    pub fn is_finite(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    pub fn contains(&self, x: f64) -> bool {
        self.lo <= x && x <= self.hi
    }

    pub fn covers(&self, other: &Self) -> bool {
        self.lo <= other.lo && other.hi <= self.hi
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.lo <= other.hi && other.lo <= self.hi
    }

    pub fn meet(&self, other: &Self) -> Option<Self> {
        self.overlaps(other).then(|| Self::new(self.lo.max(other.lo), self.hi.min(other.hi)))
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    /// The number to show for this interval: zero if that is possible, else the middle.
    pub fn best(&self) -> f64 {
        if self.contains(0.0) { 0.0 } else { self.mid() }
    }

    /// The reciprocals of the nonzero members.
    pub fn reciprocal(&self) -> Self {
        if self.lo >= 0.0 && self.hi > 0.0 {
            Self::new(down(1.0 / self.hi).max(0.0), up(1.0 / self.lo.abs()))
        } else if self.hi <= 0.0 && self.lo < 0.0 {
            self.neg().reciprocal().neg()
        } else {
            Self::WHOLE
        }
    }
}

impl Real for Interval {
    fn rational(value: &Rational, _bits: u32) -> Self {
        match value.to_f64() {
            Approximation::Exact(x) => Self::point(x),
            Approximation::Inexact(x, _) => Self::new(down(x), up(x)),
        }
    }

    fn from_enclosure(enclosure: Interval) -> Option<Self> {
        Some(enclosure)
    }

    fn float(value: f64) -> Self {
        if value.is_finite() { Self::point(value) } else { Self::WHOLE }
    }

    fn either(&self, other: &Self) -> Self {
        self.hull(other)
    }

    fn within(self, known: Interval) -> Self {
        self.meet(&known).unwrap_or(self)
    }

    fn unknown() -> Self {
        Self::WHOLE
    }

    #[inline]
    fn add(&self, other: &Self) -> Self {
        Self::new(sum_down(self.lo, other.lo), -sum_down(-self.hi, -other.hi))
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let (a, b) = (self, other);
        let ends = |lo: (f64, f64), hi: (f64, f64)| {
            Self::new(product(lo.0, lo.1).0, product(hi.0, hi.1).1)
        };
        if a.lo >= 0.0 {
            let lo = if b.lo >= 0.0 { a.lo } else { a.hi };
            ends((lo, b.lo), (if b.hi >= 0.0 { a.hi } else { a.lo }, b.hi))
        } else if a.hi <= 0.0 {
            let lo = if b.hi >= 0.0 { a.lo } else { a.hi };
            ends((lo, b.hi), (if b.lo >= 0.0 { a.hi } else { a.lo }, b.lo))
        } else {
            ends((a.lo, b.hi), (a.hi, b.hi)).hull(&ends((a.hi, b.lo), (a.lo, b.lo)))
        }
    }

    fn div(&self, other: &Self) -> Self {
        let halves_exactly = other.lo == other.hi
            && other.lo.to_bits() << 12 == 0
            && (1.0 / other.lo).is_normal()
            && other.lo.is_normal();
        if halves_exactly {
            self.mul(&Self::point(1.0 / other.lo))
        } else if *other == Self::ZERO {
            Self::WHOLE
        } else {
            self.mul(&other.reciprocal())
        }
    }

    #[inline]
    fn neg(&self) -> Self {
        Self::new(-self.hi, -self.lo)
    }

    fn abs(&self) -> Self {
        Self::new(self.lo.max(-self.hi).max(0.0), self.magnitude())
    }

    #[inline]
    fn square(&self) -> Self {
        let size = Real::abs(self);
        Self::new(product(size.lo, size.lo).0.max(0.0), product(size.hi, size.hi).1)
    }

    fn power(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::point(1.0),
            1 => *self,
            even if even % 2 == 0 => self.power(even / 2).square(),
            odd => {
                let end = |x: f64| Self::point(x).power(odd - 1).mul(&Self::point(x));
                Self::new(end(self.lo).lo, end(self.hi).hi)
            }
        }
    }

    fn sqrt(&self) -> Self {
        if self.hi < 0.0 {
            return Self::WHOLE;
        }
        let root = |x: f64| {
            let r = x.max(0.0).sqrt();
            if product(r, r) == (x, x) { (r, r) } else { (down(r).max(0.0), up(r)) }
        };
        Self::new(root(self.lo).0, root(self.hi).1)
    }

    #[inline]
    fn sign(&self) -> Option<Ordering> {
        if self.lo > 0.0 {
            Some(Ordering::Greater)
        } else if self.hi < 0.0 {
            Some(Ordering::Less)
        } else {
            (*self == Self::ZERO).then_some(Ordering::Equal)
        }
    }

    fn enclosure(&self) -> Interval {
        *self
    }

    fn midpoint(&self) -> Self {
        Self::point(self.mid())
    }

    fn log_size(&self) -> f64 {
        // The bits of a float grow like its logarithm.
        self.mid().abs().to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
    }

    fn pi(_bits: u32) -> Self {
        Self::new(std::f64::consts::PI, std::f64::consts::PI.next_up())
    }

    fn cos(&self, _bits: u32) -> Self {
        let near = Ball::enclosing(*self).cos(96).enclosure();
        near.meet(&Self::UNIT).unwrap_or(Self::UNIT)
    }

    fn atan2(&self, x: &Self, _bits: u32) -> Self {
        // Over a box without the origin, the direction is extreme at corners.
        let wide = self.width() + x.width() > 1e-6 * (self.magnitude() + x.magnitude());
        let finite = self.is_finite() && x.is_finite();
        if !wide || !finite || (self.contains(0.0) && x.contains(0.0)) {
            return trig::atan2(self, x, 53);
        }
        let middle = Self::point(self.mid().atan2(x.mid()).to_degrees());
        [(self.lo, x.lo), (self.lo, x.hi), (self.hi, x.lo), (self.hi, x.hi)]
            .map(|(y, x)| trig::atan2(&Self::point(y), &Self::point(x), 53).wrap(&middle))
            .iter()
            .fold(middle, |all, corner| all.hull(corner))
    }
}

impl Inexact for Interval {
    fn widen(&self, error: &Self) -> Self {
        self.add(&Self::new(-error.magnitude(), error.magnitude()))
    }

    fn radius(&self) -> Self {
        let reach = self.sub(&self.midpoint()).magnitude();
        Self::new(reach.min(f64::MAX), reach)
    }

    fn is_inside(&self, outer: &Self) -> bool {
        outer.lo < self.lo && self.hi < outer.hi
    }
}
