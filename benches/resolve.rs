//! The time of one re-solve in the library, after a `param` has changed. Prints a Markdown table.

use gcs::{Error, Model, Options};
use std::hint::black_box;
use std::time::Instant;

const PARALLELOGRAM: &str = "param diagonal = 2.5
point A near (-1.4, 0.8); point B near (0.6, 0.8)
bar (-1, 0)--A = 0.9; bar (1, 0)--A = diagonal; bar (1, 0)--B = 0.9; bar A--B = 2";

fn main() -> Result<(), Error> {
    const TURNS: u32 = 200_000;
    let mut live = Model::parse(PARALLELOGRAM)?.live(&Options::default())?;
    let began = Instant::now();
    for turn in 0..TURNS {
        live.set("diagonal", black_box(&[2.0 + f64::from(turn % 50) / 100.0]))?;
    }
    let following = began.elapsed() / TURNS;
    let began = Instant::now();
    for _ in 0..TURNS / 100 {
        black_box(live.outcome());
    }
    println!("| Re-solve | With its proof and a look for other solutions |\n|---|---|");
    println!("| {following:.2?} | {:.0?} |", began.elapsed() / (TURNS / 100));
    Ok(())
}
