//! Marks as SVG elements.

use super::scene::{Flat, Mark, Style};
use super::view::View;
use std::fmt::Write;

pub const INK: &str = "#22272e";
pub const MOVING: &str = "#1f63c4";
const FIXED: &str = "#7b8490";
/// More labels than this would hide the figure.
const MOST_LABELS: usize = 60;

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn path(view: &View, points: &[Flat]) -> String {
    let mut data = String::new();
    for point in points.iter().filter(|point| point.iter().all(|x| x.is_finite())) {
        let [x, y] = view.pixel(*point);
        let _ = write!(data, "{}{x:.1} {y:.1}", if data.is_empty() { "M" } else { "L" });
    }
    data
}

/// Where the label of each mark goes: beside it, as far as can be from the other marks.
fn label_places(view: &View, marks: &[Mark]) -> Vec<Option<Flat>> {
    let crowded = marks.iter().filter(|mark| mark.label.is_some()).count() > MOST_LABELS;
    let pixels = |mark: &Mark| -> Vec<Flat> {
        let &[a, b] = &mark.points[..] else {
            return mark.points.iter().map(|&point| view.pixel(point)).collect();
        };
        let steps = if mark.style == Style::Endless { 4000 } else { 24 };
        let between = |t: f64| view.pixel([a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]);
        (0..=steps)
            .map(|k| between(f64::from(k) / f64::from(steps)))
            .filter(|&pixel| view.shows(pixel))
            .collect()
    };
    let mut taken: Vec<Flat> =
        if crowded { vec![] } else { marks.iter().flat_map(pixels).collect() };
    let place = |mark: &Mark| {
        let half = 3.5 * mark.label.as_ref().filter(|_| !crowded)?.chars().count() as f64;
        let own: Vec<Flat> = pixels(mark).into_iter().filter(|&pixel| view.shows(pixel)).collect();
        let [x, y] = *own.get(own.len() / 7)?;
        let around = (0..12).map(|k| f64::from(k + 2) * std::f64::consts::TAU / 12.0);
        let places = around.map(|turn| [x + (10.0 + half) * turn.cos(), y - 14.0 * turn.sin()]);
        let room = |place: &Flat| {
            let gap = |other: &Flat| {
                ((other[0] - place[0]).abs() - half).max(0.0).hypot(other[1] - place[1])
            };
            taken
                .iter()
                .map(gap)
                .fold(9.0, f64::min)
                .min(place[0] - half)
                .min(view.size[0] - place[0] - half)
        };
        let best = places
            .reduce(|best, other| if room(&other) > room(&best) + 0.1 { other } else { best })?;
        taken.extend([-half, 0.0, half].map(|side| [best[0] + side, best[1]]));
        Some(best)
    };
    marks.iter().map(place).collect()
}

/// Colours for traced paths that differ for most colour-blind readers too.
const TRAILS: [&str; 6] = ["#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5bc7"];
pub const SECONDS: f64 = 3.0;

pub fn trails(view: &View, trails: &[Vec<Flat>]) -> String {
    let trail = |(points, colour): (&Vec<Flat>, &&str)| {
        format!(
            "<path d=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.8\" stroke-linejoin=\"round\"/>\n",
            path(view, points)
        )
    };
    trails.iter().zip(TRAILS.iter().cycle()).map(trail).collect()
}

/// The same marks at each moment. With `animated`, they play in a loop; otherwise the last shows.
/// Labels keep the place beside their mark that they have in the first.
pub fn marks(view: &View, frames: &[Vec<Mark>], animated: bool) -> String {
    let (mut shapes, mut labels) = (String::new(), String::new());
    let thin = if frames[0].len() > 200 { 0.4 } else { 1.0 };
    for (at, (mark, place)) in frames[0].iter().zip(label_places(view, &frames[0])).enumerate() {
        let colour = if mark.fixed { FIXED } else { MOVING };
        let look = match mark.style {
            Style::Sheet => format!(
                r#"stroke="{colour}" stroke-width="0.8" fill="{colour}" fill-opacity="0.1""#
            ),
            Style::Net => format!(r#"stroke="{colour}" stroke-width="0.5" stroke-opacity="0.7""#),
            Style::Endless => format!(r#"stroke="{colour}" stroke-width="1.2""#),
            Style::Curve => format!(r#"stroke="{colour}" stroke-width="1.7""#),
            Style::Bar => format!(r##"stroke="#4a5360" stroke-width="{}""##, 3.0 * thin),
            Style::Dot => format!(
                r#"stroke="{}" stroke-width="{}""#,
                if mark.fixed { INK } else { MOVING },
                9.0 * thin
            ),
        };
        let moments =
            || frames.iter().take(if mark.fixed { 1 } else { usize::MAX }).map(|frame| &frame[at]);
        // An attribute with its value, and the element that animates it.
        let attribute = |name: &str, values: Vec<String>| match &values[..] {
            [first, _, ..] if animated => (
                format!(r#"{name}="{first}""#),
                format!(
                    r#"<animate attributeName="{name}" dur="{SECONDS}s" repeatCount="indefinite" values="{};{first}"/>"#,
                    values.join(";")
                ),
            ),
            _ => (format!(r#"{name}="{}""#, values[values.len() - 1]), String::new()),
        };
        // A dot is a path of no length, with round caps.
        let data = |own: &Mark| {
            path(view, &own.points)
                + if own.style == Style::Dot && own.points[0][0].is_finite() { "h0.01" } else { "" }
        };
        let (data, motion) = attribute("d", moments().map(data).collect());
        let _ = writeln!(shapes, "<path {data} {look}>{motion}</path>");
        if let (Some(place), Some(label)) = (place, &mark.label) {
            let anchor = |own: &Mark| view.pixel(own.points[own.points.len() / 7]);
            let [(x, across), (y, down)] =
                [("x", 0, 0.0), ("y", 1, 4.5)].map(|(name, k, lower)| {
                    attribute(
                        name,
                        moments()
                            .map(|own| {
                                format!(
                                    "{:.1}",
                                    place[k] + lower + anchor(own)[k] - anchor(mark)[k]
                                )
                            })
                            .collect(),
                    )
                });
            let _ = writeln!(labels, "<text {x} {y}>{}{across}{down}</text>", escaped(label));
        }
    }
    format!(
        "<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n{shapes}</g>\n<g text-anchor=\"middle\">\n{labels}</g>\n"
    )
}

pub fn ruler(view: &View, unit: &str) -> String {
    let ((length, pixels), [right, bottom]) = (view.ruler(), view.size.map(|side| side - 8.0));
    let text = format!("{} {unit}", crate::math::decimal(length, 3));
    format!(
        r#"<path d="M{right} {bottom}m0 -4v4h-{pixels:.1}v-4" fill="none" stroke="{FIXED}"/><text x="{:.1}" y="{bottom}" text-anchor="end" font-size="10" fill="{FIXED}">{text}</text>"#,
        right - pixels - 5.0
    )
}
