//! Helpers on integers and fractions.

use dashu_base::{BitTest, Gcd, Sign, UnsignedAbs};

use crate::budget::{self, Size};
use crate::number::{Int, Natural, Rational};

/// The number of bits of the magnitude.
pub(crate) fn bits(value: &Int) -> usize {
    let words = value.as_sign_words().1;
    words.last().map_or(0, |top| 64 * words.len() - top.leading_zeros() as usize)
}

/// The number of bits of the largest magnitude.
pub(crate) fn height(values: &[Int]) -> usize {
    values.iter().map(bits).max().unwrap_or(0)
}

/// An upper bound on the binary logarithm of a magnitude, close to it; zero for zero.
pub(crate) fn log2(value: &Int) -> f64 {
    let shift = bits(value).saturating_sub(50);
    let top = u64::try_from(value.unsigned_abs() >> shift).unwrap_or(u64::MAX);
    if top <= 1 { 0.0 } else { (top as f64).log2() + shift as f64 + 1e-6 }
}

/// The sum of the magnitudes.
pub(crate) fn norm(values: &[Int]) -> Int {
    values.iter().fold(Int::ZERO, |sum, v| if is_negative(v) { sum - v } else { sum + v })
}

pub(crate) fn is_negative(value: &Int) -> bool {
    value.sign() == Sign::Negative
}

/// The non-negative greatest common divisor; zero for two zeros.
pub(crate) fn gcd(a: &Int, b: &Int) -> Int {
    if a.is_zero() && b.is_zero() { Int::ZERO } else { a.gcd(b).into() }
}

/// The greatest common divisor, with the sign of the last value.
pub(crate) fn content(values: &[Int]) -> Int {
    let Some(last) = values.last() else { return Int::ZERO };
    // The ends of a polynomial tend to be its smallest coefficients.
    let mut common = gcd(last, &values[0]);
    for value in values.iter().rev() {
        if common.is_one() {
            break;
        }
        common = gcd(&common, value);
    }
    common * last.sign()
}

/// Ends the computation if an integer of so many bits is past the bound on digits.
pub(crate) fn require_bits(bits: f64) {
    budget::require(Size::Digits, (bits * std::f64::consts::LOG10_2) as u64);
}

/// A power, if the budget allows it.
pub(crate) fn power(base: &Int, exponent: u32) -> Int {
    if bits(base) <= 1 && exponent > 2 {
        return base.pow(2 - exponent as usize % 2);
    }
    require_bits(log2(base) * f64::from(exponent));
    base.pow(exponent as usize)
}

pub(crate) fn fraction(numerator: Int, denominator: Int) -> Rational {
    Rational::from_parts_signed(numerator, denominator)
}

pub(crate) fn denominator(value: &Rational) -> Int {
    value.denominator().clone().into()
}

/// The least non-negative residue.
pub(crate) fn residue(value: &Int, modulus: &Int) -> Int {
    let rest = value % modulus;
    if is_negative(&rest) { rest + modulus } else { rest }
}

/// The residue of least magnitude.
pub(crate) fn centred(value: &Int, modulus: &Int) -> Int {
    let rest = residue(value, modulus);
    if &rest << 1 > *modulus { rest - modulus } else { rest }
}

/// A fraction is believed only if it is this many bits shorter than its modulus.
const SPARE_BITS: usize = 20;

/// The denominator of the short, balanced fraction congruent to `value`, by Wang's method.
fn short_denominator(value: &Int, modulus: &Int) -> Option<Natural> {
    let limit = bits(modulus).saturating_sub(SPARE_BITS) / 2;
    let (mut previous, mut current) = (modulus.clone(), residue(value, modulus));
    let (mut previous_cofactor, mut cofactor) = (Int::ZERO, Int::ONE);
    while bits(&current) > limit {
        let [[a, b], [c, d]] = euclid_steps(&previous, &current, limit);
        (previous, current) = (&previous * &a + &current * &b, previous * &c + current * &d);
        (previous_cofactor, cofactor) =
            (&previous_cofactor * a + &cofactor * b, previous_cofactor * c + cofactor * d);
        budget::checkpoint();
    }
    Some(cofactor.unsigned_abs()).filter(|denominator| denominator.bit_len() <= limit)
}

/// The matrix of one or more steps of Euclid's algorithm, found from leading words as Lehmer did.
fn euclid_steps(larger: &Int, smaller: &Int, limit: usize) -> [[Int; 2]; 2] {
    let (mut a, mut b, mut c, mut d) = (1i128, 0, 0, 1);
    if bits(smaller) > limit + 128 {
        let top = |value: &Int| i128::try_from(value >> (bits(larger) - 120)).unwrap_or(0);
        let (mut x, mut y) = (top(larger), top(smaller));
        while y + c > 0 && y + d > 0 {
            let quotient = (x + a) / (y + c);
            if quotient != (x + b) / (y + d) {
                break;
            }
            (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
            (x, y) = (y, x - quotient * y);
        }
    }
    if b == 0 {
        return [[Int::ZERO, Int::ONE], [Int::ONE, -(larger / smaller)]];
    }
    [[a.into(), b.into()], [c.into(), d.into()]]
}

/// Guesses fractions from their residues: the numerators and one common denominator.
pub(crate) fn reconstruct(values: &[Int], modulus: &Int) -> Option<(Vec<Int>, Int)> {
    let is_short = |value: &Int| bits(value) + SPARE_BITS <= bits(modulus);
    let mut common = Int::ONE;
    let mut numerators: Vec<Int> = Vec::with_capacity(values.len());
    for value in values {
        budget::checkpoint();
        let mut numerator = centred(&(value * &common), modulus);
        if !is_short(&numerator) {
            let more = Int::from(short_denominator(&numerator, modulus)?);
            common *= &more;
            if !is_short(&common) {
                return None;
            }
            numerators.iter_mut().for_each(|earlier| *earlier *= &more);
            numerator = centred(&(numerator * more), modulus);
        }
        numerators.push(numerator);
    }
    Some((numerators, common))
}

/// Ends the computation because its integers are too long for the primes at hand.
pub(crate) fn refuse_length() -> ! {
    let stop = budget::Stop::TooLarge { size: Size::Digits, bound: budget::bound(Size::Digits) };
    std::panic::resume_unwind(Box::new(stop))
}
