//! A result, and the ways to write it.

use std::sync::Arc;

use num_bigint::BigInt;
use pyo3::prelude::*;
use semimark::{Error, bridge};

use crate::worker;

#[pyclass(frozen, from_py_object, module = "semimark._engine")]
#[derive(Clone)]
pub struct Value(pub Arc<semimark::Value>);

impl From<semimark::Value> for Value {
    fn from(value: semimark::Value) -> Self {
        Value(Arc::new(value))
    }
}

impl Value {
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&semimark::Value) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let value = self.0.clone();
        worker::run(py, move || work(&value))
    }

    /// Even writing a formula out may take long, and a deep stack.
    fn read<T: Send + 'static>(
        &self,
        py: Python<'_>,
        part: fn(&semimark::Value) -> T,
    ) -> PyResult<T> {
        self.with(py, move |value| Ok(part(value)))
    }
}

#[pymethods]
impl Value {
    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: Vec<u8>) -> PyResult<Self> {
        worker::run(py, move || bridge::value_from_bytes(&data).map(Value::from))
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.with(py, bridge::value_to_bytes)
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.read(py, ToString::to_string)
    }

    fn one_line(&self, py: Python<'_>) -> PyResult<String> {
        self.read(py, bridge::one_line)
    }

    fn exact(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.read(py, semimark::Value::exact)
    }

    fn latex(&self, py: Python<'_>) -> PyResult<String> {
        self.read(py, semimark::Value::latex)
    }

    fn latex_display(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.read(py, bridge::latex_display)
    }

    fn sympy(&self, py: Python<'_>) -> PyResult<String> {
        self.read(py, semimark::Value::sympy)
    }

    fn symbols(&self) -> Vec<String> {
        self.0.symbols()
    }

    fn conditions(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.read(py, semimark::Value::conditions)
    }

    fn error_estimate(&self) -> Option<f64> {
        self.0.error_estimate()
    }

    fn ratio(&self) -> Option<(BigInt, BigInt)> {
        self.0.to_rational().map(|fraction| fraction.into_raw())
    }

    fn decimal(&self, py: Python<'_>, digits: Option<u32>) -> PyResult<Option<String>> {
        self.with(py, move |value| match digits {
            Some(digits) => bridge::decimal(value, digits),
            None => Ok(value.decimal()),
        })
    }

    fn substitute(&self, py: Python<'_>, values: Vec<(String, Value)>) -> PyResult<Self> {
        self.with(py, move |value| {
            let values: Vec<_> = values.iter().map(|(name, x)| (name.as_str(), &*x.0)).collect();
            bridge::substitute(value, &values).map(Value::from)
        })
    }

    /// Points and results are native doubles, as `array` and NumPy hold them.
    fn evaluate(&self, py: Python<'_>, symbols: Vec<String>, points: Vec<u8>) -> PyResult<Vec<u8>> {
        self.with(py, move |value| {
            let symbols: Vec<&str> = symbols.iter().map(String::as_str).collect();
            let points: Vec<f64> =
                points.as_chunks().0.iter().map(|x| f64::from_ne_bytes(*x)).collect();
            Ok(value.evaluate(&symbols, &points)?.into_iter().flat_map(f64::to_ne_bytes).collect())
        })
    }
}
