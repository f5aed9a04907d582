//! The Berlekamp-Massey algorithm without divisions, modulo eight primes in step.

use crate::budget;
use crate::modular::batch::Batch;
use crate::modular::vector::{LANES, Lanes};

/// The shortest `c` with `c[0] != 0` and `sum of c[i] * terms[t - i] = 0` wherever that is defined.
/// Nothing if the primes fall out of step, which makes one of them unlucky.
pub(super) fn shortest(batch: &Batch, terms: &[Lanes]) -> Option<Vec<Lanes>> {
    let Batch { isa, moduli, .. } = batch;
    let backwards: Vec<Lanes> = terms.iter().rev().copied().collect();
    let (mut current, mut previous) = (vec![Lanes::splat(1)], vec![Lanes::splat(1)]);
    let (mut previous_error, mut shift) = (Lanes::splat(1), 0);
    for t in 0..terms.len() {
        if t % 64 == 0 {
            budget::checkpoint();
        }
        shift += 1;
        let error = isa.dot(moduli, &current, &backwards[terms.len() - 1 - t..]);
        match error.zeros() {
            0 => {}
            LANES => continue,
            _ => return None,
        }
        let length = current.len() - 1;
        let replaced = (2 * length <= t).then(|| current.clone());
        isa.scale(moduli, &mut current, &previous_error);
        current.resize(length.max(t + 1 - length) + 1, Lanes::ZERO);
        isa.add_multiple(moduli, &mut current[shift..], &-error, &previous);
        if let Some(replaced) = replaced {
            (previous, previous_error, shift) = (replaced, error, 0);
        }
    }
    Some(current)
}
