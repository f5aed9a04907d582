//! Polynomials over the integers in any number of variables.
//!
//! Terms are stored in ascending order with packed exponents, so the coefficients of a full
//! polynomial in one variable are its dense form as they stand.

mod add;
pub(crate) mod dense;
mod divide;
mod multiply;
mod order;
mod packing;
mod power;
mod structure;
mod terms;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub use packing::Exponents;
use packing::Packing;
use terms::Terms;

use crate::budget::{self, Size};
use crate::gcd::Shadow;
use crate::{Int, Var, integer};

/// A polynomial with integer coefficients. Cloning is cheap.
///
/// Terms are ordered lexicographically, with the least variable most significant.
#[derive(Clone)]
pub struct Poly(Repr);

#[derive(Clone)]
enum Repr {
    Constant(Int),
    Shared(Arc<Body>),
}

struct Body {
    /// Sorted, and each occurs.
    vars: Arc<[Var]>,
    terms: Terms,
    /// The bitwise or of all exponents.
    degree_bits: u32,
    degrees: OnceLock<Box<[u32]>>,
    memo: Memo,
}

/// What has been found out about a polynomial, shared by its clones.
#[derive(Default)]
pub(crate) struct Memo {
    pub shadow: OnceLock<Shadow>,
    /// The irreducible factors of a square-free polynomial; none if it is irreducible itself.
    pub proper_factors: OnceLock<Box<[Poly]>>,
}

impl Body {
    fn new(vars: Arc<[Var]>, terms: Terms, degree_bits: u32) -> Body {
        Body { vars, terms, degree_bits, degrees: OnceLock::new(), memo: Memo::default() }
    }
}

/// Ends the computation if so many terms, of so many words each, are past the budget. Terms with
/// long coefficients or very many variables count as several.
pub(crate) fn require_terms(count: u64, words: usize) {
    budget::require(Size::Terms, count.max(count.saturating_mul(words as u64) / 8));
}

/// A degree within the budget. One that no field can hold ends the computation in any case.
pub(crate) fn require_degree(degree: u64) -> u32 {
    budget::require(Size::Degree, degree);
    u32::try_from(degree).unwrap_or_else(|_| {
        let stop = budget::Stop::TooLarge { size: Size::Degree, bound: u32::MAX.into() };
        std::panic::resume_unwind(Box::new(stop))
    })
}

impl Poly {
    /// The zero polynomial.
    pub fn zero() -> Poly {
        Poly::constant(Int::ZERO)
    }

    /// The constant one.
    pub fn one() -> Poly {
        Poly::constant(Int::ONE)
    }

    /// A constant.
    pub fn constant(value: Int) -> Poly {
        Poly(Repr::Constant(value))
    }

    /// A single variable.
    pub fn var(var: &Var) -> Poly {
        Poly::from_integer_coefficients(var, vec![Int::ZERO, Int::ONE])
    }

    /// The polynomial in one variable with these ascending coefficients.
    pub fn from_integer_coefficients(var: &Var, coefficients: Vec<Int>) -> Poly {
        Poly::from_dense(&Arc::from([var.clone()]), coefficients)
    }

    fn from_dense(vars: &Arc<[Var]>, mut coefficients: Vec<Int>) -> Poly {
        let present = coefficients.iter().zip(0..).filter(|(c, _)| !c.is_zero());
        let monomials = present.map(|(_, exponent)| exponent).collect();
        coefficients.retain(|c| !c.is_zero());
        // A lone variable has a whole word, so its monomial is its exponent.
        Terms { packing: Packing::new(1, 0), monomials, coefficients }.finish(vars)
    }

    /// The sum of the given terms, in any order and with any repeats.
    pub fn from_terms(terms: impl IntoIterator<Item = (Int, Vec<(Var, u32)>)>) -> Poly {
        let terms: Vec<_> = terms.into_iter().collect();
        let vars: std::collections::BTreeSet<&Var> =
            terms.iter().flat_map(|(_, powers)| powers).map(|(var, _)| var).collect();
        let vars: Arc<[Var]> = vars.into_iter().cloned().collect();
        let place = |var: &Var| vars.partition_point(|other| other < var);
        let indexed = terms.into_iter().map(|(coefficient, powers)| {
            (coefficient, powers.iter().map(|(var, e)| (place(var), *e)).collect())
        });
        Poly::from_indexed_terms(&vars, indexed.collect())
    }

    /// The same, with variables given by their places in a sorted list.
    pub(crate) fn from_indexed_terms(vars: &[Var], terms: Vec<(Int, Vec<(usize, u32)>)>) -> Poly {
        let total =
            |powers: &[(usize, u32)]| powers.iter().map(|&(_, e)| u64::from(e)).sum::<u64>();
        let degree = terms.iter().map(|(_, powers)| total(powers)).max().unwrap_or(0);
        let packing = Packing::new(vars.len(), degree.try_into().unwrap_or(u32::MAX));
        require_terms(terms.len() as u64, packing.words);
        let mut packed = Terms::with_capacity(packing, terms.len());
        for (coefficient, powers) in terms {
            packed.push_powers(powers.into_iter(), coefficient);
        }
        packed.collected().finish(&vars.into())
    }

    fn body(&self) -> Option<&Body> {
        match &self.0 {
            Repr::Constant(_) => None,
            Repr::Shared(body) => Some(body),
        }
    }

    pub(crate) fn memo(&self) -> Option<&Memo> {
        self.body().map(|body| &body.memo)
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        matches!(&self.0, Repr::Constant(value) if value.is_zero())
    }

    /// Whether this is one.
    pub fn is_one(&self) -> bool {
        matches!(&self.0, Repr::Constant(value) if value.is_one())
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.body().is_none()
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Int> {
        self.is_constant().then(|| self.leading_coefficient())
    }

    /// The variables that occur, sorted.
    pub fn vars(&self) -> &[Var] {
        self.body().map_or(&[], |body| &body.vars)
    }

    /// Whether the variable occurs.
    pub fn contains(&self, var: &Var) -> bool {
        self.place_of(var).is_some()
    }

    pub(crate) fn place_of(&self, var: &Var) -> Option<usize> {
        self.vars().binary_search(var).ok()
    }

    /// The degree in each of [`Poly::vars`].
    pub fn degrees(&self) -> &[u32] {
        let Some(body) = self.body() else { return &[] };
        body.degrees.get_or_init(|| {
            let mut degrees = vec![0; body.vars.len()];
            for (_, powers) in self.indexed_terms() {
                powers.for_each(|(var, e)| degrees[var] = e.max(degrees[var]));
            }
            degrees.into()
        })
    }

    /// Saves a pass over the terms where the degrees are known beforehand.
    fn with_degrees(self, degrees: Box<[u32]>) -> Poly {
        if let Some(body) = self.body() {
            body.degrees.get_or_init(|| degrees);
        }
        self
    }

    /// The degree in one variable; zero if it does not occur.
    pub fn degree(&self, var: &Var) -> u32 {
        self.place_of(var).map_or(0, |place| self.degrees()[place])
    }

    /// The greatest sum of the exponents of a term.
    pub fn total_degree(&self) -> u64 {
        let totals = self.indexed_terms().map(|(_, powers)| powers.map(|p| u64::from(p.1)).sum());
        totals.max().unwrap_or(0)
    }

    /// The number of non-zero terms.
    pub fn term_count(&self) -> usize {
        self.coefficients().len()
    }

    /// The coefficient of the greatest term; zero for zero.
    pub fn leading_coefficient(&self) -> Int {
        self.coefficients().last().cloned().unwrap_or_default()
    }

    /// The non-zero coefficients, from the least term up.
    pub(crate) fn coefficients(&self) -> &[Int] {
        match &self.0 {
            Repr::Constant(value) if value.is_zero() => &[],
            Repr::Constant(value) => std::slice::from_ref(value),
            Repr::Shared(body) => &body.terms.coefficients,
        }
    }

    /// The terms in descending order, with their non-zero exponents.
    pub fn terms(&self) -> impl Iterator<Item = (Int, Vec<(Var, u32)>)> {
        self.indexed_terms().map(|(coefficient, powers)| {
            (coefficient.clone(), powers.map(|(var, e)| (self.vars()[var].clone(), e)).collect())
        })
    }

    /// The same without copying: variables are given by their places in [`Poly::vars`].
    pub fn indexed_terms(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&Int, Exponents<'_>)> + ExactSizeIterator + Clone {
        let (packing, monomials) = match self.body() {
            Some(body) => (body.terms.packing, &body.terms.monomials[..]),
            None => (Packing::new(1, 0), &[0][..]),
        };
        let powers = monomials.chunks_exact(packing.words).map(move |m| packing.exponents(m));
        self.coefficients().iter().zip(powers).rev()
    }

    /// The ascending coefficients, if at most one variable occurs.
    pub fn integer_coefficients(&self) -> Option<Vec<Int>> {
        (self.vars().len() <= 1).then(|| self.dense().into_owned())
    }

    /// The ascending coefficients of a polynomial in at most one variable.
    pub(crate) fn dense(&self) -> Cow<'_, [Int]> {
        let Some(Body { terms, .. }) = self.body() else { return self.coefficients().into() };
        let length = terms.monomials[terms.len() - 1] as usize + 1;
        if length == terms.len() {
            return self.coefficients().into();
        }
        let mut dense = vec![Int::ZERO; length];
        for (&exponent, coefficient) in terms.monomials.iter().zip(&terms.coefficients) {
            dense[exponent as usize] = coefficient.clone();
        }
        dense.into()
    }

    /// The same monomials with other non-zero coefficients.
    fn map_coefficients(&self, change: impl Fn(&Int) -> Int) -> Poly {
        let Some(body) = self.body() else {
            return Poly::constant(change(&self.leading_coefficient()));
        };
        let terms = Terms {
            packing: body.terms.packing,
            monomials: body.terms.monomials.clone(),
            coefficients: self.coefficients().iter().map(change).collect(),
        };
        let mut changed = Body::new(body.vars.clone(), terms, body.degree_bits);
        changed.degrees = body.degrees.clone();
        Poly(Repr::Shared(Arc::new(changed)))
    }

    /// The product with an integer.
    pub fn scale(&self, factor: &Int) -> Poly {
        if factor.is_zero() {
            return Poly::zero();
        }
        if factor.is_one() {
            return self.clone();
        }
        if integer::bits(factor) > 64 {
            let bits = integer::bits(factor) + integer::height(self.coefficients());
            integer::require_bits(bits as f64);
            require_terms(self.term_count() as u64, bits / 64);
        }
        self.map_coefficients(|coefficient| coefficient * factor)
    }

    /// The content and the primitive part, whose leading coefficient is positive; (0, 1) for zero.
    pub fn primitive(&self) -> (Int, Poly) {
        if let Some(value) = self.as_constant() {
            return (value, Poly::one());
        }
        let content = integer::content(self.coefficients());
        let part =
            if content.is_one() { self.clone() } else { self.map_coefficients(|c| c / &content) };
        (content, part)
    }

    /// The monomials over a list of variables that includes this polynomial's own.
    fn monomials_over(&self, vars: &[Var], packing: Packing) -> Cow<'_, [u64]> {
        let Some(body) = self.body() else { return vec![0; packing.words].into() };
        if body.terms.packing == packing && vars.starts_with(&body.vars) {
            return Cow::Borrowed(&body.terms.monomials);
        }
        let mut rest = vars.iter().enumerate();
        let places = body.vars.iter().filter_map(|var| rest.find(|(_, other)| *other == var));
        let places: Vec<usize> = places.map(|(place, _)| place).collect();
        body.terms.repacked(&places, packing).into()
    }

    /// The variables of either polynomial.
    fn joint_vars(&self, other: &Poly) -> Arc<[Var]> {
        let (a, b) = match (self.body(), other.body()) {
            (Some(a), Some(b)) if a.vars != b.vars => (&a.vars, &b.vars),
            (Some(body), _) | (_, Some(body)) => return body.vars.clone(),
            (None, None) => return Arc::new([]),
        };
        let mut all: Vec<&Var> = a.iter().chain(b.iter()).collect();
        all.sort();
        all.dedup();
        match [a, b].into_iter().find(|vars| vars.len() == all.len()) {
            Some(vars) => vars.clone(),
            None => all.into_iter().cloned().collect(),
        }
    }
}

impl Default for Poly {
    fn default() -> Poly {
        Poly::zero()
    }
}
