//! Scripts for the command's own REPL, with a user who soon presses Ctrl-C.
#![no_main]
#![allow(dead_code)]

#[path = "../../src/cli/output.rs"]
mod output;
#[path = "../../src/cli/repl/mod.rs"]
mod repl;
#[path = "../../src/cli/view.rs"]
mod view;

mod arguments {
    #[derive(Default)]
    pub struct Repl {
        pub file: Option<std::path::PathBuf>,
        pub settings: Vec<(String, String)>,
        pub json: bool,
    }
}

mod watch {
    use std::sync::{atomic::AtomicBool, mpsc};
    use std::time::Duration;

    pub const UNASKED: Duration = Duration::from_millis(30);
    pub static KEEPS_RUNNING: AtomicBool = AtomicBool::new(false);

    pub fn watched<T>(progress: &gcs::Progress, work: impl FnOnce() -> T) -> T {
        let (progress, (_running, done)) = (progress.clone(), mpsc::channel::<()>());
        std::thread::spawn(move || {
            if done.recv_timeout(UNASKED) == Err(mpsc::RecvTimeoutError::Timeout) {
                progress.cancel();
            }
        });
        work()
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // These would touch files or open a port.
    if ![":sa", ":e", ":lo", ":v", "\""].iter().any(|own| text.contains(own)) {
        _ = repl::Session::new(&Default::default()).unwrap().script(text);
    }
});
