//! Expressions in exact fractions. They share nothing with the solver.

use dashu_ratio::RBig;
use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy)]
enum Step {
    Constant,
    Unknown(usize),
    Apply(fn(&RBig, &RBig) -> RBig, Term, Term),
}

thread_local! {
    /// Each step, with its value at the planted solution.
    static TAPE: RefCell<Vec<(Step, RBig)>> = const { RefCell::new(vec![]) };
}

#[derive(Clone, Copy)]
pub struct Term(pub usize);

#[derive(Clone, Copy)]
pub struct Vector(pub [Term; 3]);

fn push(step: Step, value: RBig) -> Term {
    TAPE.with_borrow_mut(|tape| {
        tape.push((step, value));
        Term(tape.len() - 1)
    })
}

pub fn forget() {
    TAPE.take();
}

pub fn whole(value: i64) -> Term {
    push(Step::Constant, value.into())
}

pub fn unknown(index: usize, planted: i64) -> Term {
    push(Step::Unknown(index), planted.into())
}

/// The value of every term.
pub fn evaluate(unknowns: &[RBig]) -> Vec<RBig> {
    let mut values: Vec<RBig> = vec![];
    TAPE.with_borrow(|tape| {
        for (step, planted) in tape {
            values.push(match *step {
                Step::Constant => planted.clone(),
                Step::Unknown(index) => unknowns[index].clone(),
                Step::Apply(apply, a, b) => apply(&values[a.0], &values[b.0]),
            });
        }
    });
    values
}

pub fn parse(decimal: &str) -> RBig {
    RBig::from_str_expanded(decimal, 10).expect(decimal)
}

impl Term {
    pub fn value(self) -> RBig {
        TAPE.with_borrow(|tape| tape[self.0].1.clone())
    }

    /// The constant that it is at the planted solution.
    pub fn planted(self) -> Self {
        push(Step::Constant, self.value())
    }

    pub fn change(self) -> Self {
        self - self.planted()
    }

    pub fn square(self) -> Self {
        self * self
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for Term {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                let apply: fn(&RBig, &RBig) -> RBig = |a, b| a.$method(b);
                push(Step::Apply(apply, self, other), apply(&self.value(), &other.value()))
            }
        }

        impl $name for Vector {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self([0, 1, 2].map(|k| self.0[k].$method(other.0[k])))
            }
        }

        impl $name<i64> for Term {
            type Output = Self;
            fn $method(self, other: i64) -> Self {
                self.$method(whole(other))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Vector {
    pub fn of(coordinates: [i64; 3]) -> Self {
        Self(coordinates.map(whole))
    }

    pub fn planted(self) -> Self {
        Self(self.0.map(Term::planted))
    }

    pub fn dot(self, other: Self) -> Term {
        let [x, y, z] = (self * other).0;
        x + y + z
    }

    pub fn norm(self) -> Term {
        self.dot(self)
    }

    pub fn cross(self, other: Self) -> Self {
        Self([(1, 2), (2, 0), (0, 1)].map(|(i, j)| self.0[i] * other.0[j] - self.0[j] * other.0[i]))
    }

    /// The cross product in the plane.
    pub fn wedge(self, other: Self) -> Term {
        self.0[0] * other.0[1] - self.0[1] * other.0[0]
    }

    pub fn perp(self) -> Self {
        Self::of([0, 0, 1]).cross(self)
    }
}

/// As the language reads it, at the planted solution.
impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "({})", self.value())
    }
}

impl std::fmt::Display for Vector {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [x, y, z] = self.0.map(Term::value);
        write!(f, "at({x}, {y}, {z})")
    }
}
