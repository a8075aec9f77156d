//! Any text, to a plan or to messages.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A quoted name would read a file.
    match gcs::Model::parse(&text.replace('"', "")) {
        Ok(model) => assert!(model.plan(&gcs::Options::default()).to_json().starts_with('{')),
        Err(error) => assert!(!error.render(false).is_empty() && error.to_json().starts_with('{')),
    }
});
