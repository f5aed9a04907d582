//! The scalar twin, in integers.

use std::array::from_fn;

use super::{BLOCK, LANES, Lanes, Moduli, ROUNDER};

pub(super) type Vector = [i64; LANES];

#[inline]
pub(super) fn load(lanes: &Lanes) -> Vector {
    from_fn(|lane| lanes.0[lane] as i64)
}

#[inline]
pub(super) fn store(vector: Vector) -> Lanes {
    Lanes(from_fn(|lane| vector[lane] as f64))
}

#[inline]
pub(super) fn plus(a: Vector, b: Vector) -> Vector {
    from_fn(|lane| a[lane] + b[lane])
}

/// A remainder fits a word, so the low word of the value settles it once the quotient is known.
#[inline]
fn remainder(moduli: &Moduli, lane: usize, low_word: i64, estimate: f64) -> i64 {
    let shifted = estimate * moduli.reciprocals.0[lane] + ROUNDER;
    let quotient = shifted.to_bits() as i64 - ROUNDER.to_bits() as i64;
    low_word.wrapping_sub(quotient.wrapping_mul(moduli.words[lane]))
}

#[inline]
pub(super) fn times(moduli: &Moduli, a: Vector, b: Vector) -> Vector {
    from_fn(|i| remainder(moduli, i, a[i].wrapping_mul(b[i]), a[i] as f64 * b[i] as f64))
}

#[inline]
pub(super) fn reduce(moduli: &Moduli, a: Vector) -> Vector {
    from_fn(|lane| remainder(moduli, lane, a[lane], a[lane] as f64))
}

pub(super) struct Block([u64; BLOCK]);

impl Block {
    pub fn new() -> Block {
        Block([0; BLOCK])
    }

    #[inline]
    pub fn add_multiple(&mut self, weight: u32, row: &[u32; BLOCK]) {
        self.0.iter_mut().zip(row).for_each(|(sum, &x)| *sum += u64::from(weight) * u64::from(x));
    }

    pub fn words(self) -> [u64; BLOCK] {
        self.0
    }
}
