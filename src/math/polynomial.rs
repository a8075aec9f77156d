//! Sparse polynomials in several unknowns.

use smallvec::SmallVec;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// A product of unknowns: `(unknown, exponent)` pairs, sorted, with no zero exponent, and the degree.
/// Ordered by degree, then reverse lexicographically.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Monomial(Pairs, u32);

type Pairs = SmallVec<[(u32, u32); 4]>;

pub type Polynomial<T> = BTreeMap<Monomial, T>;

impl Monomial {
    fn new(pairs: Pairs) -> Self {
        let degree = pairs.iter().map(|pair| pair.1).sum();
        Self(pairs, degree)
    }

    pub fn unknown(index: usize) -> Self {
        Self::from_exponents([(index, 1)])
    }

    /// From pairs in rising order of unknown.
    pub fn from_exponents(pairs: impl IntoIterator<Item = (usize, u32)>) -> Self {
        Self::new(pairs.into_iter().filter(|pair| pair.1 > 0).map(|(k, e)| (k as u32, e)).collect())
    }

    pub fn factors(&self) -> impl Iterator<Item = (usize, u32)> + '_ {
        self.0.iter().map(|&(unknown, exponent)| (unknown as usize, exponent))
    }

    pub fn degree(&self) -> u32 {
        self.1
    }

    pub fn exponent(&self, unknown: usize) -> u32 {
        self.factors().find(|pair| pair.0 == unknown).map_or(0, |pair| pair.1)
    }

    pub fn with_exponent(&self, unknown: usize, exponent: u32) -> Self {
        let mut pairs = Pairs::from_slice(&self.0);
        match (pairs.binary_search_by_key(&(unknown as u32), |pair: &(u32, u32)| pair.0), exponent)
        {
            (Ok(at), 0) => drop(pairs.remove(at)),
            (Ok(at), _) => pairs[at].1 = exponent,
            (Err(_), 0) => {}
            (Err(at), _) => pairs.insert(at, (unknown as u32, exponent)),
        }
        Self::new(pairs)
    }

    fn merge(&self, other: &Self, combine: impl Fn(u32, u32) -> u32) -> Self {
        let mut merged = Pairs::from_slice(&self.0);
        for &(unknown, exponent) in &other.0 {
            match merged.binary_search_by_key(&unknown, |pair| pair.0) {
                Ok(at) => merged[at].1 = combine(merged[at].1, exponent),
                Err(at) => merged.insert(at, (unknown, combine(0, exponent))),
            }
        }
        merged.retain(|pair| pair.1 > 0);
        Self::new(merged)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.merge(other, |a, b| a + b)
    }

    pub fn lcm(&self, other: &Self) -> Self {
        self.merge(other, u32::max)
    }

    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let divides = divisor.factors().all(|(unknown, e)| self.exponent(unknown) >= e);
        divides.then(|| self.merge(divisor, |a, b| a - b))
    }

    /// Whether it is a square, and so never negative.
    pub fn is_even(&self) -> bool {
        self.0.iter().all(|pair| pair.1 % 2 == 0)
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_degree = self.degree().cmp(&other.degree());
        by_degree.then_with(|| other.0.iter().rev().cmp(self.0.iter().rev()))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub fn degree<T>(polynomial: &Polynomial<T>) -> u32 {
    polynomial.keys().next_back().map_or(0, Monomial::degree)
}

/// The monomials and all their divisors, in order.
pub fn with_divisors<'a>(monomials: impl Iterator<Item = &'a Monomial>) -> Vec<Monomial> {
    let mut pending: Vec<Monomial> = monomials.cloned().chain([Monomial::default()]).collect();
    let mut all = rustc_hash::FxHashSet::default();
    while let Some(monomial) = pending.pop() {
        if !all.contains(&monomial) {
            pending.extend(monomial.factors().map(|(k, e)| monomial.with_exponent(k, e - 1)));
            all.insert(monomial);
        }
    }
    let mut all: Vec<_> = all.into_iter().collect();
    all.sort_unstable();
    all
}
