//! Polynomials in one variable as ascending lists of integers, with no zero at the top.

use dashu_base::DivRem;

use crate::{Int, budget, integer};

/// From this length on, one long product of integers beats the many short ones.
const KRONECKER_LENGTH: usize = 24;

pub(crate) fn trimmed(mut poly: Vec<Int>) -> Vec<Int> {
    while poly.last().is_some_and(Int::is_zero) {
        poly.pop();
    }
    poly
}

pub(crate) fn primitive(mut poly: Vec<Int>) -> Vec<Int> {
    let content = integer::content(&poly);
    if !content.is_one() {
        poly.iter_mut().for_each(|coefficient| *coefficient /= &content);
    }
    poly
}

pub(crate) fn multiply(a: &[Int], b: &[Int]) -> Vec<Int> {
    let shorter = a.len().min(b.len());
    if shorter == 0 {
        return Vec::new();
    }
    let length = a.len() + b.len() - 1;
    if shorter >= KRONECKER_LENGTH {
        budget::checkpoint();
        let (x, y) = (integer::height(a), integer::height(b));
        if x.max(y) <= 8 * x.min(y).max(64) {
            let width = x + y + shorter.ilog2() as usize + 3;
            let mut product = Vec::with_capacity(length);
            unpack(pack(a, width) * pack(b, width), width, length, &mut product);
            return product;
        }
    }
    truncated_product(a, b, length)
}

/// The first `length` coefficients of a product, the schoolbook way.
pub(crate) fn truncated_product(a: &[Int], b: &[Int], length: usize) -> Vec<Int> {
    let mut product = vec![Int::ZERO; length];
    for (i, x) in a.iter().enumerate().take(length).filter(|(_, x)| !x.is_zero()) {
        if b.len() >= KRONECKER_LENGTH {
            budget::checkpoint();
        }
        product[i..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
    }
    product
}

/// The value at `2^width`.
fn pack(poly: &[Int], width: usize) -> Int {
    if let [only] = poly {
        return only.clone();
    }
    let (low, high) = poly.split_at(poly.len() / 2);
    (pack(high, width) << (width * low.len())) + pack(low, width)
}

/// Appends the `count` signed digits of `value` in base `2^width`.
fn unpack(value: Int, width: usize, count: usize, digits: &mut Vec<Int>) {
    if count == 1 {
        return digits.push(value);
    }
    let shift = width * (count / 2);
    let high = ((&value >> (shift - 1)) + Int::ONE) >> 1;
    unpack(value - (&high << shift), width, count / 2, digits);
    unpack(high, width, count - count / 2, digits);
}

/// The quotient by a non-zero polynomial, if it leaves no remainder over the integers.
pub(crate) fn divide_exact(dividend: &[Int], divisor: &[Int]) -> Option<Vec<Int>> {
    let (lead, lower) = divisor.split_last()?;
    let length = dividend.len().checked_sub(lower.len())?;
    if !divisor[0].is_zero() && !(&dividend[0] % &divisor[0]).is_zero() {
        return None;
    }
    // Mignotte's bound on a true quotient ends a hopeless division before its numbers swell.
    let bound = integer::height(dividend) + length + dividend.len().ilog2() as usize + 1;
    let mut rest = dividend.to_vec();
    for place in (0..length).rev() {
        let (quotient, remainder) = std::mem::take(&mut rest[place + lower.len()]).div_rem(lead);
        if !remainder.is_zero() || integer::bits(&quotient) > bound {
            return None;
        }
        if lower.len() >= KRONECKER_LENGTH {
            budget::checkpoint();
        }
        rest[place..].iter_mut().zip(lower).for_each(|(r, d)| *r -= d * &quotient);
        rest[place + lower.len()] = quotient;
    }
    rest[..lower.len()].iter().all(Int::is_zero).then(|| rest.split_off(lower.len()))
}
