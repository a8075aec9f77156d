//! Exact numbers made of rationals and square roots: all that ruler and compass construct.

use super::{Ball, Interval, Rational, Real};
use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::UBig;
use std::cmp::Ordering;
use std::sync::Arc;

/// A constructible number, or `Unknown` for one that is not, or is too large to be worth holding.
/// Zero times `Unknown` is zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Surd {
    Rational(Rational),
    Quadratic(Arc<Quadratic>),
    Unknown,
}

/// `plain + factor * sqrt(radicand)`. The roots inside all three parts rank below this one.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quadratic {
    root: Root,
    plain: Surd,
    factor: Surd,
    weight: usize,
}

/// The root of a positive number. Deeper nesting ranks higher.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Root {
    depth: u32,
    radicand: Surd,
}

/// The cost of a sign grows exponentially with the roots involved; these caps keep it in
/// milliseconds. Weight is roughly the size in machine words.
const MAX_WEIGHT: usize = 1200;
const MAX_DEPTH: u32 = 4;

impl Surd {
    pub fn is_known(&self) -> bool {
        *self != Self::Unknown
    }

    pub fn ball(&self, bits: u32) -> Ball {
        match self {
            Self::Rational(q) => Ball::rational(q, bits),
            Self::Quadratic(q) => {
                let root = q.root.radicand.ball(bits).sqrt();
                q.plain.ball(bits).add(&q.factor.ball(bits).mul(&root))
            }
            Self::Unknown => Ball::unknown(),
        }
    }

    fn weight(&self) -> usize {
        match self {
            Self::Rational(q) => 4 + (q.numerator().bit_len() + q.denominator().bit_len()) / 64,
            Self::Quadratic(q) => q.weight,
            Self::Unknown => usize::MAX / 4,
        }
    }

    fn checked(self) -> Self {
        if self.weight() > MAX_WEIGHT { Self::Unknown } else { self }
    }

    fn is_plain_zero(&self) -> bool {
        matches!(self, Self::Rational(q) if q.is_zero())
    }

    fn root(&self) -> Option<&Root> {
        match self {
            Self::Quadratic(q) => Some(&q.root),
            _ => None,
        }
    }

    fn join(plain: Self, factor: Self, root: &Root) -> Self {
        if factor.is_plain_zero() {
            return plain;
        }
        let weight = plain.weight() + factor.weight();
        Self::Quadratic(Arc::new(Quadratic { root: root.clone(), plain, factor, weight })).checked()
    }

    fn parts(&self, root: &Root) -> (Self, Self) {
        match self {
            Self::Quadratic(q) if q.root == *root => (q.plain.clone(), q.factor.clone()),
            _ => (self.clone(), Self::float(0.0)),
        }
    }

    fn reciprocal(&self) -> Self {
        match self {
            Self::Rational(q) if !q.is_zero() => Self::Rational(Rational::ONE / q),
            Self::Quadratic(q) if self.is_nonzero() => {
                let norm = q.norm();
                if norm.is_zero() {
                    // The root is no new number, and both halves are equal.
                    return q.plain.add(&q.plain).reciprocal();
                }
                Self::join(q.plain.clone(), q.factor.neg(), &q.root).mul(&norm.reciprocal())
            }
            _ => Self::Unknown,
        }
    }

    /// Takes out square factors, so that equal roots usually look equal.
    fn rational_root(q: &Rational) -> Self {
        let mut rest = q.numerator().unsigned_abs() * q.denominator();
        let mut outside = UBig::ONE;
        let mut inside = UBig::ONE;
        for prime in [2u8, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31].map(UBig::from) {
            let count = rest.remove(&prime).unwrap_or(0);
            outside *= prime.pow(count / 2);
            inside *= prime.pow(count % 2);
        }
        let root = rest.sqrt();
        if root.sqr() == rest {
            outside *= root
        } else {
            inside *= rest
        }
        let factor = Self::Rational(Rational::from_parts(outside.into(), q.denominator().clone()));
        if inside.is_one() {
            return factor;
        }
        let root = Root { depth: 0, radicand: Self::Rational(inside.into()) };
        Self::join(Self::float(0.0), factor, &root)
    }

    /// The cosine of a whole multiple of 3 degrees.
    fn exact_cos(degrees: i64) -> Self {
        let number = |x: f64| Self::float(x);
        let root = |x: f64| number(x).sqrt();
        let quarter = |x: Self| x.mul(&number(0.25));
        let sin = |degrees: i64| Self::exact_cos(90 - degrees);
        match degrees.rem_euclid(360) {
            d @ 181.. => Self::exact_cos(360 - d),
            d @ 91.. => Self::exact_cos(180 - d).neg(),
            0 => number(1.0),
            30 => root(0.75),
            36 => quarter(root(5.0).add(&number(1.0))),
            45 => root(0.5),
            54 => quarter(number(10.0).sub(&root(20.0)).sqrt()),
            60 => number(0.5),
            90 => number(0.0),
            18 => quarter(number(10.0).add(&root(20.0)).sqrt()),
            72 => quarter(root(5.0).sub(&number(1.0))),
            d => {
                // A sum of two angles from the table, or of one and a multiple of 15 degrees.
                let fifth = [18, 36, 54, 72].into_iter().find(|part| (d - part) % 15 == 0);
                let part = fifth.unwrap_or(45);
                let rest = d - part;
                Self::exact_cos(part).mul(&Self::exact_cos(rest)).sub(&sin(part).mul(&sin(rest)))
            }
        }
    }
}

impl Quadratic {
    fn norm(&self) -> Surd {
        self.plain.square().sub(&self.factor.square().mul(&self.root.radicand))
    }
}

impl Real for Surd {
    fn rational(value: &Rational, _bits: u32) -> Self {
        Self::Rational(value.clone()).checked()
    }

    fn float(value: f64) -> Self {
        Rational::try_from(value).map_or(Self::Unknown, Self::Rational)
    }

    fn unknown() -> Self {
        Self::Unknown
    }

    fn add(&self, other: &Self) -> Self {
        match (self, other, self.root().max(other.root())) {
            (Self::Rational(a), Self::Rational(b), _) => Self::Rational(a + b).checked(),
            (Self::Unknown, ..) | (_, Self::Unknown, _) | (.., None) => Self::Unknown,
            (.., Some(root)) => {
                let ((a, b), (c, d)) = (self.parts(root), other.parts(root));
                Self::join(a.add(&c), b.add(&d), root)
            }
        }
    }

    fn mul(&self, other: &Self) -> Self {
        if self.is_plain_zero() || other.is_plain_zero() {
            return Self::float(0.0);
        }
        match (self, other, self.root().max(other.root())) {
            (Self::Rational(a), Self::Rational(b), _) => Self::Rational(a * b).checked(),
            (Self::Unknown, ..) | (_, Self::Unknown, _) | (.., None) => Self::Unknown,
            (.., Some(root)) => {
                let ((a, b), (c, d)) = (self.parts(root), other.parts(root));
                let plain = b.mul(&d).mul(&root.radicand).add(&a.mul(&c));
                if !plain.is_known() {
                    return plain;
                }
                Self::join(plain, a.mul(&d).add(&b.mul(&c)), root)
            }
        }
    }

    fn div(&self, other: &Self) -> Self {
        self.mul(&other.reciprocal())
    }

    fn neg(&self) -> Self {
        self.mul(&Self::Rational(Rational::NEG_ONE))
    }

    fn abs(&self) -> Self {
        match self.sign() {
            Some(Ordering::Less) => self.neg(),
            Some(_) => self.clone(),
            None => Self::Unknown,
        }
    }

    fn sqrt(&self) -> Self {
        match (self, self.sign()) {
            (_, Some(Ordering::Equal)) => Self::float(0.0),
            (Self::Rational(q), Some(Ordering::Greater)) => Self::rational_root(q),
            (Self::Quadratic(q), Some(Ordering::Greater)) if q.root.depth < MAX_DEPTH => {
                let root = Root { depth: q.root.depth + 1, radicand: self.clone() };
                Self::join(Self::float(0.0), Self::float(1.0), &root)
            }
            _ => Self::Unknown,
        }
    }

    fn sign(&self) -> Option<Ordering> {
        match self {
            Self::Rational(q) => Some(q.cmp(&Rational::ZERO)),
            Self::Unknown => None,
            Self::Quadratic(q) => self.ball(128).sign().or_else(|| {
                let (plain, factor) = (q.plain.sign()?, q.factor.sign()?);
                if plain == factor || plain.is_eq() || factor.is_eq() {
                    return Some(plain.then(factor));
                }
                let norm = q.norm().sign()?;
                Some(if plain.is_gt() { norm } else { norm.reverse() })
            }),
        }
    }

    fn enclosure(&self) -> Interval {
        self.ball(192).enclosure()
    }

    fn midpoint(&self) -> Self {
        self.clone()
    }

    fn log_size(&self) -> f64 {
        // Exact arithmetic needs no large pivot, and a simple one keeps the numbers small.
        -(self.weight() as f64)
    }

    fn pi(_bits: u32) -> Self {
        Self::Unknown
    }

    fn cos(&self, _bits: u32) -> Self {
        match self {
            Self::Rational(q) if q.is_int() => match i64::try_from(q.numerator()) {
                Ok(degrees) if degrees % 3 == 0 => Self::exact_cos(degrees),
                _ => Self::Unknown,
            },
            _ => Self::Unknown,
        }
    }

    fn atan2(&self, x: &Self, _bits: u32) -> Self {
        let estimate = self.enclosure().mid().atan2(x.enclosure().mid()).to_degrees();
        let guess = 3 * (estimate / 3.0).round() as i64;
        let (cos, sin) = (Self::exact_cos(guess), Self::exact_cos(90 - guess));
        let along = x.mul(&cos).add(&self.mul(&sin)).sign() == Some(Ordering::Greater);
        if along && self.mul(&cos).sub(&x.mul(&sin)).is_zero() {
            Self::Rational(guess.into())
        } else {
            Self::Unknown
        }
    }
}
