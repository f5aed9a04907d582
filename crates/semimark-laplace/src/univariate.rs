//! Polynomials in one variable over the field of rational functions in the others.

use semimark_algebra::{Poly, RatFun, Var, budget};

/// Coefficients from the constant up; the last is not zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Univariate(Vec<RatFun>);

impl Univariate {
    fn new(mut coefficients: Vec<RatFun>) -> Self {
        while coefficients.last().is_some_and(RatFun::is_zero) {
            coefficients.pop();
        }
        Univariate(coefficients)
    }

    pub fn from_poly(poly: &Poly, var: &Var) -> Self {
        Univariate::new(poly.coefficients_in(var).into_iter().map(RatFun::from).collect())
    }

    pub fn coefficients(&self) -> &[RatFun] {
        &self.0
    }

    pub fn coefficient(&self, power: usize) -> RatFun {
        self.0.get(power).cloned().unwrap_or_default()
    }

    pub fn at(&self, point: &RatFun) -> RatFun {
        self.0
            .iter()
            .enumerate()
            .map(|(power, coefficient)| coefficient * &point.pow(power as u32))
            .sum()
    }

    pub fn scaled(&self, factor: &RatFun) -> Self {
        Univariate::new(self.0.iter().map(|coefficient| coefficient * factor).collect())
    }

    fn times(&self, other: &Self) -> Self {
        let coefficient = |power: usize| {
            budget::checkpoint();
            let range = (power + 1).saturating_sub(other.0.len())..self.0.len().min(power + 1);
            range.map(|own| &self.0[own] * &other.0[power - own]).sum()
        };
        Univariate::new(
            (0..(self.0.len() + other.0.len()).saturating_sub(1)).map(coefficient).collect(),
        )
    }

    fn minus(&self, other: &Self) -> Self {
        let powers = 0..self.0.len().max(other.0.len());
        Univariate::new(
            powers.map(|power| self.coefficient(power) - other.coefficient(power)).collect(),
        )
    }

    /// Quotient and remainder. The divisor is not zero.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let (leading, lower) = divisor.0.split_last().expect("a divisor that is not zero");
        let over_leading = leading.inverse().expect("a leading coefficient that is not zero");
        let mut remainder = self.0.clone();
        let mut quotient = vec![RatFun::zero(); remainder.len().saturating_sub(lower.len())];
        for shift in (0..quotient.len()).rev() {
            budget::checkpoint();
            quotient[shift] = remainder.pop().unwrap_or_default() * &over_leading;
            for (slot, coefficient) in remainder[shift..].iter_mut().zip(lower) {
                *slot = &*slot - &(coefficient * &quotient[shift]);
            }
        }
        (Univariate::new(quotient), Univariate::new(remainder))
    }

    /// The inverse modulo `modulus`, by Euclid's algorithm with monic remainders.
    fn inverse_modulo(&self, modulus: &Self) -> Option<Self> {
        let mut previous = (modulus.clone(), Univariate::default());
        let mut current = (self.divide(modulus).1, Univariate(vec![RatFun::one()]));
        loop {
            let over_leading = current.0.0.last()?.inverse()?;
            current = (current.0.scaled(&over_leading), current.1.scaled(&over_leading));
            if current.0.0.len() == 1 {
                return Some(current.1);
            }
            let (quotient, remainder) = previous.0.divide(&current.0);
            let cofactor = previous.1.minus(&quotient.times(&current.1));
            previous = std::mem::replace(&mut current, (remainder, cofactor));
        }
    }

    /// The polynomial of least degree that equals `value` modulo `modulus`; `None` if the
    /// denominator shares a factor with the modulus.
    pub fn residue_class(value: &RatFun, var: &Var, modulus: &Self) -> Option<Self> {
        let (moving, constant): (Vec<_>, Vec<_>) =
            value.denominator().iter().cloned().partition(|(factor, _)| factor.contains(var));
        let mut class = Univariate::from_poly(value.numerator(), var).divide(modulus).1;
        for (factor, power) in moving {
            let inverse = Univariate::from_poly(&factor, var).inverse_modulo(modulus)?;
            for _ in 0..power {
                class = class.times(&inverse).divide(modulus).1;
            }
        }
        Some(class.scaled(&RatFun::from_parts(value.scale().clone(), Poly::one(), constant)))
    }
}
