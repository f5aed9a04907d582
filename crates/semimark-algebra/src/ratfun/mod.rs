//! Rational functions with factored denominators.

mod arithmetic;
mod factored;
mod substitute;
mod taylor;

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use factored::Factors;

use crate::schedule::balanced;
use crate::{Int, Poly, Rational, Var, factor, integer};

/// `scale * numerator / product of factor^power`, in lowest terms. Cloning is cheap.
///
/// The numerator and the factors are primitive with positive leading coefficients. The factors are
/// square-free, pairwise coprime and sorted, but need not be irreducible. Equality, order and
/// display do not depend on how the denominator happens to be split.
#[derive(Clone)]
pub struct RatFun {
    scale: Rational,
    numerator: Poly,
    denominator: Option<Arc<[(Poly, u32)]>>,
}

impl RatFun {
    /// Zero.
    pub fn zero() -> RatFun {
        Rational::ZERO.into()
    }

    /// One.
    pub fn one() -> RatFun {
        Rational::ONE.into()
    }

    /// A single variable.
    pub fn var(var: &Var) -> RatFun {
        Poly::var(var).into()
    }

    /// Reduces any fraction.
    ///
    /// # Panics
    /// If a factor of the denominator is zero.
    pub fn from_parts(scale: Rational, numerator: Poly, denominator: Vec<(Poly, u32)>) -> RatFun {
        let (content, mut numerator) = numerator.primitive();
        if scale.is_zero() || content.is_zero() {
            return RatFun::zero();
        }
        let mut divisor = Int::ONE;
        let factors = factored::merge_all(denominator.iter().map(|(factor, power)| {
            let (content, parts) = factor.square_free();
            divisor *= integer::power(&content, *power);
            factored::raise(&parts, *power)
        }));
        let factors = factored::cancel(&mut numerator, &factors);
        RatFun::assemble(scale * integer::fraction(content, divisor), numerator, factors)
    }

    /// From parts that meet the invariants already.
    fn assemble(scale: Rational, numerator: Poly, factors: Factors) -> RatFun {
        factored::require_degrees(&factors);
        RatFun { scale, numerator, denominator: (!factors.is_empty()).then(|| factors.into()) }
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.scale.is_zero()
    }

    /// Whether this is one.
    pub fn is_one(&self) -> bool {
        self.is_constant() && self.scale.is_one()
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.denominator.is_none() && self.numerator.is_constant()
    }

    /// The value, if no variable occurs.
    pub fn as_rational(&self) -> Option<Rational> {
        self.is_constant().then(|| self.scale.clone())
    }

    /// The variable, if this is nothing more.
    pub fn as_var(&self) -> Option<&Var> {
        let is_monomial = self.denominator.is_none() && self.numerator.term_count() == 1;
        (is_monomial && self.scale.is_one() && self.numerator.degrees() == [1])
            .then(|| &self.numerator.vars()[0])
    }

    /// The constant factor; zero for zero.
    pub fn scale(&self) -> &Rational {
        &self.scale
    }

    /// The primitive numerator; one for a constant, zero included.
    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    /// The factors of the denominator, with their powers.
    pub fn denominator(&self) -> &[(Poly, u32)] {
        self.denominator.as_deref().unwrap_or_default()
    }

    /// The product of the factors of the denominator.
    pub fn expanded_denominator(&self) -> Poly {
        factored::expand(self.denominator().iter().map(|(factor, power)| (factor, *power)))
    }

    /// The canonical form: the same value with an irreducible factorisation of the denominator.
    pub fn refined(&self) -> RatFun {
        if self.denominator().iter().all(|(factor, _)| factor.is_known_irreducible()) {
            return self.clone();
        }
        RatFun { denominator: Some(factor::split_fully(self.denominator()).into()), ..self.clone() }
    }

    /// The least polynomial whose product with each of the functions is a polynomial, as its
    /// reciprocal, and those products.
    pub(crate) fn clear_denominators(functions: &[&RatFun]) -> (RatFun, Vec<Poly>) {
        let denominators = functions.iter().map(|function| function.denominator().to_vec());
        let widest = |a: Factors, b: Factors| match a == b {
            true => a,
            false => factored::align(&a, &b).into_iter().map(|(f, x, y)| (f, x.max(y))).collect(),
        };
        let common = balanced(denominators, widest).unwrap_or_default();
        let whole = functions.iter().fold(Int::ONE, |multiple, function| {
            let denominator = function.scale.denominator().as_ibig();
            denominator / integer::gcd(&multiple, denominator) * multiple
        });
        let clear = |function: &&RatFun| {
            let aligned = factored::align(&common, function.denominator());
            let missing = factored::expand(aligned.iter().map(|(factor, x, y)| (factor, x - y)));
            let scale = &whole / function.scale.denominator() * function.scale.numerator();
            &function.numerator * missing.scale(&scale)
        };
        let cleared = functions.iter().map(clear).collect();
        (RatFun::assemble(integer::fraction(Int::ONE, whole), Poly::one(), common), cleared)
    }

    fn polys(&self) -> impl Iterator<Item = &Poly> {
        self.denominator().iter().map(|(factor, _)| factor).chain([&self.numerator])
    }

    /// The variables that occur, sorted.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars: Vec<&Var> = self.polys().flat_map(Poly::vars).collect();
        vars.sort();
        vars.dedup();
        vars.into_iter().cloned().collect()
    }

    /// Whether the variable occurs.
    pub fn contains(&self, var: &Var) -> bool {
        self.polys().any(|poly| poly.contains(var))
    }
}

impl Default for RatFun {
    fn default() -> RatFun {
        RatFun::zero()
    }
}

impl From<Rational> for RatFun {
    fn from(scale: Rational) -> RatFun {
        RatFun { scale, numerator: Poly::one(), denominator: None }
    }
}

impl From<Poly> for RatFun {
    fn from(poly: Poly) -> RatFun {
        let (content, numerator) = poly.primitive();
        RatFun { scale: content.into(), numerator, denominator: None }
    }
}

impl From<Int> for RatFun {
    fn from(value: Int) -> RatFun {
        Rational::from(value).into()
    }
}

impl From<i64> for RatFun {
    fn from(value: i64) -> RatFun {
        Rational::from(value).into()
    }
}

impl PartialEq for RatFun {
    fn eq(&self, other: &RatFun) -> bool {
        let (a, b) = (self.denominator(), other.denominator());
        self.scale == other.scale
            && self.numerator == other.numerator
            && (a == b || factored::align(a, b).iter().all(|(_, x, y)| x == y))
    }
}

impl Eq for RatFun {}

impl Ord for RatFun {
    fn cmp(&self, other: &RatFun) -> Ordering {
        let by_numerator = self.numerator.cmp(&other.numerator);
        let by_denominator = || {
            if self.denominator() == other.denominator() {
                return Ordering::Equal;
            }
            self.refined().denominator().cmp(other.refined().denominator())
        };
        by_numerator.then_with(|| self.scale.cmp(&other.scale)).then_with(by_denominator)
    }
}

impl PartialOrd for RatFun {
    fn partial_cmp(&self, other: &RatFun) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for RatFun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.scale.is_one(), self.numerator.is_one()) {
            (_, true) => write!(f, "{}", self.scale)?,
            (true, _) if self.denominator.is_none() => write!(f, "{}", self.numerator)?,
            (true, _) => write!(f, "({})", self.numerator)?,
            _ => write!(f, "{}*({})", self.scale, self.numerator)?,
        }
        self.refined().denominator().iter().try_for_each(|(factor, power)| match power {
            1 => write!(f, "/({factor})"),
            _ => write!(f, "/({factor})^{power}"),
        })
    }
}

impl fmt::Debug for RatFun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}*({})/{:?}", self.scale, self.numerator, self.denominator())
    }
}
