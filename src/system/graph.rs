//! Expressions as one shared graph. Equal expressions are one node, and operands come first.

use crate::math::{Interval, Rational, Real, Surd};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::hash::BuildHasher;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub u32);

impl Node {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Rational(u32),
    Unknown(u32),
    Pi,
    Add(Node, Node),
    Sub(Node, Node),
    /// A rational factor comes first.
    Mul(Node, Node),
    Div(Node, Node),
    Neg(Node),
    Power(Node, u32),
    Sqrt(Node),
    Abs(Node),
    /// Only of constants.
    Cos(Node),
    /// `(y, x)`, up to whole turns; always inside a `Wrap`.
    Atan2(Node, Node),
    /// An angle moved to within half a turn of a constant.
    Wrap(Node, Node),
    /// Two arguments and a table.
    Piecewise(Node, Node, u32),
}

impl Op {
    pub fn operands(self) -> SmallVec<[Node; 2]> {
        let mut operands = smallvec![];
        self.map(|operand| {
            operands.push(operand);
            operand
        });
        operands
    }

    pub fn map(self, mut f: impl FnMut(Node) -> Node) -> Self {
        match self {
            Self::Rational(_) | Self::Unknown(_) | Self::Pi => self,
            Self::Add(a, b) => Self::Add(f(a), f(b)),
            Self::Sub(a, b) => Self::Sub(f(a), f(b)),
            Self::Mul(a, b) => Self::Mul(f(a), f(b)),
            Self::Div(a, b) => Self::Div(f(a), f(b)),
            Self::Neg(a) => Self::Neg(f(a)),
            Self::Power(a, exponent) => Self::Power(f(a), exponent),
            Self::Sqrt(a) => Self::Sqrt(f(a)),
            Self::Abs(a) => Self::Abs(f(a)),
            Self::Cos(a) => Self::Cos(f(a)),
            Self::Atan2(a, b) => Self::Atan2(f(a), f(b)),
            Self::Wrap(a, b) => Self::Wrap(f(a), f(b)),
            Self::Piecewise(a, b, table) => Self::Piecewise(f(a), f(b), table),
        }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    op: Op,
    /// Zero for a constant.
    degree: u32,
    polynomial: bool,
    /// Every value that it can take.
    range: Interval,
}

#[derive(Clone, Debug)]
pub struct Graph {
    entries: Vec<Entry>,
    /// Every node but the rationals, by the hash of its operation.
    nodes: hashbrown::HashTable<Node>,
    assumed: FxHashMap<Node, Node>,
    rationals: indexmap::IndexMap<Rational, Node, FxBuildHasher>,
    pub(super) tables: Vec<super::piecewise::Table>,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self {
            entries: vec![],
            nodes: Default::default(),
            assumed: FxHashMap::default(),
            rationals: Default::default(),
            tables: vec![],
        };
        graph.integer(0);
        graph.integer(1);
        graph
    }
}

/// Reading.
impl Graph {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn op(&self, node: Node) -> Op {
        self.entries[node.index()].op
    }

    /// An upper bound, in which a root or an angle counts like its argument.
    pub fn degree(&self, node: Node) -> u32 {
        self.entries[node.index()].degree
    }

    #[inline]
    pub fn is_constant(&self, node: Node) -> bool {
        self.degree(node) == 0
    }

    /// Whether it is a polynomial of the unknowns, with any constants for coefficients.
    pub fn is_polynomial(&self, node: Node) -> bool {
        self.entries[node.index()].polynomial
    }

    /// Encloses every value that the node takes where it is defined.
    #[inline]
    pub fn range(&self, node: Node) -> Interval {
        self.entries[node.index()].range
    }

    pub fn as_rational(&self, node: Node) -> Option<&Rational> {
        match self.op(node) {
            Op::Rational(k) => Some(self.rational_at(k)),
            _ => None,
        }
    }

    pub fn as_unknown(&self, node: Node) -> Option<usize> {
        match self.op(node) {
            Op::Unknown(k) => Some(k as usize),
            _ => None,
        }
    }

    /// The node as a rational multiple of another.
    pub fn split_factor(&self, node: Node) -> (Rational, Node) {
        match self.op(node) {
            Op::Rational(k) => (self.rational_at(k).clone(), Node::ONE),
            Op::Mul(a, b) => self.as_rational(a).map_or((Rational::ONE, node), |q| (q.clone(), b)),
            Op::Neg(a) => {
                let (factor, rest) = self.split_factor(a);
                (-factor, rest)
            }
            _ => (Rational::ONE, node),
        }
    }

    /// A difference `measure - value` or its negative, taken apart.
    pub fn stated_value(&self, gap: Node) -> Option<(Node, f64)> {
        let (a, b, sign) = match self.op(gap) {
            Op::Sub(a, b) => (a, b, 1.0),
            Op::Add(a, b) => (a, b, -1.0),
            _ => return None,
        };
        let (measure, value) = if self.is_constant(a) { (b, a) } else { (a, b) };
        (self.is_constant(value) && !self.is_constant(measure))
            .then(|| (measure, sign * self.range(value).mid()))
    }

    /// Whether the node is one measured angle.
    pub fn is_angle(&self, node: Node) -> bool {
        match self.op(node) {
            Op::Neg(inner) => self.is_angle(inner),
            op => matches!(op, Op::Wrap(..)),
        }
    }

    /// The roots and all below them, operands first: a tape that evaluates them.
    pub fn tape(&self, roots: impl IntoIterator<Item = Node>) -> Vec<Node> {
        self.tape_within(roots, |_| true)
    }

    /// Like [`Graph::tape`], but leaves out the operands of nodes that `enter` refuses.
    pub fn tape_within(
        &self,
        roots: impl IntoIterator<Item = Node>,
        enter: impl Fn(Node) -> bool,
    ) -> Vec<Node> {
        const SHORT: usize = 32;
        let mut tape = Vec::with_capacity(16);
        let mut seen = FxHashSet::default();
        let mut visit = |tape: &mut Vec<Node>, node: Node| {
            let known = tape[..tape.len().min(SHORT)].contains(&node);
            if !known && (tape.len() < SHORT || seen.insert(node)) {
                tape.push(node);
            }
        };
        roots.into_iter().for_each(|root| visit(&mut tape, root));
        let mut next = 0;
        while let Some(&node) = tape.get(next) {
            next += 1;
            if enter(node) {
                self.op(node).operands().into_iter().for_each(|operand| visit(&mut tape, operand));
            }
        }
        tape.sort_unstable();
        tape
    }

    /// The unknowns that occur in the roots, each once.
    pub fn unknowns_of(&self, roots: impl IntoIterator<Item = Node>) -> Vec<usize> {
        let tape = self.tape_within(roots, |node| !self.is_constant(node));
        tape.into_iter().filter_map(|node| self.as_unknown(node)).collect()
    }
}

/// Building, with the simplifications that cost nothing.
impl Graph {
    fn intern(&mut self, op: Op) -> Node {
        if let Op::Rational(k) = op {
            return self.rationals[k as usize];
        }
        let hash = FxBuildHasher.hash_one(op);
        if let Some(node) = self.nodes.find(hash, |&node| self.op(node) == op) {
            return *self.assumed.get(node).unwrap_or(node);
        }
        let operands = op.operands();
        let highest = operands.iter().map(|&a| self.degree(a)).max().unwrap_or(0);
        let (degree, arithmetic) = match op {
            Op::Unknown(_) => (1, true),
            Op::Mul(a, b) => (self.degree(a).saturating_add(self.degree(b)), true),
            Op::Div(a, b) => (self.degree(a).saturating_add(self.degree(b)), false),
            Op::Power(_, exponent) => (highest.saturating_mul(exponent), true),
            Op::Add(..) | Op::Sub(..) | Op::Neg(_) => (highest, true),
            Op::Piecewise(u, v, table) => {
                let [along, across] =
                    self.table(table).function.orders.map(|order| order as u32 - 1);
                (
                    self.degree(u)
                        .saturating_mul(along)
                        .saturating_add(self.degree(v).saturating_mul(across))
                        .max(highest),
                    true,
                )
            }
            _ => (highest, false),
        };
        let polynomial =
            degree == 0 || arithmetic && operands.iter().all(|&a| self.is_polynomial(a));
        let range = self.apply(op, |a| &self.entries[a.index()].range, |_| Interval::WHOLE, 0);
        let node = Node(self.entries.len() as u32);
        self.entries.push(Entry { op, degree, polynomial, range });
        let entries = &self.entries;
        self.nodes
            .insert_unique(hash, node, |node| FxBuildHasher.hash_one(entries[node.index()].op));
        node
    }

    pub fn rational_at(&self, index: u32) -> &Rational {
        self.rationals.get_index(index as usize).expect("a rational of this graph").0
    }

    /// Builds `op` as it stands, without trying to evaluate it.
    pub fn lazy(&mut self, op: Op) -> Node {
        self.intern(op)
    }

    pub fn has_tables(&self) -> bool {
        !self.tables.is_empty()
    }

    /// From now on, building `node` again gives `value`.
    pub fn assume(&mut self, node: Node, value: Node) {
        self.assumed.insert(node, value);
    }

    pub fn rational(&mut self, value: Rational) -> Node {
        let (node, index) = (Node(self.entries.len() as u32), self.rationals.len() as u32);
        match self.rationals.entry(value) {
            indexmap::map::Entry::Occupied(known) => return *known.get(),
            indexmap::map::Entry::Vacant(new) => {
                let range = Interval::rational(new.key(), 0);
                self.entries.push(Entry {
                    op: Op::Rational(index),
                    degree: 0,
                    polynomial: true,
                    range,
                });
                new.insert(node);
            }
        }
        node
    }

    pub fn integer(&mut self, value: i64) -> Node {
        self.rational(value.into())
    }

    /// The simplest fraction that rounds to `value`.
    pub fn float(&mut self, value: f64) -> Node {
        self.rational(Rational::simplest_from_f64(value).unwrap_or_default())
    }

    pub fn unknown(&mut self, index: usize) -> Node {
        self.intern(Op::Unknown(index as u32))
    }

    /// Builds any operation on nodes of this graph.
    pub fn build(&mut self, op: Op) -> Node {
        match op {
            Op::Add(a, b) => self.add(a, b),
            Op::Sub(a, b) => self.sub(a, b),
            Op::Mul(a, b) => self.mul(a, b),
            Op::Div(a, b) => self.div(a, b),
            Op::Neg(a) => self.neg(a),
            Op::Power(a, exponent) => self.power(a, exponent),
            Op::Sqrt(a) => self.sqrt(a),
            Op::Abs(a) => self.abs(a),
            _ => self.fold(op),
        }
    }

    /// Interns `op`, as a rational where a constant turns out to be one.
    fn fold(&mut self, op: Op) -> Node {
        let node = self.intern(op);
        if !self.is_constant(node) || self.as_rational(node).is_some() {
            return node;
        }
        match self.constant::<Surd>(node, 0) {
            Surd::Rational(value) => self.rational(value),
            _ => node,
        }
    }

    fn both_rational(&self, a: Node, b: Node) -> Option<(&Rational, &Rational)> {
        self.as_rational(a).zip(self.as_rational(b))
    }

    pub fn add(&mut self, a: Node, b: Node) -> Node {
        if let Some((x, y)) = self.both_rational(a, b) {
            return self.rational(x + y);
        }
        match (self.op(a), self.op(b)) {
            _ if a == Node::ZERO => b,
            _ if b == Node::ZERO => a,
            _ if a == b => self.scale(2.into(), a),
            (_, Op::Neg(b)) => self.sub(a, b),
            (Op::Neg(a), _) => self.sub(b, a),
            (Op::Sub(rest, taken), _) if taken == b => rest,
            (_, Op::Sub(rest, taken)) if taken == a => rest,
            _ => self.intern(Op::Add(a.min(b), a.max(b))),
        }
    }

    pub fn sub(&mut self, a: Node, b: Node) -> Node {
        if let Some((x, y)) = self.both_rational(a, b) {
            return self.rational(x - y);
        }
        match (self.op(a), self.op(b)) {
            _ if a == b => Node::ZERO,
            _ if b == Node::ZERO => a,
            _ if a == Node::ZERO => self.neg(b),
            (_, Op::Neg(b)) => self.add(a, b),
            (Op::Add(x, y), _) if x == b || y == b => {
                if x == b {
                    y
                } else {
                    x
                }
            }
            (_, Op::Add(x, y)) if x == a || y == a => self.neg(if x == a { y } else { x }),
            _ => self.intern(Op::Sub(a, b)),
        }
    }

    pub fn neg(&mut self, a: Node) -> Node {
        self.scale(Rational::NEG_ONE, a)
    }

    pub fn scale(&mut self, factor: Rational, a: Node) -> Node {
        let (inner, rest) = self.split_factor(a);
        let factor = factor * inner;
        if rest == Node::ONE || factor.is_zero() {
            self.rational(factor)
        } else if factor == Rational::ONE {
            rest
        } else if factor == Rational::NEG_ONE {
            self.intern(Op::Neg(rest))
        } else {
            let factor = self.rational(factor);
            self.intern(Op::Mul(factor, rest))
        }
    }

    pub fn mul(&mut self, a: Node, b: Node) -> Node {
        let unscaled = |node: Node| match self.op(node) {
            Op::Rational(_) | Op::Neg(_) => false,
            Op::Mul(factor, _) => self.as_rational(factor).is_none(),
            _ => true,
        };
        match (a.min(b), a.max(b)) {
            (Node::ZERO, _) => return Node::ZERO,
            (Node::ONE, other) => return other,
            (a, b) if unscaled(a) && unscaled(b) => {
                return if a == b { self.power(a, 2) } else { self.intern(Op::Mul(a, b)) };
            }
            _ => {}
        }
        let ((p, a), (q, b)) = (self.split_factor(a), self.split_factor(b));
        let product = match (a.min(b), a.max(b)) {
            (Node::ONE, other) => other,
            _ if a == b => self.power(a, 2),
            (a, b) => self.intern(Op::Mul(a, b)),
        };
        self.scale(p * q, product)
    }

    pub fn div(&mut self, a: Node, b: Node) -> Node {
        match self.as_rational(b) {
            Some(q) if !q.is_zero() => self.scale(Rational::ONE / q, a),
            _ if self.is_constant(b) && !self.is_constant(a) => {
                let reciprocal = self.intern(Op::Div(Node::ONE, b));
                self.mul(a, reciprocal)
            }
            _ if self.is_constant(b) && self.is_constant(a) && self.range(b).is_nonzero() => {
                let ((p, x), (q, y)) = (self.split_factor(a), self.split_factor(b));
                if x == y { self.rational(p / q) } else { self.intern(Op::Div(a, b)) }
            }
            _ => self.intern(Op::Div(a, b)),
        }
    }

    pub fn power(&mut self, a: Node, exponent: u32) -> Node {
        if let Some(q) = self.as_rational(a) {
            return self.rational(q.pow(exponent as _));
        }
        let even = exponent.is_multiple_of(2);
        match self.op(a) {
            _ if exponent == 0 => Node::ONE,
            _ if exponent == 1 => a,
            Op::Neg(inner) | Op::Abs(inner) if even => self.power(inner, exponent),
            Op::Sqrt(inner) if even && self.range(inner).lo >= 0.0 => {
                self.power(inner, exponent / 2)
            }
            Op::Sub(x, y) if even && x < y => {
                let flipped = self.sub(y, x);
                self.intern(Op::Power(flipped, exponent))
            }
            _ => self.intern(Op::Power(a, exponent)),
        }
    }

    pub fn square(&mut self, a: Node) -> Node {
        self.power(a, 2)
    }

    pub fn sqrt(&mut self, a: Node) -> Node {
        match self.op(a) {
            Op::Power(inner, 2) => self.abs(inner),
            Op::Rational(_) => self.fold(Op::Sqrt(a)),
            Op::Mul(factor, rest)
                if self.as_rational(factor).is_some()
                    && self.range(factor).lo > 0.0
                    && matches!(self.op(rest), Op::Power(_, 2)) =>
            {
                let (factor, rest) = (self.sqrt(factor), self.sqrt(rest));
                self.mul(factor, rest)
            }
            _ => self.intern(Op::Sqrt(a)),
        }
    }

    pub fn abs(&mut self, a: Node) -> Node {
        match self.op(a) {
            _ if self.range(a).lo >= 0.0 => a,
            _ if self.range(a).hi <= 0.0 => self.neg(a),
            Op::Neg(inner) => self.abs(inner),
            _ => self.intern(Op::Abs(a)),
        }
    }

    /// The direction of `(x, y)` in degrees, within half a turn of `centre`.
    pub fn direction(&mut self, y: Node, x: Node, centre: Node) -> Node {
        let angle = self.intern(Op::Atan2(y, x));
        self.fold(Op::Wrap(angle, centre))
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Node>) -> Node {
        terms.into_iter().fold(Node::ZERO, |sum, term| self.add(sum, term))
    }

    pub fn dot(&mut self, a: &[Node], b: &[Node]) -> Node {
        a.iter().zip(b).fold(Node::ZERO, |sum, (&x, &y)| {
            let term = self.mul(x, y);
            self.add(sum, term)
        })
    }

    pub fn difference(&mut self, a: &[Node], b: &[Node]) -> super::Coordinates {
        a.iter().zip(b).map(|(&x, &y)| self.sub(x, y)).collect()
    }

    /// One number in the plane, three in space.
    pub fn cross(&mut self, a: &[Node], b: &[Node]) -> super::Coordinates {
        let pairs: &[_] = if a.len() == 2 { &[(0, 1)] } else { &[(1, 2), (2, 0), (0, 1)] };
        let minor = |&(i, j): &(usize, usize)| {
            let (p, q) = (self.mul(a[i], b[j]), self.mul(a[j], b[i]));
            self.sub(p, q)
        };
        pairs.iter().map(minor).collect()
    }

    /// Copies expressions of another graph as they stand, with their unknowns renumbered.
    pub fn import(
        &mut self,
        from: &Self,
        roots: &[Node],
        unknown: impl Fn(usize) -> usize,
    ) -> Vec<Node> {
        let (tape, mut copies) = (from.tape(roots.iter().copied()), vec![]);
        let find =
            |copies: &[Node], node: Node| copies[tape.partition_point(|&other| other < node)];
        for &node in &tape {
            copies.push(match from.op(node) {
                Op::Rational(k) => self.rational(from.rational_at(k).clone()),
                Op::Unknown(k) => self.unknown(unknown(k as usize)),
                op => self.intern(op.map(|operand| find(&copies, operand))),
            });
        }
        roots.iter().map(|&root| find(&copies, root)).collect()
    }

    /// The roots again, with each node for which `replace` has an answer replaced by it.
    pub fn rewrite(
        &mut self,
        roots: &[Node],
        mut replace: impl FnMut(&mut Self, Op) -> Option<Node>,
    ) -> Vec<Node> {
        self.rewrite_nodes(roots, |graph, _, op| replace(graph, op))
    }

    /// `replace` gets the old node, and its operation on the new operands.
    pub fn rewrite_nodes(
        &mut self,
        roots: &[Node],
        mut replace: impl FnMut(&mut Self, Node, Op) -> Option<Node>,
    ) -> Vec<Node> {
        let tape = self.tape_within(roots.iter().copied(), |node| !self.is_constant(node));
        let mut new: Vec<Node> = Vec::with_capacity(tape.len());
        let find = |new: &[Node], node: Node| new[tape.partition_point(|&other| other < node)];
        for &node in &tape {
            if self.is_constant(node) {
                new.push(node);
                continue;
            }
            let op = self.op(node).map(|operand| find(&new, operand));
            let same = op == self.op(node);
            new.push(
                replace(self, node, op).unwrap_or_else(|| if same { node } else { self.build(op) }),
            );
        }
        roots.iter().map(|&root| find(&new, root)).collect()
    }
}
