//! Sums, by merging sorted terms.

use std::cmp::Ordering;
use std::ops::Neg;

use super::terms::compare_monomials;
use super::{Packing, Poly, Terms, require_terms};
use crate::Int;
use crate::operators::binary_operator;
use crate::schedule::balanced;

impl Poly {
    /// `x*self + y*other`, in one pass.
    pub(crate) fn combine(&self, x: &Int, other: &Poly, y: &Int) -> Poly {
        if self.is_zero() || x.is_zero() {
            return other.scale(y);
        }
        if other.is_zero() || y.is_zero() {
            return self.scale(x);
        }
        let times = |c: &Int, factor: &Int| if factor.is_one() { c.clone() } else { c * factor };
        let (a, b) = (self.coefficients(), other.coefficients());
        if self.is_constant() && other.is_constant() {
            return Poly::constant(times(&a[0], x) + times(&b[0], y));
        }
        let vars = self.joint_vars(other);
        let degree_bits = |poly: &Poly| poly.body().map_or(0, |body| body.degree_bits);
        let packing = Packing::new(vars.len(), degree_bits(self) | degree_bits(other));
        let words = packing.words;
        require_terms(a.len().max(b.len()) as u64, words);
        let (left, right) =
            (self.monomials_over(&vars, packing), other.monomials_over(&vars, packing));
        let mut sum = Terms::with_capacity(packing, a.len() + b.len());
        let (mut i, mut j, mut has_cancelled) = (0, 0, false);
        while i < a.len() || j < b.len() {
            let next =
                (left.get(i * words..(i + 1) * words), right.get(j * words..(j + 1) * words));
            let (order, monomial) = match next {
                (Some(l), Some(r)) => {
                    let order = compare_monomials(l, r);
                    (order, if order.is_le() { l } else { r })
                }
                (Some(l), None) => (Ordering::Less, l),
                (None, r) => (Ordering::Greater, r.unwrap_or_default()),
            };
            let coefficient = match order {
                Ordering::Less => times(&a[i], x),
                Ordering::Greater => times(&b[j], y),
                Ordering::Equal if y.is_one() => times(&a[i], x) + &b[j],
                Ordering::Equal => times(&a[i], x) + &b[j] * y,
            };
            has_cancelled |= coefficient.is_zero();
            if !coefficient.is_zero() {
                sum.push(monomial, coefficient);
            }
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
        }
        if has_cancelled || sum.len() < 64 {
            return sum.finish(&vars);
        }
        let degrees = vars.iter().map(|var| self.degree(var).max(other.degree(var))).collect();
        sum.finish(&vars).with_degrees(degrees)
    }
}

binary_operator!(Poly, Add, add, |a, b| a.combine(&Int::ONE, b, &Int::ONE));
binary_operator!(Poly, Sub, sub, |a, b| a.combine(&Int::ONE, b, &Int::NEG_ONE));

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.map_coefficients(|coefficient| -coefficient)
    }
}

impl Neg for Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        -&self
    }
}

impl std::iter::Sum for Poly {
    fn sum<I: Iterator<Item = Poly>>(terms: I) -> Poly {
        balanced(terms, |a, b| a + b).unwrap_or_default()
    }
}
