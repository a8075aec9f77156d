//! Pictures: a panel for each solution, all to one scale.

mod paint;
mod scene;
mod view;

use super::Findings;
use crate::system::System;
use scene::Scene;
use std::fmt::Write;
use view::View;

pub const MOST_PANELS: usize = 48;

pub fn svg(system: &System, findings: &Findings) -> String {
    let rows = &findings.solutions[..findings.solutions.len().min(MOST_PANELS)];
    let mut scene = Scene::new(system);
    let columns = (1..)
        .find(|columns| columns * columns >= rows.len())
        .filter(|_| rows.len() != 3)
        .unwrap_or(3);
    let drafts: Vec<_> = rows.iter().map(|row| scene.marks(&row.unknowns, 1.0)).collect();
    let view = View::fitting(
        drafts.iter().flat_map(|marks| view::bounded(marks)),
        (1100.0 / columns as f64).clamp(240.0, 560.0),
    );
    let panel = |(k, row): (usize, &super::Row)| {
        let marks = scene.marks(&row.unknowns, view.reach);
        let title = format!("{}{}", k + 1, if row.certified { "" } else { " (not certified)" });
        if marks.is_empty() {
            let line = |(at, column): (usize, &super::Column)| {
                let text = format!("{} = {}", column.name, super::table::cell(column, &row.values));
                format!(r#"<text x="20" y="{}">{}</text>"#, 42 + 18 * at, paint::escaped(&text))
            };
            return (title, findings.columns.iter().enumerate().map(line).collect());
        }
        (title, paint::marks(&view, &marks) + &paint::ruler(&view, &findings.unit))
    };
    let panels: Vec<_> = rows.iter().enumerate().map(panel).collect();
    let shown = if rows.len() < findings.solutions.len() {
        format!(" The first {} are drawn.", rows.len())
    } else {
        String::new()
    };
    sheet(&panels, columns, view.size, &(findings.verdict.clone() + &shown))
}

/// Titled panels in a grid, over a caption.
fn sheet(
    panels: &[(String, String)],
    columns: usize,
    [width, height]: [f64; 2],
    caption: &str,
) -> String {
    const GAP: f64 = 10.0;
    let total_width =
        (columns as f64 * (width + GAP) + GAP).max(7.0 * caption.len() as f64 + 2.0 * GAP);
    let total_height = panels.len().div_ceil(columns) as f64 * (height + GAP) + GAP + 22.0;
    let mut text = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{total_width}" height="{total_height}" viewBox="0 0 {total_width} {total_height}" font-family="DejaVu Sans, Helvetica, Arial, sans-serif" font-size="12.5" fill="{}">
<rect width="100%" height="100%" fill="white"/>
"#,
        paint::INK
    );
    for (k, (title, content)) in panels.iter().enumerate() {
        let (x, y) = (
            GAP + (k % columns) as f64 * (width + GAP),
            GAP + (k / columns) as f64 * (height + GAP),
        );
        let _ = writeln!(
            text,
            r##"<svg x="{x}" y="{y}" width="{width}" height="{height}">
<rect x="0.5" y="0.5" width="{}" height="{}" rx="4" fill="none" stroke="#d8dde3"/>
{content}<text x="8" y="17" font-weight="bold">{}</text>
</svg>"##,
            width - 1.0,
            height - 1.0,
            paint::escaped(title)
        );
    }
    text + &format!(
        "<text x=\"{GAP}\" y=\"{}\">{}</text>\n</svg>\n",
        total_height - 11.0,
        paint::escaped(caption)
    )
}
