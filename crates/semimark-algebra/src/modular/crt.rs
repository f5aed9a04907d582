//! Chinese remainders.

use super::Field;
use crate::{Int, budget};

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
