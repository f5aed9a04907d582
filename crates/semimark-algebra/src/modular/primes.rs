//! Primes that fit a word.

use std::sync::{Mutex, PoisonError};

use super::Field;

/// The Miller-Rabin test, which these twelve bases make exact below 2^64.
pub(crate) fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if let Some(&base) = BASES.iter().find(|&&base| n.is_multiple_of(base)) {
        return n == base;
    }
    let (ring, twos) = (Field::new(n), (n - 1).trailing_zeros());
    BASES.iter().all(|&base| {
        let first = ring.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(ring.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

fn descending_from(start: u64) -> impl Iterator<Item = Field> {
    (3..start).rev().filter(|&n| is_prime(n)).map(Field::new)
}

/// The fields of the odd primes below `2^bits`, largest first.
pub(crate) fn fields_below(bits: u32) -> impl Iterator<Item = Field> {
    descending_from(1 << bits)
}

/// The same for 62 bits, remembered between calls.
pub(crate) fn word_fields() -> impl Iterator<Item = Field> {
    static KNOWN: Mutex<Vec<Field>> = Mutex::new(Vec::new());
    (0..).map(|index| {
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if index == known.len() {
            let start = known.last().map_or(1 << 62, |field| field.prime());
            known.extend(descending_from(start).take(1));
        }
        known[index]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_are_the_published_ones() {
        assert_eq!(fields_below(16).count(), 6542 - 1);
        assert!(!is_prime(3_215_031_751) && is_prime((1 << 61) - 1));
        let gaps: Vec<u64> = word_fields().take(3).map(|f| (1 << 62) - f.prime()).collect();
        assert_eq!(gaps, [57, 87, 117]);
    }
}
