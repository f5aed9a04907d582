//! The quantities of a process that vary with time: transform, closed form, value and limit.

mod embedded;
mod large;
mod long_run;
mod moments;
mod perturbation;

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

use semimark_laplace::atom::{s, t};
use semimark_laplace::transform::invert_knowing;
use semimark_laplace::{Expr, Extended};

use crate::kernel::{Inside, Period, total};
use crate::system::{collect, solve_one};
use crate::{Error, Process, Result, Start, StateId, StateSet};

pub(crate) use large::LargeChain;
pub use large::{ChainValue, Jumps};

/// A function of time.
#[derive(Clone, Debug, PartialEq)]
pub enum Curve {
    /// The probability of having been in the set all along.
    Survival(Start, StateSet),
    /// The probability of being in the set.
    Occupancy(Start, StateSet),
    /// The expected number of jumps into the set so far.
    Renewal(Start, StateSet),
    /// The probability that the first period from the state has ended, and in the set.
    Kernel(StateId, StateSet),
    /// The probability of being in the set while the first period from the state lasts.
    Local(StateId, StateSet),
}

fn remembered(
    memory: &Mutex<Vec<(Curve, Expr)>>,
    curve: &Curve,
    compute: impl FnOnce() -> Result<Expr>,
) -> Result<Expr> {
    let memory = || memory.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, known)) = memory().iter().find(|(own, _)| own == curve) {
        return Ok(known.clone());
    }
    let value = compute()?;
    memory().push((curve.clone(), value.clone()));
    Ok(value)
}

pub(crate) fn support(start: &Start) -> impl Iterator<Item = StateId> + '_ {
    start.iter().filter(|(_, weight)| !weight.is_zero()).map(|(state, _)| *state)
}

impl Process {
    /// The Laplace transform.
    pub fn transform(&self, curve: &Curve) -> Result<Expr> {
        let over_s = |value: Expr| Ok(value.over(&Expr::var(s()))?);
        remembered(&self.transforms, curve, || match curve {
            Curve::Local(from, set) => self.local_kernel(*from, set),
            Curve::Survival(start, set) => {
                self.accumulate(start, Some(set), |period| total(&period.stays, |_| true))
            }
            Curve::Occupancy(start, set) => {
                self.accumulate(start, None, |period| total(&period.stays, |state| set[state]))
            }
            Curve::Renewal(start, set) => over_s(
                self.accumulate(start, None, |period| total(&period.entries, |state| set[state]))?,
            ),
            Curve::Kernel(from, set) => {
                over_s(total(&self.visible_row(*from, None)?, |state| set[state]))
            }
        })
    }

    /// `start . (I - q(s))^-1 . gain`: what the periods gain, summed over all of them.
    fn accumulate(
        &self,
        start: &Start,
        inside: Inside,
        gain: impl Fn(&Period) -> Expr,
    ) -> Result<Expr> {
        let kernel = self.kernel(support(start), inside)?;
        Ok(solve_one(
            &kernel.rows,
            kernel.column(|period| Ok(gain(period)))?,
            collect(start.iter().cloned()),
        )?)
    }

    /// The function of `t`, in closed form where there is one.
    pub fn function(&self, curve: &Curve) -> Result<Expr> {
        remembered(&self.functions, curve, || {
            Ok(invert_knowing(&self.transform(curve)?, true, &self.assumptions)?)
        })
    }

    /// The value at a time.
    pub fn value(&self, curve: &Curve, time: &Expr) -> Result<Expr> {
        if self.assumptions.sign(time) == Some(Ordering::Less) {
            return Err(Error::about(time, "a time cannot be negative, but this one is $VALUE"));
        }
        if let Some(value) = self.value_of_large_chain(curve, time)? {
            return Ok(value);
        }
        if time.is_zero()
            && let Some(value) = self.transform(curve)?.initial_value(&self.assumptions)
        {
            return Ok(value);
        }
        let function = self.function(curve)?;
        Ok(if *time == Expr::var(t()) {
            function
        } else {
            function.at(t(), time)?.assuming(&self.assumptions)?
        })
    }

    /// The limit for large times.
    pub fn limit(&self, curve: &Curve) -> Result<Extended> {
        match curve {
            Curve::Survival(start, set) => self.chance_of_staying(start, set).map(Extended::Finite),
            Curve::Occupancy(start, set) => self.long_run_share(start, set).map(Extended::Finite),
            Curve::Renewal(start, set) => self.total_entries(start, set),
            Curve::Local(..) => Ok(self.transform(curve)?.final_value(&self.assumptions)?),
            Curve::Kernel(from, set) => self
                .at_zero(&total(&self.visible_row(*from, None)?, |to| set[to]))
                .map(Extended::Finite),
        }
    }

    /// The row of `q(s)` for a state.
    pub fn kernel_row(&self, state: StateId) -> Result<Vec<(StateId, Expr)>> {
        self.visible_row(state, None)
    }

    /// The rows of `q(s)` over the states that `start` reaches within `inside`, with the process
    /// stopped on leaving it, and each row's entry of `W(s)`: the system `(I - q)R = W`.
    pub fn reliability_system(&self, start: &Start, inside: &StateSet) -> Result<Vec<SystemRow>> {
        let rows = self.visible_rows(support(start), Some(inside))?.into_iter();
        let row = |(state, entries): (StateId, Vec<(StateId, Expr)>)| {
            let right = (Expr::one() - total(&entries, |_| true)).over(&Expr::var(s()))?;
            Ok(SystemRow {
                state,
                entries: entries.into_iter().filter(|(to, _)| inside[*to]).collect(),
                right,
            })
        };
        rows.map(row).collect()
    }
}

/// One equation of `(I - q)R = W`.
#[derive(Clone, Debug)]
pub struct SystemRow {
    /// The state whose reliability it gives.
    pub state: StateId,
    /// The kernel entries into working states.
    pub entries: Vec<(StateId, Expr)>,
    /// The entry of `W(s)`.
    pub right: Expr,
}
