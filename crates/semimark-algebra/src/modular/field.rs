//! The integers modulo a prime below 2^62.

use crate::Int;
use crate::integer::is_negative;

/// A prime field. Elements are plain residues in `0..prime`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    prime: u64,
    /// The prime shifted up to fill a word, and its reciprocal after Möller and Granlund.
    shift: u32,
    reciprocal: u64,
}

impl Field {
    pub const fn new(prime: u64) -> Field {
        let shift = prime.leading_zeros();
        Field { prime, shift, reciprocal: (u128::MAX / (prime << shift) as u128) as u64 }
    }

    pub fn prime(self) -> u64 {
        self.prime
    }

    /// The remainder of a value by the shifted prime, which must exceed its high word.
    #[inline]
    fn shifted_remainder(self, value: u128) -> u64 {
        let divisor = self.prime << self.shift;
        let estimate = (u128::from(self.reciprocal) * (value >> 64)).wrapping_add(value);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = if rest > estimate as u64 { rest.wrapping_add(divisor) } else { rest };
        rest.min(rest.wrapping_sub(divisor))
    }

    /// The residue of a word.
    #[inline]
    pub fn word(self, value: u64) -> u64 {
        self.mul(1, value)
    }

    /// The residue of a double word.
    #[inline]
    pub fn wide(self, value: u128) -> u64 {
        self.word(self.shifted_remainder(
            u128::from(self.word((value >> 64) as u64)) << 64 | u128::from(value as u64),
        ))
    }

    /// The residue of an integer.
    pub fn int(self, value: &Int) -> u64 {
        let words = value.as_sign_words().1;
        let rest = if let [word] = *words {
            if word < self.prime { word } else { self.word(word) }
        } else if words.len() > 12 {
            self.long(words)
        } else {
            let step =
                |rest, &word| self.shifted_remainder(u128::from(rest) << 64 | u128::from(word));
            self.word(words.iter().rev().fold(0, step))
        };
        if is_negative(value) { self.neg(rest) } else { rest }
    }

    /// Horner's rule on three words at a time. A word and four products fit a double word, so
    /// nothing is reduced on the way.
    fn long(self, words: &[u64]) -> u64 {
        let base = self.wide(1 << 64);
        let square = self.mul(base, base);
        let powers = [1, base, square, self.mul(square, base), self.mul(square, square)];
        let times = |word: u64, power: u64| u128::from(word) * u128::from(power);
        self.wide(words.chunks(3).rev().fold(0, |sum: u128, run| {
            let own: u128 = run.iter().zip(powers).map(|(&word, power)| times(word, power)).sum();
            own + times(sum as u64, powers[3]) + times((sum >> 64) as u64, powers[4])
        }))
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// The product of a residue and any word.
    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.shifted_remainder(u128::from(a << self.shift) * u128::from(b)) >> self.shift
    }

    /// The sum of the products of pairs of residues.
    #[inline]
    pub fn dot(self, pairs: impl IntoIterator<Item = (u64, u64)>) -> u64 {
        let (mut low, mut high) = (0u128, 0u128);
        for (a, b) in pairs {
            let product = u128::from(a) * u128::from(b);
            low += u128::from(product as u64);
            high += product >> 64;
        }
        self.wide(u128::from(self.wide(high + (low >> 64))) << 64 | u128::from(low as u64))
    }

    /// Adds `factor` times `source` to `target`, with Shoup's precomputed quotient.
    pub fn add_multiple(self, target: &mut [u64], factor: u64, source: &[u64]) {
        if source.len() < 8 {
            return target
                .iter_mut()
                .zip(source)
                .for_each(|(t, &s)| *t = self.add(*t, self.mul(factor, s)));
        }
        let scaled = ((u128::from(factor) << 64) / u128::from(self.prime)) as u64;
        for (t, &s) in target.iter_mut().zip(source) {
            let quotient = ((u128::from(scaled) * u128::from(s)) >> 64) as u64;
            let product = factor.wrapping_mul(s).wrapping_sub(quotient.wrapping_mul(self.prime));
            *t = self.add(*t, product.min(product.wrapping_sub(self.prime)));
        }
    }

    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// The powers of `base` from the zeroth to the `degree`-th.
    pub fn powers(self, base: u64, degree: usize) -> Vec<u64> {
        std::iter::successors(Some(1), |&power| Some(self.mul(power, base)))
            .take(degree + 1)
            .collect()
    }

    /// The inverse of a non-zero residue.
    pub fn inv(self, value: u64) -> u64 {
        let (mut a, mut b, mut x, mut y) = (self.prime, value, 0i64, 1i64);
        while b > 1 {
            (a, b, x, y) = (b, a % b, y, x - (a / b) as i64 * y);
        }
        y.rem_euclid(self.prime as i64) as u64
    }

    /// Inverts non-zero residues with a single inversion, by Montgomery's trick.
    pub fn invert_all(self, values: &mut [u64]) {
        let (mut product, mut before) = (1, Vec::with_capacity(values.len()));
        for &value in values.iter() {
            before.push(product);
            product = self.mul(product, value);
        }
        let mut inverse = self.inv(product);
        for (value, before) in values.iter_mut().zip(before).rev() {
            (*value, inverse) = (self.mul(inverse, before), self.mul(inverse, *value));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modular::{Points, fields_below};

    #[test]
    fn operations_agree_with_wide_integers() {
        let mut points = Points::default();
        for field in [3, 10, 24, 50, 62].into_iter().flat_map(|bits| fields_below(bits).take(2)) {
            let p = u128::from(field.prime());
            let mut values = points.draw(field, 20);
            values.extend([1, field.prime() - 1]);
            for &a in &values {
                assert_eq!(field.mul(a, field.inv(a)), 1);
                let big = Int::ONE - (Int::ONE << (64 * (a % 30) as usize)) * a;
                assert_eq!(Int::from(field.int(&big)), crate::integer::residue(&big, &p.into()));
                let mut sums = values.clone();
                field.add_multiple(&mut sums, a, &values);
                for (&b, sum) in values.iter().zip(sums) {
                    assert_eq!(u128::from(field.mul(a, b)), u128::from(a) * u128::from(b) % p);
                    assert_eq!(u128::from(sum), (u128::from(a) + 1) * u128::from(b) % p);
                }
            }
            assert_eq!(
                u128::from(field.dot([(field.prime() - 1, field.prime() - 1); 999])),
                999 % p
            );
        }
    }
}
