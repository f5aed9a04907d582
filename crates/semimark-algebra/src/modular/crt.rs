//! Chinese remainders.

use super::Field;
use crate::schedule::map_in_parallel;
use crate::{Int, budget, integer};

/// Integers of least magnitude with given residues, extended one prime at a time.
pub(crate) struct Remainders {
    pub values: Vec<Int>,
    pub modulus: Int,
    pub primes: usize,
}

impl Remainders {
    pub fn new(count: usize) -> Remainders {
        Remainders { values: vec![Int::ZERO; count], modulus: Int::ONE, primes: 0 }
    }

    /// Takes in the residues modulo one more prime, and tells whether any value changed.
    pub fn extend(&mut self, field: Field, residues: &[u64]) -> bool {
        budget::checkpoint();
        let (prime, inverse) = (field.prime(), field.inv(field.int(&self.modulus)));
        let mut changed = false;
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = field.mul(field.sub(residue, field.int(value)), inverse);
            if digit != 0 {
                *value += &self.modulus
                    * (digit as i64 - if digit > prime / 2 { prime as i64 } else { 0 });
                changed = true;
            }
        }
        self.modulus *= prime;
        self.primes += 1;
        changed
    }
}

/// The `count` integers of least magnitude whose residue modulo prime `j` is `residue(index, j)`.
pub(crate) fn combine(
    fields: &[Field],
    count: usize,
    residue: impl Fn(usize, usize) -> u64 + Sync,
) -> Vec<Int> {
    // Each is the sum of residue * weight * modulus / prime, gathered up a tree of products.
    let mut levels: Vec<Vec<Int>> = vec![fields.iter().map(|field| field.prime().into()).collect()];
    while let Some(level) = levels.last().filter(|level| level.len() > 1) {
        levels.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
    }
    let modulus = levels.pop().unwrap_or_default().remove(0);
    let weight = |field: &Field| field.inv(field.int(&(&modulus / field.prime())));
    let weights: Vec<u64> = fields.iter().map(weight).collect();
    map_in_parallel(count, count * fields.len() > 10_000, |index| {
        let term = |(j, field): (usize, &Field)| field.mul(residue(index, j), weights[j]).into();
        let mut sums: Vec<Int> = fields.iter().enumerate().map(term).collect();
        for level in &levels {
            let join = |pair: (&[Int], &[Int])| match pair {
                ([a, b], [m, n]) => a * n + b * m,
                (rest, _) => rest[0].clone(),
            };
            sums = sums.chunks(2).zip(level.chunks(2)).map(join).collect();
        }
        integer::centred(&sums[0], &modulus)
    })
}
