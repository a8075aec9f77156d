//! Pulling a point of a mechanism toward a place, with every equation holding all the way.

use super::blocks::Method;
use super::track::Tracker;
use crate::math::field::largest;
use crate::math::sparse;
use crate::solve::project::{Linear, shortest_step};
use crate::solve::smooth::Smooth;
use crate::system::System;

impl Tracker {
    /// The blocks with freedom that hold one of these unknowns.
    pub fn loose_blocks(&self, unknowns: &[usize]) -> Vec<usize> {
        let blocks = std::collections::BTreeSet::from_iter(
            unknowns.iter().map(|&k| self.blocks.places[k].0 as usize),
        );
        blocks
            .into_iter()
            .filter(|&at| matches!(self.blocks.all[at].method, Method::Loose))
            .collect()
    }

    /// Brings each coordinate as near to its target as these blocks can, by steps that are too
    /// short to reach another branch. It stops where `allowed` would no longer hold.
    pub fn drag(
        &mut self,
        system: &System,
        blocks: &[usize],
        targets: &[(Smooth, f64)],
        allowed: impl Fn(&[f64]) -> bool,
    ) {
        // Far below the equations, and far above the damping that keeps the rest still.
        const WEIGHT: f64 = 1e-4;
        let mut unknowns: Vec<usize> =
            blocks.iter().flat_map(|&at| &self.blocks.all[at].unknowns).copied().collect();
        unknowns.sort_unstable();
        let rows: Vec<usize> =
            blocks.iter().flat_map(|&at| &self.blocks.all[at].rows).copied().collect();
        let Self { rows: equations, point, offsets, scales, .. } = self;
        let mut slopes = equations.pattern.clone();
        let linear = |entries: &[(usize, f64)], value: f64, weight: f64| {
            let own = entries.iter().filter_map(|&(k, slope)| {
                Some((unknowns.binary_search(&k).ok()?, slope * scales[k]))
            });
            let mut slopes = sparse::gathered(own.collect());
            let weight = weight / largest(slopes.iter().map(|own| own.1)).max(1e-300);
            slopes.iter_mut().for_each(|own| own.1 *= weight);
            Linear {
                condition: 0,
                gap: if slopes.is_empty() { 0.0 } else { -value * weight },
                slopes,
                weight,
            }
        };
        let mut held = |point: &[f64]| -> Vec<Linear> {
            let row = |&row: &usize| {
                let value = equations.evaluate(system, row, point, offsets[row], true, &mut slopes);
                linear(slopes.row(row), value, 1.0)
            };
            rows.iter().map(row).collect()
        };
        let miss = |point: &[f64]| {
            targets
                .iter()
                .map(|own| (own.0.value(&system.graph, point, &mut vec![]) - own.1).powi(2))
                .sum::<f64>()
        };
        let shift = |point: &mut [f64], step: &[f64], share: f64| {
            unknowns.iter().zip(step).for_each(|(&k, by)| point[k] += share * by * scales[k])
        };
        let mut reach = 0.02f64;
        for _ in 0..2000 {
            let mut pulled = held(point);
            for (coordinate, target) in targets {
                let mut entries = vec![];
                let value = coordinate.gradient(&system.graph, point, &mut vec![], |k, slope| {
                    entries.push((k, slope))
                });
                pulled.push(linear(&entries, value - target, WEIGHT));
            }
            let step = shortest_step(&pulled, unknowns.len(), 1e-14);
            let length = largest(step.iter().copied()).min(reach);
            if length < 1e-10 {
                return;
            }
            let (before, saved): (f64, Vec<f64>) =
                (miss(point), unknowns.iter().map(|&k| point[k]).collect());
            shift(point, &step, length / largest(step.iter().copied()));
            let mut most = 0.2 * length + 1e-13;
            let corrected = (0..12).find_map(|_| {
                let back = shortest_step(&held(point), unknowns.len(), 0.0);
                shift(point, &back, 1.0);
                let size = largest(back.iter().copied());
                let verdict = if size > most || back.iter().any(|x| x.is_nan()) {
                    Some(false)
                } else {
                    (size < 1e-12).then_some(true)
                };
                most = 0.5 * size + 1e-12;
                verdict
            });
            if corrected == Some(true) && miss(point) < before && allowed(point) {
                reach = (1.5 * length).min(0.1);
            } else {
                unknowns.iter().zip(saved).for_each(|(&k, x)| point[k] = x);
                reach = 0.4 * length;
            }
        }
    }
}
