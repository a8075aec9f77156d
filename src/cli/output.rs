//! Writing to the terminal and to files.

use gcs::{Diagnostic, Error, Severity, Status};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

pub use gcs::save;

pub const WRONG: u8 = 2;
pub const RESULT_ENDINGS: [&str; 8] = ["svg", "png", "gif", "html", "dxf", "csv", "json", "txt"];

pub fn exit_status(status: Status) -> u8 {
    match status {
        Status::Solved => 0,
        Status::NoSolution => 1,
        Status::Incomplete => 3,
    }
}

pub fn colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn warn(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn usage(message: impl Into<String>, help: impl Into<String>) -> Error {
    Diagnostic::new(Severity::Error, "usage", message).help(help).into()
}

/// A reader that has gone away, as `head` does, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::unwritable("the output", &error))
        }
        _ => Ok(()),
    }
}

/// The ending of each file, checked before any long work starts.
pub fn endings(paths: &[PathBuf], known: &[&'static str]) -> Result<Vec<&'static str>, Error> {
    let ending = |path: &PathBuf| {
        if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
            return Err(Error::unwritable(
                &format!("`{}`", path.display()),
                &io::ErrorKind::NotFound.into(),
            ));
        }
        let own = path.extension().unwrap_or_default();
        known.iter().copied().find(|ending| own.eq_ignore_ascii_case(ending)).ok_or_else(|| {
            let message = format!("cannot tell what to write to `{}`", path.display());
            Diagnostic::new(Severity::Error, "usage", message)
                .help(format!("end its name in .{}", known.join(", .")))
                .into()
        })
    };
    paths.iter().map(ending).collect()
}
