//! Values for several symbols of a formula at once.

use std::collections::BTreeMap;

use semimark_algebra::Var;
use semimark_laplace::atom::{self, s};
use semimark_laplace::{Expr, Extended};

use super::Session;
use crate::error::Result;
use crate::eval::Eval;
use crate::sampling::{exactly_at, negative};
use crate::{Source, Value};

/// The value with the symbols of these canonical names replaced, all at the same time. Where that
/// divides by zero, or a replacement is infinite, it is the limit.
///
/// The formula was simplified for positive symbols within its assumptions, so others are refused.
pub fn substitute(value: &Value, replacements: &[(&str, &Value)]) -> Result<Value> {
    let all: Vec<&Value> =
        [value].into_iter().chain(replacements.iter().map(|(_, x)| *x)).collect();
    let session = Session::about(&all, None)?;
    let state = &session.model().state;
    let Extended::Finite(formula) = value.whole() else { return Ok(value.clone()) };
    let point: Vec<(Var, Extended)> =
        replacements.iter().map(|(name, value)| (atom::symbol(name), value.whole())).collect();
    let finite = point.iter().filter_map(|(symbol, value)| match value {
        Extended::Finite(value) => Some((symbol.clone(), value.clone())),
        _ => None,
    });
    let finite: BTreeMap<Var, Expr> = finite.collect();
    let source = Source::new("", "");
    let overlay = finite.iter().map(|(symbol, value)| (symbol.clone(), Some(value.clone())));
    let eval = Eval::new(state, &source).overlaid(overlay.collect());

    state.options.guard(|| {
        let assumptions = &eval.context()?.assumptions;
        let is_negative = |value: &Extended| match value {
            Extended::Finite(value) => assumptions.sign(value).is_some_and(|sign| sign.is_lt()),
            infinite => *infinite == Extended::NegativeInfinite,
        };
        if let Some((symbol, _)) = point.iter().find(|(x, value)| x != s() && is_negative(value)) {
            return Err(negative(symbol));
        }
        let stays = |value: &Expr| point.iter().any(|(symbol, _)| value.depends(symbol));
        let result = match formula.substitute(&finite) {
            Err(semimark_laplace::Error::DivisionByZero)
                if point.len() == 1 || !finite.values().any(stays) =>
            {
                exactly_at(&formula, point, assumptions)?
            }
            partly => {
                let infinite = point.into_iter().filter(|(x, _)| !finite.contains_key(x));
                exactly_at(&partly?, infinite.collect(), assumptions)?
            }
        };
        eval.present(match result {
            Extended::Finite(result) => result.assuming(assumptions)?.into(),
            infinite => infinite.into(),
        })
    })
}
