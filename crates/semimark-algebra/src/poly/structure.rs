//! A polynomial seen through some of its variables: coefficients, derivatives, values.

use super::{Body, Poly, Terms};
use crate::{Int, Rational, Var, budget, integer};

impl Poly {
    fn locate(&self, var: &Var) -> Option<(&Body, usize)> {
        self.body().zip(self.place_of(var))
    }

    /// The coefficients of the powers of `var`, ascending; none for zero.
    pub fn coefficients_in(&self, var: &Var) -> Vec<Poly> {
        let Some((Body { terms, vars, .. }, place)) = self.locate(var) else {
            return if self.is_zero() { Vec::new() } else { vec![self.clone()] };
        };
        if vars.len() == 1 {
            return self.dense().iter().cloned().map(Poly::constant).collect();
        }
        let packing = terms.packing;
        let mut parts = vec![Terms::with_capacity(packing, 0); self.degrees()[place] as usize + 1];
        for (index, coefficient) in terms.coefficients.iter().enumerate() {
            let exponent = packing.get(terms.monomial(index), place);
            let monomial =
                parts[exponent as usize].push(terms.monomial(index), coefficient.clone());
            packing.lower(monomial, place, exponent);
        }
        parts.into_iter().map(|part| part.finish(vars)).collect()
    }

    /// The coefficient of the highest power of `var`.
    pub(crate) fn leading_coefficient_in(&self, var: &Var) -> Poly {
        self.coefficients_in(var).pop().unwrap_or_default()
    }

    /// The sum of `coefficients[k] * var^k`.
    pub fn from_coefficients(var: &Var, coefficients: &[Poly]) -> Poly {
        if let Some(integers) = coefficients.iter().map(Poly::as_constant).collect() {
            return Poly::from_integer_coefficients(var, integers);
        }
        let var = Poly::var(var);
        let present = coefficients.iter().zip(0..).filter(|(c, _)| !c.is_zero());
        present.map(|(coefficient, k)| coefficient * var.pow(k)).sum()
    }

    /// The partial derivative.
    pub fn derivative(&self, var: &Var) -> Poly {
        let Some((Body { terms, vars, .. }, place)) = self.locate(var) else { return Poly::zero() };
        let mut derivative = Terms::with_capacity(terms.packing, terms.len());
        for (index, coefficient) in terms.coefficients.iter().enumerate() {
            let exponent = terms.packing.get(terms.monomial(index), place);
            if exponent > 0 {
                let monomial = derivative.push(terms.monomial(index), coefficient * exponent);
                terms.packing.lower(monomial, place, 1);
            }
        }
        derivative.finish(vars)
    }

    /// The least exponent of each variable.
    pub(crate) fn least_exponents(&self) -> Vec<(usize, u32)> {
        let Some(Body { terms, .. }) = self.body() else { return Vec::new() };
        let mut least: Vec<(usize, u32)> = terms.packing.exponents(terms.monomial(0)).collect();
        for index in (1..terms.len()).rev() {
            least.retain_mut(|(var, exponent)| {
                *exponent = terms.packing.get(terms.monomial(index), *var).min(*exponent);
                *exponent > 0
            });
            if least.is_empty() {
                break;
            }
        }
        least
    }

    /// Puts in numbers for some variables, listed as in [`Poly::vars`]. The result is a polynomial
    /// over a positive denominator.
    pub(crate) fn specialise(&self, values: &[Option<Rational>]) -> (Poly, Int) {
        let Some(Body { terms, vars, .. }) = self.body() else { return (self.clone(), Int::ONE) };
        // A term is scaled by u^e * v^(degree - e) for each value u/v.
        let mut common = Int::ONE;
        let mut tables = Vec::new();
        for (place, value) in values.iter().enumerate() {
            let Some(value) = value else { continue };
            let (degree, v) = (self.degrees()[place], integer::denominator(value));
            integer::require_bits(integer::log2(value.numerator()) * f64::from(degree));
            let mut table = vec![integer::power(&v, degree)];
            common *= &table[0];
            for e in 0..degree as usize {
                budget::checkpoint();
                table.push(&table[e] / &v * value.numerator());
            }
            tables.push((place, table));
        }
        let mut result = Terms::with_capacity(terms.packing, terms.len());
        let mut monomial = vec![0; terms.packing.words];
        for (index, coefficient) in terms.coefficients.iter().enumerate() {
            if index % 1024 == 1023 {
                budget::checkpoint();
            }
            monomial.copy_from_slice(terms.monomial(index));
            let mut coefficient = coefficient.clone();
            for (place, table) in &tables {
                let exponent = terms.packing.get(&monomial, *place);
                terms.packing.lower(&mut monomial, *place, exponent);
                coefficient *= &table[exponent as usize];
            }
            match result.len().checked_sub(1) {
                Some(last) if result.monomial(last) == monomial => {
                    result.coefficients[last] += coefficient
                }
                _ => _ = result.push(&monomial, coefficient),
            }
        }
        (result.collected().finish(vars), common)
    }
}
