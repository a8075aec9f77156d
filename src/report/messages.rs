//! Diagnostics with their source lines, through ariadne.

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{Sources, Span};
use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};
use std::ops::Range;

/// Of a longer line, only this many bytes from a little before the mistake are shown.
const LONGEST_LINE: usize = 160;

pub fn render(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    diagnostics.iter().map(|diagnostic| one(diagnostic, sources, colour)).collect()
}

/// The line of a span, cut to a readable length, and the span within it.
fn excerpt(span: Span, sources: &Sources) -> (Source, Range<usize>) {
    let (file, line) = (sources.file(span.file), sources.line(span));
    let whole = file.line_range(line);
    let boundary =
        |at: usize| (0..=at).rev().find(|&at| file.text.is_char_boundary(at)).unwrap_or(0);
    let lead =
        if whole.len() > LONGEST_LINE { (span.start as usize).saturating_sub(40) } else { 0 };
    let start = boundary(lead.max(whole.start));
    let end = boundary(whole.end.min(start + LONGEST_LINE));
    // Empty lines keep its number.
    let text = format!("{}{} \n", "\n".repeat(line - 1), &file.text[start..end]);
    let place = |at: u32| line - 1 + (at as usize).min(end) - start;
    (Source::from(text), place(span.start)..place(span.end))
}

/// Each label is shown in an excerpt of its own, so the cost does not grow with the file.
struct Excerpts(Vec<(String, Source)>);

impl ariadne::Cache<usize> for Excerpts {
    type Storage = String;

    fn fetch(&mut self, id: &usize) -> Result<&Source, impl std::fmt::Debug> {
        Ok::<_, ()>(&self.0[*id].1)
    }

    fn display<'a>(&self, id: &'a usize) -> Option<impl std::fmt::Display + 'a> {
        Some(self.0[*id].0.clone())
    }
}

fn one(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let (name, tint) = match diagnostic.severity {
        Severity::Error => ("error", Color::Red),
        Severity::Warning => ("warning", Color::Yellow),
        Severity::Note => ("note", Color::Cyan),
    };
    let title = format!("{name}[{}]", diagnostic.code);
    let Some(span) = diagnostic.span else {
        let help =
            diagnostic.help.as_ref().map_or(String::new(), |help| format!("  help: {help}\n"));
        let title = if colour { ariadne::Fmt::fg(title, tint).to_string() } else { title };
        return format!("{title}: {}\n{help}", diagnostic.message);
    };
    let related =
        diagnostic.related.iter().map(|(span, label)| (*span, label.as_str(), Color::Blue));
    let (mut excerpts, mut labels) = (Excerpts(vec![]), vec![]);
    for (id, (span, message, tint)) in
        [(span, "here", tint)].into_iter().chain(related).take(12).enumerate()
    {
        let (source, range) = excerpt(span, sources);
        excerpts.0.push((sources.file(span.file).name.clone(), source));
        labels.push((
            range.clone(),
            Label::new((id, range)).with_message(message).with_color(tint).with_order(id as i32),
        ));
    }
    let shown_column =
        excerpts.0[0].1.text()[..labels[0].0.start].trim_start_matches('\n').chars().count() + 1;
    let config = Config::default().with_color(colour).with_index_type(IndexType::Byte);
    let mut report = Report::build(ReportKind::Custom(&title, tint), (0, labels[0].0.clone()))
        .with_config(config)
        .with_message(&diagnostic.message)
        .with_labels(labels.into_iter().map(|label| label.1));
    report.with_helps(&diagnostic.help);
    let mut text = vec![];
    // Writing to memory cannot fail.
    let _ = report.finish().write(excerpts, &mut text);
    // The heading would count columns within the excerpt.
    let heading =
        |column: usize| format!("{}:{}:{column}", sources.file(span.file).name, sources.line(span));
    let text = String::from_utf8_lossy(&text).replacen(
        &heading(shown_column),
        &heading(sources.column(span)),
        1,
    );
    // A custom kind is coloured whatever the configuration says.
    let text = match text.split_once(&diagnostic.message) {
        Some((_, rest)) if !colour => format!("{title}: {}{rest}", diagnostic.message),
        _ => text,
    };
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}
