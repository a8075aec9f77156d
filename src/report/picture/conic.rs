//! A conic as the image of a unit circle, of `x² - y² = 1`, or of `x = y²`.

use super::scene::{Flat, project};
use crate::system::FigureKind;
use std::f64::consts::TAU;

pub struct Conic {
    pub centre: Flat,
    axis: Flat,
    pub radii: [f64; 2],
    /// Of an arc: the angles of its ends, their hyperbolic angles, or their `y` on a parabola.
    pub span: Option<(f64, f64)>,
    /// The sign of `x` on the branch that an arc of a hyperbola lies on.
    pub side: f64,
}

impl Conic {
    pub fn new(kind: FigureKind, points: &[Vec<f64>], numbers: &[f64]) -> Self {
        let centre = project(&points[0]);
        let from_centre = |point: &[f64]| [point[0] - centre[0], point[1] - centre[1]];
        let (axis, radii, ends) = match kind {
            FigureKind::Circle => ([1.0, 0.0], [numbers[0]; 2], &points[1..]),
            FigureKind::Parabola => (from_centre(&points[1]), [1.0, 2.0], &points[2..]),
            _ => (project(&points[1]), [numbers[0], numbers[1]], &points[2..]),
        };
        let local = |point: &Vec<f64>| {
            let ([dx, dy], size) = (from_centre(point), axis[0].powi(2) + axis[1].powi(2));
            [
                (dx * axis[0] + dy * axis[1]) / size / radii[0],
                (dy * axis[0] - dx * axis[1]) / size / radii[1],
            ]
        };
        let ends = if let [a, b] = ends { Some([a, b].map(local)) } else { None };
        let span = ends.map(|[a, b]| match kind {
            FigureKind::Parabola => (a[1], b[1]),
            FigureKind::Hyperbola => (a[1].asinh(), b[1].asinh()),
            _ => {
                let [from, to] = [a, b].map(|end| end[1].atan2(end[0]));
                (from, if to < from { to + TAU } else { to })
            }
        });
        Self { centre, axis, radii, span, side: ends.map_or(1.0, |own| own[0][0].signum()) }
    }

    pub fn place(&self, x: f64, y: f64) -> Flat {
        let (Self { centre, axis, .. }, x, y) = (self, x * self.radii[0], y * self.radii[1]);
        [centre[0] + x * axis[0] - y * axis[1], centre[1] + x * axis[1] + y * axis[0]]
    }
}
