//! Digits, limits, and values given from outside.

use std::collections::BTreeMap;
use std::time::Duration;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use semimark::Limit;

const LIMITS: [(&str, Limit); 6] = [
    ("max_degree", Limit::Degree),
    ("max_terms", Limit::Terms),
    ("max_integer_digits", Limit::IntegerDigits),
    ("max_states", Limit::States),
    ("max_steps", Limit::Steps),
    ("max_precision", Limit::Precision),
];

#[pyclass(frozen, module = "semimark._engine")]
pub struct Options(pub semimark::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(
        digits: Option<u32>,
        until: Option<String>,
        timeout: Option<f64>,
        limits: BTreeMap<String, u64>,
        overrides: Vec<(String, Option<String>)>,
    ) -> PyResult<Self> {
        let mut options = semimark::Options::new();
        if let Some(digits) = digits {
            options = options.digits(digits);
        }
        if let Some(time) = until {
            options = options.until(&time);
        }
        // A time too long for a duration is no limit.
        if let Some(Ok(timeout)) = timeout.map(Duration::try_from_secs_f64) {
            options = options.timeout(timeout);
        }
        for (name, bound) in limits {
            let unknown = || PyTypeError::new_err(format!("there is no limit '{name}'"));
            let (_, limit) = LIMITS.iter().find(|(own, _)| *own == name).ok_or_else(unknown)?;
            options = options.limit(*limit, bound);
        }
        Ok(Options(overrides.into_iter().fold(options, |options, (symbol, value)| match value {
            Some(value) => options.set(&symbol, &value),
            None => options.symbolic(&symbol),
        })))
    }
}
