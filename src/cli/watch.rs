//! Ctrl-C, and progress on a terminal.

use gcs::Progress;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use signal_hook::{SigId, consts::SIGINT, flag, low_level};
use std::io::IsTerminal;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// The longest that an analysis runs which nobody has asked for.
pub const UNASKED: Duration = Duration::from_secs(10);

/// Set while there is unsaved work that a second Ctrl-C must not lose.
pub static KEEPS_RUNNING: AtomicBool = AtomicBool::new(false);

/// Runs a search. The first Ctrl-C cancels `progress`, and the second ends the process.
pub fn watched<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    let message = || {
        let (boxes, found) = (HumanCount(progress.boxes()), HumanCount(progress.solutions()));
        format!("{boxes} boxes searched, {found} solutions; Ctrl-C stops and keeps them")
    };
    showing(progress, Some(&message), work)
}

/// The same for any work, with its own line of progress or none.
pub fn showing<T>(
    progress: &Progress,
    message: Option<&(dyn Fn() -> String + Sync)>,
    work: impl FnOnce() -> T,
) -> T {
    static HANDLERS: Mutex<Vec<SigId>> = Mutex::new(vec![]);
    if let Ok(mut handlers) = HANDLERS.lock() {
        handlers.drain(..).for_each(|old| _ = low_level::unregister(old));
        // Without a handler Ctrl-C still ends the process.
        if !KEEPS_RUNNING.load(Relaxed) {
            handlers.extend(flag::register_conditional_shutdown(
                SIGINT,
                130,
                progress.cancel_flag(),
            ));
        }
        handlers.extend(flag::register(SIGINT, progress.cancel_flag()));
    }
    let Some(message) = message.filter(|_| std::io::stderr().is_terminal()) else { return work() };
    let (running, done) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.unwrap_or(ProgressStyle::default_spinner()));
            let mut pause = Duration::from_millis(500);
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                bar.set_message(message());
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
