//! The integer and rational types that run inside the engine.
//!
//! They are `dashu`'s, for its inline small integers and Lehmer gcd. The `num` types appear only
//! at the public interface.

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
