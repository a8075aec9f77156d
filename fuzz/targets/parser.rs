//! Any bytes, through the decoder, the lexer and the grammar.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = gcs::Source::read("input", bytes) else { return };
    gcs::is_unfinished(source.text());
    assert!(gcs::words(source.text()).into_iter().all(|own| source.text().get(own.1).is_some()));
    // In a `def` that is never called, it is parsed and not run.
    let text = format!("def unused() {{\n{}\n}}", source.text().replace("import", "draw"));
    if let Err(error) = gcs::Model::parse(&text) {
        assert!(!error.render(false).is_empty());
    }
});
