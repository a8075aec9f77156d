//! Keyword arguments to [`Options`].

use gcs::{Options, Planner};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::time::Duration;

fn positive(name: &str, value: &Bound<PyAny>) -> PyResult<f64> {
    let wrong = || PyValueError::new_err(format!("`{name}` must be a positive number"));
    Some(value.extract::<f64>()?).filter(|x| x.is_normal() && *x > 0.0).ok_or_else(wrong)
}

fn planner(name: &str) -> PyResult<Planner> {
    match name {
        "matching" => Ok(Planner::Matching),
        "triangles" => Ok(Planner::Triangles),
        "flow" => Ok(Planner::Flow),
        "frontier" => Ok(Planner::Frontier),
        _ => Err(PyValueError::new_err("`planner` is matching, triangles, flow or frontier")),
    }
}

/// `None` keeps the default.
pub fn options(given: &Bound<PyDict>) -> PyResult<Options> {
    let mut own = Options::default();
    for (name, value) in given.iter().filter(|entry| !entry.1.is_none()) {
        match name.to_string().as_str() {
            "limit" => own.limit = positive("limit", &value)?.ceil() as usize,
            "timeout" => {
                own.timeout = Duration::try_from_secs_f64(positive("timeout", &value)?).ok()
            }
            "threads" => own.threads = value.extract::<usize>()?.min(1024),
            "simd" => own.simd = value.extract()?,
            "decompose" => own.decompose = value.extract()?,
            "planner" => own.planner = planner(&value.extract::<String>()?)?,
            "keys" => own.keys = value.extract()?,
            "sketch" => own.sketch = value.extract()?,
            "digits" => own.digits = value.extract()?,
            "exact" => own.exact = value.extract()?,
            "tolerance" => own.tolerance = Some(positive("tolerance", &value)?),
            "drive" => own.drive = value.extract()?,
            "steps" => own.steps = value.extract::<usize>()?.min(100_000),
            other => return Err(PyTypeError::new_err(format!("there is no option `{other}`"))),
        }
    }
    Ok(own)
}
