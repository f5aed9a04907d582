//! Equality, order, hashing and plain text of polynomials.

use std::cmp::{Ordering, Reverse};
use std::fmt;
use std::hash::{Hash, Hasher};

use dashu_base::UnsignedAbs;

use super::Poly;
use crate::integer;

impl PartialEq for Poly {
    fn eq(&self, other: &Poly) -> bool {
        match (self.body(), other.body()) {
            (Some(a), Some(b)) => {
                std::ptr::eq(a, b)
                    || (a.terms.coefficients == b.terms.coefficients
                        && a.terms.packing == b.terms.packing
                        && a.terms.monomials == b.terms.monomials
                        && a.vars == b.vars)
            }
            (None, None) => self.coefficients() == other.coefficients(),
            _ => false,
        }
    }
}

impl Eq for Poly {}

/// Term by term from the greatest, monomial before coefficient: `s < s + 1 < s + 2 < s^2`.
impl Ord for Poly {
    fn cmp(&self, other: &Poly) -> Ordering {
        if self.body().zip(other.body()).is_some_and(|(a, b)| std::ptr::eq(a, b)) {
            return Ordering::Equal;
        }
        if let Some((a, b)) = self.body().zip(other.body())
            && a.terms.packing == b.terms.packing
            && a.vars == b.vars
        {
            return a.terms.descending().cmp(b.terms.descending());
        }
        let (ours, theirs) = (self.vars(), other.vars());
        for ((a, a_powers), (b, b_powers)) in self.indexed_terms().zip(other.indexed_terms()) {
            let a_powers = a_powers.map(|(var, e)| (Reverse(&ours[var]), e));
            let b_powers = b_powers.map(|(var, e)| (Reverse(&theirs[var]), e));
            let order = a_powers.cmp(b_powers).then_with(|| a.cmp(b));
            if order.is_ne() {
                return order;
            }
        }
        self.term_count().cmp(&other.term_count())
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Poly) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Poly {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.vars(), self.coefficients(), self.body().map(|body| &body.terms.monomials))
            .hash(state);
    }
}

impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        for (index, (coefficient, powers)) in self.indexed_terms().enumerate() {
            let signs = if index == 0 { ["", "-"] } else { [" + ", " - "] };
            f.write_str(signs[usize::from(integer::is_negative(coefficient))])?;
            let mut separator = "";
            if integer::bits(coefficient) > 1 || powers.clone().next().is_none() {
                write!(f, "{}", coefficient.unsigned_abs())?;
                separator = "*";
            }
            for (var, exponent) in powers {
                write!(f, "{separator}{}", self.vars()[var])?;
                if exponent > 1 {
                    write!(f, "^{exponent}")?;
                }
                separator = "*";
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
