//! `gcs sweep`.

use crate::journal::Journal;
use crate::output::{endings, print, save, usage, warn};
use crate::{arguments, watch};
use gcs::{Cell, Designs, Error, Map, Model, Options, RowFormat, Sweep};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const STATUSES: [(&str, &str); 4] = [
    ("solved", "solved"),
    ("no_solution", "with no solution"),
    ("incomplete", "undecided"),
    ("error", "failed"),
];

/// What the rows so far add up to.
struct Tally<'a> {
    status: usize,
    counts: [usize; 4],
    done: &'a AtomicUsize,
    first_failure: Option<String>,
    map: Option<Map<'a>>,
}

impl Tally<'_> {
    fn add(&mut self, row: &[Cell]) {
        let done = self.done.fetch_add(1, Relaxed) + 1;
        self.map.iter_mut().for_each(|map| map.add(row));
        if let Cell::Text(status) = &row[self.status] {
            STATUSES
                .iter()
                .position(|own| own.0 == status)
                .into_iter()
                .for_each(|at| self.counts[at] += 1);
            if let ("error", Some(Cell::Text(why))) = (status.as_str(), row.last()) {
                self.first_failure
                    .get_or_insert_with(|| format!("The first to fail is design {done}: {why}\n"));
            }
        }
    }

    fn write(&mut self, sweep: &Sweep, format: RowFormat, out: &mut dyn Write) -> io::Result<()> {
        for row in sweep.rows(self.done.load(Relaxed)) {
            out.write_all(format.line(sweep.columns(), &row).as_bytes())?;
            out.flush()?;
            self.add(&row);
        }
        Ok(())
    }

    fn summary(&self, total: usize) -> String {
        let counts = self.counts.iter().zip(STATUSES).filter(|own| *own.0 > 0);
        let counts: String = counts.map(|(count, own)| format!(", {count} {}", own.1)).collect();
        let failure = self.first_failure.as_deref().unwrap_or_default();
        format!(
            "{} of {total} designs{}.\n{failure}",
            self.done.load(Relaxed),
            counts.replacen(',', ":", 1)
        )
    }
}

fn designs(model: &Model, arguments: &arguments::Sweep) -> Result<Designs, Error> {
    let Some(path) = &arguments.table else {
        let ranges: Vec<_> = arguments.vary.iter().map(|own| (&*own.0, &*own.1)).collect();
        return Designs::grid(model, &ranges);
    };
    let designs = Designs::table(model, &crate::read(path)?)?;
    let others: Vec<_> = designs.other_columns().map(|own| format!("{own:?}")).collect();
    if !others.is_empty() {
        warn(&format!("These columns name no param, and are only copied: {}\n", others.join(", ")));
    }
    Ok(designs)
}

pub fn run(arguments: &arguments::Sweep) -> Result<u8, Error> {
    let endings = endings(&arguments.output, &["csv", "jsonl", "ndjson", "svg"])?;
    let (maps, files): (Vec<_>, Vec<_>) =
        arguments.output.iter().zip(endings).partition(|own| own.1 == "svg");
    if files.len() > 1 {
        return Err(usage("the rows can go to only one file", "keep one .csv or .jsonl"));
    }
    let real = |path: &Path| std::fs::canonicalize(path).ok();
    if files.iter().any(|own| {
        real(own.0).is_some() && real(own.0) == arguments.table.as_deref().and_then(real)
    }) {
        return Err(usage("the rows would replace the table", "write them to another file"));
    }
    let model = crate::load(&arguments.input)?;
    let mut options = Options::default();
    (options.timeout, options.tolerance) = (arguments.timeout, arguments.tol);
    options.threads = arguments.threads.map_or(0, usize::from);
    options.sketch = arguments.all.then_some(false);
    let values: Vec<_> = arguments.value.iter().map(|own| own.trim()).collect();
    let sweep = Sweep::new(&model, designs(&model, arguments)?, &values, &options)?;
    let (total, done) = (sweep.designs().count(), AtomicUsize::new(0));
    let mut tally = Tally {
        status: sweep.columns().iter().position(|own| own == "status").unwrap_or(0),
        counts: [0; 4],
        done: &done,
        first_failure: None,
        map: maps.first().map(|_| Map::new(&sweep)).transpose()?,
    };
    let json = files.first().map_or(arguments.input.json, |own| own.1 != "csv");
    let format = if json { RowFormat::JsonLines } else { RowFormat::Csv };
    let progress =
        || format!("{} of {total} designs; Ctrl-C stops and keeps them", done.load(Relaxed));
    if let Some((path, _)) = files.first() {
        let failed = |error: io::Error| Error::unwritable(&format!("`{}`", path.display()), &error);
        let mut journal =
            Journal::open(path, &sweep, format, |row| tally.add(row)).map_err(failed)?;
        if done.load(Relaxed) > 0 {
            warn(&format!("Going on after design {}.\n", done.load(Relaxed)));
        }
        watch::showing(&options.progress, Some(&progress), || {
            tally.write(&sweep, format, &mut journal.file)
        })
        .map_err(failed)?;
        if done.load(Relaxed) == total {
            journal.finish().map_err(failed)?;
        } else {
            warn(&format!(
                "The rows so far are in `{}`. The same command goes on from there.\n",
                journal.draft.display()
            ));
        }
    } else {
        // On a terminal, the rows themselves show the progress.
        let piped = !io::IsTerminal::is_terminal(&io::stdout());
        print(|out| {
            out.write_all(format.head(sweep.columns()).as_bytes())?;
            watch::showing(&options.progress, piped.then_some(&progress), || {
                tally.write(&sweep, format, out)
            })
        })?;
    }
    warn(&tally.summary(total));
    let whole = tally.map.iter().filter(|_| done.load(Relaxed) == total);
    for (map, (path, _)) in whole.cycle().zip(maps) {
        save(path, |out| out.write_all(map.to_svg().as_bytes()))?;
    }
    Ok(if tally.counts[0] + tally.counts[1] == total { 0 } else { 3 })
}
