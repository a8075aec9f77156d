//! A file of rows that can be taken up again after an interruption.
//!
//! Rows go to a draft whose name tells the sweep, and which replaces the file once it is whole.

use gcs::{Cell, RowFormat, Sweep};
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub struct Journal {
    pub file: File,
    pub draft: PathBuf,
    target: PathBuf,
}

impl Journal {
    /// `known` gets each row that an earlier run has left.
    pub fn open(
        path: &Path,
        sweep: &Sweep,
        format: RowFormat,
        mut known: impl FnMut(&[Cell]),
    ) -> io::Result<Self> {
        let target = std::fs::canonicalize(path).unwrap_or(path.into());
        if target.metadata().is_ok_and(|own| !own.is_file()) {
            return Err(io::ErrorKind::InvalidFilename.into());
        }
        let mut draft = target.clone().into_os_string();
        draft.push(format!(".{:016x}.part", sweep.fingerprint()));
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(&draft)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::ErrorKind::ResourceBusy.into());
        }
        let (head, mut reader, mut line) =
            (format.head(sweep.columns()), BufReader::new(&file), vec![]);
        let mut end = reader.seek(SeekFrom::Start(head.len() as u64))?;
        for number in 1.. {
            line.clear();
            reader.read_until(b'\n', &mut line)?;
            let row =
                std::str::from_utf8(&line).ok().and_then(|own| format.row(sweep.columns(), own));
            let Some(row) = row.filter(|own| own[0] == Cell::Count(number)) else { break };
            known(&row);
            end += line.len() as u64;
        }
        file.rewind()?;
        file.write_all(head.as_bytes())?;
        file.set_len(end)?;
        file.seek(SeekFrom::End(0))?;
        Ok(Self { file, draft: draft.into(), target })
    }

    pub fn finish(self) -> io::Result<()> {
        self.file.sync_all()?;
        drop(self.file);
        std::fs::rename(self.draft, self.target)
    }
}
