//! A result, with its numbers as the bytes of arrays.

use pyo3::prelude::*;

#[pyclass(frozen)]
pub struct Outcome(pub gcs::Outcome);

fn packed<'a>(rows: impl IntoIterator<Item = &'a [f64]>) -> Vec<u8> {
    rows.into_iter().flatten().flat_map(|x| x.to_ne_bytes()).collect()
}

#[pymethods]
impl Outcome {
    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| gcs::Outcome::from_bytes(bytes)).map(Self).map_err(crate::raised)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn verdict(&self) -> (&str, bool, usize) {
        (self.0.status().name(), self.0.is_complete(), self.0.degrees_of_freedom())
    }

    fn names(&self) -> Vec<(&str, usize)> {
        self.0.names().collect()
    }

    fn proofs(&self) -> (Vec<bool>, Vec<f64>) {
        self.0.solutions().map(|own| (own.is_certified(), own.radius())).unzip()
    }

    /// A row of all values for each solution.
    fn solutions(&self) -> Vec<u8> {
        packed(self.0.solutions().flat_map(|own| own.values()).map(|own| own.1))
    }

    fn closed(&self) -> Vec<bool> {
        self.0.curves().map(|own| own.is_closed()).collect()
    }

    fn path(&self, curve: usize, name: &str, velocities: bool) -> Option<Vec<u8>> {
        let curve = self.0.curves().nth(curve)?;
        if velocities { curve.velocities(name) } else { curve.path(name) }.map(packed)
    }

    fn messages(&self) -> String {
        self.0.render_diagnostics(false)
    }

    fn render(&self, py: Python, ending: &str) -> PyResult<String> {
        let mut bytes = vec![];
        py.detach(|| self.0.write_as(ending, &mut bytes))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn save(&self, py: Python, path: std::path::PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(crate::raised)
    }
}
