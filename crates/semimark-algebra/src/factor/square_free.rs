//! Square-free decomposition, by Yun's algorithm.

use crate::{Int, Poly, Var, budget};

impl Poly {
    /// The content, and pairwise coprime square-free factors with their powers. The factors are
    /// primitive, have positive leading coefficients and are sorted; several may share a power.
    pub fn square_free(&self) -> (Int, Vec<(Poly, u32)>) {
        let (content, mut rest) = self.primitive();
        if rest.is_known_irreducible() {
            return (content, vec![(rest, 1)]);
        }
        let least = rest.least_exponents().into_iter();
        let monomial: Vec<(Var, u32)> =
            least.map(|(place, e)| (rest.vars()[place].clone(), e)).collect();
        let mut factors: Vec<_> = monomial.iter().map(|(var, e)| (Poly::var(var), *e)).collect();
        if !monomial.is_empty() {
            rest = rest.cofactor(&Poly::from_terms([(Int::ONE, monomial)]));
        }
        while let Some(var) = doubtful_variable(&rest) {
            let content = rest.content_in(&var);
            yun(&rest.cofactor(&content), &var, &mut factors);
            rest = content;
        }
        if !rest.is_one() {
            factors.push((rest, 1));
        }
        factors.sort();
        (content, factors)
    }
}

/// A variable that a repeated factor may involve. One of least degree is in the fewest factors, so
/// its content takes the most away.
fn doubtful_variable(poly: &Poly) -> Option<Var> {
    let mut places: Vec<usize> = (0..poly.vars().len()).collect();
    places.sort_by_key(|&place| poly.degrees()[place]);
    let place = places.into_iter().find(|&place| !poly.is_surely_square_free_in(place))?;
    Some(poly.vars()[place].clone())
}

/// Decomposes a polynomial whose every factor involves `var`.
fn yun(poly: &Poly, var: &Var, factors: &mut Vec<(Poly, u32)>) {
    let (_, mut remaining, mut slope) = poly.gcd(&poly.derivative(var));
    let mut power = 1;
    while !remaining.is_constant() {
        budget::checkpoint();
        let (factor, rest, next) = remaining.gcd(&(slope - remaining.derivative(var)));
        if !factor.is_constant() {
            factors.push((factor, power));
        }
        (remaining, slope, power) = (rest, next, power + 1);
    }
}
