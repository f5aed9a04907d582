//! A period that lasts while a lead clock runs, with the rational clocks moving beneath it.
//!
//! Ignoring the lead, the other clocks form a Markov chain whose transient probabilities are
//! exponential polynomials. Weighing those by the lead's law turns each `t^k exp(-x*t)` into the
//! `k`-th derivative of its transform at `s + x`.

use std::collections::BTreeMap;

use semimark_algebra::budget::{self, Size};
use semimark_laplace::atom::s;
use semimark_laplace::transform::weigh;
use semimark_laplace::{Expr, Extended};

use super::moves::Step;
use super::{Inside, Node, Period};
use crate::law::Race;
use crate::system::{Vector, collect, solve};
use crate::{ClockId, Law, Process, Result, StateId};

/// The part of a [`Period`] that something adds to.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    End(Node),
    Stay(StateId),
    Entry(StateId),
}

/// The chain beneath the lead.
#[derive(Default)]
struct Subordinate {
    nodes: Vec<Node>,
    numbers: BTreeMap<Node, usize>,
    rows: Vec<Vector>,
    /// What each visit to a node adds to a slot: when the lead with that index rings, or for
    /// `None` while all leads still run.
    flows: BTreeMap<(Slot, Option<usize>), Vector>,
}

impl Subordinate {
    fn number(&mut self, node: &Node) -> usize {
        *self.numbers.entry(node.clone()).or_insert_with(|| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    fn add(&mut self, slot: Slot, lead: Option<usize>, node: usize, value: &Expr) {
        self.flows.entry((slot, lead)).or_default().push((node, value.clone()));
    }
}

impl Process {
    /// The period from `start` while `leads` run. With `only`, just those clocks of the state take part.
    pub(super) fn led_period(
        &self,
        start: &Node,
        leads: &[ClockId],
        only: Option<&[ClockId]>,
        inside: Inside,
    ) -> Result<Period> {
        let chain = self.subordinate(start, leads, only, inside)?;
        let (keys, columns): (Vec<_>, Vec<_>) =
            chain.flows.into_iter().map(|(key, flow)| (key, collect(flow))).unzip();
        let weights = solve(&chain.rows, &columns, &[vec![(0, Expr::one())]])?.remove(0);

        let laws: Vec<Law> =
            leads.iter().map(|clock| self.model.clocks[*clock].law.clone()).collect();
        let rings = Race::each_of(&laws).into_iter().map(|race| race.transform(&self.assumptions));
        let rings = rings.collect::<semimark_laplace::Result<Vec<Expr>>>()?;
        let survival = (Expr::one() - rings.iter().cloned().sum::<Expr>()).over(&Expr::var(s()))?;

        let mut weighed: Vec<(Option<usize>, Expr, Expr)> = Vec::new();
        let (mut ends, mut stays, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        for ((slot, lead), weight) in keys.into_iter().zip(weights) {
            // An entry mostly repeats the weight of an end.
            let known = weighed.iter().find(|(own, old, _)| *own == lead && *old == weight);
            let value = match known {
                Some((_, _, value)) => value.clone(),
                None => self.weighed(&weight, lead.map_or(&survival, |lead| &rings[lead]))?,
            };
            weighed.push((lead, weight, value.clone()));
            match slot {
                Slot::End(node) => ends.push((node, value)),
                Slot::Stay(state) => stays.push((state, value)),
                Slot::Entry(state) => entries.push((state, value)),
            }
        }
        Ok(Period { ends: collect(ends), stays: collect(stays), entries: collect(entries) })
    }

    fn weighed(&self, weight: &Expr, transform: &Expr) -> Result<Expr> {
        // What happens at time zero comes before any lead can ring.
        let at_once = match weight.limit_at_infinity(s(), &self.assumptions)? {
            Extended::Finite(value) => value,
            _ => Expr::zero(),
        };
        Ok(weigh(&(weight - &at_once).packed(), transform, &self.assumptions)? + at_once)
    }

    fn subordinate(
        &self,
        start: &Node,
        leads: &[ClockId],
        only: Option<&[ClockId]>,
        inside: Inside,
    ) -> Result<Subordinate> {
        let mut chain = Subordinate::default();
        chain.number(&Node { fresh: false, ..start.clone() });
        while let Some(node) = chain.nodes.get(chain.rows.len()).cloned() {
            budget::checkpoint();
            budget::require(Size::States, chain.nodes.len() as u64);
            let number = chain.rows.len();
            let mut clocks =
                only.map_or_else(|| self.model.states[node.state].clocks(), <[_]>::to_vec);
            clocks.retain(|clock| !leads.contains(clock));
            let moves = self.moves(&node, &clocks, inside)?;
            let hold = moves.hold()?;
            let mut row = Vec::new();
            for Step { weight, next, jump } in &moves.steps {
                let flow = weight * &hold;
                if jump.is_some() {
                    chain.add(Slot::Entry(next.state), None, number, &flow);
                }
                if !next.fresh
                    && jump.is_none_or(|jump| {
                        self.model.kept(jump).any(|clock| leads.contains(&clock))
                    })
                {
                    row.push((chain.number(next), flow));
                } else {
                    chain.add(Slot::End(next.clone()), None, number, &flow);
                }
            }
            chain.rows.push(collect(row));
            if moves.timed {
                chain.add(Slot::Stay(node.state), None, number, &hold);
                for (index, lead) in leads.iter().enumerate() {
                    for Step { weight, next, .. } in self.ring(&node, *lead, &hold, inside) {
                        chain.add(Slot::Entry(next.state), Some(index), number, &weight);
                        chain.add(Slot::End(next), Some(index), number, &weight);
                    }
                }
            }
        }
        Ok(chain)
    }
}
