//! An equation that is a product is solved as one case for each factor.

use crate::math::Real;
use crate::system::{Graph, Node, Op};

/// The most cases for one step. Past it, equations stay whole.
const MOST_CASES: usize = 4096;

/// The factors of each equation of a step.
pub struct Cases(Vec<smallvec::SmallVec<[Node; 2]>>);

impl Cases {
    pub fn new(graph: &mut Graph, equations: impl Iterator<Item = Node>) -> Self {
        let mut count = 1;
        let split = |equation: Node| {
            let all = factors(graph, equation);
            if all.is_empty() || count * all.len() > MOST_CASES {
                return smallvec::smallvec![equation];
            }
            count *= all.len();
            all
        };
        Self(equations.map(split).collect())
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|factors| factors.len()).product()
    }

    pub fn equations(&self, mut case: usize) -> impl Iterator<Item = Node> + '_ {
        self.0.iter().map(move |factors| {
            let factor = factors[case % factors.len()];
            case /= factors.len();
            factor
        })
    }
}

/// A node whose square this is.
fn square_root(graph: &mut Graph, node: Node) -> Option<Node> {
    match graph.op(node) {
        Op::Power(base, exponent) if exponent % 2 == 0 => Some(graph.power(base, exponent / 2)),
        Op::Mul(a, b) if graph.is_constant(a) && matches!(graph.op(b), Op::Power(..)) => {
            let (a, b) = (square_root(graph, a)?, square_root(graph, b)?);
            Some(graph.mul(a, b))
        }
        _ if graph.is_constant(node) && graph.range(node).lo > 0.0 => Some(graph.sqrt(node)),
        _ => None,
    }
}

/// Those that can be zero, each once.
fn factors(graph: &mut Graph, equation: Node) -> smallvec::SmallVec<[Node; 2]> {
    let mut found = smallvec::SmallVec::new();
    let mut pending: smallvec::SmallVec<[Node; 2]> = smallvec::smallvec![equation];
    while let Some(node) = pending.pop() {
        let roots = match graph.op(node) {
            Op::Sub(a, b)
                if [a, b]
                    .iter()
                    .any(|&side| matches!(graph.op(graph.split_factor(side).1), Op::Power(..))) =>
            {
                square_root(graph, a).and_then(|a| Some((a, square_root(graph, b)?)))
            }
            _ => None,
        };
        match (graph.op(node), roots) {
            _ if graph.range(node).is_nonzero() || found.contains(&node) => {}
            _ if graph.is_constant(node) => found.push(node),
            (Op::Mul(a, b), _) => pending.extend([b, a]),
            (Op::Power(a, _) | Op::Neg(a), _) => pending.push(a),
            (_, Some((a, b))) => pending.extend([graph.add(a, b), graph.sub(a, b)]),
            _ => found.push(node),
        }
    }
    found
}
