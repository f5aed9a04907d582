//! Powers of polynomials, with their size bounded first.

use super::{Poly, require_degree, require_terms};
use crate::{Int, budget, integer};

/// The number of monomials of degree at most `degree` in so many variables.
fn simplex(variables: u64, degree: u64) -> f64 {
    let (few, many) = (variables.min(degree), variables.max(degree));
    (1..=few.min(2048)).map(|i| (many + i) as f64 / i as f64).product()
}

impl Poly {
    /// A power; `0^0` is one.
    pub fn pow(&self, exponent: u32) -> Poly {
        if let Some(value) = self.as_constant() {
            return Poly::constant(integer::power(&value, exponent));
        }
        match exponent {
            0 => return Poly::one(),
            1 => return self.clone(),
            2 => return self * self,
            _ => self.require_power(exponent),
        }
        if self.term_count() == 1 {
            let raise = |(c, powers): (&Int, super::Exponents)| {
                (integer::power(c, exponent), powers.map(|(var, e)| (var, e * exponent)).collect())
            };
            return Poly::from_indexed_terms(
                self.vars(),
                self.indexed_terms().map(raise).collect(),
            );
        }
        match self.vars() {
            [var] => Poly::from_integer_coefficients(var, recurrence(&self.dense(), exponent)),
            _ => self.binomial_expansion(exponent),
        }
    }

    fn require_power(&self, exponent: u32) {
        let times = u64::from(exponent);
        let degrees = self.degrees().iter().map(|&d| require_degree(u64::from(d) * times));
        let in_box: f64 = degrees.map(|degree| f64::from(degree) + 1.0).product();
        let bits = integer::log2(&integer::norm(self.coefficients())) * f64::from(exponent);
        integer::require_bits(bits);
        let by_degree = simplex(self.vars().len() as u64, self.total_degree() * times);
        let by_choice = simplex(self.term_count() as u64 - 1, times);
        require_terms(in_box.min(by_degree).min(by_choice) as u64, bits as usize / 64);
    }

    /// Expands `(first + rest)^exponent`, where `first` is the leading term.
    fn binomial_expansion(&self, exponent: u32) -> Poly {
        let first = Poly::from_terms(self.terms().take(1));
        let rest = self - &first;
        let (mut rest_power, mut binomial) = (Poly::one(), Int::ONE);
        let term = |k: u32| {
            budget::checkpoint();
            if k > 0 {
                rest_power = &rest_power * &rest;
                binomial = &binomial * (exponent - k + 1) / k;
            }
            first.pow(exponent - k).scale(&binomial) * &rest_power
        };
        (0..=exponent).map(term).sum()
    }
}

/// J. C. P. Miller's recurrence, from `f * (f^n)' = n * f' * f^n`.
fn recurrence(base: &[Int], exponent: u32) -> Vec<Int> {
    let low = base.iter().take_while(|c| c.is_zero()).count();
    let (base, n) = (&base[low..], exponent as usize);
    let mut power = vec![base[0].pow(n)];
    for k in 1..=(base.len() - 1) * n {
        budget::checkpoint();
        let present = (1..base.len().min(k + 1)).filter(|&i| !base[i].is_zero());
        let terms = present.map(|i| &base[i] * (((n + 1) * i) as i64 - k as i64) * &power[k - i]);
        power.push(terms.sum::<Int>() / (&base[0] * k));
    }
    power.splice(0..0, std::iter::repeat_n(Int::ZERO, low * n));
    power
}
