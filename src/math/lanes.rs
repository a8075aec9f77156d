//! Eight intervals at once, on whatever SIMD the processor has.
//!
//! No operation is fused, so every processor gives the same bits.

use super::interval::{STEP, TINY};
use fearless_simd::{f64x8, mask64x8, prelude::*};

pub const LANES: usize = 8;
pub type Floats<S> = f64x8<S>;
pub type Mask<S> = mask64x8<S>;

/// Eight floats at rest.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Cell(pub [f64; LANES]);

impl Cell {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Floats<S> {
        Floats::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, value: Floats<S>) {
        value.store_array(&mut self.0);
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, value: Floats<S>) {
        self.set(self.get(simd) + value);
    }
}

/// At or below the exact result that rounded to `x`.
#[inline(always)]
pub fn down<S: Simd>(x: Floats<S>) -> Floats<S> {
    x - (x.abs() * STEP + TINY)
}

/// At or above the exact result that rounded to `x`.
#[inline(always)]
pub fn up<S: Simd>(x: Floats<S>) -> Floats<S> {
    x + (x.abs() * STEP + TINY)
}

/// Eight intervals. The arithmetic is valid only for finite ends, so callers watch for overflow.
#[derive(Clone, Copy)]
pub struct Ranges<S: Simd> {
    pub lo: Floats<S>,
    pub hi: Floats<S>,
}

impl<S: Simd> Ranges<S> {
    #[inline(always)]
    pub fn load(simd: S, cells: &[Cell; 2]) -> Self {
        Self { lo: cells[0].get(simd), hi: cells[1].get(simd) }
    }

    #[inline(always)]
    pub fn store(self, cells: &mut [Cell; 2]) {
        cells[0].set(self.lo);
        cells[1].set(self.hi);
    }

    #[inline(always)]
    pub fn splat(simd: S, range: super::Interval) -> Self {
        Self { lo: Floats::splat(simd, range.lo), hi: Floats::splat(simd, range.hi) }
    }

    #[inline(always)]
    fn outward(lo: Floats<S>, hi: Floats<S>) -> Self {
        Self { lo: down(lo), hi: up(hi) }
    }

    #[inline(always)]
    fn spanning([a, b, c, d]: [Floats<S>; 4]) -> Self {
        Self::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self::outward(self.lo + other.lo, self.hi + other.hi)
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }

    #[inline(always)]
    pub fn times(self, b: Self) -> Self {
        Self::spanning([self.lo * b.lo, self.lo * b.hi, self.hi * b.lo, self.hi * b.hi])
    }

    #[inline(always)]
    pub fn size(self) -> Self {
        Self { lo: self.lo.max(-self.hi).max(0.0), hi: self.hi.max(-self.lo) }
    }

    #[inline(always)]
    pub fn squared(self) -> Self {
        let size = self.size();
        Self::outward(size.lo * size.lo, size.hi * size.hi)
    }

    /// The roots of the part that is not negative.
    #[inline(always)]
    pub fn root(self) -> Self {
        Self::outward(self.lo.max(0.0).sqrt(), self.hi.max(0.0).sqrt())
    }

    /// An end of `other` that is NaN narrows nothing.
    #[inline(always)]
    pub fn meet(self, other: Self) -> Self {
        Self {
            lo: other.lo.simd_gt(self.lo).select(other.lo, self.lo),
            hi: other.hi.simd_lt(self.hi).select(other.hi, self.hi),
        }
    }

    /// Together they cover the range.
    #[inline(always)]
    pub fn middle_and_radius(self) -> (Floats<S>, Floats<S>) {
        let middle = self.lo * 0.5 + self.hi * 0.5;
        (middle, up((self.hi - middle).max(middle - self.lo).abs()))
    }

    #[inline(always)]
    pub fn is_empty(self) -> Mask<S> {
        self.lo.simd_gt(self.hi)
    }

    #[inline(always)]
    pub fn choose(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self { lo: mask.select(yes.lo, no.lo), hi: mask.select(yes.hi, no.hi) }
    }

    /// The members `x` of `self` for which `x * factor` can lie in `product`.
    #[inline(always)]
    pub fn meet_quotient(self, product: Self, factor: Self) -> Self {
        let clear = factor.lo.simd_gt(1e-150) | factor.hi.simd_lt(-1e-150);
        let reciprocal = Self::outward(factor.hi.recip(), factor.lo.recip());
        Self::choose(clear, self.meet(product.times(reciprocal)), self)
    }

    /// The members of `self` whose absolute value lies in `size`.
    #[inline(always)]
    pub fn meet_size(self, size: Self) -> Self {
        let lo = self.lo.simd_gt(-size.lo).select(size.lo, -size.hi);
        let hi = self.hi.simd_lt(size.lo).select(-size.lo, size.hi);
        self.meet(Self { lo, hi })
    }
}
