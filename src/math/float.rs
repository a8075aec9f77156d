//! Plain floats as a [`Real`], for estimates and pictures. They enclose nothing and prove nothing.

use super::{Interval, Rational, Real};
use std::cmp::Ordering;

impl Real for f64 {
    fn rational(value: &Rational, _bits: u32) -> Self {
        value.to_f64().value()
    }

    fn from_enclosure(enclosure: Interval) -> Option<Self> {
        enclosure.is_finite().then(|| enclosure.mid())
    }

    fn float(value: f64) -> Self {
        value
    }

    fn either(&self, other: &Self) -> Self {
        *other
    }

    fn unknown() -> Self {
        f64::NAN
    }

    fn add(&self, other: &Self) -> Self {
        self + other
    }

    fn mul(&self, other: &Self) -> Self {
        self * other
    }

    fn div(&self, other: &Self) -> Self {
        self / other
    }

    fn neg(&self) -> Self {
        -self
    }

    fn abs(&self) -> Self {
        f64::abs(*self)
    }

    fn sqrt(&self) -> Self {
        f64::sqrt(*self)
    }

    fn sign(&self) -> Option<Ordering> {
        self.partial_cmp(&0.0)
    }

    fn enclosure(&self) -> Interval {
        Interval::float(*self)
    }

    fn midpoint(&self) -> Self {
        *self
    }

    fn log_size(&self) -> f64 {
        Interval::point(*self).log_size()
    }

    fn pi(_bits: u32) -> Self {
        std::f64::consts::PI
    }

    fn cos(&self, _bits: u32) -> Self {
        f64::cos(self.to_radians())
    }

    fn atan2(&self, x: &Self, _bits: u32) -> Self {
        f64::atan2(*self, *x).to_degrees()
    }

    /// An angle within rounding of the cut goes to the side that holds the cut.
    fn wrap(&self, centre: &Self) -> Self {
        self - 360.0 * ((self - centre - 180.0 - 1e-10) / 360.0).ceil()
    }
}
