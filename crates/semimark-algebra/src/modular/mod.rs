//! Arithmetic modulo word-size primes, and the way back to the integers.

pub(crate) mod batch;
pub(crate) mod crt;
mod field;
pub(crate) mod interpolate;
pub(crate) mod lower_set;
pub(crate) mod poly;
mod primes;
pub(crate) mod vector;

pub(crate) use field::Field;
#[cfg(test)]
pub(crate) use primes::is_prime;
pub(crate) use primes::{fields_below, word_fields};

use crate::var::scramble;

/// Evaluation points that look random and are the same on every run.
#[derive(Default)]
pub(crate) struct Points(u64);

impl Points {
    /// A number in `1..bound`.
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 += 1;
        1 + scramble(self.0) % (bound - 1)
    }

    /// So many non-zero elements of a field.
    pub fn draw(&mut self, field: Field, count: usize) -> Vec<u64> {
        (0..count).map(|_| self.below(field.prime())).collect()
    }
}
