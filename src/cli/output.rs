//! Writing to the terminal and to files.

use gcs::{Diagnostic, Error, Severity};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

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

fn failure(target: &str, error: &io::Error) -> Error {
    let message = format!("cannot write {target}: {}", error.kind());
    Diagnostic::new(Severity::Error, "file", message)
        .help("check that the folder exists, is writable and has room")
        .into()
}

/// A reader that has gone away, as `head` does, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(failure("the output", &error))
        }
        _ => Ok(()),
    }
}

/// Writes beside the file and then renames, so that a failure leaves the old one whole.
pub fn save(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let target = std::fs::canonicalize(path).unwrap_or(path.into());
    let special = target.metadata().is_ok_and(|own| !own.is_file());
    let draft = if special {
        target.clone()
    } else {
        target.with_extension(format!("{}.part", std::process::id()))
    };
    let written = std::fs::File::create(&draft).and_then(|file| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()?;
        if special { Ok(()) } else { std::fs::rename(&draft, &target) }
    });
    written.map_err(|error| {
        if !special {
            let _ = std::fs::remove_file(&draft);
        }
        failure(&format!("`{}`", path.display()), &error)
    })
}

/// The ending of each file, checked before any long work starts.
pub fn endings(paths: &[PathBuf], known: &[&'static str]) -> Result<Vec<&'static str>, Error> {
    let ending = |path: &PathBuf| {
        if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
            return Err(failure(&format!("`{}`", path.display()), &io::ErrorKind::NotFound.into()));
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
