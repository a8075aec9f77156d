//! Random models around a planted solution, each constraint with its meaning in exact arithmetic.
//!
//! In a statement, `at(x, y, z)` is a fixed point and `s` the unit of length, so that the same text
//! serves in any frame. `$X`, `$A`, `$B` and `$C` are points, and `$N` is a new name.

use super::exact::{self, Term, Vector, whole};
use crate::Random;

#[derive(Default)]
pub struct Case {
    pub space: usize,
    pub planted: Vec<[i64; 3]>,
    pub statements: Vec<String>,
    pub zero: Vec<Term>,
    pub not_negative: Vec<Term>,
    pub positive: Vec<Term>,
}

/// Constraints on the first of four points, which hold where those are planted.
impl Case {
    fn holds(&mut self, text: String, zero: Term) -> String {
        self.zero.push(zero);
        text
    }

    fn same_sign(&mut self, term: Term) {
        self.not_negative.push(term * term.planted());
    }

    fn anywhere(&mut self, random: &mut Random, [x, a, b, _]: [Vector; 4]) -> String {
        let (u, v) = (a - x, b - x);
        let (reach, dot, cross) = (u.norm(), u.dot(v), u.cross(v).norm());
        let round = if self.space == 2 { "circle" } else { "sphere" };
        match random.below(12) {
            0..=3 => self.holds(format!("bar $X--$A = sqrt{reach} * s"), reach.change()),
            4 => {
                let text = format!(
                    "segment $N; $N.start = $A; coincident($N.end, $X); length($N) = sqrt{reach} * s"
                );
                self.holds(text, reach.change())
            }
            5 => {
                let ratio = reach.planted() / v.norm().planted();
                self.holds(
                    format!("|$A - $X| = sqrt{ratio} * dist($B, $X)"),
                    reach - ratio * v.norm(),
                )
            }
            6 => {
                self.same_sign(dot);
                let zero = cross * dot.square().planted() - dot.square() * cross.planted();
                self.holds(format!("angle($A, $X, $B) = angle({a}, {x}, {b})"), zero)
            }
            7 => {
                let zero = cross * (b - a).norm().planted() - (b - a).norm() * cross.planted();
                let square = cross.planted() / (b - a).norm().planted();
                self.holds(format!("dist($X, line($A, $B)) = sqrt{square} * s"), zero)
            }
            8 => {
                let k = (x + Vector::of([6, 8, 0])).planted();
                let text = format!("tangent({round}($X, 4 * s), {round}({k}, 6 * s))");
                self.holds(text, ((x - k).norm() - 100) * ((x - k).norm() - 4))
            }
            9 => {
                let k = (x + x - a).planted();
                let text =
                    format!("{round} $N; concentric($N, {round}($X, s)); on($A, $N); on({k}, $N)");
                self.holds(text, reach - (k - x).norm())
            }
            10 => {
                let text = format!(
                    "dist_along($X, $A, at(0, 0, 0)--at(3, 4, 0)) = {} * s",
                    u.dot(Vector::of([3, 4, 0])) / 5
                );
                self.holds(text, u.dot(Vector::of([3, 4, 0])).change())
            }
            _ => {
                let square = (u + v).norm() / 4;
                self.holds(
                    format!("on(midpoint($A, $B), {round}($X, sqrt{square} * s))"),
                    square.change(),
                )
            }
        }
    }

    fn in_the_plane(&mut self, random: &mut Random, [x, a, b, c]: [Vector; 4]) -> String {
        let (u, v, here) = (a - x, b - x, x.planted());
        let (beyond, across) = ((x - u).planted(), (b + u.perp()).planted());
        let (straight, size) = (u.wedge(beyond - x), random.between(1, 3));
        let conic =
            |along: i64, up: i64| (here - Vector::of([along * size, up * size, 0])).planted();
        match random.below(16) {
            0 => self.holds(format!("collinear($A, {beyond}, $X)"), straight),
            1 => {
                self.not_negative.push(u.dot(x - beyond));
                self.holds(format!("on($X, $A--{beyond})"), straight)
            }
            2 => self.holds(format!("line $N; on($A, $N); on({beyond}, $N); on($X, $N)"), straight),
            3 => self.holds(format!("perpendicular($X--$A, $B--{across})"), u.dot(across - b)),
            4 => {
                let k = (b + u).planted();
                self.holds(format!("parallel($X--$A, {k} - $B)"), u.wedge(k - b))
            }
            5 => self
                .holds(format!("area($X, $A, $B) = {} * s^2", u.wedge(v) / 2), u.wedge(v).change()),
            6 => {
                let (cross, dot) = (u.wedge(v), u.dot(v));
                self.positive.push(cross * cross.planted() + dot * dot.planted());
                let zero = cross * dot.planted() - dot * cross.planted();
                self.holds(format!("turn($A, $X, $B) = turn({a}, {x}, {b})"), zero)
            }
            7 => {
                let (k, square) =
                    (c.planted(), u.wedge(c - x).square().planted() / u.norm().planted());
                let text = format!("tangent(line($A, $X), circle({k}, sqrt{square} * s))");
                self.holds(text, u.wedge(k - x).square() - square * u.norm())
            }
            8 => {
                let (k, [dx, dy, _]) = (conic(6, 4), (x - conic(6, 4)).0);
                let text =
                    format!("on($X, ellipse({k}, {} * s, {} * s, tilt))", 10 * size, 5 * size);
                self.holds(text, dx.square() + dy.square() * 4 - 100 * size * size)
            }
            9 => {
                let (k, [dx, dy, _]) = (conic(5, 6), (x - conic(5, 6)).0);
                let text =
                    format!("on($X, hyperbola({k}, {} * s, {} * s, tilt))", 4 * size, 8 * size);
                self.holds(text, dx.square() * 4 - dy.square() - 64 * size * size)
            }
            10 => {
                let (k, [dx, dy, _]) = (conic(4, 4), (x - conic(4, 4)).0);
                self.holds(
                    format!("on($X, parabola({k}, {}))", conic(3, 4)),
                    dy.square() - dx * (4 * size),
                )
            }
            11 => {
                let (centre, from, to) =
                    (a.planted(), (a + u.perp()).planted(), (a - u.perp()).planted());
                self.not_negative.push((x - centre).dot(here - centre));
                self.holds(
                    format!("on($X, arc({centre}, {from}, {to}))"),
                    (x - centre).norm().change(),
                )
            }
            12 => {
                let text = format!("angle $N; $A = $X + sqrt{} * s * dir($N)", u.norm());
                self.holds(text, u.norm().change())
            }
            13 => {
                let (name, at) = if size == 1 { ("horizontal", 1) } else { ("vertical", 0) };
                let k = (here + Vector::of([at as i64, 1 - at as i64, 0])).planted();
                self.holds(format!("{name}($X--{k})"), x.0[at].change())
            }
            _ => self.on_a_spline(random, x, [u, v].map(Vector::planted)),
        }
    }

    /// Quadratic pieces, which have an implicit equation. The point may lie on the knot.
    fn on_a_spline(&mut self, random: &mut Random, x: Vector, [u, v]: [Vector; 2]) -> String {
        let at = |along: i64, across: i64| {
            (x + u * Vector::of([along; 3]) + v * Vector::of([across; 3])).planted()
        };
        let piece = |[p, q, r]: [Vector; 3], weight: i64| {
            let area = |a: Vector, b: Vector| (a - x).wedge(b - x);
            area(r, p).square() - area(q, r) * area(p, q) * (4 * weight * weight)
        };
        if random.below(2) == 0 {
            let weight = random.between(1, 3);
            let [p, q, r] = [at(-2, -weight), at(0, 1), at(2, -weight)];
            self.same_sign((p - x).wedge(r - x));
            return self.holds(
                format!("on($X, bezier([{p}, {q}, {r}], [1, {weight}, 1]))"),
                piece([p, q, r], weight),
            );
        }
        let [p, q, middle, r, end] = [at(-2, -1), at(-1, 0), at(0, 0), at(1, 0), at(1, 2)];
        let text = format!("on($X, bspline(degree: 2, points: [{p}, {q}, {r}, {end}]))");
        self.holds(text, piece([p, q, middle], 1) * piece([middle, r, end], 1))
    }

    fn in_space(&mut self, random: &mut Random, [x, a, b, c]: [Vector; 4]) -> String {
        let (u, v, beyond) = (a - x, b - x, (x + x + x - a - b).planted());
        let (volume, flat) = (u.cross(v).dot(c - x), u.cross(v).dot(beyond - x));
        match random.below(6) {
            0 => self
                .holds(format!("volume($X, $A, $B, $C) = {} * s^3", volume / 6), volume.change()),
            1 => self.holds(format!("coplanar($X, $A, $B, {})", (x - u - v).planted()), flat),
            2 => self.holds(format!("on($X, plane($A, $B, {beyond}))"), flat),
            3 => {
                let [p, q] = [a, b].map(Vector::planted);
                let text =
                    format!("plane $N; on({p}, $N); on({q}, $N); on({beyond}, $N); on($X, $N)");
                self.holds(text, (p - x).cross(q - x).dot(beyond - x))
            }
            4 => {
                let (k, normal) = (a.planted(), u.planted());
                let text =
                    format!("tangent(plane({k}, {k} - {x}), sphere($X, sqrt{} * s))", u.norm());
                self.holds(text, (k - x).dot(normal).square().change())
            }
            _ => {
                let corner =
                    |[i, j]: [i64; 2]| (x + Vector::of([4 * i, 4 * j, 2 * i * j])).planted();
                let [p, q, r, t] = [[-1, -1], [-1, 2], [1, -1], [1, 2]].map(corner);
                let [dx, dy, dz] = (x - x.planted()).0;
                self.not_negative.extend([whole(16) - dx.square(), (dy + 4) * (whole(8) - dy)]);
                self.holds(format!("on($X, bezier([[{p}, {q}], [{r}, {t}]]))"), dx * dy - dz * 8)
            }
        }
    }

    /// As many equations as the point has coordinates. Some have a double root.
    fn whole_point(&mut self, random: &mut Random, [x, a, b, _]: [Vector; 4]) -> String {
        let (u, beyond) = (a - x, (x + x - a).planted());
        match (random.below(3), self.space) {
            (0, 2) => {
                self.zero.push((beyond - x).norm().change());
                let reach = u.norm();
                self.holds(
                    format!("bar $X--$A = sqrt{reach} * s; bar $X--{beyond} = sqrt{reach} * s"),
                    reach.change(),
                )
            }
            (1, 2) => {
                let (along, here) = ((x + u.perp()).planted(), x.planted());
                self.zero.push((along - here).wedge(x - here));
                self.holds(
                    format!(
                        "on($X, line({here}, {along})); on($X, circle($A, sqrt{} * s))",
                        u.norm()
                    ),
                    u.norm().change(),
                )
            }
            (2, _) => {
                let k = (a + a - x).planted();
                self.holds(format!("symmetric({k}, $X, $A)"), (k + x - a - a).norm())
            }
            _ => {
                let k = (x + x - b).planted();
                self.zero.push((b - x).cross(k - x).norm());
                self.holds(
                    format!("on($X, line($B, {k})); bar $X--$A = sqrt{} * s", u.norm()),
                    u.norm().change(),
                )
            }
        }
    }

    fn inequality(&mut self, random: &mut Random, [x, a, b, _]: [Vector; 4]) -> String {
        let (reach, turn) = ((a - x).norm(), (a - x).wedge(b - x));
        let round = if self.space == 2 { "circle" } else { "sphere" };
        let (text, positive) = match (random.below(5), self.space) {
            (0, 2) => {
                let name = if turn.value() > 0.into() {
                    "ccw($X, $A, $B)"
                } else {
                    "right_of($B, $X--$A)"
                };
                (name.into(), turn * turn.planted())
            }
            (1, _) => (
                format!("inside($X, {round}($A, sqrt{} * s))", reach + 1),
                whole(1) - reach.change(),
            ),
            (2, _) => (
                format!("outside($X, {round}($A, sqrt{} * s))", reach / 2),
                reach - reach.planted() / 2,
            ),
            (3, _) => {
                // The planted solution lies on the bound.
                self.not_negative.push(reach.change());
                return format!("|$X - $A|^2 >= {reach} * s^2");
            }
            _ => ("$X != $A".into(), reach),
        };
        self.positive.push(positive);
        text
    }
}

/// No three on a line, and in space no four in a plane.
fn general_position(random: &mut Random, space: usize, count: usize) -> Vec<[i64; 3]> {
    let mut points: Vec<[i64; 3]> = vec![];
    while points.len() < count {
        let new = [0, 1, 2].map(|k| if k < space { random.between(-20, 20) } else { 0 });
        let to = |k: usize| [0, 1, 2].map(|axis| points[k][axis] - new[axis]);
        let cross =
            |i, j| [(1, 2), (2, 0), (0, 1)].map(|(a, b)| to(i)[a] * to(j)[b] - to(i)[b] * to(j)[a]);
        let flat = |i, j, k| (0..3).map(|axis| cross(i, j)[axis] * to(k)[axis]).sum::<i64>() == 0;
        let special = |i, j| cross(i, j) == [0; 3] || space == 3 && (0..j).any(|k| flat(i, j, k));
        if !points.contains(&new) && !(0..points.len()).any(|i| (0..i).any(|j| special(i, j))) {
            points.push(new);
        }
    }
    points
}

pub fn case(random: &mut Random) -> Case {
    const FIXED: usize = 4;
    exact::forget();
    let space = if random.below(4) == 0 { 3 } else { 2 };
    let count = 1 + random.below(5 - space);
    let places = general_position(random, space, FIXED + count);
    let mut case = Case { space, planted: places[FIXED..].into(), ..Case::default() };
    let point = |(k, place): (usize, &[i64; 3])| match k.checked_sub(FIXED) {
        Some(own) => (
            Vector([0, 1, 2].map(|axis| exact::unknown(3 * own + axis, place[axis]))),
            format!("§{own}"),
        ),
        None => (Vector::of(*place), Vector::of(*place).to_string()),
    };
    let points: Vec<(Vector, String)> = places.iter().enumerate().map(point).collect();
    let (moves, coupled) = (random.below(12) == 0, random.below(4) == 0);
    for own in FIXED..FIXED + count {
        let free = moves && own == FIXED;
        let mut state =
            |case: &mut Case, make: fn(&mut Case, &mut Random, [Vector; 4]) -> String| {
                // Looking one point ahead makes a block that no construction solves.
                let reach = (own + 2 * usize::from(coupled && own == FIXED)).min(points.len());
                let mut chosen: Vec<usize> = (0..reach).filter(|&other| other != own).collect();
                random.shuffle(&mut chosen);
                chosen.insert(0, own);
                let mut text = make(case, random, [0, 1, 2, 3].map(|k| points[chosen[k]].0));
                for (mark, &k) in ["$X", "$A", "$B", "$C"].iter().zip(&chosen) {
                    text = text.replace(mark, &points[k].1);
                }
                case.statements.push(text.replace("$N", &format!("§n{}", case.statements.len())));
                random.below(12)
            };
        let luck = state(&mut case, |case, random, points| match random.below(3) {
            0 => case.inequality(random, points),
            _ => String::new(),
        });
        if luck == 0 && !free {
            state(&mut case, Case::whole_point);
        } else {
            for _ in usize::from(free)..space {
                state(&mut case, |case, random, points| match (random.below(2), case.space) {
                    (0, _) => case.anywhere(random, points),
                    (_, 2) => case.in_the_plane(random, points),
                    _ => case.in_space(random, points),
                });
            }
        }
        if moves || luck % 2 == 0 {
            case.not_negative.push(whole(3601) - points[own].0.norm());
            case.statements.push(format!("|{} - at(0, 0, 0)|^2 <= 3601 * s^2", points[own].1));
        }
    }
    case
}
