//! The kernel of a process, over its regeneration points.
//!
//! The future is fixed by a [`Node`]: a state and the phases of the rational clocks that are
//! running, at a moment when no other clock has any age. From a node to the next is a [`Period`].
//! Without `keep` the nodes are just the states, and the periods are the rows of `q(s)`.

mod led;
mod moves;
mod timing;

use std::collections::BTreeMap;
use std::sync::Arc;

use semimark_algebra::budget::{self, Size};
use semimark_laplace::Expr;
use semimark_laplace::atom::s;

pub(crate) use timing::Timing;

use crate::process::cached;
use crate::system::{Vector, collect, solve, solve_one};
use crate::unknown::UnknownRow;
use crate::{ClockId, Process, Result, StateId};
use moves::Step;

/// A state, with the phases of the rational clocks that have started.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Node {
    pub state: StateId,
    /// Sorted by clock. Exponential clocks need no phase.
    pub phases: Vec<(ClockId, usize)>,
    /// Whether every clock starts afresh here.
    pub fresh: bool,
}

impl Node {
    pub fn fresh(state: StateId) -> Node {
        Node { state, phases: Vec::new(), fresh: true }
    }
}

/// What happens from one regeneration point to the next, as transforms in `s`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Period {
    /// The global kernel: the Laplace-Stieltjes transform of ending at each node.
    pub ends: Vec<(Node, Expr)>,
    /// The local kernel: the Laplace transform of being in each state before the end.
    pub stays: Vector,
    /// The Laplace-Stieltjes transform of the expected entries into each state, the last included.
    pub entries: Vector,
}

impl Period {
    /// A semi-Markov row.
    fn of_row(state: StateId, row: Vector, stay: Expr) -> Period {
        let ends =
            row.iter().map(|(to, transform)| (Node::fresh(*to), transform.clone())).collect();
        Period { ends, stays: vec![(state, stay)], entries: row }
    }
}

/// The periods that can be reached from some states. Node `k` is state `k` afresh, for every state.
pub(crate) struct Kernel {
    /// `None` for a node that is not reached, or at which the process is stopped.
    pub periods: Vec<Option<Arc<Period>>>,
    /// The global kernel, by node.
    pub rows: Vec<Vector>,
}

impl Kernel {
    /// A column with a value for each period.
    pub fn column(&self, value: impl Fn(&Period) -> Result<Expr>) -> Result<Vector> {
        let periods = self
            .periods
            .iter()
            .enumerate()
            .filter_map(|(node, period)| Some((node, period.as_deref()?)));
        Ok(collect(
            periods.map(|(node, period)| Ok((node, value(period)?))).collect::<Result<Vec<_>>>()?,
        ))
    }
}

/// The sum of the values at the chosen states.
pub(crate) fn total(by_state: &Vector, chosen: impl Fn(StateId) -> bool) -> Expr {
    by_state.iter().filter(|(state, _)| chosen(*state)).map(|(_, value)| value.clone()).sum()
}

/// The states in which the process runs on. In the others it is stopped; `None` stops it nowhere.
pub(crate) type Inside<'a> = Option<&'a [bool]>;

fn is_inside(inside: Inside, state: StateId) -> bool {
    inside.is_none_or(|inside| inside[state])
}

impl Process {
    /// The kernel over all that can be reached from these states.
    pub(crate) fn kernel(
        &self,
        from: impl IntoIterator<Item = StateId>,
        inside: Inside,
    ) -> Result<Kernel> {
        self.explore(from, inside, true)
    }

    fn explore(
        &self,
        from: impl IntoIterator<Item = StateId>,
        inside: Inside,
        past_fresh: bool,
    ) -> Result<Kernel> {
        let stage = budget::stage("kernel");
        let count = self.model.states.len();
        let mut kernel = Kernel { periods: vec![None; count], rows: vec![Vec::new(); count] };
        let mut numbers: BTreeMap<Node, usize> = BTreeMap::new();
        let mut pending: Vec<(usize, Node)> =
            from.into_iter().map(|state| (state, Node::fresh(state))).collect();
        let mut done = 0;
        while let Some((number, node)) = pending.pop() {
            if kernel.periods[number].is_some() || !is_inside(inside, node.state) {
                continue;
            }
            let period = self.period(&node, inside)?;
            for (next, transform) in &period.ends {
                let to = match next.fresh {
                    true => next.state,
                    false => {
                        let unused = count + numbers.len();
                        *numbers.entry(next.clone()).or_insert(unused)
                    }
                };
                if to == kernel.rows.len() {
                    budget::require(Size::States, to as u64);
                    kernel.rows.push(Vec::new());
                    kernel.periods.push(None);
                }
                kernel.rows[number].push((to, transform.clone()));
                if past_fresh || !next.fresh {
                    pending.push((to, next.clone()));
                }
            }
            kernel.periods[number] = Some(period);
            done += 1;
            stage.advance(done, None);
        }
        Ok(kernel)
    }

    /// The row of `q(s)`: from a state afresh to the next jump at which every clock starts afresh.
    pub(crate) fn visible_row(&self, state: StateId, inside: Inside) -> Result<Vector> {
        if !self.model.keeps_from(state) {
            return Ok(self.period(&Node::fresh(state), inside)?.entries.clone());
        }
        let mut rows = self.explore([state], inside, false)?.rows;
        let mut columns: BTreeMap<StateId, Vector> = BTreeMap::new();
        for (node, row) in rows.iter_mut().enumerate() {
            for (to, transform) in row.extract_if(.., |(to, _)| *to < self.model.states.len()) {
                columns.entry(to).or_default().push((node, transform));
            }
        }
        let (targets, columns): (Vec<StateId>, Vec<Vector>) = columns.into_iter().unzip();
        let solution = solve(&rows, &columns, &[vec![(state, Expr::one())]])?.remove(0);
        Ok(collect(targets.into_iter().zip(solution)))
    }

    /// The local kernel: the transform of being in the set before the clocks next all start afresh.
    pub(crate) fn local_kernel(&self, state: StateId, set: &[bool]) -> Result<Expr> {
        let mut kernel = self.explore([state], None, false)?;
        kernel.rows.iter_mut().for_each(|row| row.retain(|(to, _)| *to >= set.len()));
        let stays = kernel.column(|period| Ok(total(&period.stays, |own| set[own])))?;
        Ok(solve_one(&kernel.rows, stays, vec![(state, Expr::one())])?)
    }

    fn period(&self, node: &Node, inside: Inside) -> Result<Arc<Period>> {
        let state = &self.model.states[node.state];
        let in_state = |error: crate::Error| {
            let origin = state.jumps.first().map(|jump| jump.origin).unwrap_or_default();
            error.within(&format!("the clocks of state `{}`", state.name)).at(origin)
        };
        if node.fresh && !self.model.keeps_from(node.state) {
            let plain = || match state.jumps.is_empty() {
                true => self.period_by_entries(node.state),
                false => self.plain_period(node.state, &state.clocks()).map_err(in_state),
            };
            return cached(&self.plain_periods[node.state], || plain().map(Arc::new)).cloned();
        }
        let (others, rational) = self.split_clocks(&state.clocks())?;
        let period = match others.is_empty() {
            true => self.phase_period(node, &rational, inside),
            false => self.led_period(node, &others, None, inside),
        };
        period.map(Arc::new).map_err(in_state)
    }

    /// The clocks whose transforms are not rational, and the rest.
    pub(crate) fn split_clocks(&self, clocks: &[ClockId]) -> Result<(Vec<ClockId>, Vec<ClockId>)> {
        let mut split = (Vec::new(), Vec::new());
        for clock in clocks {
            match self.timing(*clock)? {
                Timing::Other(_) => split.0.push(*clock),
                _ => split.1.push(*clock),
            }
        }
        Ok(split)
    }

    /// The unknown entries of a state, if it has any.
    pub fn unknown_row(&self, state: StateId) -> Option<UnknownRow> {
        let entries = &self.model.states[state].entries;
        let mut targets: Vec<StateId> =
            entries.iter().filter(|entry| entry.transform.is_none()).map(|x| x.to).collect();
        targets.sort_unstable();
        (!targets.is_empty()).then(|| UnknownRow {
            state: self.state_name(state).to_owned(),
            targets: targets.into_iter().map(|to| self.state_name(to).to_owned()).collect(),
            known: entries.iter().filter_map(|entry| entry.transform.clone()).sum(),
        })
    }

    fn period_by_entries(&self, state: StateId) -> Result<Period> {
        let mut row = Vec::new();
        let unknown = self.unknown_row(state);
        for entry in &self.model.states[state].entries {
            let by_name = |row: &UnknownRow| {
                let index =
                    row.targets.iter().position(|name| name == self.state_name(entry.to))?;
                Some(row.entry(index, 0, &Expr::var(s())))
            };
            let transform =
                entry.transform.clone().map(Ok).or_else(|| unknown.as_ref().and_then(by_name));
            row.extend(transform.transpose()?.map(|transform| (entry.to, transform)));
        }
        let row = collect(row);
        let stay = (Expr::one() - total(&row, |_| true)).over(&Expr::var(s()))?;
        Ok(Period::of_row(state, row, stay))
    }

    /// The semi-Markov row in which these clocks of a state race, all afresh.
    pub(crate) fn plain_period(&self, state: StateId, clocks: &[ClockId]) -> Result<Period> {
        let (mut rates, mut aging) = (Vec::new(), Vec::new());
        for clock in clocks {
            match self.timing(*clock)? {
                Timing::Exponential(rate) => rates.push((*clock, rate)),
                Timing::Rational(transform, phases) => {
                    aging.push((phases.rings.len(), *clock, transform))
                }
                Timing::Other(transform) => aging.push((usize::MAX, *clock, transform)),
            }
        }
        if aging.len() > 1 {
            let longest = aging
                .iter()
                .map(|(phases, clock, _)| (*phases, *clock))
                .max()
                .map(|(_, clock)| clock);
            let leads = aging
                .iter()
                .filter(|(phases, clock, _)| *phases == usize::MAX || Some(*clock) == longest);
            let leads: Vec<ClockId> = leads.map(|(_, clock, _)| *clock).collect();
            return self.led_period(&Node::fresh(state), &leads, Some(clocks), None);
        }
        // Exponential clocks only shift the transform of the one other clock.
        let shifted = Expr::var(s()) + rates.iter().map(|(_, rate)| (*rate).clone()).sum::<Expr>();
        let lead = aging
            .first()
            .map(|(_, clock, transform)| transform.at(s(), &shifted).map(|x| (*clock, x)))
            .transpose()?;
        let stay = lead.iter().fold(Expr::one(), |rest, (_, rings)| rest - rings).over(&shifted)?;
        let rings: BTreeMap<ClockId, Expr> =
            rates.into_iter().map(|(clock, rate)| (clock, rate * &stay)).chain(lead).collect();
        let jumps = self.model.states[state].jumps.iter();
        let row = collect(
            jumps.filter_map(|jump| Some((jump.to, rings.get(&jump.clock)? * &jump.share))),
        );
        Ok(Period::of_row(state, row, stay))
    }

    /// One move among the phases of rational clocks.
    fn phase_period(&self, node: &Node, clocks: &[ClockId], inside: Inside) -> Result<Period> {
        let moves = self.moves(node, clocks, inside)?;
        let hold = moves.hold()?;
        let weighted =
            || moves.steps.iter().map(|Step { weight, next, .. }| (next.clone(), weight * &hold));
        let jumps = weighted().zip(&moves.steps).filter(|(_, step)| step.jump.is_some());
        Ok(Period {
            ends: collect(weighted()),
            stays: if moves.timed { vec![(node.state, hold.clone())] } else { Vec::new() },
            entries: collect(jumps.map(|((next, transform), _)| (next.state, transform))),
        })
    }
}
