//! Putting a part that was solved in its own frame back into the whole.
//!
//! Two anchors in the plane, or three in space, keep the distances that they have in the part. Every
//! other element then follows from them by linear equations, which hold just if a rigid motion takes
//! the part there. That fails only where the anchors coincide or line up, which is checked afterwards.

use crate::system::{Coordinates, ElementKind, Graph, Node};

/// An element of the part: its unknowns in the part's frame, and outside.
pub struct Copied {
    pub kind: ElementKind,
    pub inner: Coordinates,
    pub outer: Coordinates,
}

/// Vectors that span the space, built on the anchors.
fn axes(graph: &mut Graph, anchors: &[&Coordinates]) -> Vec<Coordinates> {
    let mut axes: Vec<Coordinates> =
        anchors[1..].iter().map(|end| graph.difference(end, anchors[0])).collect();
    let last = match &axes[..] {
        [u, v] => graph.cross(u, v),
        _ => [graph.neg(axes[0][1]), axes[0][0]].into_iter().collect(),
    };
    axes.push(last);
    axes
}

/// The equations, and what must not be zero for them to place the part.
pub fn placing(graph: &mut Graph, elements: &[Copied], anchors: &[usize]) -> (Vec<Node>, Node) {
    let mut equations = vec![];
    for (at, &a) in anchors.iter().enumerate() {
        for &b in &anchors[..at] {
            let [outer, inner] = [
                (&elements[a].outer, &elements[b].outer),
                (&elements[a].inner, &elements[b].inner),
            ]
            .map(|(from, to)| {
                let gap = graph.difference(from, to);
                graph.dot(&gap, &gap)
            });
            equations.push(graph.sub(outer, inner));
        }
    }
    let inner = axes(graph, &anchors.iter().map(|&at| &elements[at].inner).collect::<Vec<_>>());
    let outer = axes(graph, &anchors.iter().map(|&at| &elements[at].outer).collect::<Vec<_>>());
    let normal = &inner[inner.len() - 1];
    let span = graph.dot(normal, normal);
    // A vector's products with these, over `span`, are its coordinates along the axes.
    let duals = match &inner[..] {
        [u, v, normal] => vec![graph.cross(v, normal), graph.cross(normal, u), normal.clone()],
        _ => inner.clone(),
    };
    let origin = &elements[anchors[0]];
    for (at, own) in elements.iter().enumerate().filter(|own| !anchors.contains(&own.0)) {
        let (from, to) = match own.kind {
            ElementKind::Number | ElementKind::Angle => continue,
            ElementKind::Point => (
                graph.difference(&own.inner, &origin.inner),
                graph.difference(&own.outer, &origin.outer),
            ),
            ElementKind::Vector | ElementKind::Axis => (own.inner.clone(), own.outer.clone()),
            ElementKind::Offset => {
                let axis = &elements[at - 1];
                let (inner, outer) =
                    (graph.dot(&axis.inner, &origin.inner), graph.dot(&axis.outer, &origin.outer));
                let (inner, outer) =
                    (graph.sub(own.inner[0], inner), graph.sub(own.outer[0], outer));
                equations.push(graph.sub(outer, inner));
                continue;
            }
        };
        let shares: Vec<Node> = duals.iter().map(|dual| graph.dot(&from, dual)).collect();
        for (k, &coordinate) in to.iter().enumerate() {
            let built = graph.dot(&shares, &outer.iter().map(|axis| axis[k]).collect::<Vec<_>>());
            let scaled = graph.mul(span, coordinate);
            equations.push(graph.sub(scaled, built));
        }
    }
    (equations, span)
}
