//! Interval Newton on the expansion, with a least-squares preconditioner.
//!
//! Every monomial is an unknown of a linear system, between -1 and 1. Any combination of the rows
//! is then a valid bound; least squares finds those in which most monomials cancel. Unlike the
//! inverse of the Jacobian, this also works far from a root and with any number of rows, and it
//! needs no pivoting, which lanes could not do.

use super::taylor::{Expansion, Taylor};
use crate::math::lanes::{Cell, Floats, Mask, Ranges};
use fearless_simd::prelude::*;

pub struct Relaxation {
    /// The Gram matrix of the rows, then its factors `L D L^T`, with `1 / D` on the diagonal.
    gram: Vec<Cell>,
    /// Of the rows, in the current combination.
    multipliers: Vec<Cell>,
    /// Of the columns.
    weights: Vec<Cell>,
    /// The middle and the radius of what is left of each unknown, within `[-1, 1]`.
    pub spans: Vec<[Cell; 2]>,
    /// How much each column stands in the way of narrowing.
    pub blame: Vec<Cell>,
}

/// Covers the rounding in a sum of sizes.
const SLACK: f64 = 1.0 + 1e-9;

impl Relaxation {
    pub fn new(taylor: &Taylor) -> Self {
        let cells = |count: usize| vec![Cell::default(); count];
        let (rows, columns) = (taylor.rows.len(), taylor.columns.len());
        let spans = vec![[Cell::default(); 2]; taylor.unknowns];
        Self {
            gram: cells(rows * rows),
            multipliers: cells(rows),
            weights: cells(columns),
            spans,
            blame: cells(columns),
        }
    }

    /// Fills `spans`. Gives the lanes that hold no root, and those in which the unknowns are well
    /// determined, as near a simple root.
    #[inline(always)]
    pub fn narrow<S: Simd>(
        &mut self,
        simd: S,
        taylor: &Taylor,
        expansion: &Expansion,
    ) -> (Mask<S>, Mask<S>) {
        let (zero, one) = (Floats::splat(simd, 0.0), Floats::splat(simd, 1.0));
        self.spans.fill([Cell([0.0; 8]), Cell([1.0; 8])]);
        self.weights.fill(Cell([1.0; 8]));
        self.blame.fill(Cell::default());
        self.factor(simd, taylor, expansion);
        let (mut empty, mut sharp) = (Mask::splat(simd, false), Mask::splat(simd, true));
        for unknown in 0..taylor.unknowns {
            self.aim(simd, &taylor.columns[unknown + 1].entries, expansion);
            let (mut constant, mut reach, mut own) =
                (self.combined(simd, &taylor.columns[0].entries, expansion), zero, zero);
            for (k, column) in taylor.columns.iter().enumerate().skip(1) {
                let value = self.combined(simd, &column.entries, expansion);
                if k == unknown + 1 {
                    own = value;
                } else if let Some([middle, radius]) = self.spans.get(k - 1) {
                    constant += value * middle.get(simd);
                    reach += value.abs() * radius.get(simd);
                } else {
                    reach += value.abs();
                    self.blame[k].add(simd, value.abs());
                }
            }
            sharp &= reach.simd_lt(own * 0.5);
            let reach = (reach + self.error(simd, expansion)) * SLACK;
            empty |= constant.abs().simd_gt((reach + own.abs()) * SLACK);
            let target =
                Ranges { lo: -constant, hi: -constant }.plus(Ranges { lo: -reach, hi: reach });
            let left =
                Ranges { lo: -one, hi: one }.meet_quotient(target, Ranges { lo: own, hi: own });
            let left = Ranges::choose(
                (reach + constant.abs()).simd_lt(1e140),
                left,
                Ranges { lo: -one, hi: one },
            );
            let (middle, radius) = left.middle_and_radius();
            self.spans[unknown][0].set(middle);
            self.spans[unknown][1].set(radius);
        }
        // Reweighting moves the combination that excludes best from least squares toward least sizes.
        for round in 0..2 {
            if round > 0 {
                self.factor(simd, taylor, expansion);
            }
            self.aim(simd, &taylor.columns[0].entries, expansion);
            let (mut constant, mut reach) =
                (self.combined(simd, &taylor.columns[0].entries, expansion), zero);
            for (k, column) in taylor.columns.iter().enumerate().skip(1) {
                let value = self.combined(simd, &column.entries, expansion);
                self.weights[k].set(value.abs());
                if let Some([middle, radius]) = self.spans.get(k - 1) {
                    constant += value * middle.get(simd);
                    reach += value.abs() * radius.get(simd);
                } else {
                    reach += value.abs();
                }
            }
            empty |= constant.abs().simd_gt((reach + self.error(simd, expansion)) * SLACK);
            let least = reach * (0.1 / taylor.columns.len() as f64);
            for weight in &mut self.weights {
                weight.set(least / (weight.get(simd) + least));
            }
        }
        (empty, sharp)
    }

    #[inline(always)]
    fn factor<S: Simd>(&mut self, simd: S, taylor: &Taylor, expansion: &Expansion) {
        let m = taylor.rows.len();
        self.gram.fill(Cell::default());
        for (column, weight) in taylor.columns.iter().zip(&self.weights).skip(1) {
            for (at, &(i, term)) in column.entries.iter().enumerate() {
                let weighted = expansion.terms[term as usize].get(simd) * weight.get(simd);
                let row = &mut self.gram[i as usize * m..][..m];
                for &(j, other) in &column.entries[..=at] {
                    row[j as usize].add(simd, weighted * expansion.terms[other as usize].get(simd));
                }
            }
        }
        for i in 0..m {
            let (above, row) = self.gram[..(i + 1) * m].split_at_mut(i * m);
            let error = expansion.errors[i].get(simd);
            let mut pivot = row[i].get(simd) + error * error;
            let least = pivot * 1e-15 + 1e-200;
            for j in 0..i {
                let mut value = row[j].get(simd);
                for (own, other) in row[..j].iter().zip(&above[j * m..]) {
                    value -= own.get(simd) * other.get(simd);
                }
                row[j].set(value);
            }
            for j in 0..i {
                let factor = row[j].get(simd) * above[j * m + j].get(simd);
                pivot -= factor * row[j].get(simd);
                row[j].set(factor);
            }
            row[i].set(pivot.max(least).recip());
        }
    }

    /// Chooses the combination that keeps this column and cancels the others best.
    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, column: &[(u32, u32)], expansion: &Expansion) {
        let y = &mut self.multipliers[..];
        let m = y.len();
        y.fill(Cell::default());
        for &(row, term) in column {
            y[row as usize] = expansion.terms[term as usize];
        }
        let first = column.first().map_or(m, |entry| entry.0 as usize);
        for i in first..m {
            let mut value = y[i].get(simd);
            for (factor, earlier) in self.gram[i * m..][first..i].iter().zip(&y[first..i]) {
                value -= factor.get(simd) * earlier.get(simd);
            }
            y[i].set(value);
        }
        for (i, cell) in y.iter_mut().enumerate() {
            cell.set(cell.get(simd) * self.gram[i * m + i].get(simd));
        }
        for i in (0..m).rev() {
            let value = y[i].get(simd);
            for (factor, earlier) in self.gram[i * m..][..i].iter().zip(&mut y[..i]) {
                earlier.add(simd, -(factor.get(simd) * value));
            }
        }
    }

    #[inline(always)]
    fn combined<S: Simd>(
        &self,
        simd: S,
        column: &[(u32, u32)],
        expansion: &Expansion,
    ) -> Floats<S> {
        let mut sum = Floats::splat(simd, 0.0);
        for &(row, term) in column {
            sum +=
                self.multipliers[row as usize].get(simd) * expansion.terms[term as usize].get(simd);
        }
        sum
    }

    #[inline(always)]
    fn error<S: Simd>(&self, simd: S, expansion: &Expansion) -> Floats<S> {
        let mut sum = Floats::splat(simd, crate::math::TINY);
        for (multiplier, error) in self.multipliers.iter().zip(&expansion.errors) {
            sum += multiplier.get(simd).abs() * error.get(simd);
        }
        sum
    }
}
