//! Monte Carlo estimates, straight from the clocks.
//!
//! Nothing here uses the kernel: a path draws each clock from its law and follows the first to
//! ring. So the estimates check the analysis, and serve models that it refuses.

mod draw;
mod path;
mod table;
mod tally;

use rayon::prelude::*;
use semimark_algebra::{budget, graph};
use semimark_laplace::Expr;
use semimark_laplace::evaluate::Evaluator;

use crate::{Curve, Error, Process, Result, Start, StateId, StateSet};
use path::{Machine, Path, Random};
pub use tally::Estimate;
use tally::Tally;

/// Runs are made in batches, each with a stream of its own, so that threads change nothing.
const BATCHES: u64 = 256;
const BATCHES_IN_A_ROUND: u64 = 8;
/// No further round is begun after this many jumps for each run that was asked for.
const JUMPS_FOR_A_RUN: u64 = 1000;
/// A path that takes more jumps than this is given up, and its question with it.
const LONGEST_PATH: u64 = 20_000_000;
/// A long-run average takes about this many jumps for each run that was asked for.
const JUMPS_FOR_AN_AVERAGE: u64 = 100;

/// What can be estimated.
#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    /// A curve at a time.
    Value(Curve, Expr),
    /// The share of time spent in the set, in the long run.
    LongRun(Start, StateSet),
    /// A moment of the time until the set is left.
    Moment(Start, StateSet, usize),
    /// The standard deviation of that time.
    Deviation(Start, StateSet),
    /// The probability that the first period from the state ends in the set.
    Next(StateId, StateSet),
}

/// A process with numbers for all its parameters, ready to be run.
pub struct Simulator {
    machine: Machine,
    runs: u64,
    seed: u64,
}

/// A parameter as a float.
fn number(value: &Expr) -> Result<f64> {
    let ball = Evaluator::new(192).real(value)?;
    Some(ball.to_f64()).filter(|value| value.is_finite()).ok_or_else(|| {
        Error::about(value, "$VALUE is too large for a simulation, which runs in floating point")
    })
}

fn too_long() -> Error {
    Error::fault(format!("one run takes more than {LONGEST_PATH} jumps"))
}

impl Simulator {
    /// Checks the model, and prepares a way to draw from each of its laws.
    pub fn new(process: &Process, runs: u64, seed: u64) -> Result<Simulator> {
        process.validate_description()?;
        Ok(Simulator { machine: Machine::new(process)?, runs: runs.max(2), seed })
    }

    /// The estimate; the same for one seed, whatever else is asked. Where runs are long, fewer are
    /// made than were asked for.
    pub fn estimate(&self, question: &Question) -> Result<Estimate> {
        match question {
            Question::Value(_, time) if number(time)? < 0.0 => {
                Err(Error::about(time, "a time cannot be negative, but this one is $VALUE"))
            }
            Question::Value(curve, time) => self.value(curve, number(time)?),
            Question::LongRun(start, set) => self.long_run(start, set),
            Question::Moment(start, set, order) => {
                self.passage(start, set, |time| time.powf(*order as f64))
            }
            Question::Deviation(start, set) => {
                // The same runs again, now that their mean is known.
                let mean = self.passage(start, set, |time| time)?.value;
                let Estimate { value, low, high, runs } =
                    self.passage(start, set, |time| (time - mean).powi(2))?;
                Ok(Estimate { value: value.sqrt(), low: low.sqrt(), high: high.sqrt(), runs })
            }
            Question::Next(from, set) => self.value(&Curve::Kernel(*from, set.clone()), f64::MAX),
        }
    }

    fn value(&self, curve: &Curve, time: f64) -> Result<Estimate> {
        let (start, set) = match curve {
            Curve::Survival(start, set)
            | Curve::Occupancy(start, set)
            | Curve::Renewal(start, set) => (start.clone(), set),
            Curve::Kernel(from, set) | Curve::Local(from, set) => (vec![(*from, Expr::one())], set),
        };
        let tally = self.repeat(&start, self.runs, |path| {
            let mut entries = 0_u64;
            loop {
                if matches!(curve, Curve::Survival(..)) && !set[path.state] {
                    return Ok(0.0);
                }
                if !path.advance_until(time)? {
                    break;
                }
                entries += u64::from(set[path.state]);
                if matches!(curve, Curve::Kernel(..)) && path.is_afresh {
                    return Ok(u8::from(set[path.state]).into());
                }
                if matches!(curve, Curve::Local(..)) && path.is_afresh {
                    return Ok(0.0);
                }
            }
            Ok(match curve {
                Curve::Renewal(..) => entries as f64,
                Curve::Kernel(..) => 0.0,
                _ => u8::from(set[path.state]).into(),
            })
        })?;
        Ok(if matches!(curve, Curve::Renewal(..)) { tally.mean() } else { tally.proportion() })
    }

    /// The mean of a function of the time until the set is left.
    fn passage(
        &self,
        start: &Start,
        set: &StateSet,
        of_time: impl Fn(f64) -> f64 + Sync,
    ) -> Result<Estimate> {
        let outside = (0..set.len()).filter(|state| !set[*state]);
        let can_leave = graph::reachable(&graph::reversed(&self.machine.successors()), outside);
        let tally = self.repeat(start, self.runs, |path| {
            while set[path.state] {
                if !can_leave[path.state] || !path.advance_until(f64::MAX)? {
                    return Ok(f64::INFINITY);
                }
            }
            Ok(of_time(path.time))
        })?;
        Ok(tally.mean())
    }

    /// Each run goes on until it is in a class that it cannot leave, settles there, and then
    /// averages over a fixed time, which a pilot run has chosen.
    fn long_run(&self, start: &Start, set: &StateSet) -> Result<Estimate> {
        let successors = self.machine.successors();
        let mut is_recurrent = vec![false; set.len()];
        for mut class in graph::components(&successors) {
            class.sort_unstable();
            let is_closed = class
                .iter()
                .flat_map(|x| &successors[*x])
                .all(|to| class.binary_search(to).is_ok());
            class.iter().for_each(|state| is_recurrent[*state] = is_closed);
        }
        let is_mixed = |state: usize| {
            is_recurrent[state] && successors[state].iter().any(|to| set[*to] != set[state])
        };
        if !(0..set.len()).any(is_mixed) {
            let tally = self.repeat(start, self.runs, |path| {
                while !is_recurrent[path.state] && path.advance_until(f64::MAX)? {}
                Ok(u8::from(set[path.state]).into())
            })?;
            return Ok(tally.proportion());
        }
        let jumps = (self.runs.saturating_mul(JUMPS_FOR_AN_AVERAGE) / BATCHES)
            .clamp(1000, LONGEST_PATH / 4);
        let tally = self.repeat(start, BATCHES, |path| {
            while !is_recurrent[path.state] && path.advance_until(f64::MAX)? {}
            path.restart_time();
            // The pilot is also the time to settle in.
            for _ in 0..jumps / 4 {
                if !path.advance_until(f64::MAX)? {
                    return Ok(u8::from(set[path.state]).into());
                }
            }
            let span = 3.0 * path.time;
            // A random start and length keep a periodic process from biasing the average.
            let from = path.time * (1.0 + path.uniform());
            let span = span * (0.75 + path.uniform() / 2.0);
            Ok(path.time_in(set, from, from + span)? / span)
        })?;
        Ok(tally.share())
    }

    fn repeat(
        &self,
        start: &Start,
        runs: u64,
        observe: impl Fn(&mut Path) -> Result<f64> + Sync,
    ) -> Result<Tally> {
        let start =
            draw::Choice::new(start.iter().map(|(state, weight)| Ok((*state, number(weight)?))))?;
        let (stage, shared) = (budget::stage("simulate"), budget::share());
        let mut tally = Tally::default();
        let allowance = self.runs.saturating_mul(JUMPS_FOR_A_RUN);
        let batch = |index: u64| {
            let mut path = Path::new(&self.machine, Random::for_batch(self.seed, index));
            let mut tally = Tally::default();
            for _ in runs * index / BATCHES..runs * (index + 1) / BATCHES {
                path.begin(&start);
                tally.record(observe(&mut path)?, path.jumps);
                if tally.jumps > allowance / BATCHES_IN_A_ROUND {
                    break;
                }
            }
            Ok(tally)
        };
        for first in (0..BATCHES).step_by(BATCHES_IN_A_ROUND as usize) {
            let round = (first..first + BATCHES_IN_A_ROUND).into_par_iter();
            for part in round.map(|index| shared.enter(|| batch(index))).collect::<Vec<Result<_>>>()
            {
                tally.merge(&part?);
            }
            stage.advance(tally.runs, Some(runs));
            if tally.jumps > allowance && tally.runs >= tally::FEWEST_RUNS {
                break;
            }
        }
        Ok(tally)
    }
}
