//! A model with values put in, and what has been worked out about it so far.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use semimark_algebra::Var;
use semimark_laplace::{Assumptions, Expr};

use crate::kernel::{Period, Timing};
use crate::quantity::LargeChain;
use crate::system::value_at;
use crate::{ClockId, Curve, Model, Result, StateId};

/// A model with values put in for its symbols. Answers are remembered.
pub struct Process {
    pub(crate) model: Model,
    pub(crate) assumptions: Assumptions,
    timings: Vec<OnceLock<Timing>>,
    /// The period of each state that no clock is kept from.
    pub(crate) plain_periods: Vec<OnceLock<Arc<Period>>>,
    pub(crate) validated: OnceLock<()>,
    pub(crate) transforms: Mutex<Vec<(Curve, Expr)>>,
    pub(crate) functions: Mutex<Vec<(Curve, Expr)>>,
    /// `None` for a curve that has no large chain behind it.
    pub(crate) large_chains: Mutex<Vec<(Curve, Option<Arc<LargeChain>>)>>,
}

/// The cell's value, computed on first use. A failure is not remembered.
pub(crate) fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(known) = cell.get() {
        return Ok(known);
    }
    let value = compute()?;
    Ok(cell.get_or_init(|| value))
}

impl Process {
    /// Puts the values in. Nothing is checked yet: see [`Process::validate`].
    pub fn new(
        model: &Model,
        values: &BTreeMap<Var, Expr>,
        assumptions: Assumptions,
    ) -> Result<Self> {
        Ok(Process {
            timings: vec![OnceLock::new(); model.clocks.len()],
            plain_periods: vec![OnceLock::new(); model.states.len()],
            model: model.substitute(values)?,
            assumptions,
            validated: OnceLock::new(),
            transforms: Mutex::default(),
            functions: Mutex::default(),
            large_chains: Mutex::default(),
        })
    }

    /// The model, with the values in it.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What is assumed of the symbols that are left.
    pub fn assumptions(&self) -> &Assumptions {
        &self.assumptions
    }

    pub(crate) fn timing(&self, clock: ClockId) -> Result<&Timing> {
        let declared = &self.model.clocks[clock];
        cached(&self.timings[clock], || {
            Timing::of(&declared.law, &self.assumptions).map_err(|e| e.at(declared.origin))
        })
    }

    pub(crate) fn state_name(&self, state: StateId) -> &str {
        &self.model.states[state].name
    }

    pub(crate) fn at_zero(&self, transform: &Expr) -> Result<Expr> {
        Ok(value_at(transform, &Expr::zero(), &self.assumptions)?)
    }
}
