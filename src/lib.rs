//! A language for geometric constraints, and a solver that finds every solution, with proof.
//!
//! ```
//! let model = gcs::Model::parse(
//!     "point A
//!      bar (0, 0)--A = 3
//!      bar (5, 0)--A = 4",
//! )?;
//! let outcome = model.solve(&gcs::Options::default());
//! assert!(outcome.is_complete());
//! assert_eq!(outcome.solutions().len(), 2);
//! for solution in outcome.solutions() {
//!     let a = solution.get("A").unwrap();
//!     assert!(solution.is_certified());
//!     assert!((a[0] - 1.8).abs() <= 1e-14 && (a[1].abs() - 2.4).abs() <= 1e-14);
//! }
//! # Ok::<(), gcs::Error>(())
//! ```

mod compile;
mod diagnose;
mod diagnosis;
mod diagnostic;
mod error;
mod files;
mod limits;
mod live;
mod math;
mod model;
mod outcome;
mod plan;
mod report;
mod run;
mod share;
mod solve;
mod source;
mod stored;
mod sweep;
mod syntax;
mod system;
mod tuning;
mod witness;
mod workspace;

pub use diagnosis::{Dependence, Diagnosis, Relation};
pub use diagnostic::{Diagnostic, Place, Severity};
pub use error::Error;
pub use live::Live;
pub use model::{Model, Options, Source, Steps};
pub use outcome::{Curve, Outcome, Solution, Status};
pub use plan::Planner;
pub use report::export::Peer;
pub use share::Share;
pub use solve::Progress;
pub use sweep::{Cell, Designs, Map, RowFormat, Sweep};
pub use workspace::{Standing, Workspace, library_help, library_names};

// For this project's own front ends. What is hidden from the documentation may change.
#[doc(hidden)]
pub use {
    files::save,
    syntax::{Word, is_unfinished, words},
};

#[cfg(doctest)]
#[doc = include_str!("../docs/sketches.md")]
struct SketchesPage;
