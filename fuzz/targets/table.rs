//! Any table gives an error, or one row for each design that reads back from its line.
#![no_main]

use gcs::{Designs, Map, Model, Options, RowFormat, Source, Sweep};
use std::sync::LazyLock;

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    Model::parse("param r = 1; param a = 0 deg; param G = (0, 0); var x; x = r + G.x").unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let table = Source::read("table", bytes).and_then(|own| Designs::table(&MODEL, &own));
    let Ok(designs) = table else { return };
    let mut options = Options::default();
    options.threads = 1;
    let sweep = Sweep::new(&MODEL, designs, &["x"], &options).unwrap();
    let (mut map, mut count) = (Map::new(&sweep).ok(), 0);
    for row in sweep.rows(0) {
        for format in [RowFormat::Csv, RowFormat::JsonLines] {
            let line = format.line(sweep.columns(), &row);
            assert!(line.matches('\n').count() == 1 && format.row(sweep.columns(), &line).is_some());
        }
        map.iter_mut().for_each(|map| map.add(&row));
        count += 1;
    }
    assert!(count == sweep.designs().count() && map.is_none_or(|map| map.to_svg().starts_with("<svg")));
});
