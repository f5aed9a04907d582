//! Floats of a formula, only where it holds.

use semimark_laplace::Assumptions;
use semimark_laplace::atom::{s, t};

use super::substitute::negative;
use crate::error::Result;
use crate::{Error, ErrorKind, Value, layout};

/// [`Value::evaluate`] for canonical names, which refuses a negative symbol and a point outside the
/// assumptions as [`substitute`](super::substitute) does.
pub fn evaluate(value: &Value, symbols: &[&str], points: &[f64]) -> Result<Vec<f64>> {
    let mut coordinates = symbols.iter().cycle().zip(points);
    if let Some((symbol, _)) = coordinates.find(|(x, at)| **x != s().key() && **at < 0.0) {
        return Err(negative(symbol));
    }
    for inequality in value.assumptions.inequalities() {
        if !inequality.value.symbols().iter().all(|x| symbols.contains(&x.key())) {
            continue;
        }
        let gap = inequality.value.clone().into();
        let gap =
            value.options.guard(|| Value::new(gap, &Assumptions::default(), &value.options))?;
        if let Some(place) = gap.evaluate(symbols, points)?.iter().position(|gap| *gap < 0.0) {
            let point = symbols.iter().zip(&points[place * symbols.len()..]);
            let point = point.filter(|(x, _)| ![s().key(), t().key()].contains(x));
            let point: Vec<String> = point.map(|(x, at)| format!("{x} = {at:?}")).collect();
            let (gap, point) = (layout::brief(&inequality.value), point.join(", "));
            let message = format!("the assumption {gap} >= 0 does not hold with {point}");
            return Err(Error::new(ErrorKind::Input, message));
        }
    }
    value.evaluate(symbols, points)
}
