//! A solution drawn in braille characters, which have two by four dots each.

use super::scene::{Scene, Style};
use super::view;
use crate::system::System;

pub fn draw(system: &System, pose: &[f64], columns: usize) -> String {
    const MOST_ROWS: f64 = 14.0;
    let mut scene = Scene::new(system);
    let points: Vec<_> = view::bounded(&scene.marks(pose, 1.0))
        .filter(|own| own.iter().all(|x| x.is_finite()))
        .collect();
    let ends = |k: usize| {
        points.iter().fold((f64::MAX, f64::MIN), |(lo, hi), own| (lo.min(own[k]), hi.max(own[k])))
    };
    let ((left, right), (bottom, top)) = (ends(0), ends(1));
    if points.is_empty() {
        return "(nothing to draw)\n".into();
    }
    let columns = columns.max(16);
    let scale = ((2 * columns - 16) as f64 / (right - left))
        .min((4.0 * MOST_ROWS - 1.0) / (top - bottom))
        .min(1e300);
    let place = |point: &[f64; 2]| [(point[0] - left) * scale + 2.0, (top - point[1]) * scale];
    let rows = ((top - bottom) * scale / 4.0) as usize + 1;
    let marks = scene.marks(pose, (right - left).max(top - bottom));
    let mut dots = vec![vec![0u32; columns]; rows];
    for mark in &marks {
        let corners: Vec<[f64; 2]> = mark.points.iter().map(place).collect();
        for (a, b) in corners.iter().zip(corners.iter().skip(1).chain(corners.last())) {
            let steps = (b[0] - a[0]).abs().max((b[1] - a[1]).abs()).clamp(1.0, 2e4) as usize;
            let between = (0..=steps)
                .map(|k| [0, 1].map(|j| (a[j] + (b[j] - a[j]) * k as f64 / steps as f64).round()));
            for [x, y] in between
                .filter(|own| own[0] >= 0.0 && own[1] >= 0.0)
                .map(|own| own.map(|x| x as usize))
            {
                if let Some(cell) = dots.get_mut(y / 4).and_then(|row| row.get_mut(x / 2)) {
                    *cell |= [[1, 2, 4, 64], [8, 16, 32, 128]][x % 2][y % 4];
                }
            }
        }
    }
    let cell = |dots: &u32| char::from_u32(0x2800 + dots).filter(|_| *dots > 0).unwrap_or(' ');
    let mut cells: Vec<Vec<char>> = dots.iter().map(|row| row.iter().map(cell).collect()).collect();
    let labelled: Vec<_> = marks
        .iter()
        .filter(|mark| mark.style == Style::Dot)
        .filter_map(|mark| Some((mark.label.as_ref()?, place(&mark.points[0]))))
        .collect();
    for (label, [x, y]) in labelled.iter().filter(|_| labelled.len() <= 30) {
        let row = &mut cells[(y.round() as usize / 4).min(rows - 1)];
        row.iter_mut()
            .skip(x.round() as usize / 2)
            .zip(label.chars())
            .for_each(|(cell, letter)| *cell = letter);
    }
    cells.iter().map(|row| format!("{}\n", String::from_iter(row).trim_end())).collect()
}
