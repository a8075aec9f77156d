//! Line editing: completion, colours, entries of several lines, and history.

use super::commands::COMMANDS;
use crate::view::Shared;
use gcs::Word;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor};
use std::borrow::Cow;
use std::path::PathBuf;

pub struct Typing(Shared);

pub fn editor(work: Shared) -> rustyline::Result<Editor<Typing, DefaultHistory>> {
    let mut editor = Editor::with_config(
        Config::builder().completion_type(CompletionType::List).max_history_size(2000)?.build(),
    )?;
    editor.set_helper(Some(Typing(work)));
    Ok(editor)
}

pub fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("gcs");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

/// Two empty lines end even an entry with a bracket open, so that a typing mistake is no trap.
pub fn goes_on(entry: &str) -> bool {
    !entry.trim_start().starts_with(':') && gcs::is_unfinished(entry) && !entry.ends_with("\n\n")
}

impl rustyline::Helper for Typing {}

impl rustyline::hint::Hinter for Typing {
    type Hint = String;
}

impl Validator for Typing {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if goes_on(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Completer for Typing {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        context: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        if [":load ", ":save ", ":export "].iter().any(|command| line[..at].starts_with(command)) {
            return FilenameCompleter::new().complete(line, at, context);
        }
        let start = line[..at].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let work = self.0.lock();
        let names: Vec<&str> = match &line[..start] {
            ":" => COMMANDS.iter().map(|own| own.0).chain(["quit"]).collect(),
            _ => work.names().into_iter().chain(gcs::library_names()).collect(),
        };
        let fitting = names.into_iter().filter(|name| name.starts_with(&line[start..at]));
        Ok((
            start,
            fitting.map(|name| Pair { display: name.into(), replacement: name.into() }).collect(),
        ))
    }
}

impl Highlighter for Typing {
    fn highlight<'l>(&self, line: &'l str, _at: usize) -> Cow<'l, str> {
        let (mut text, mut done) = (String::new(), 0);
        for (word, range) in gcs::words(line).into_iter().filter(|_| crate::output::colour()) {
            let code = match word {
                Word::Keyword => "1;35",
                Word::Number => "36",
                Word::Text => "32",
                Word::Comment => "2",
                _ => continue,
            };
            text +=
                &format!("{}\x1b[{code}m{}\x1b[0m", &line[done..range.start], &line[range.clone()]);
            done = range.end;
        }
        (text + &line[done..]).into()
    }

    fn highlight_char(&self, _line: &str, _at: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
