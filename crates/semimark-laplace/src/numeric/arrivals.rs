//! The delays that occur when a ratio of two sums of delays is expanded.

use std::collections::{BTreeMap, BTreeSet};

use semimark_algebra::ball::Ball;
use semimark_algebra::{Rational, budget};

use super::Time;

/// One delay of the expansion, and how its coefficient follows from the earlier ones.
pub(super) struct Arrival {
    /// The time since the delay.
    pub elapsed: Ball,
    /// The term of the numerator that has this delay.
    pub source: Option<usize>,
    /// Pairs of a term of the denominator and an earlier arrival.
    pub echoes: Vec<(usize, usize)>,
}

/// The arrivals up to `time`, for the rising delays of a numerator and, from zero, of a
/// denominator. None if they are more than `most`, or the time may be on either side of one.
pub(super) fn arrivals(
    sources: &[Rational],
    lags: &[Rational],
    time: &Time,
    most: usize,
    bits: u32,
) -> Option<Vec<Arrival>> {
    let mut pending: BTreeSet<Rational> = sources.iter().cloned().collect();
    let (mut places, mut arrivals) = (BTreeMap::new(), Vec::new());
    while let Some(delay) = pending.pop_first() {
        budget::checkpoint();
        let elapsed = time.measured(&delay, &Rational::ONE, bits);
        if elapsed.sign()?.is_lt() {
            break;
        }
        if arrivals.len() == most {
            return None;
        }
        let echo = |k: usize| Some((k, *places.get(&(&delay - &lags[k]))?));
        let echoes = (1..lags.len()).filter_map(echo).collect();
        let source = sources.binary_search(&delay).ok();
        pending.extend(lags[1..].iter().map(|lag| &delay + lag));
        places.insert(delay, arrivals.len());
        arrivals.push(Arrival { elapsed, source, echoes });
    }
    Some(arrivals)
}
