//! The library's API as Python sees it. The package `gcs` wraps this in arrays and types.

mod options;
mod outcome;

use gcs::{Cell, Designs, Options, Share, Source, Sweep};
use options::options;
use outcome::Outcome;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

pyo3::import_exception!(gcs.diagnostics, Error);

fn raised(error: gcs::Error) -> PyErr {
    Error::new_err((error.render(false), error.to_json()))
}

/// Runs `work` without the GIL. A signal handler that raises, as that of Ctrl-C does, cancels it.
fn interruptible<T: Send>(
    py: Python,
    given: &Bound<PyDict>,
    work: impl FnOnce(&Options) -> Result<T, gcs::Error> + Send,
) -> PyResult<T> {
    const STACK: usize = 8 << 20;
    let options = &options(given)?;
    py.detach(|| {
        std::thread::scope(|scope| {
            let (sender, receiver) = channel();
            let thread = std::thread::Builder::new().stack_size(STACK);
            thread.spawn_scoped(scope, move || _ = sender.send(work(options)))?;
            loop {
                match receiver.recv_timeout(Duration::from_millis(50)) {
                    Ok(result) => return result.map_err(raised),
                    // The scope passes the panic on.
                    Err(RecvTimeoutError::Disconnected) => return Err(Error::new_err(("", "{}"))),
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                        .inspect_err(|_| options.progress.cancel())?,
                }
            }
        })
    })
}

fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

#[pyclass(frozen)]
struct Model(gcs::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn parse(py: Python, text: &str, name: &str) -> PyResult<Self> {
        py.detach(|| Source::new(name, text).compile()).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn open(py: Python, path: std::path::PathBuf) -> PyResult<Self> {
        py.detach(|| Source::open(path)?.compile()).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| gcs::Model::from_bytes(bytes)).map(Self).map_err(raised)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn parameters(&self) -> Vec<(&str, &[f64])> {
        self.0.parameters().collect()
    }

    fn set(
        &self,
        py: Python,
        texts: Vec<(String, String)>,
        numbers: Vec<(String, Vec<f64>)>,
    ) -> PyResult<Self> {
        let mut source = self.0.source().clone();
        for (name, value) in numbers {
            source = source.set(&name, self.0.spelling(&name, &value));
        }
        let source = texts.into_iter().fold(source, |source, (name, text)| source.set(name, text));
        py.detach(|| source.compile()).map(Self).map_err(raised)
    }

    fn solve(&self, py: Python, given: &Bound<PyDict>) -> PyResult<Outcome> {
        interruptible(py, given, |own| self.0.accepts(own).map(|()| Outcome(self.0.solve(own))))
    }

    /// As JSON, as text and as SVG.
    fn check(
        &self,
        py: Python,
        about: Vec<String>,
        given: &Bound<PyDict>,
    ) -> PyResult<[String; 3]> {
        interruptible(py, given, |options| {
            let mut own = self.0.check(options);
            own.ask_about(&borrowed(&about))?;
            Ok([own.to_json(), format!("{}{own}", own.render_diagnostics(false)), own.to_svg()])
        })
    }

    /// As JSON, as text and as Graphviz.
    fn plan(&self, py: Python, given: &Bound<PyDict>) -> PyResult<[String; 3]> {
        let forms = |own: gcs::Steps| [own.to_json(), own.to_string(), own.to_dot()];
        interruptible(py, given, |options| Ok(forms(self.0.plan(options))))
    }

    fn plan_svg(&self, py: Python, given: &Bound<PyDict>) -> PyResult<String> {
        interruptible(py, given, |options| Ok(self.0.plan(options).to_svg()))
    }

    fn shares(&self, py: Python, wanted: usize, given: &Bound<PyDict>) -> PyResult<usize> {
        interruptible(py, given, |own| self.0.accepts(own).map(|()| self.0.shares(own, wanted)))
    }

    fn solve_share(
        &self,
        py: Python,
        index: usize,
        count: usize,
        given: &Bound<PyDict>,
    ) -> PyResult<Vec<u8>> {
        interruptible(py, given, |own| Ok(self.0.solve_share(own, index, count)?.to_bytes()))
    }

    fn merge(&self, py: Python, shares: Vec<Vec<u8>>, given: &Bound<PyDict>) -> PyResult<Outcome> {
        interruptible(py, given, |options| {
            let shares = shares.iter().map(|own| Share::from_bytes(own));
            self.0.merge(options, shares.collect::<Result<_, _>>()?).map(Outcome)
        })
    }

    /// The cells of each column.
    fn sweep<'py>(
        &self,
        py: Python<'py>,
        names: Vec<String>,
        designs: Vec<f64>,
        values: Vec<String>,
        given: &Bound<PyDict>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (titles, rows) = interruptible(py, given, |options| {
            let designs = Designs::list(&self.0, &borrowed(&names), designs)?;
            let sweep = Sweep::new(&self.0, designs, &borrowed(&values), options)?;
            Ok((sweep.columns().to_vec(), sweep.rows(0).collect::<Vec<_>>()))
        })?;
        let cell = |cell: &Cell| match cell {
            Cell::Empty => Ok(py.None()),
            Cell::Count(count) => count.into_py_any(py),
            Cell::Number(x) => x.into_py_any(py),
            Cell::Flag(flag) => flag.into_py_any(py),
            Cell::Text(text) => text.into_py_any(py),
        };
        let columns = PyDict::new(py);
        for (at, title) in titles.iter().enumerate() {
            columns.set_item(
                title,
                rows.iter().map(|row| cell(&row[at])).collect::<PyResult<Vec<_>>>()?,
            )?;
        }
        Ok(columns)
    }
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Model>()?;
    module.add_class::<Outcome>()
}
