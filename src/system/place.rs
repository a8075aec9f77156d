//! Placing a model that floats: one that every rigid motion leaves solved.

use super::{
    Constraint, Coordinates, ElementKind, Equation, Graph, Inequality, Node, Role, Sign, System,
};
use crate::math::modular::Residue;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn place(system: &mut System, sketch: &[Option<Node>]) {
    if let Some(space) = space_of(system).filter(|&space| floats(system, space)) {
        hold(system, sketch, space);
    }
}

/// Holds one point on each axis along which the whole system can slide. Its solutions are then
/// those of before, up to that.
pub fn stop_sliding(system: &mut System) {
    let first = system
        .elements
        .iter()
        .find(|element| element.kind == ElementKind::Point)
        .map(|own| own.unknowns.clone());
    let Some((first, space)) = first.zip(space_of(system)) else { return };
    let slides = |&axis: &usize| {
        let shift = [0, 1, 2]
            .map(|k| if k == axis { Residue::random(u64::MAX - 4) } else { Residue::ZERO });
        let identity = [0, 1, 2].map(|i| [0, 1, 2].map(|j| Residue::whole(i64::from(i == j))));
        let invariance = Invariance::under(system, space, identity, shift);
        system.conditions().all(|(node, _)| invariance.holds(system, &[node]))
    };
    for axis in (0..space).filter(slides).collect::<Vec<_>>() {
        system.equations.insert(0, Equation::new(system.graph.unknown(first.start + axis), 0));
    }
}

/// The one dimension of all that a rigid motion would move.
pub fn space_of(system: &System) -> Option<usize> {
    let movable = system.elements.iter().filter(|element| {
        matches!(element.kind, ElementKind::Point | ElementKind::Vector | ElementKind::Axis)
    });
    let mut sizes = movable.map(|element| element.unknowns.len());
    sizes.next().filter(|&first| sizes.all(|size| size == first))
}

/// A random rotation, as the Cayley transform of a random quaternion.
fn rotation(space: usize) -> [[Residue; 3]; 3] {
    let tilt = |seed| if space == 3 { Residue::random(seed) } else { Residue::ZERO };
    let (w, v) = (
        Residue::random(u64::MAX),
        [tilt(u64::MAX - 1), tilt(u64::MAX - 2), Residue::random(u64::MAX - 3)],
    );
    let squares = v.iter().fold(Residue::ZERO, |sum, &x| sum + x * x);
    let scale = (w * w + squares).inverse();
    std::array::from_fn(|i| {
        std::array::from_fn(|j| {
            let twist = match (j + 3 - i) % 3 {
                0 => w * w - squares,
                1 => -(w + w) * v[(i + 2) % 3],
                _ => (w + w) * v[(i + 1) % 3],
            };
            (twist + (v[i] + v[i]) * v[j]) * scale
        })
    })
}

/// A random point modulo a large prime, before and after a random rigid motion. What that motion
/// changes passes for unchanged with a probability below 1e-15.
pub struct Invariance {
    before: Vec<Residue>,
    after: Vec<Residue>,
}

impl Invariance {
    pub fn new(system: &System, space: usize) -> Self {
        Self::under(
            system,
            space,
            rotation(space),
            [4, 5, 6].map(|k| Residue::random(u64::MAX - k)),
        )
    }

    fn under(system: &System, space: usize, turn: [[Residue; 3]; 3], shift: [Residue; 3]) -> Self {
        let before: Vec<_> = (0..system.unknowns.len() as u64).map(Residue::random).collect();
        let mut after = before.clone();
        for element in &system.elements {
            let first = element.unknowns.start;
            let dot = |row: &[Residue], from: &[Residue]| {
                (0..space).fold(Residue::ZERO, |sum, k| sum + row[k] * from[k])
            };
            match element.kind {
                ElementKind::Number | ElementKind::Angle => {}
                ElementKind::Offset => {
                    after[first] = before[first] + dot(&shift, &after[first - space..])
                }
                kind => (0..space).for_each(|k| {
                    let moved = if kind == ElementKind::Point { shift[k] } else { Residue::ZERO };
                    after[first + k] = dot(&turn[k], &before[first..]) + moved;
                }),
            }
        }
        Self { before, after }
    }

    /// The coordinates of one vector equation change, but not the sum of their squares.
    pub fn holds(&self, system: &System, nodes: &[Node]) -> bool {
        let tape = system.graph.tape(nodes.iter().copied());
        let measure = |values: &[Residue]| {
            let residues = system.graph.residues(&tape, |k| values[k]);
            let each =
                nodes.iter().map(|node| residues[tape.partition_point(|other| other < node)]);
            each.fold(Residue::ZERO, |sum, x| sum + if nodes.len() == 1 { x } else { x * x })
        };
        measure(&self.before) == measure(&self.after)
    }
}

fn floats(system: &System, space: usize) -> bool {
    let invariance = Invariance::new(system, space);
    let unchanged = |nodes: &[Node], constraint: usize| {
        system.constraints[constraint].role == Role::Gauge || invariance.holds(system, nodes)
    };
    let nodes = |group: &[Equation]| group.iter().map(|equation| equation.node).collect::<Vec<_>>();
    let mut groups = system.equations.chunk_by(|a, b| a.constraint == b.constraint);
    groups.all(|group| unchanged(&nodes(group), group[0].constraint))
        && system.inequalities.iter().all(|own| unchanged(&[own.node], own.constraint))
}

/// The points to hang the frame on: a triangle of fixed distances if there is one, else one such
/// distance, so that they can neither coincide nor line up by accident.
fn frame_points(system: &System, space: usize) -> Vec<usize> {
    let elements = &system.elements;
    let points: Vec<usize> = (0..elements.len())
        .filter(|&k| {
            elements[k].kind == ElementKind::Point
                && system.unknowns[elements[k].unknowns.start].visible
        })
        .filter(|&k| k == 0 || space == 2 || elements[k - 1].kind != ElementKind::Axis)
        .collect();
    let mut bars = vec![];
    let mut neighbours: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for equation in &system.equations {
        let unknowns = system.graph.unknowns_of([equation.node]);
        let mut owners: Vec<_> =
            unknowns.iter().map(|&u| elements.partition_point(|e| e.unknowns.end <= u)).collect();
        owners.sort_unstable();
        owners.dedup();
        if let [a, b] = owners[..]
            && unknowns.len() == 2 * space
            && owners.iter().all(|owner| points.binary_search(owner).is_ok())
        {
            bars.push([a, b]);
            neighbours.entry(a).or_default().push(b);
            neighbours.entry(b).or_default().push(a);
        }
    }
    let is_bar: FxHashSet<_> = bars.iter().copied().collect();
    let triangle = bars.iter().find_map(|&[a, b]| {
        let (few, other) =
            if neighbours[&a].len() < neighbours[&b].len() { (a, b) } else { (b, a) };
        let third =
            neighbours[&few].iter().find(|&&c| is_bar.contains(&[c.min(other), c.max(other)]))?;
        Some(vec![a, b, *third])
    });
    let mut chosen = triangle.or(bars.first().map(|bar| bar.to_vec())).unwrap_or_default();
    let more: Vec<_> =
        points.into_iter().filter(|point| !chosen.contains(point)).take(space).collect();
    chosen.extend(more);
    chosen.truncate(space);
    chosen
}

/// A direction that turns with the model, and where the sketch has it.
struct Arm {
    direction: Coordinates,
    drawn: Option<Coordinates>,
    /// What must not be negative to rule out the half turn, if not the direction itself.
    unoriented: Option<Option<Node>>,
}

fn hold(system: &mut System, sketch: &[Option<Node>], space: usize) {
    let points = frame_points(system, space);
    let System { graph, elements, .. } = system;
    let nodes = |graph: &mut Graph, k: usize| -> Coordinates {
        elements[k].unknowns.clone().map(|u| graph.unknown(u)).collect()
    };
    let drawn = |k: usize| -> Option<Coordinates> {
        elements[k].unknowns.clone().map(|u| sketch[u]).collect()
    };
    let mut conditions: Vec<(Node, Sign)> = vec![];
    let mut arms = vec![];
    if let Some((&first, others)) = points.split_first() {
        let origin = nodes(graph, first);
        let gaps = drawn(first).map_or(origin.clone(), |place| graph.difference(&origin, &place));
        conditions.extend(gaps.iter().map(|&gap| (gap, Sign::Zero)));
        for &other in others {
            let end = nodes(graph, other);
            let drawn =
                drawn(other).zip(drawn(first)).map(|(end, start)| graph.difference(&end, &start));
            arms.push(Arm { direction: graph.difference(&end, &origin), drawn, unoriented: None });
        }
    }
    let at_origin = points.first().is_none_or(|&first| drawn(first).is_none());
    for k in (0..elements.len())
        .filter(|&k| matches!(elements[k].kind, ElementKind::Vector | ElementKind::Axis))
    {
        let has_offset = elements.get(k + 1).is_some_and(|next| next.kind == ElementKind::Offset);
        let offset = has_offset.then(|| nodes(graph, k + 1)[0]);
        if conditions.is_empty()
            && let Some(offset) = offset
        {
            conditions.push((
                graph.sub(offset, drawn(k + 1).map_or(Node::ZERO, |place| place[0])),
                Sign::Zero,
            ));
        }
        let unoriented = (elements[k].kind == ElementKind::Axis)
            .then_some(offset.filter(|_| at_origin && !points.is_empty()));
        arms.push(Arm { direction: nodes(graph, k), drawn: drawn(k), unoriented });
    }
    let axes = frame_axes(graph, &arms, space);
    for (k, arm) in arms.iter().take(space - 1).enumerate() {
        conditions
            .extend(axes[k + 1..].iter().map(|axis| (graph.dot(axis, &arm.direction), Sign::Zero)));
        let forward = arm.unoriented.unwrap_or_else(|| Some(graph.dot(&axes[k], &arm.direction)));
        conditions.extend(forward.map(|node| (node, Sign::NonNegative)));
    }
    let constraint = system.constraints.len();
    system.constraints.push(Constraint {
        name: "placement".into(),
        role: Role::Placement,
        span: Default::default(),
        needs: vec![],
        part: None,
    });
    for (node, sign) in conditions {
        if sign == Sign::Zero {
            system.equations.insert(system.placed, Equation::new(node, constraint));
            system.placed += 1;
        } else {
            system.inequalities.push(Inequality { node, sign, constraint, guard: true });
        }
    }
}

/// Perpendicular axes: the first along the first arm as drawn, the second toward the next.
fn frame_axes(graph: &mut Graph, arms: &[Arm], space: usize) -> Vec<Coordinates> {
    let standard = |k: usize| -> Coordinates {
        (0..space).map(|j| if j == k { Node::ONE } else { Node::ZERO }).collect()
    };
    let usable = |graph: &Graph, v: &Coordinates| {
        v.iter().any(|&x| graph.sign(x).is_some_and(|sign| sign.is_ne()))
    };
    let drawn = |k: usize| arms.get(k).and_then(|arm| arm.drawn.clone());
    let first = drawn(0).filter(|v| usable(graph, v)).unwrap_or(standard(0));
    if space == 2 {
        let second = [graph.neg(first[1]), first[0]].into_iter().collect();
        return vec![first, second];
    }
    let mut candidates = drawn(1).into_iter().chain([1, 2].map(standard));
    let third = candidates
        .find_map(|toward| Some(graph.cross(&first, &toward)).filter(|v| usable(graph, v)));
    let third = third.unwrap_or(standard(2));
    vec![first.clone(), graph.cross(&third, &first), third]
}
