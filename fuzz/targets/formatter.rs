//! Formatting twice changes nothing more, and a model still compiles afterwards.
#![no_main]

use gcs::Workspace;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A quoted name would read a file.
    let before = Workspace::new("input", &text.replace('"', ""));
    let Ok(once) = before.formatted() else { return };
    let after = Workspace::new("input", &once);
    assert_eq!(after.formatted().unwrap(), once);
    assert_eq!(before.model().is_ok(), after.model().is_ok());
});
