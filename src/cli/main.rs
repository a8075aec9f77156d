//! The `gcs` command. It uses only the library's public API.

mod arguments;
mod format;
mod journal;
mod lsp;
mod output;
mod repl;
mod sweep;
mod view;
mod watch;

use arguments::{Arguments, Command, Format, Input};
use clap::{CommandFactory, Parser};
use gcs::{Diagnostic, Error, Model, Options, Peer, Severity, Source};
use output::{RESULT_ENDINGS, WRONG, colour, endings, exit_status, print, save, warn};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    let json = std::env::args_os().any(|argument| argument == "--json");
    let outcome = match Arguments::try_parse() {
        Ok(arguments) => {
            run(arguments.command.unwrap_or_else(|| Command::Repl(Default::default())))
        }
        Err(error) if json && error.use_stderr() => {
            let text = error.to_string();
            let message =
                text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            Err(Diagnostic::new(Severity::Error, "usage", message).help("see `gcs --help`").into())
        }
        Err(error) => error.exit(),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| {
        if !json || print(|out| out.write_all(error.to_json().as_bytes())).is_err() {
            warn(&error.render(colour()));
        }
        WRONG
    }))
}

fn run(command: Command) -> Result<u8, Error> {
    match command {
        Command::Solve(arguments) => solve(&arguments),
        Command::Check(arguments) => check(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
        Command::Plan(arguments) => plan(&arguments).map(|()| 0),
        Command::Export(arguments) => export(&arguments).map(|()| 0),
        Command::Repl(arguments) => repl::run(&arguments),
        Command::View(arguments) => view(arguments).map(|()| 0),
        Command::Fmt(arguments) => Ok(format::run(&arguments)),
        Command::Lsp { .. } => Ok(lsp::run()),
        Command::Completions { shell } => {
            let mut script = vec![];
            clap_complete::generate(shell, &mut Arguments::command(), "gcs", &mut script);
            print(|out| out.write_all(&script)).map(|()| 0)
        }
    }
}

fn read(path: &std::path::Path) -> Result<Source, Error> {
    if path.as_os_str() == "-" {
        Source::read("<stdin>", std::io::stdin())
    } else {
        Source::open(path)
    }
}

fn load(input: &Input) -> Result<Model, Error> {
    input
        .settings
        .iter()
        .fold(read(&input.file)?, |source, (name, value)| source.set(name, value))
        .compile()
}

fn view(arguments::View { file, settings, port, output }: arguments::View) -> Result<(), Error> {
    let source = Source::open(&file)?;
    let mut work = gcs::Workspace::new(source.name(), source.text());
    settings.iter().try_for_each(|(name, value)| work.set(name, value))?;
    if let Some(path) = output {
        endings(std::slice::from_ref(&path), &["html"])?;
        let outcome = work.solve(&Options::default())?;
        return save(&path, |out| outcome.write_as("html", out));
    }
    let followed = view::Followed { path: file, text: source.text().to_string().into(), settings };
    let address = view::serve(view::Shared::new(work), port, Some(followed))?;
    print(|out| writeln!(out, "The model is at {address} until Ctrl-C."))?;
    view::open_browser(&address);
    loop {
        std::thread::park();
    }
}

fn solve(arguments: &arguments::Solve) -> Result<u8, Error> {
    let endings = endings(&arguments.output, &RESULT_ENDINGS)?;
    let model = load(&arguments.input)?;
    let mut options = Options::default();
    options.limit = usize::try_from(arguments.limit).unwrap_or(usize::MAX);
    options.timeout = arguments.timeout;
    options.simd = !arguments.no_simd;
    options.threads = arguments.threads.map_or(0, usize::from);
    options.decompose = !arguments.no_decompose;
    options.planner = arguments.planner.map(Into::into).unwrap_or_default();
    (options.tolerance, options.drive, options.steps) =
        (arguments.tol, arguments.drive.clone(), arguments.steps as usize);
    options.sketch = (arguments.all || arguments.sketch).then_some(arguments.sketch);
    (options.keys, options.digits, options.exact) =
        (!arguments.no_keys, arguments.digits.map(usize::from), arguments.exact);
    model.accepts(&options)?;
    let outcome = watch::watched(&options.progress, || model.solve(&options));
    let write = |out: &mut dyn Write, ending: &str| outcome.write_as(ending, out);
    let status = exit_status(outcome.status());
    let messages = || outcome.render_diagnostics(colour());
    deliver(&arguments.input, arguments.output.iter().zip(endings), messages, write, status)
}

/// Prints a result and saves it. The answer is printed even if a file cannot be written.
fn deliver<'a>(
    input: &Input,
    mut files: impl Iterator<Item = (&'a PathBuf, &'a str)>,
    messages: impl FnOnce() -> String,
    write: impl Fn(&mut dyn Write, &str) -> std::io::Result<()>,
    status: u8,
) -> Result<u8, Error> {
    let saved = files.try_for_each(|(path, ending)| save(path, |out| write(out, ending)));
    if !input.json {
        warn(&messages());
    }
    print(|out| write(out, if input.json { "json" } else { "txt" }))?;
    Ok(saved.map_or_else(
        |error| {
            warn(&error.render(colour()));
            WRONG
        },
        |()| status,
    ))
}

fn check(arguments: &arguments::Check) -> Result<u8, Error> {
    let endings = endings(&arguments.output, &["svg", "json", "txt"])?;
    let model = load(&arguments.input)?;
    let mut options = Options::default();
    options.timeout = arguments.timeout;
    let mut diagnosis = watch::watched(&options.progress, || model.check(&options));
    diagnosis.ask_about(&arguments.about.iter().map(|name| name.trim()).collect::<Vec<_>>())?;
    let write = |out: &mut dyn Write, ending: &str| match ending {
        "json" => out.write_all(diagnosis.to_json().as_bytes()),
        "svg" => out.write_all(diagnosis.to_svg().as_bytes()),
        _ => write!(out, "{diagnosis}"),
    };
    let status = diagnosis.is_consistent().map_or(3, |consistent| u8::from(!consistent));
    let messages = || diagnosis.render_diagnostics(colour());
    deliver(&arguments.input, arguments.output.iter().zip(endings), messages, write, status)
}

fn plan(arguments: &arguments::Plan) -> Result<(), Error> {
    let endings = endings(&arguments.output, &["svg", "dot", "gv", "json", "txt"])?;
    let mut options = Options::default();
    options.decompose = !arguments.no_decompose;
    options.planner = arguments.planner.map(Into::into).unwrap_or_default();
    let steps = load(&arguments.input)?.plan(&options);
    let write = |out: &mut dyn Write, ending: &str| match ending {
        "json" => out.write_all(steps.to_json().as_bytes()),
        "svg" => out.write_all(steps.to_svg().as_bytes()),
        "dot" | "gv" => out.write_all(steps.to_dot().as_bytes()),
        _ => write!(out, "{steps}"),
    };
    arguments
        .output
        .iter()
        .zip(endings)
        .try_for_each(|(path, ending)| save(path, |out| write(out, ending)))?;
    let ending = match (arguments.input.json, arguments.dot) {
        (true, _) => "json",
        (_, true) => "dot",
        _ => "txt",
    };
    print(|out| write(out, ending))
}

fn export(arguments: &arguments::Export) -> Result<(), Error> {
    let text = load(&arguments.input)?.export(match arguments.to {
        Format::Minibex => Peer::Minibex,
        Format::Phc => Peer::Phc,
        Format::Msolve => Peer::Msolve,
    })?;
    if let Some(path) = &arguments.output {
        save(path, |out| out.write_all(text.as_bytes()))?;
    }
    match (arguments.input.json, &arguments.output) {
        (true, _) => print(|out| {
            writeln!(out, "{}", serde_json::json!({"format": 1, "text": text, "diagnostics": []}))
        }),
        (false, None) => print(|out| out.write_all(text.as_bytes())),
        (false, Some(_)) => Ok(()),
    }
}
