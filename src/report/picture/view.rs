//! From the model's units to pixels.

use super::scene::{Flat, Mark, Style};

const MARGIN: f64 = 34.0;

pub struct View {
    middle: Flat,
    scale: f64,
    pub size: Flat,
    /// The longer side of what is shown, in the model's units.
    pub reach: f64,
}

impl View {
    /// Shows all `points` in a panel whose longer side is about `longest` pixels.
    pub fn fitting(points: impl Iterator<Item = Flat>, longest: f64) -> Self {
        let (mut lo, mut hi) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for point in points.filter(|point| point.iter().all(|x| x.is_finite())) {
            (lo, hi) = ([0, 1].map(|k| lo[k].min(point[k])), [0, 1].map(|k| hi[k].max(point[k])));
        }
        if lo[0] > hi[0] {
            (lo, hi) = ([-1.0; 2], [1.0; 2]);
        }
        let extent = [hi[0] - lo[0], hi[1] - lo[1]];
        let reach = Some(extent[0].max(extent[1])).filter(|&reach| reach > 0.0).unwrap_or(1.0);
        let scale = (longest - 2.0 * MARGIN) / reach;
        let size = [(extent[0], 0.7), (extent[1], 0.4)]
            .map(|(side, least)| (side * scale + 2.0 * MARGIN).max(least * longest).round());
        Self { middle: [0, 1].map(|k| (lo[k] + hi[k]) / 2.0), scale, size, reach }
    }

    pub fn pixel(&self, point: Flat) -> Flat {
        let offset = |k: usize| ((point[k] - self.middle[k]) * self.scale).clamp(-1e6, 1e6);
        [self.size[0] / 2.0 + offset(0), self.size[1] / 2.0 - offset(1)]
    }

    pub fn shows(&self, pixel: Flat) -> bool {
        (0..2).all(|k| pixel[k] > MARGIN / 2.0 && pixel[k] < self.size[k] - MARGIN / 2.0)
    }

    /// A round length for the scale bar, and its pixels.
    pub fn ruler(&self) -> (f64, f64) {
        let most = self.size[0] / 5.0 / self.scale;
        let decade = 10f64.powf(most.log10().floor());
        let length = [5.0, 2.0]
            .map(|step| step * decade)
            .into_iter()
            .find(|&length| length <= most)
            .unwrap_or(decade);
        (length, length * self.scale)
    }
}

/// The points that must be in view.
pub fn bounded(marks: &[Mark]) -> impl Iterator<Item = Flat> + '_ {
    let finite = marks.iter().filter(|mark| !matches!(mark.style, Style::Endless | Style::Sheet));
    finite.flat_map(|mark| mark.points.iter().copied())
}
