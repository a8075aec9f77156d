//! Choosing between the plan of matching alone and that through rigid parts.

use super::cluster::{Decomposed, Memory, decompose};
use super::{Part, Plan, Split, Step};
use crate::system::System;

/// How rigid parts are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Planner {
    /// As `Frontier` where that makes the plan cheaper, and as `Matching` elsewhere.
    #[default]
    Cheapest,
    /// Not at all: everything is built up from what is fixed.
    Matching,
    /// By merging three clusters that share points pairwise, and at separation pairs. In the plane only.
    Triangles,
    /// By counting, through a maximum flow. Parts do not nest.
    Flow,
    /// By a witness, with parts inside parts, in the plane and in space.
    Frontier,
}

pub struct Route {
    /// Over the unknowns of `parts`, if there are any.
    pub plan: Plan,
    pub parts: Option<Decomposed>,
    /// The plan of matching alone, if `plan` is another.
    pub direct: Option<Plan>,
    pub memory: Memory,
}

/// A search takes about twice as long for each further unknown. A step of a motion is solved again
/// for every event, unless it is linear and has none.
fn cost(system: &System, plan: &Plan) -> f64 {
    let step = |step: &Step| {
        let curved =
            |&row: &usize| system.graph.degree_in(system.equations[row].node, &step.unknowns) > 1;
        let moves = step.part == Part::Underdetermined && step.equations.iter().any(curved);
        (step.size().min(900) as f64).exp2() * if moves { 100.0 } else { 1.0 }
    };
    plan.steps.iter().map(step).sum()
}

impl Route {
    /// Parts that `memory` holds are not planned again.
    pub fn new(system: &System, split: Split, planner: Planner, mut memory: Memory) -> Self {
        let direct = Plan::new(system, split);
        memory.planned = 0;
        let sought =
            split != Split::NotAtAll && (planner != Planner::Cheapest || direct.free.len() < 2);
        let parts = sought
            .then(|| decompose(system, &direct, planner, 0, &mut memory))
            .flatten()
            .map(|own| (Plan::new(&own.system, split), own));
        let pays = |(plan, own): &(Plan, Decomposed)| {
            planner != Planner::Cheapest || cost(&own.system, plan) < cost(system, &direct)
        };
        match parts.filter(|own| own.0.free.len() == direct.free.len()).filter(pays) {
            Some((plan, parts)) => Self { plan, parts: Some(parts), direct: Some(direct), memory },
            None => Self { plan: direct, parts: None, direct: None, memory },
        }
    }

    pub fn system<'a>(&'a self, model: &'a System) -> &'a System {
        self.parts.as_ref().map_or(model, |parts| &parts.system)
    }

    pub fn direct(&self) -> &Plan {
        self.direct.as_ref().unwrap_or(&self.plan)
    }
}
