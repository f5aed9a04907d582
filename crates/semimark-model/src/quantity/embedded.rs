//! The embedded chain: the states at the jumps where every clock starts afresh.

use std::collections::BTreeMap;

use semimark_laplace::atom::s;
use semimark_laplace::{Expr, Extended};

use super::long_run::Chain;
use super::support;
use crate::kernel::{Inside, total};
use crate::system::Vector;
use crate::{Error, Process, Result, Start, StateId, StateSet};

impl Process {
    /// The rows of `q(s)` for all states that are reached from these, inside the set.
    pub(super) fn visible_rows(
        &self,
        from: impl IntoIterator<Item = StateId>,
        inside: Inside,
    ) -> Result<BTreeMap<StateId, Vector>> {
        let mut rows = BTreeMap::new();
        let mut pending: Vec<StateId> = from.into_iter().collect();
        while let Some(state) = pending.pop() {
            if !rows.contains_key(&state) && inside.is_none_or(|inside| inside[state]) {
                let row = self.visible_row(state, inside)?;
                pending.extend(row.iter().map(|(to, _)| *to));
                rows.insert(state, row);
            }
        }
        Ok(rows)
    }

    /// The chain with these rows of transforms; the other states absorb.
    pub(super) fn embedded_chain(&self, rows: &BTreeMap<StateId, Vector>) -> Result<Chain> {
        self.chain(
            &(0..self.model.states.len())
                .map(|state| rows.get(&state).cloned().unwrap_or_default())
                .collect::<Vec<_>>(),
        )
    }

    /// The mean waiting time.
    pub fn mean_waiting(&self, state: StateId) -> Result<Extended> {
        let waiting = (Expr::one() - total(&self.visible_row(state, None)?, |_| true))
            .over(&Expr::var(s()))?;
        Ok(waiting.limit(s(), &Expr::zero(), &self.assumptions)?)
    }

    /// The long-run share of the embedded chain's steps that are in the set. Of several closed
    /// classes, each counts with the probability of ending up in it.
    pub fn stationary(&self, start: &Start, set: &StateSet) -> Result<Expr> {
        let rows = self.visible_rows(support(start), None)?;
        let chain = self.embedded_chain(&rows)?;
        for state in rows.into_keys().filter(|state| self.model.keeps_from(*state)) {
            if !total(&chain.rows[state], |_| true).is_one() {
                let name = self.state_name(state);
                return Err(Error::fault(format!(
                    "there is no embedded chain: after state `{name}` the clocks may never all start afresh"
                )));
            }
        }
        let classes = chain.closed_classes(support(start));
        let share = |class: &Vec<usize>| {
            let steps = |chosen: &dyn Fn(usize) -> bool| {
                class.iter().filter(|x| chosen(**x)).map(|x| (*x, Expr::one())).collect()
            };
            chain.ratio(class, steps(&|state| set[state]), steps(&|_| true))
        };
        chain.settled_mean(start, &classes, classes.iter().map(share).collect::<Result<_>>()?)
    }

    /// A state from which limits are those from every state, if there is just one closed class.
    pub fn representative_start(&self) -> Result<Option<Start>> {
        let states = 0..self.model.states.len();
        let kernel = self.kernel(states.clone(), None)?;
        let only = Chain { rows: kernel.rows }.closed_classes(states).len() == 1;
        Ok(only.then(|| vec![(0, Expr::one())]))
    }
}
