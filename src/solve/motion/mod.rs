//! Models with one degree of freedom: every solution curve, each whole and once.
//!
//! [`events`] proves that a set of landmarks meets every arc, and [`trace`] joins them.

mod dense;
mod drive;
mod events;
mod space;
mod trace;

pub use drive::Drive;

use super::loose::Projector;
use super::smooth::Smooth;
use super::step::{self, Shapes};
use super::{Answer, Control, Isolated, Point, Request};
use crate::math::{Interval, Real};
use crate::plan::{Plan, Split};
use crate::system::{Inequality, Sign, System};
use dense::distance;
use events::Kind;
use space::Space;
use trace::{Landmark, Path, SAME_POINT, Tracer};

/// A maximal smooth branch, as values of the unknowns.
#[derive(Debug, Default)]
pub struct Curve {
    pub points: Vec<Vec<f64>>,
    pub closed: bool,
    /// With a drive: the rate of change of the unknowns by it at each point, and where it locks.
    pub rates: Vec<Vec<f64>>,
    pub locks: Vec<Vec<f64>>,
}

#[derive(Debug, Default)]
pub struct Motion {
    pub curves: Vec<Curve>,
    pub singular: Vec<Vec<f64>>,
    /// No curve was missed.
    pub proved: bool,
    /// The unknowns that had no bound, and the ranges that they were clipped to.
    pub clipped: Vec<(usize, Interval)>,
}

fn uncertified(point: &[f64]) -> Point {
    Point {
        unknowns: point.iter().map(|&x| Interval::around(x, 1e-12 * x.abs())).collect(),
        certified: false,
        clearance: 0.0,
    }
}

/// Finite bounds, which are added to the system where it has none. `None` proves it unsolvable.
fn confine(
    system: &mut System,
    control: &Control,
    clipped: &mut Vec<(usize, Interval)>,
) -> Option<Vec<Interval>> {
    let mut bounds = system.derive_bounds()?;
    let open = |bounds: &[Interval]| {
        (0..bounds.len()).filter(|&k| !bounds[k].is_finite()).collect::<Vec<_>>()
    };
    if open(&bounds).is_empty() {
        return Some(bounds);
    }
    let ends = bounds.iter().flat_map(|x| [x.lo, x.hi]).chain(
        system
            .figures
            .iter()
            .flat_map(|figure| figure.nodes())
            .map(|node| system.graph.range(node).magnitude()),
    );
    let mut size = ends.map(f64::abs).filter(|end| end.is_finite()).fold(0.0, f64::max);
    let mut reach = None;
    if !system.graph.has_tables() {
        let all: Vec<usize> = (0..bounds.len()).collect();
        let whole = Shapes::default().instance(
            &system.graph,
            &all,
            &system.conditions().collect::<Vec<_>>(),
        );
        let inputs: Vec<Interval> =
            whole.inputs.iter().map(|&node| system.graph.range(node)).collect();
        let rows = whole.shape.about(&vec![Interval::ZERO; all.len()], &inputs, 0);
        let typical = step::unbounded::typical_size(&rows);
        size = if size > 0.0 { size.max(typical.min(10.0 * size)) } else { typical };
        reach = (all.len() <= 12)
            .then(|| step::unbounded::clear_of_infinity(&rows, &bounds, typical, control))
            .flatten();
    }
    let far = reach.unwrap_or(if size > 0.0 { 4.0 * size } else { 10.0 });
    for k in open(&bounds) {
        bounds[k] =
            bounds[k].meet(&Interval::new(-far, far)).unwrap_or(Interval::point(bounds[k].mid()));
        clipped.extend(reach.is_none().then_some((k, bounds[k])));
        let graph = &mut system.graph;
        let (unknown, far) = (graph.unknown(k), graph.rational(far.try_into().unwrap_or_default()));
        let sides = [graph.sub(far, unknown), graph.add(far, unknown)];
        system.inequalities.extend(sides.map(|node| Inequality {
            node,
            sign: Sign::NonNegative,
            constraint: 0,
            guard: true,
        }));
    }
    system.derive_bounds()
}

/// `None` if the solutions turn out to have more dimensions than one.
pub fn solve(system: &System, plan: &Plan, request: &Request, control: &Control) -> Option<Answer> {
    solve_keeping(system, plan, request, control, None)
}

/// With `whole`, only the curves on which all of its equations hold are kept.
fn solve_keeping(
    system: &System,
    plan: &Plan,
    request: &Request,
    control: &Control,
    whole: Option<&System>,
) -> Option<Answer> {
    let (mut system, mut motion, mut isolated) =
        (system.clone(), Motion::default(), Isolated::default());
    let unconstrained = system.constraints.is_empty();
    let survey = match confine(&mut system, control, &mut motion.clipped).filter(|_| !unconstrained)
    {
        Some(bounds) => events::survey(&system, plan.split, &bounds, control),
        None if unconstrained => return None,
        None => {
            events::Survey { landmarks: vec![], proved: true, cut_short: false, degenerate: false }
        }
    };
    if survey.degenerate && !control.should_stop() {
        return None;
    }
    let samples: Vec<&[f64]> = survey.landmarks.iter().map(|own| &own.1[..]).collect();
    let mut space = Space::new(&system, &samples);
    let mut landmarks: Vec<Landmark> = vec![];
    for (kind, point) in &survey.landmarks {
        let at = space.scaled(point);
        let singular = *kind == Kind::Turn && space.independent_rows(&at).len() + 1 < at.len();
        if !singular
            || !landmarks
                .iter()
                .any(|other| other.kind == Kind::Singular && distance(&other.at, &at) < SAME_POINT)
        {
            landmarks.push(Landmark {
                kind: if singular { Kind::Singular } else { *kind },
                at,
                passes: vec![],
            });
        }
    }
    let tolerance = request.tolerance.unwrap_or(1e-4 * space.size);
    let mut tracer = Tracer::new(&mut space, landmarks, tolerance, control);
    let (paths, mut lone) = trace_all(&mut tracer, request.limit, &mut isolated);
    let Tracer { landmarks, stuck, .. } = tracer;

    let mut kept = vec![true; paths.len()];
    if let Some(whole) = whole {
        lone = select(whole, &space, &paths, lone, &mut kept, control);
    }
    isolated.points = lone
        .iter()
        .filter(|at| space.allows_strictly(at))
        .map(|at| uncertified(&space.unscaled(at)))
        .collect();
    let crossing = |own: &&Landmark| {
        own.kind == Kind::Singular
            && own.passes.iter().filter(|&&id| kept.get(id) == Some(&true)).count() > 1
    };
    motion.singular =
        landmarks.iter().filter(crossing).map(|own| space.unscaled(&own.at)).collect();
    let mut paths: Vec<Path> =
        paths.into_iter().zip(kept).filter(|own| own.1).map(|own| own.0).collect();
    if system.graph.has_tables() {
        join_at_seams(&mut paths, &mut space, &system);
    }
    for path in &paths {
        motion.curves.push(match &request.drive {
            Some(drive) => drive.resample(&system, &mut space, path),
            None => Curve {
                points: path.vertices.iter().map(|vertex| space.unscaled(&vertex.at)).collect(),
                closed: path.closed,
                ..Curve::default()
            },
        });
    }
    isolated.cut_short |= survey.cut_short || control.should_stop();
    motion.proved = survey.proved && !stuck && motion.clipped.is_empty() && whole.is_none();
    let freedom =
        usize::from(!motion.curves.is_empty() || !motion.proved && isolated.points.is_empty());
    Some(Answer { isolated, freedom, moving: vec![], motion: Some(motion) })
}

/// The curves through the landmarks, and the landmarks that no curve goes through.
fn trace_all(
    tracer: &mut Tracer,
    limit: usize,
    found: &mut Isolated,
) -> (Vec<Path>, Vec<Vec<f64>>) {
    let (mut paths, mut lone) = (vec![], vec![]);
    let mut order: Vec<usize> = (0..tracer.landmarks.len()).collect();
    order.sort_by_key(|&k| tracer.landmarks[k].kind as u8);
    for seed in order {
        let Landmark { kind, at, passes } = &tracer.landmarks[seed];
        // Events lie on the closure of the solutions, which may be more.
        if !passes.is_empty() || *kind != Kind::Seed && !tracer.space.allows_strictly(at) {
            continue;
        }
        if paths.len() == limit {
            found.over_limit = true;
            break;
        }
        let (at, singular) = (at.clone(), *kind == Kind::Singular);
        let near_singular = *kind != Kind::Seed
            && tracer
                .near(&at, SAME_POINT)
                .iter()
                .any(|&k| tracer.landmarks[k].kind == Kind::Singular);
        match (!near_singular).then(|| tracer.curve(seed, paths.len())).flatten() {
            Some(path)
                if path
                    .vertices
                    .iter()
                    .any(|vertex| distance(&vertex.at, &at) > 10.0 * SAME_POINT) =>
            {
                paths.push(path)
            }
            Some(_) => lone.push(at),
            None => lone.extend(singular.then_some(at)),
        }
    }
    (paths, lone)
}

/// A closed spline ends where it starts, so a curve that leaves at one end goes on at the other.
fn join_at_seams(paths: &mut Vec<Path>, space: &mut Space, system: &System) {
    let outputs: Vec<Smooth> = system
        .outputs
        .iter()
        .flat_map(|output| &output.nodes)
        .map(|&node| Smooth::new(&system.graph, node))
        .collect();
    let meet = |a: &space::Vertex, b: &space::Vertex| {
        let same = |output: &Smooth| {
            (space.measure(output, &a.at).0 - space.measure(output, &b.at).0).abs()
                < 1e-8 * space.size
        };
        distance(&a.at, &b.at) > 1e-3 && outputs.iter().all(same)
    };
    let reverse = |path: &mut Path| {
        path.vertices = path.vertices.iter().rev().map(space::Vertex::reversed).collect()
    };
    let last = |path: &Path| path.vertices[path.vertices.len() - 1].clone();
    let mut done = vec![];
    while let Some(mut own) = paths.pop() {
        for _ in 0..2 {
            while let Some(at) = paths.iter().position(|other| {
                !own.closed
                    && !other.closed
                    && (meet(&last(&own), &other.vertices[0]) || meet(&last(&own), &last(other)))
            }) {
                let mut other = paths.remove(at);
                if !meet(&last(&own), &other.vertices[0]) {
                    reverse(&mut other);
                }
                own.vertices.pop();
                own.vertices.extend(other.vertices);
            }
            reverse(&mut own);
        }
        if !own.closed && meet(&last(&own), &own.vertices[0]) {
            own.closed = true;
            own.vertices.pop();
        }
        done.push(own);
    }
    paths.extend(done.into_iter().rev());
}

/// Keeps the curves on which all equations of `whole` hold, and finds where they hold on the rest.
fn select(
    whole: &System,
    space: &Space,
    paths: &[Path],
    lone: Vec<Vec<f64>>,
    kept: &mut [bool],
    control: &Control,
) -> Vec<Vec<f64>> {
    let equations: Vec<Smooth> =
        whole.equations.iter().map(|own| Smooth::new(&whole.graph, own.node)).collect();
    let miss =
        |at: &[f64]| equations.iter().map(|own| space.offset(own, at).abs()).fold(0.0, f64::max);
    let mut starts = lone;
    for (path, keep) in paths.iter().zip(kept) {
        let misses: Vec<f64> = path.vertices.iter().map(|vertex| miss(&vertex.at)).collect();
        *keep = misses.iter().all(|&miss| miss < 1e-8);
        let count = misses.len();
        let dips = (0..count).filter(|&k| {
            !*keep
                && misses[k] <= misses[(k + 1) % count]
                && misses[k] <= misses[(k + count - 1) % count]
        });
        starts.extend(dips.map(|k| path.vertices[k].at.clone()));
    }
    let projector = Projector::new(whole, space.size, control);
    let mut found: Vec<Vec<f64>> = vec![];
    for point in starts.iter().filter_map(|start| projector.project(space.unscaled(start))) {
        let at = space.scaled(&point);
        let regular = space.independent_among(&equations, &at).len() == at.len();
        if regular && found.iter().all(|other| distance(other, &at) > 10.0 * SAME_POINT) {
            found.push(at);
        }
    }
    found
}

/// A model that moves although it has equations enough to be rigid. The independent equations at
/// one solution in the undecided regions are traced, and the others checked along the curves.
pub fn despite_the_count(
    system: &System,
    stuck: &Isolated,
    request: &Request,
    control: &Control,
) -> Option<Answer> {
    let bounds = system.derive_bounds()?;
    let finite = bounds.iter().filter(|x| x.is_finite());
    let projector =
        Projector::new(system, finite.map(Interval::width).fold(0.0, f64::max), control);
    let on_a_curve = |attempt: u64| {
        let mut ranges = bounds.clone();
        stuck.undecided[attempt as usize % stuck.undecided.len()]
            .iter()
            .for_each(|&(k, range)| ranges[k] = range);
        let inside = |(range, k): (&Interval, u64)| {
            range.mid()
                + crate::math::modular::scatter(attempt << 32 | k)
                    * (range.width() / 2.0).min(projector.size)
        };
        let point = projector.project(ranges.iter().zip(0..).map(inside).collect())?;
        let corner = |end: fn(&Interval) -> f64| {
            bounds
                .iter()
                .zip(&point)
                .map(|(range, &x)| if range.is_finite() { end(range) } else { x })
                .collect::<Vec<_>>()
        };
        let mut space = Space::new(system, &[&corner(|range| range.lo), &corner(|range| range.hi)]);
        let at = space.scaled(&point);
        let start = space.start(&at)?;
        // A tangency has the same rank, but nothing next to it.
        let next = space.correct(dense::moved(&start.at, &start.tangent, 1e-2), &start.tangent)?;
        let holds = |own: &crate::system::Equation| {
            space.offset(&Smooth::new(&system.graph, own.node), &next.at).abs() < 1e-11
        };
        system.equations.iter().all(holds).then(|| space.independent_rows(&at))
    };
    let rows = (0..60).find_map(on_a_curve)?;
    let mut core = system.clone();
    core.equations = (0..system.equations.len())
        .filter(|row| rows.contains(row))
        .map(|row| system.equations[row])
        .collect();
    let mut answer =
        solve_keeping(&core, &Plan::new(&core, Split::Fully), request, control, Some(system))?;
    for known in &stuck.points {
        let is_known = |point: &Point| {
            point
                .unknowns
                .iter()
                .zip(&known.unknowns)
                .all(|(x, y)| x.sub(y).magnitude() < 1e-7 * projector.size)
        };
        answer.isolated.points.retain(|point| !is_known(point));
        answer.isolated.points.push(known.clone());
    }
    (answer.freedom == 1).then_some(answer)
}
