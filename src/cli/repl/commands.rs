//! The commands of the REPL.

use super::Session;
use crate::output::{colour, endings, save, usage, warn};
use gcs::{Error, Source};
use std::path::PathBuf;

/// Each name, its arguments, and what it does.
pub const COMMANDS: [(&str, &str, &str); 24] = [
    ("solve", "[all]", "Solve; with `all`, every solution even if the model is sketched"),
    ("check", "", "Say what is free, rigid, redundant or in conflict"),
    ("plan", "", "Show the steps that solving takes"),
    ("show", "", "Print the current solution"),
    ("draw", "", "Draw the current solution"),
    ("next", "", "Go to the next solution"),
    ("previous", "", "Go to the previous solution"),
    ("pick", "N", "Go to solution N"),
    ("keep", "A, B, …", "Keep only the solutions in which these points lie as they do now"),
    ("drop", "A, B, …", "Rule out the solutions in which these points lie as they do now"),
    ("set", "NAME = VALUE", "Change a `param`"),
    ("drag", "POINT (x, y)", "Pull a point of the current solution toward a place"),
    ("list", "", "Print the model, with line numbers"),
    ("replace", "LABEL|LINE STATEMENT", "Replace a constraint or a line"),
    ("remove", "LABEL|LINE", "Remove a constraint or a line"),
    ("undo", "", "Take back the last change"),
    ("redo", "", "Make it again"),
    ("fixed", "A, B, …", "Ask whether these are fixed to each other"),
    ("follows", "STATEMENT", "Ask whether a constraint already follows from the model"),
    ("load", "FILE", "Replace the model by a file; this can be undone"),
    ("save", "[FILE]", "Write the model"),
    ("export", "FILE", "Write the result: .svg, .png, .gif, .html, .dxf, .csv, .json or .txt"),
    ("view", "", "Show the model in a browser, and keep that up to date"),
    ("help", "[NAME]", "Explain a command or a library name; `:quit` or Ctrl-D leaves"),
];

fn help(topic: &str) -> Result<String, Error> {
    let line = |(name, arguments, job): &(&str, &str, &str)| {
        format!("{:30} {job}\n", format!(":{name} {arguments}"))
    };
    let commands: String = COMMANDS
        .iter()
        .filter(|own| topic.is_empty() || own.0 == topic.trim_start_matches(':'))
        .map(line)
        .collect();
    let text = commands + &gcs::library_help(topic).unwrap_or_default();
    if text.is_empty() {
        return Err(usage(
            format!("there is no command or library name `{topic}`"),
            "`:help` lists the commands, and Tab completes names",
        ));
    }
    Ok(text)
}

impl Session {
    pub(super) fn command(&mut self, entry: &str) -> Result<(), Error> {
        let (word, rest) = entry
            .split_once(char::is_whitespace)
            .map_or((entry, ""), |(word, rest)| (word, rest.trim()));
        let mut fitting = COMMANDS.iter().filter(|own| own.0.starts_with(word));
        let (name, arguments, _) = match (fitting.next(), fitting.next()) {
            _ if matches!(word, "quit" | "q" | "exit") => {
                self.leaving = true;
                return Ok(());
            }
            (Some(only), None) => *only,
            _ => {
                return Err(usage(
                    format!("there is no one command `:{word}`"),
                    "`:help` lists them",
                ));
            }
        };
        let misused = || {
            usage(
                format!("`:{name}` is not used like this"),
                format!("write `{}`", format!(":{name} {arguments}").trim_end()),
            )
        };
        if !arguments.starts_with('[') && arguments.is_empty() != rest.is_empty() {
            return Err(misused());
        }
        let names: Vec<&str> = rest.split([',', ' ']).filter(|own| !own.is_empty()).collect();
        let pair = || {
            rest.split_once([' ', '='])
                .map(|(first, second)| (first, second.trim()))
                .ok_or_else(misused)
        };
        let text = match name {
            "solve" if rest.is_empty() || rest == "all" => {
                self.stoppably(|work, mut options| {
                    options.sketch = (rest == "all").then_some(false);
                    let outcome = work.solve(&options)?;
                    warn(&outcome.render_diagnostics(colour()));
                    Ok::<_, Error>(outcome.to_string())
                })?
            }
            "check" => self.stoppably(|work, options| {
                let diagnosis = work.model()?.check(&options);
                warn(&diagnosis.render_diagnostics(colour()));
                Ok::<_, Error>(diagnosis.to_string())
            })?,
            "plan" => self.stoppably(|work, options| {
                work.model().map(|model| model.plan(&options).to_string())
            })?,
            "show" => self.stoppably(|work, _| work.values())?,
            "draw" => self.stoppably(|work, _| work.drawing(64))?,
            "next" | "previous" | "pick" => self.stoppably(|work, _| {
                let (current, count) = work.choice()?;
                let chosen = match name {
                    "next" => (current + 1) % count,
                    "previous" => (current + count - 1) % count,
                    _ => rest.parse::<usize>().map_err(|_| misused())?.wrapping_sub(1),
                };
                work.pick(chosen)?;
                Ok::<_, Error>(format!("Solution {} of {count}\n{}", chosen + 1, work.values()?))
            })?,
            "keep" | "drop" => {
                format!("added: {}", self.stoppably(|work, _| work.prune(&names, name == "keep"))?)
            }
            "drag" => self.drag(pair()?).ok_or_else(misused)??,
            "list" => self
                .work
                .lock()
                .text()
                .lines()
                .zip(1..)
                .map(|(line, number): (_, usize)| format!("{number:3}  {line}\n"))
                .collect(),
            "fixed" => self.stoppably(|work, options| {
                let relation = work.model()?.check(&options).relation(&names)?;
                Ok::<_, Error>(
                    if relation.is_rigid {
                        "Yes: they move as one body."
                    } else {
                        "No: they can move against each other."
                    }
                    .to_string(),
                )
            })?,
            "follows" => self.stoppably(|work, _| work.follows(rest))?,
            "save" => self.save(rest)?,
            "export" => {
                let path = PathBuf::from(rest.trim_matches('"'));
                let ending =
                    endings(std::slice::from_ref(&path), &crate::output::RESULT_ENDINGS)?[0];
                self.stoppably(|work, _| {
                    work.outcome()
                        .and_then(|outcome| save(&path, |out| outcome.write_as(ending, out)))
                })?;
                format!("wrote {}", path.display())
            }
            "view" => {
                let address = self
                    .address
                    .take()
                    .map_or_else(|| crate::view::serve(self.work.clone(), 0, None), Ok)?;
                crate::view::open_browser(&address);
                format!("The model is at {}", self.address.insert(address))
            }
            "help" => help(rest)?,
            _ => return self.edit(name, rest, pair()).unwrap_or_else(|| Err(misused())),
        };
        self.say(&text);
        Ok(())
    }

    /// The commands that change the text, and so are answered by where the model then stands.
    fn edit(
        &mut self,
        name: &str,
        rest: &str,
        pair: Result<(&str, &str), Error>,
    ) -> Option<Result<(), Error>> {
        let mut work = self.work.lock();
        let before = work.name().to_string();
        let outcome = match name {
            "set" => {
                pair.and_then(|(name, value)| work.set(name, value.trim_start_matches('=').trim()))
            }
            "replace" => pair.and_then(|(target, statement)| work.replace(target, statement)),
            "remove" => work.remove(rest),
            "undo" => work.undo(),
            "redo" => work.redo(),
            "load" => Source::open(rest.trim_matches('"')).and_then(|source| work.load(&source)),
            _ => return None,
        };
        if work.name() != before {
            self.left.insert(before, (std::mem::take(&mut self.saved), self.path.take()));
            (self.saved, self.path) = self.left.remove(work.name()).unwrap_or_default();
        }
        if name == "load" && outcome.is_ok() {
            (self.saved, self.path) = (work.text().into(), Some(work.name().into()));
        }
        Some(outcome)
    }

    fn drag(&self, (point, place): (&str, &str)) -> Option<Result<String, Error>> {
        let numbers = place
            .trim_start_matches("to")
            .split(['(', ')', ',', ' '])
            .filter(|own| !own.is_empty());
        let target = numbers.map(|own| own.parse().ok()).collect::<Option<Vec<f64>>>()?;
        Some(self.stoppably(|work, _| work.drag(point, &target).and_then(|()| work.values())))
    }

    fn save(&mut self, file: &str) -> Result<String, Error> {
        let named = (!file.is_empty()).then(|| PathBuf::from(file.trim_matches('"')));
        let path = named
            .or(self.path.clone())
            .ok_or_else(|| usage("this model has no file yet", "write `:save NAME.gcs`"))?;
        endings(std::slice::from_ref(&path), &["gcs"])?;
        let work = self.work.lock();
        let text = work.formatted().unwrap_or_else(|_| work.text().into());
        save(&path, |out| out.write_all(text.as_bytes()))?;
        if work.model().is_ok() && Source::new(path.to_string_lossy(), &text).compile().is_err() {
            warn("The files that it imports are not found from there.\n");
        }
        self.saved = work.text().into();
        Ok(format!("saved {}", self.path.insert(path).display()))
    }
}
