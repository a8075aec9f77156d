//! Angles by series with a bounded remainder, so that no proof rests on the platform's `libm`.

use super::{Inexact, Rational, Real};
use std::cmp::Ordering;

fn whole<T: Real>(n: u32, bits: u32) -> T {
    T::rational(&Rational::from(n), bits)
}

/// The arc tangent in radians of `|t| <= 1/2`, where the first term left out bounds the error.
fn small_atan<T: Inexact>(t: &T, bits: u32) -> T {
    let size = t.enclosure().magnitude();
    if size > 0.5 {
        return T::unknown();
    }
    let terms = (f64::from(bits) / (-2.0 * size.max(1e-30).log2())) as u32 + 1;
    let step = t.square().neg();
    let (mut power, mut sum) = (t.clone(), T::float(0.0));
    for k in 0..terms {
        sum = sum.add(&power.div(&whole(2 * k + 1, bits)));
        power = power.mul(&step);
    }
    sum.widen(&power)
}

/// By Machin's formula.
pub fn pi<T: Inexact>(bits: u32) -> T {
    let part =
        |weight, n| small_atan(&T::float(1.0).div(&whole(n, bits)), bits).mul(&whole(weight, bits));
    part(16, 5).sub(&part(4, 239))
}

pub fn cos<T: Inexact>(degrees: &T, bits: u32) -> T {
    let turns = (degrees.enclosure().mid() / 360.0).round();
    let reduced = degrees.sub(&T::float(turns).mul(&whole(360, bits)));
    let x = reduced.mul(&T::pi(bits)).div(&whole(180, bits));
    if x.enclosure().magnitude() > 4.0 {
        return T::float(0.0).widen(&T::float(1.0));
    }
    let step = x.square().neg();
    let (mut term, mut sum) = (T::float(1.0), T::float(0.0));
    let (mut k, mut log_term) = (0, 0.0);
    while log_term > -f64::from(bits) {
        sum = sum.add(&term);
        k += 2;
        term = term.mul(&step).div(&whole(k * (k - 1), bits));
        log_term += (16.0 / f64::from(k * (k - 1))).log2();
    }
    sum.widen(&term)
}

pub fn atan2<T: Inexact>(y: &T, x: &T, bits: u32) -> T {
    const HALVINGS: u32 = 3;
    let backward = x.midpoint().sign() == Some(Ordering::Less);
    let (y, mut x) = if backward { (y.neg(), x.neg()) } else { (y.clone(), x.clone()) };
    if !x.is_nonzero() && !y.is_nonzero() {
        return T::unknown();
    }
    for _ in 0..HALVINGS {
        x = x.add(&x.square().add(&y.square()).sqrt());
    }
    let degrees = small_atan(&y.div(&x), bits).mul(&whole(180 << HALVINGS, bits)).div(&T::pi(bits));
    if backward { degrees.add(&T::float(180.0)) } else { degrees }
}
