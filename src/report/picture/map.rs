//! The map of a sweep: a panel for the counts, and one for a value.

use super::paint::{INK, MOVING, escaped};
use crate::math::decimal;
use std::fmt::Write;

const LEFT: f64 = 70.0;
const TOP: f64 = 32.0;
const SIDE: f64 = 360.0;
const FAILED: &str = "#d1242f";
const NONE: &str = "#e6e9ed";
/// From dark to light, so that it also reads without colour.
const RAMP: [[f64; 3]; 4] =
    [[46.0, 30.0, 110.0], [40.0, 110.0, 160.0], [60.0, 180.0, 130.0], [245.0, 225.0, 70.0]];

/// One side of a map. Its ends are the middles of the outer cells.
pub struct Scale {
    name: String,
    pub from: f64,
    pub to: f64,
    pub cells: usize,
}

#[derive(Clone, Copy)]
pub struct Entry {
    /// `None` if the design failed or is undecided.
    pub count: Option<usize>,
    pub value: Option<f64>,
    pub range: Option<(f64, f64)>,
}

impl Scale {
    pub fn empty(name: &str) -> Self {
        Self { name: name.into(), from: f64::INFINITY, to: f64::NEG_INFINITY, cells: 24 }
    }

    fn over(name: &str, values: impl Iterator<Item = f64>) -> Self {
        let mut scale = Self::empty(name);
        values.for_each(|x| scale.include(x));
        scale
    }

    pub fn include(&mut self, x: f64) {
        (self.from, self.to) = (self.from.min(x), self.to.max(x));
    }

    fn share(&self, x: f64) -> f64 {
        if self.from < self.to {
            ((x - self.from) / (self.to - self.from)).clamp(0.0, 1.0)
        } else {
            0.5
        }
    }

    pub fn cell(&self, x: f64) -> usize {
        (self.share(x) * (self.cells - 1) as f64).round() as usize
    }

    fn pixel(&self, x: f64) -> f64 {
        (self.share(x) * (self.cells - 1) as f64 + 0.5) * SIDE / self.cells as f64
    }

    /// Round values within it, each with its pixel.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> + '_ {
        let rough = (self.to - self.from) / 6.0;
        let decade = 10f64.powf(rough.log10().floor());
        let step =
            [1.0, 2.0, 5.0].into_iter().find(|own| own * decade >= rough).unwrap_or(10.0) * decade;
        let values = (0..8).map(move |k| ((self.from / step - 1e-9).ceil() + f64::from(k)) * step);
        let inside = values.filter(move |&x| x <= self.to + 1e-9 * step);
        let only = Some(self.from).filter(|&x| x == self.to);
        inside.chain(only).map(|x| (self.pixel(x), decimal(x, 10)))
    }
}

fn ramp(share: f64) -> String {
    let along = share * (RAMP.len() - 1) as f64;
    let at = (along as usize).min(RAMP.len() - 2);
    let [r, g, b] = [0, 1, 2]
        .map(|k| (RAMP[at][k] + (along - at as f64) * (RAMP[at + 1][k] - RAMP[at][k])) as u8);
    format!("#{r:02x}{g:02x}{b:02x}")
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n", escaped(words))
}

fn rectangle([x, y, width, height]: [f64; 4], colour: &str) -> String {
    format!(
        "<rect x=\"{x:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" fill=\"{colour}\"/>\n"
    )
}

/// Rows from the bottom up. Neighbours of one colour are one rectangle.
fn cells(colours: &[Option<String>], across: usize) -> String {
    let (width, height) = (SIDE / across as f64, SIDE / (colours.len() / across) as f64);
    let mut marks = String::new();
    for (row, up) in colours.chunks(across).zip(1..) {
        let mut x = 0.0;
        for run in row.chunk_by(|a, b| a == b) {
            let place = [x, SIDE - f64::from(up) * height, width * run.len() as f64, height];
            marks.extend(run[0].iter().map(|colour| rectangle(place, colour)));
            x += place[2];
        }
    }
    marks
}

fn chart(across: &Scale, up: Option<&Scale>, marks: &str, legend: &[(String, String)]) -> String {
    let mut svg = format!(
        "<g transform=\"translate({LEFT} {TOP})\"><g shape-rendering=\"crispEdges\">\n{marks}</g><rect width=\"{SIDE}\" height=\"{SIDE}\" fill=\"none\" stroke=\"{INK}\"/>\n"
    );
    for (x, words) in across.ticks() {
        svg +=
            &(rectangle([x - 0.5, SIDE, 1.0, 4.0], INK) + &text(x, SIDE + 18.0, "middle", &words));
    }
    svg += &text(SIDE / 2.0, SIDE + 38.0, "middle", &across.name);
    for (y, words) in up.iter().flat_map(|own| own.ticks()) {
        svg += &(rectangle([-4.0, SIDE - y - 0.5, 4.0, 1.0], INK)
            + &text(-8.0, SIDE - y + 4.0, "end", &words));
    }
    if let Some(up) = up {
        let _ = write!(
            svg,
            "<g transform=\"rotate(-90)\">{}</g>",
            text(-SIDE / 2.0, 18.0 - LEFT, "middle", &up.name)
        );
    }
    for ((colour, words), y) in legend.iter().zip((0..).map(|k| 20.0 * f64::from(k))) {
        svg += &(rectangle([SIDE + 12.0, y, 14.0, 14.0], colour)
            + &text(SIDE + 32.0, y + 12.0, "start", words));
    }
    svg + "</g>"
}

fn counts(scales: &[&Scale], entries: &[Option<Entry>]) -> String {
    const MOST_NAMED: usize = 16;
    let seen: std::collections::BTreeSet<_> =
        entries.iter().flatten().map(|own| own.count).collect();
    let positive: Vec<usize> = seen.iter().flatten().copied().filter(|&own| own > 0).collect();
    let colour = |count: Option<usize>| match count {
        None => FAILED.into(),
        Some(0) => NONE.into(),
        Some(count) => ramp(
            1.0 - (positive.partition_point(|&own| own < count) as f64 + 0.5)
                / positive.len() as f64,
        ),
    };
    let named = seen.iter().step_by(seen.len().div_ceil(MOST_NAMED).max(1));
    let legend: Vec<_> = named
        .map(|&own| (colour(own), own.map_or("not known".into(), |own| own.to_string())))
        .collect();
    let colours: Vec<_> = entries.iter().map(|own| own.map(|own| colour(own.count))).collect();
    chart(scales[0], scales.get(1).copied(), &cells(&colours, scales[0].cells), &legend)
}

fn shades(scales: &[&Scale], entries: &[Option<Entry>]) -> String {
    let values = || entries.iter().map(|own| own.and_then(|own| own.value));
    let scale = Scale::over("", values().flatten());
    let colour = |x: f64| ramp(scale.cell(x) as f64 / (scale.cells - 1) as f64);
    let levels = (0..=6).map(|k| scale.to - f64::from(k) / 6.0 * (scale.to - scale.from));
    let mut legend: Vec<_> =
        levels.filter(|x| x.is_finite()).map(|x| (colour(x), decimal(x, 4))).collect();
    legend.dedup();
    let colours: Vec<_> = values().map(|own| own.map(colour)).collect();
    chart(scales[0], Some(scales[1]), &cells(&colours, scales[0].cells), &legend)
}

/// Over one parameter: a band for the range of a motion, or the least and the greatest solution.
fn graph(across: &Scale, entries: &[Option<Entry>], name: &str, moves: bool) -> String {
    let ranges = || {
        entries.iter().zip(0..).filter_map(|(own, at)| Some((own.as_ref()?.range?, f64::from(at))))
    };
    let up = Scale::over(name, ranges().flat_map(|(own, _)| [own.0, own.1]));
    let (width, mut marks) = (SIDE / across.cells as f64, String::new());
    for ((least, most), at) in ranges() {
        let [top, bottom] = [most, least].map(|y| SIDE - up.pixel(y));
        marks.extend(moves.then(|| rectangle([at * width, top, width, bottom - top], "#c9dcf5")));
        marks.extend([top, bottom].map(|y| rectangle([at * width, y - 1.5, width, 3.0], MOVING)));
    }
    chart(across, Some(&up), &marks, &[])
}

/// `entries` run along the first scale fastest.
pub fn svg(
    scales: &[&Scale],
    entries: &[Option<Entry>],
    moves: bool,
    value: Option<&str>,
) -> String {
    let title = if moves { "Curves" } else { "Solutions" };
    let mut panels = vec![(title.to_string(), counts(scales, entries))];
    panels.extend(value.map(|name| match (scales, moves) {
        ([across], _) => {
            (format!("Least and greatest {name}"), graph(across, entries, name, moves))
        }
        (_, true) => (format!("Width of the range of {name}"), shades(scales, entries)),
        _ => (format!("{name} in the first solution"), shades(scales, entries)),
    }));
    super::sheet(&panels, panels.len(), [LEFT + SIDE + 110.0, TOP + SIDE + 50.0], "")
}
