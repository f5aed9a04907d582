//! Polynomials in one variable over a prime field: ascending residues, with no zero at the top.

use super::Field;
use crate::{Int, Poly, budget};

pub(crate) fn trimmed(mut poly: Vec<u64>) -> Vec<u64> {
    while poly.last() == Some(&0) {
        poly.pop();
    }
    poly
}

pub(crate) fn reduce(field: Field, poly: &[Int]) -> Vec<u64> {
    trimmed(poly.iter().map(|coefficient| field.int(coefficient)).collect())
}

pub(crate) fn scaled(field: Field, mut poly: Vec<u64>, factor: u64) -> Vec<u64> {
    poly.iter_mut().for_each(|coefficient| *coefficient = field.mul(*coefficient, factor));
    poly
}

pub(crate) fn monic(field: Field, poly: Vec<u64>) -> Vec<u64> {
    match poly.last() {
        None | Some(1) => poly,
        Some(&lead) => scaled(field, poly, field.inv(lead)),
    }
}

pub(crate) fn evaluate(field: Field, poly: &[u64], point: u64) -> u64 {
    if poly.len() < 32 {
        return poly.iter().rev().fold(0, |value, &c| field.add(field.mul(value, point), c));
    }
    // Sixteen products fit a double word, so a run of fifteen terms needs one reduction.
    let powers = field.powers(point, 15);
    poly.chunks(15).rev().fold(0, |value, run| {
        let terms = run.iter().zip(&powers).chain([(&value, &powers[15])]);
        field.wide(terms.map(|(&c, &power)| u128::from(c) * u128::from(power)).sum())
    })
}

pub(crate) fn derivative(field: Field, poly: &[u64]) -> Vec<u64> {
    trimmed(poly.iter().zip(0..).skip(1).map(|(&c, k)| field.mul(c, k)).collect())
}

pub(crate) fn subtract(field: Field, mut a: Vec<u64>, b: &[u64]) -> Vec<u64> {
    a.resize(a.len().max(b.len()), 0);
    a.iter_mut().zip(b).for_each(|(x, &y)| *x = field.sub(*x, y));
    trimmed(a)
}

pub(crate) fn multiply(field: Field, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.is_empty() {
        return Vec::new();
    }
    let mut product = vec![0; a.len() + b.len() - 1];
    for (i, &factor) in short.iter().enumerate() {
        field.add_multiple(&mut product[i..], factor, long);
    }
    product
}

/// The quotient and the remainder by a non-zero polynomial.
pub(crate) fn divide(field: Field, mut rest: Vec<u64>, divisor: &[u64]) -> (Vec<u64>, Vec<u64>) {
    let degree = divisor.len() - 1;
    if rest.len() <= degree {
        return (Vec::new(), rest);
    }
    let inverse = field.inv(divisor[degree]);
    for place in (0..rest.len() - degree).rev() {
        let factor = field.mul(rest[place + degree], inverse);
        field.add_multiple(&mut rest[place..], field.neg(factor), &divisor[..degree]);
        rest[place + degree] = factor;
    }
    (rest.split_off(degree), trimmed(rest))
}

/// A greatest common divisor, not made monic. Remainders are scaled instead of divided, which
/// spares the inversions that would dominate short inputs.
pub(crate) fn gcd_up_to_unit(field: Field, mut a: Vec<u64>, mut b: Vec<u64>) -> Vec<u64> {
    if a.len() < b.len() {
        (a, b) = (b, a);
    }
    while let Some((&lead, lower)) = b.split_last() {
        if lower.is_empty() {
            return b;
        }
        if a.len() > 24 {
            if let [constant] = *lower {
                let root = field.mul(field.neg(constant), field.inv(lead));
                return if evaluate(field, &a, root) == 0 { b } else { vec![1] };
            }
            budget::checkpoint();
            a = divide(field, a, &b).1;
        }
        while a.len() >= b.len() {
            let top = a.pop().unwrap_or(0);
            a = scaled(field, a, lead);
            let place = a.len() - lower.len();
            field.add_multiple(&mut a[place..], field.neg(top), lower);
        }
        (a, b) = (b, trimmed(a));
    }
    a
}

/// The monic greatest common divisor.
pub(crate) fn gcd(field: Field, a: &[u64], b: &[u64]) -> Vec<u64> {
    monic(field, gcd_up_to_unit(field, a.to_vec(), b.to_vec()))
}

pub(crate) fn is_square_free(field: Field, poly: &[u64]) -> bool {
    gcd_up_to_unit(field, poly.to_vec(), derivative(field, poly)).len() == 1
}

/// The inverse of `value` modulo `modulus`, if they are coprime.
pub(crate) fn inverse(field: Field, value: &[u64], modulus: &[u64]) -> Option<Vec<u64>> {
    let (mut a, mut b) = (modulus.to_vec(), divide(field, value.to_vec(), modulus).1);
    let (mut x, mut y) = (Vec::new(), vec![1]);
    while b.len() > 1 {
        let (quotient, rest) = divide(field, a, &b);
        let next = subtract(field, x, &multiply(field, &quotient, &y));
        (a, b, x, y) = (b, rest, y, next);
    }
    b.first().map(|&unit| scaled(field, y, field.inv(unit)))
}

/// A polynomial in several variables modulo a prime, ready to be evaluated in all but one.
pub(crate) struct Evaluator {
    field: Field,
    /// For each term: its residue, its power of the main variable, and its end in `powers`.
    terms: Vec<(u64, u32, usize)>,
    /// Places in the table of the powers of all other variables.
    powers: Vec<u32>,
    /// For each of those variables: its place in a point, and its degree.
    others: Vec<(usize, usize)>,
    degree: usize,
}

impl Evaluator {
    /// Points list the values of the sorted variables `others`; at most one more may occur.
    pub fn new(field: Field, poly: &Poly, others: &[crate::Var]) -> Evaluator {
        let mut this =
            Evaluator { field, terms: vec![], powers: vec![], others: vec![], degree: 0 };
        let (mut starts, mut table_length) = (Vec::new(), 0);
        for (var, &degree) in poly.vars().iter().zip(poly.degrees()) {
            let place = others.binary_search(var).ok();
            starts.push(place.map(|_| table_length));
            match place {
                Some(place) => {
                    this.others.push((place, degree as usize));
                    table_length += degree + 1;
                }
                None => this.degree = degree as usize,
            }
        }
        for (coefficient, powers) in poly.indexed_terms() {
            let mut main_power = 0;
            for (var, exponent) in powers {
                match starts[var] {
                    Some(start) => this.powers.push(start + exponent),
                    None => main_power = exponent,
                }
            }
            this.terms.push((field.int(coefficient), main_power, this.powers.len()));
        }
        this
    }

    /// The polynomial in the main variable at a point, or nothing if its degree drops there.
    pub fn at(&self, point: &[u64]) -> Option<Vec<u64>> {
        let field = self.field;
        let table: Vec<u64> = self
            .others
            .iter()
            .flat_map(|&(place, degree)| field.powers(point[place], degree))
            .collect();
        let (mut image, mut start) = (vec![0; self.degree + 1], 0);
        for &(residue, main_power, end) in &self.terms {
            let powers = self.powers[start..end].iter();
            let value =
                powers.fold(residue, |value, &power| field.mul(value, table[power as usize]));
            image[main_power as usize] = field.add(image[main_power as usize], value);
            start = end;
        }
        (image[self.degree] != 0).then_some(image)
    }
}
