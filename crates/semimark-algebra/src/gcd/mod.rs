//! Greatest common divisors of polynomials: shortcuts first, then modular images.

mod shadow;
mod sparse;
mod univariate;

pub(crate) use shadow::Shadow;

use crate::{Int, Poly, Var, integer};

/// A common divisor, and what it leaves of each of two polynomials.
type Split = (Poly, Poly, Poly);

impl Poly {
    /// The greatest common divisor, with a positive leading coefficient, and the two cofactors.
    /// All three are zero for two zeros.
    pub fn gcd(&self, other: &Poly) -> (Poly, Poly, Poly) {
        let ((x, a), (y, b)) = (self.primitive(), other.primitive());
        let content = integer::gcd(&x, &y);
        if content.is_zero() {
            return Default::default();
        }
        let (common, a, b) = match (x.is_zero(), y.is_zero()) {
            (true, _) => (b, Poly::one(), Poly::one()),
            (_, true) => (a, Poly::one(), Poly::one()),
            _ => a.primitive_gcd(&b),
        };
        (common.scale(&content), a.scale(&(x / &content)), b.scale(&(y / &content)))
    }

    /// The same for primitive polynomials with positive leading coefficients.
    pub(crate) fn primitive_gcd(&self, other: &Poly) -> Split {
        if self.term_count() > other.term_count() {
            let (common, b, a) = other.primitive_gcd(self);
            return (common, a, b);
        }
        if self == other {
            return (self.clone(), Poly::one(), Poly::one());
        }
        let coprime = || (Poly::one(), self.clone(), other.clone());
        if self.is_constant() || other.is_constant() {
            return coprime();
        }
        if self.term_count() == 1 {
            let least = other.least_exponents().into_iter();
            let powers = least.map(|(place, e)| (&other.vars()[place], e));
            let powers = powers.map(|(var, e)| (var.clone(), e.min(self.degree(var))));
            return split_by(Poly::from_terms([(Int::ONE, powers.collect())]), self, other);
        }
        let is_irreducible = self.is_known_irreducible();
        if is_irreducible && !self.vars().iter().all(|var| other.contains(var)) {
            return coprime();
        }
        let mut bounds = Vec::new();
        for (place, var) in self.vars().iter().enumerate() {
            let bound = self.common_degree_bound(place, other);
            if is_irreducible && bound < self.degrees()[place] {
                return coprime();
            }
            bounds.extend((bound > 0).then(|| (var.clone(), bound)));
        }
        if bounds.is_empty() {
            return coprime();
        }
        let may_divide = |poly: &Poly| {
            poly.vars().len() == bounds.len()
                && bounds.iter().all(|(var, d)| poly.degree(var) == *d)
        };
        if may_divide(self)
            && let Some(rest) = other.divide_exact(self)
        {
            return (self.clone(), Poly::one(), rest);
        }
        if may_divide(other)
            && let Some(rest) = self.divide_exact(other)
        {
            return (other.clone(), rest, Poly::one());
        }
        bounded_gcd(self, other, &bounds)
    }

    /// The primitive gcd of the coefficients in `var`.
    pub(crate) fn content_in(&self, var: &Var) -> Poly {
        gcd_of_all(self.coefficients_in(var))
    }
}

/// The gcd when it involves at most the variables in `bounds`, to at most those degrees.
fn bounded_gcd(a: &Poly, b: &Poly, bounds: &[(Var, u32)]) -> Split {
    let is_absent = |var: &&Var| bounds.binary_search_by(|(other, _)| other.cmp(var)).is_err();
    if let Some(absent) = a.vars().iter().chain(b.vars()).find(is_absent) {
        let parts = [a.coefficients_in(absent), b.coefficients_in(absent)].concat();
        return split_by(gcd_of_all(parts), a, b);
    }
    match bounds {
        [(var, _)] => {
            let parts = univariate::gcd(&a.dense(), &b.dense());
            parts.map(|part| Poly::from_integer_coefficients(var, part)).into()
        }
        _ => sparse::gcd(a, b, bounds),
    }
}

fn split_by(common: Poly, a: &Poly, b: &Poly) -> Split {
    let (a, b) = (a.cofactor(&common), b.cofactor(&common));
    (common, a, b)
}

/// The primitive gcd of polynomials that are not all zero.
fn gcd_of_all(mut polys: Vec<Poly>) -> Poly {
    polys.retain(|poly| !poly.is_zero());
    polys.sort_by_key(|poly| (poly.term_count(), poly.vars().len()));
    let mut parts = polys.iter().map(|poly| poly.primitive().1);
    let mut common = parts.next().unwrap_or_else(Poly::one);
    while !common.is_one()
        && let Some(part) = parts.next()
    {
        common = common.primitive_gcd(&part).0;
    }
    common
}
