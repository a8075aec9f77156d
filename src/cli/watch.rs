//! Ctrl-C, and progress on a terminal.

use gcs::Progress;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Runs `work`. The first Ctrl-C cancels `progress`, and the second ends the process.
pub fn watched<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    let handle = progress.clone();
    // Without a handler Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if handle.is_cancelled() { std::process::exit(130) } else { handle.cancel() }
    });
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (running, done) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.unwrap_or(ProgressStyle::default_spinner()));
            let mut pause = Duration::from_millis(500);
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let (boxes, found) =
                    (HumanCount(progress.boxes()), HumanCount(progress.solutions()));
                bar.set_message(format!(
                    "{boxes} boxes searched, {found} solutions; Ctrl-C stops and keeps them"
                ));
                bar.tick();
                pause = Duration::from_millis(100);
            }
            bar.finish_and_clear();
        });
        let result = work();
        drop(running);
        result
    })
}
