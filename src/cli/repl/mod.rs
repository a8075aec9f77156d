//! The REPL: at a terminal with line editing, and otherwise as a script.

mod commands;
mod typing;

use crate::arguments::Repl;
use crate::output::{WRONG, colour, exit_status, print, warn};
use crate::view::Shared;
use gcs::{Error, Options, Progress, Source, Standing, Status, Workspace};
use rustyline::ExternalPrinter;
use rustyline::error::ReadlineError;
use std::io::IsTerminal;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

/// How long the prompt waits for the line on where the model stands. After that it comes by itself.
const PATIENCE: Duration = Duration::from_millis(80);

type Printer = Arc<Mutex<dyn ExternalPrinter + Send>>;

pub struct Session {
    work: Shared,
    /// The text as it was last loaded or saved, and where.
    saved: String,
    path: Option<std::path::PathBuf>,
    /// The same for each model that a load has replaced, since an undo brings it back.
    left: std::collections::HashMap<String, (String, Option<std::path::PathBuf>)>,
    /// Prints above the prompt. A script has none.
    printer: Option<Printer>,
    /// Stops the analysis of the last edit.
    analysis: Progress,
    status: Status,
    /// Standard output is kept for one JSON object.
    json: bool,
    address: Option<String>,
    leaving: bool,
}

pub fn run(arguments: &Repl) -> Result<u8, Error> {
    let mut session = Session::new(arguments)?;
    if std::io::stdin().is_terminal() && !arguments.json {
        session.converse()
    } else {
        session.script(Source::read("<stdin>", std::io::stdin())?.text())
    }
}

impl Session {
    pub fn new(arguments: &Repl) -> Result<Self, Error> {
        let mut work = Workspace::new("model", "");
        if let Some(path) = &arguments.file {
            let source = Source::open(path)?;
            work = Workspace::new(source.name(), source.text());
        }
        let saved = work.text().to_string();
        arguments.settings.iter().try_for_each(|(name, value)| work.set(name, value))?;
        Ok(Self {
            work: Shared::new(work),
            saved,
            path: arguments.file.clone(),
            left: Default::default(),
            printer: None,
            analysis: Progress::default(),
            status: Status::Solved,
            json: arguments.json,
            address: None,
            leaving: false,
        })
    }

    fn say(&self, text: &str) {
        let text =
            if text.is_empty() || text.ends_with('\n') { text.into() } else { format!("{text}\n") };
        if self.json || print(|out| out.write_all(text.as_bytes())).is_err() {
            warn(&text);
        }
    }

    /// Runs one entry, and says whether it went well.
    fn enter(&mut self, entry: &str) -> bool {
        let before = self.work.lock().text().to_string();
        let outcome = match entry.trim().strip_prefix(':') {
            Some(command) => self.command(command),
            None if entry.trim().is_empty() => Ok(()),
            None => self.statement(entry),
        };
        let after = self.work.lock().text().to_string();
        let only_comment = gcs::words(entry).iter().all(|word| word.0 == gcs::Word::Comment);
        if after != before && !only_comment {
            self.report_standing(
                1 + before.lines().zip(after.lines()).take_while(|pair| pair.0 == pair.1).count(),
            );
        }
        outcome.inspect_err(|error| warn(&error.render(colour()))).is_ok()
    }

    fn statement(&self, entry: &str) -> Result<(), Error> {
        // Asking first also reports a mistake of syntax on the line as it was typed.
        match self.stoppably(|work, _| work.evaluate(entry))? {
            Some(value) => self.say(&value),
            None => self.work.lock().append(entry)?,
        }
        Ok(())
    }

    /// Ctrl-C ends `job` with what it has.
    fn stoppably<T>(&self, job: impl FnOnce(&mut Workspace, Options) -> T) -> T {
        let (mut work, mut options) = (self.work.lock(), Options::default());
        options.progress = work.watch();
        let result = crate::watch::watched(&options.progress.clone(), || job(&mut work, options));
        work.watch();
        result
    }

    fn report_standing(&mut self, first_new_line: usize) {
        self.analysis.cancel();
        let model = match self.work.lock().model() {
            Ok(model) => model.clone(),
            Err(error) => return warn(&error.render(colour())),
        };
        let mut options = Options::default();
        (options.timeout, self.analysis) = (Some(crate::watch::UNASKED), options.progress.clone());
        let Some(printer) = self.printer.clone() else {
            let standing = Standing::of(&model, &options, first_new_line, colour());
            warn(&standing.messages);
            self.status = standing.status;
            return self.say(&standing.line);
        };
        // The send succeeds only while the prompt still waits for it.
        let (sender, receiver) = mpsc::sync_channel(0);
        std::thread::spawn(move || {
            let standing = Standing::of(&model, &options, first_new_line, colour());
            if let (Err(late), Ok(mut printer)) =
                (sender.send(format!("{}{}\n", standing.messages, standing.line)), printer.lock())
                && !options.progress.is_cancelled()
            {
                // The terminal may be gone by now.
                let _ = printer.print(late.0);
            }
        });
        receiver.recv_timeout(PATIENCE).iter().for_each(|text| self.say(text));
    }

    /// The status is 2 if any entry failed, and otherwise says where the model stands at the end.
    pub fn script(&mut self, text: &str) -> Result<u8, Error> {
        let mut failed = self.work.lock().model().is_err();
        if !self.saved.is_empty() {
            self.report_standing(1);
        }
        let (mut entry, mut lines) = (String::new(), text.lines().peekable());
        while let Some(line) = lines.next().filter(|_| !self.leaving) {
            entry += line;
            if typing::goes_on(&entry) && lines.peek().is_some() {
                entry.push('\n');
            } else {
                failed |= !self.enter(&std::mem::take(&mut entry));
            }
        }
        if self.json {
            let mut work = self.work.lock();
            let outcome = work.outcome()?;
            print(|out| outcome.write_json(out))?;
        }
        Ok(if failed { WRONG } else { exit_status(self.status) })
    }

    fn converse(&mut self) -> Result<u8, Error> {
        let mut editor = typing::editor(self.work.clone()).map_err(|error| {
            crate::output::usage(
                format!("cannot use this terminal: {error}"),
                "pipe the statements in instead",
            )
        })?;
        self.printer =
            editor.create_external_printer().ok().map(|own| Arc::new(Mutex::new(own)) as Printer);
        crate::watch::KEEPS_RUNNING.store(true, std::sync::atomic::Ordering::Relaxed);
        let history = typing::history_file();
        // Without a history everything else still works.
        history.iter().for_each(|path| drop(editor.load_history(path)));
        self.say(&format!(
            "gcs {}. Type statements or expressions; :help lists the commands.",
            env!("CARGO_PKG_VERSION")
        ));
        if !self.saved.is_empty() {
            self.report_standing(1);
        }
        let mut warned = false;
        loop {
            match editor.readline("gcs> ") {
                Ok(entry) => {
                    let _ = editor.add_history_entry(&entry);
                    history.iter().for_each(|path| drop(editor.append_history(path)));
                    self.enter(&entry);
                }
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    warn("that line is not UTF-8\n")
                }
                Err(_) => self.leaving = true,
            }
            let leaving = std::mem::take(&mut self.leaving);
            if leaving && (warned || self.work.lock().text() == self.saved) {
                return Ok(0);
            }
            warned = leaving;
            if leaving {
                self.say(
                    "The model is not saved. Use `:save FILE`, or leave once more to drop it.",
                );
            }
        }
    }
}
