//! Partial fractions over the field of the other symbols.

use semimark_algebra::{Poly, RatFun, Var};

use crate::univariate::Univariate;

/// `numerator / base^power`, with the numerator of lower degree than the base.
#[derive(Clone, Debug)]
pub struct Fraction {
    /// A polynomial in the variable.
    pub numerator: RatFun,
    /// A monic irreducible polynomial in the variable.
    pub base: RatFun,
    /// At least one.
    pub power: u32,
}

/// A rational function as a polynomial plus simple fractions.
#[derive(Clone, Debug)]
pub struct PartialFractions {
    /// The polynomial part.
    pub polynomial: RatFun,
    /// The fractions that are not zero, pole by pole with rising powers.
    pub fractions: Vec<Fraction>,
}

/// The irreducible factors of the denominator that hold `var`. `value` is refined.
pub(super) fn poles<'a>(value: &'a RatFun, var: &'a Var) -> impl Iterator<Item = &'a (Poly, u32)> {
    value.denominator().iter().filter(move |(factor, _)| factor.contains(var))
}

pub(super) fn polynomial_part(value: &RatFun, var: &Var) -> Univariate {
    let degree: u32 = poles(value, var).map(|(factor, power)| factor.degree(var) * power).sum();
    if value.is_zero() || value.numerator().degree(var) < degree {
        return Univariate::default();
    }
    let numerator =
        Univariate::from_poly(value.numerator(), var).scaled(&value.scale().clone().into());
    numerator.divide(&Univariate::from_poly(&value.expanded_denominator(), var)).0
}

/// The root of a linear factor, and the coefficients of `1/(x - root)^k` for `k = 1, 2, ...`.
pub(super) fn linear_pole(
    value: &RatFun,
    var: &Var,
    factor: &Poly,
    power: u32,
) -> Option<(RatFun, Vec<RatFun>)> {
    let [constant, slope] = <[Poly; 2]>::try_from(factor.coefficients_in(var)).ok()?;
    let root = RatFun::from(-constant).checked_div(&slope.into())?;
    let (_, mut coefficients) = value.taylor(var, &root, power as usize);
    coefficients.reverse();
    Some((root, coefficients))
}

/// The partial fractions of `value` in `var`, which stands in none of its atoms.
pub fn partial_fractions(value: &RatFun, var: &Var) -> PartialFractions {
    let value = value.refined();
    let variable = RatFun::var(var);
    let mut fractions = Vec::new();
    for (factor, power) in poles(&value, var) {
        let (base, numerators) = match linear_pole(&value, var, factor, *power) {
            Some((root, coefficients)) => (&variable - &root, coefficients),
            None => digits_at(&value, var, factor, *power),
        };
        let parts = (1..).zip(numerators).filter(|(_, numerator)| !numerator.is_zero());
        fractions.extend(parts.map(|(power, numerator)| Fraction {
            numerator,
            base: base.clone(),
            power,
        }));
    }
    PartialFractions { polynomial: polynomial_part(&value, var).at(&variable), fractions }
}

/// The monic factor, and the numerators over its powers: the digits of `value * base^power` in that base.
fn digits_at(value: &RatFun, var: &Var, factor: &Poly, power: u32) -> (RatFun, Vec<RatFun>) {
    let variable = RatFun::var(var);
    let divisor = Univariate::from_poly(factor, var);
    let over_leading =
        divisor.coefficients().last().and_then(RatFun::inverse).expect("a factor is not zero");
    let divisor = divisor.scaled(&over_leading);
    let base = divisor.at(&variable);
    let modulus = Univariate::from_poly(&factor.pow(power), var);
    let mut rest = Univariate::residue_class(&(value * &base.pow(power)), var, &modulus)
        .expect("the other factors are coprime");
    let mut numerators = Vec::new();
    for _ in 0..power {
        let (quotient, digit) = rest.divide(&divisor);
        numerators.push(digit.at(&variable));
        rest = quotient;
    }
    numerators.reverse();
    (base, numerators)
}
