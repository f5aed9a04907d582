//! The integer and rational types that run inside the engine.
//!
//! They are `dashu`'s, for its inline small integers and Lehmer gcd. The `num` types appear only
//! at the public interface.

use dashu_base::{BitTest, SquareRoot, UnsignedAbs};

/// An integer of any size.
pub type Int = dashu_int::IBig;
/// A non-negative integer of any size.
pub type Natural = dashu_int::UBig;
/// A fraction in lowest terms.
pub type Rational = dashu_ratio::RBig;

fn to_num_int(value: &Int) -> num_bigint::BigInt {
    num_bigint::BigInt::from_signed_bytes_le(&value.to_le_bytes())
}

fn from_num_int(value: &num_bigint::BigInt) -> Int {
    Int::from_le_bytes(&value.to_signed_bytes_le())
}

/// The same fraction as a `num` type.
pub fn to_num(value: &Rational) -> num_rational::BigRational {
    let denominator = Int::from(value.denominator().clone());
    num_rational::BigRational::new_raw(to_num_int(value.numerator()), to_num_int(&denominator))
}

/// The same fraction as the engine's type.
pub fn from_num(value: &num_rational::BigRational) -> Rational {
    Rational::from_parts_signed(from_num_int(value.numer()), from_num_int(value.denom()))
}

/// The bits of the larger of numerator and denominator.
pub fn height_bits(value: &Rational) -> usize {
    value.numerator().unsigned_abs().bit_len().max(value.denominator().bit_len())
}

/// The largest fraction of which both are whole multiples.
pub fn rational_gcd(left: &Rational, right: &Rational) -> Rational {
    if right.is_zero() {
        return Rational::from_parts(
            left.numerator().unsigned_abs().into(),
            left.denominator().clone(),
        );
    }
    let step = right / Rational::from((left / right).denominator().clone());
    rational_gcd(&step, &Rational::ZERO)
}

/// The square root of a perfect square.
pub fn exact_sqrt(value: &Int) -> Option<Int> {
    let root = Int::from(Natural::try_from(value.clone()).ok()?.sqrt());
    (&root * &root == *value).then_some(root)
}

/// A positive integer as powers of its primes below 10,000, and what is left of it.
pub fn small_factors(value: &Int) -> Vec<(Int, u32)> {
    let mut rest = value.unsigned_abs();
    let mut factors = Vec::new();
    for divisor in [2u32].into_iter().chain((3..10_000).step_by(2)) {
        if rest < Natural::from(divisor * divisor) {
            break;
        }
        if &rest % divisor == 0 {
            let power = rest.remove(&Natural::from(divisor)).unwrap_or(0);
            factors.push((Int::from(divisor), power as u32));
        }
    }
    factors.extend((rest > Natural::ONE).then(|| (rest.into(), 1)));
    factors
}
