//! `gcs fmt`.

use crate::arguments::Fmt;
use crate::output::{colour, print, save, warn};
use gcs::{Error, Workspace};
use std::path::Path;

/// Every file is tried. The status is 2 if one has mistakes, else 1 if `--check` finds one to change.
pub fn run(arguments: &Fmt) -> u8 {
    let status = |path: &std::path::PathBuf| {
        one(path, arguments.check).unwrap_or_else(|error| {
            warn(&error.render(colour()));
            crate::output::WRONG
        })
    };
    arguments.files.iter().map(status).max().unwrap_or(0)
}

fn one(path: &Path, check: bool) -> Result<u8, Error> {
    let source = crate::read(path)?;
    let work = Workspace::new(source.name(), source.text());
    let mut text = work.formatted()?;
    let changed = text != work.text();
    if source.text().contains("\r\n") {
        text = text.replace('\n', "\r\n");
    }
    match (check, path.as_os_str() == "-") {
        (true, _) if changed => print(|out| writeln!(out, "{}", path.display()))?,
        (false, true) => print(|out| out.write_all(text.as_bytes()))?,
        (false, false) if changed => save(path, |out| out.write_all(text.as_bytes()))?,
        _ => {}
    }
    Ok(u8::from(check && changed))
}
