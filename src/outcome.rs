//! The public face of a result.

use crate::diagnose::diagnose;
use crate::diagnostic::Diagnostic;
use crate::model::{Model, Options};
use crate::plan::{Part, Route};
use crate::report::check::Check;
use crate::report::{self, Findings, Row};
use crate::solve::{self, Control, follow};
use std::cell::OnceCell;
use std::time::{Duration, Instant};

pub use crate::report::Status;

/// The longest that a solve spends on saying why it found no solution, or too many.
const EXPLAINING: Duration = Duration::from_secs(10);

/// What solving a model found. `Display` gives the table that `gcs solve` prints.
pub struct Outcome {
    model: Model,
    findings: Findings,
    /// If the result needed explaining.
    diagnosis: Option<crate::diagnose::Findings>,
}

/// One solution.
#[derive(Clone, Copy)]
pub struct Solution<'a> {
    findings: &'a Findings,
    row: &'a Row,
}

impl Outcome {
    pub(crate) fn new(
        model: &Model,
        route: &Route,
        options: &Options,
        control: &Control,
        planning: Duration,
    ) -> Self {
        let began = Instant::now();
        let compiled = &model.compiled;
        let drive = options.drive.as_ref().and_then(|name| model.drive(name, options.steps).ok());
        let (system, plan) = (&compiled.system, route.direct());
        let diagnosis = OnceCell::new();
        let diagnosed = |known: Option<&[f64]>| {
            diagnosis.get_or_init(|| diagnose(system, known, false, &control.within(EXPLAINING)))
        };
        let freedom = |known: Option<&[f64]>| {
            let own =
                Some(diagnosed(known)).filter(|own| own.solved && own.conflicts.is_empty())?;
            Some(
                own.structure.freedom + if system.placed > 0 { 0 } else { own.structure.placement },
            )
        };
        let request = solve::Request {
            bare: false,
            limit: options.limit,
            tolerance: options.tolerance,
            drive,
            freedom: &freedom,
        };
        let mut answer = match model.follows_sketch(options) {
            true => follow::solve(system, plan, &request, control),
            false => {
                let by_parts = route.parts.as_ref().and_then(|own| {
                    solve::parts::solve(system, own, &route.plan, &request, control)
                });
                by_parts.unwrap_or_else(|| solve::solve(system, plan, &request, control))
            }
        };
        let digits = options.digits.map(|digits| digits.clamp(1, crate::limits::SHOWN_DIGITS));
        if digits.is_some() || options.exact {
            let bits = digits.map(|digits| (10 * digits / 3 + 100) as u32);
            let sharp = |point: &solve::Point| {
                let wanted = point.certified && !control.should_stop();
                if wanted {
                    follow::sharpen(system, plan, point, bits, options.exact, control)
                } else {
                    follow::Sharp::default()
                }
            };
            answer.isolated.sharp = answer.isolated.points.iter().map(sharp).collect();
        }
        let sharp = std::mem::take(&mut answer.isolated.sharp);
        let (boxes, known) = (control.progress.boxes(), answer.any_solution());
        let loose = answer.freedom > 0 && answer.motion.is_none();
        let spare = plan.steps.iter().any(|step| step.part == Part::Overdetermined);
        let mut findings = Findings::new(system, &compiled.sources, answer);
        findings.add_digits(system, &sharp, digits, options.exact);
        let solving = began.elapsed();
        let refuted = findings.status == Status::NoSolution;
        if (refuted || known.is_some() && spare || diagnosis.get().is_some())
            && !control.should_stop()
        {
            let check =
                Check { system, sources: &compiled.sources, findings: diagnosed(known.as_deref()) };
            // What the solver has shown outranks what floats suggest.
            let fits = |own: &Diagnostic| {
                if own.code == "conflict" {
                    known.is_none()
                } else {
                    known.is_some() && check.findings.solved
                }
            };
            let faults = check.faults().into_iter().filter(fits);
            findings
                .diagnostics
                .extend(faults.chain(check.freedom().filter(|_| loose && known.is_some())));
        }
        let misnamed = options.drive.as_ref().and_then(|name| model.drive(name, 1).err());
        findings.diagnostics.extend(
            misnamed.map(|error| Diagnostic { severity: crate::Severity::Warning, ..*error }),
        );
        findings.unit = compiled.unit.clone();
        findings.seconds = [model.compile_time, planning, solving].map(|time| time.as_secs_f64());
        findings.boxes = boxes;
        Self { model: model.clone(), findings, diagnosis: diagnosis.into_inner() }
    }

    /// Solved, proved to have no solution, or incomplete.
    pub fn status(&self) -> Status {
        self.findings.status
    }

    /// Whether it is proved that there are no solutions but those listed.
    pub fn is_complete(&self) -> bool {
        self.findings.complete
    }

    /// The dimension of the solution set, after placing.
    pub fn degrees_of_freedom(&self) -> usize {
        self.findings.freedom
    }

    /// The isolated solutions, in an order that depends on the model alone.
    pub fn solutions(&self) -> impl ExactSizeIterator<Item = Solution<'_>> {
        self.findings.solutions.iter().map(|row| Solution { findings: &self.findings, row })
    }

    /// The solution curves of a model with one degree of freedom.
    pub fn curves(&self) -> impl ExactSizeIterator<Item = Curve<'_>> {
        self.findings.curves.iter().map(|trail| Curve { findings: &self.findings, trail })
    }

    /// A line for each vertex of each curve, and for each isolated solution.
    pub fn to_csv(&self) -> String {
        report::motion::csv(&self.findings)
    }

    /// Warnings and notes.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.findings.diagnostics
    }

    /// The warnings and notes, with their source lines underlined.
    pub fn render_diagnostics(&self, colour: bool) -> String {
        report::messages::render(self.diagnostics(), &self.model.compiled.sources, colour)
    }

    /// Writes what `gcs solve --json` prints.
    pub fn write_json(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        report::json::write(&self.findings, &self.model.compiled.sources, out)
    }

    /// A picture of each solution, and an animation of each curve.
    pub fn to_svg(&self) -> String {
        self.picture().svg(None)
    }

    /// A page that plays and browses the results, with no server.
    pub fn to_html(&self) -> String {
        report::page::html(&self.page_state())
    }

    pub(crate) fn page_state(&self) -> serde_json::Value {
        report::page::state(&self.model.compiled, &self.findings, self.diagnosis.as_ref())
    }

    /// The unknowns of each solution that kept them, then of one point of each curve.
    pub(crate) fn poses(&self) -> Vec<&[f64]> {
        let count = self.model.compiled.system.unknowns.len();
        let solutions = self
            .findings
            .solutions
            .iter()
            .map(|row| &row.unknowns[..])
            .take_while(|own| own.len() == count);
        solutions
            .chain(self.findings.curves.iter().filter_map(|own| Some(&own.unknowns.first()?[..])))
            .collect()
    }

    /// A still picture, at twice the size of the SVG.
    #[cfg(feature = "raster")]
    pub fn write_png(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        report::picture::raster::png(self.picture(), out)
    }

    /// The animation, as a GIF.
    #[cfg(feature = "raster")]
    pub fn write_gif(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        report::picture::raster::gif(self.picture(), out)
    }

    fn picture(&self) -> report::picture::Picture<'_> {
        report::picture::Picture::new(&self.model.compiled.system, &self.findings)
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&report::table::text(&self.findings))
    }
}

impl<'a> Solution<'a> {
    /// The number, the angle in degrees, or the coordinates with this name: `"A"`, `"C.radius"`.
    pub fn get(&self, name: &str) -> Option<&'a [f64]> {
        self.values().find(|value| value.0 == name).map(|value| value.1)
    }

    /// Every name with its value, in the order of the model.
    pub fn values(&self) -> impl Iterator<Item = (&'a str, &'a [f64])> + use<'a> {
        let values = &self.row.values;
        self.findings
            .columns
            .iter()
            .map(|column| (column.name.as_str(), &values[column.places.clone()]))
    }

    /// With [`Options::digits`], the decimals of a value. Each is off by less than its last place.
    pub fn digits(&self, name: &str) -> Option<&'a [String]> {
        self.row
            .digits
            .get(self.findings.columns.iter().find(|column| column.name == name)?.places.clone())
    }

    /// With [`Options::exact`], each coordinate as a fraction such as `9/5`, if it is proved to be one.
    pub fn exact(&self, name: &str) -> Option<&'a [Option<String>]> {
        self.row
            .exact
            .get(self.findings.columns.iter().find(|column| column.name == name)?.places.clone())
    }

    /// Whether it is proved that exactly one solution lies within [`Solution::radius`].
    pub fn is_certified(&self) -> bool {
        self.row.certified
    }

    /// How far any value may be from the true one.
    pub fn radius(&self) -> f64 {
        self.row.radius
    }
}

/// One solution curve, as a polyline whose vertices are solutions.
#[derive(Clone, Copy)]
pub struct Curve<'a> {
    findings: &'a Findings,
    trail: &'a report::motion::Trail,
}

impl<'a> Curve<'a> {
    /// Whether the last vertex joins the first.
    pub fn is_closed(&self) -> bool {
        self.trail.closed
    }

    /// The value with this name at each vertex.
    pub fn path(&self, name: &str) -> Option<Vec<&'a [f64]>> {
        let column = self.findings.columns.iter().find(|column| column.name == name)?;
        Some(self.trail.points.iter().map(|point| &point[column.places.clone()]).collect())
    }
}
