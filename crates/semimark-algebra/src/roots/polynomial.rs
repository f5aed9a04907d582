//! The polynomial whose roots are sought, with the uncertainty of its coefficients.

use crate::ball::Ball;
use crate::ball::dyadic;
use crate::ball::horner::majorant;
use crate::ball::magnitude::Magnitude;
use crate::number::Int;

/// Inexact coefficients are brought to integers only if these stay below so many bits.
const MAX_SPREAD: i64 = 1 << 24;

/// Ascending coefficients, with a root at exactly zero divided out.
#[derive(Debug)]
pub(super) struct Polynomial {
    pub coefficients: Vec<Int>,
    pub derivative: Vec<Int>,
    /// How far each true coefficient may be from the integer.
    noise: Vec<Magnitude>,
    pub has_zero_root: bool,
}

impl Polynomial {
    pub fn exact(coefficients: Vec<Int>) -> Self {
        Self::new(coefficients.into_iter().map(|c| (c, Magnitude::ZERO)).collect())
    }

    /// None if the degree is open or a coefficient is unbounded.
    pub fn inexact(coefficients: &[Ball]) -> Option<Self> {
        let present = || coefficients.iter().filter(|c| !c.is_exact_zero());
        if present().next_back()?.contains_zero() || !present().all(Ball::is_finite) {
            return None;
        }
        let last_place = |c: &Ball| c.above().exponent() - i64::from(c.bits());
        let unit = present().map(last_place).min()?;
        if present().any(|c| c.above().exponent() - unit > MAX_SPREAD) {
            return None;
        }
        // Even an exact coefficient gets noise, which ends the search at a multiple root.
        let scaled = |c: &Ball| {
            let noise = (c.rad + c.above().shifted(1 - i64::from(c.bits()))).shifted(-unit);
            (c.mid.in_units(unit), noise)
        };
        let polynomial = Self::new(coefficients.iter().map(scaled).collect());
        let simple_zero = !polynomial.size(0).is_zero();
        (simple_zero && !polynomial.leading_below().is_zero()).then_some(polynomial)
    }

    fn new(mut terms: Vec<(Int, Magnitude)>) -> Self {
        let absent = |term: &(Int, Magnitude)| term.0.is_zero() && term.1.is_zero();
        while terms.last().is_some_and(absent) {
            terms.pop();
        }
        let has_zero_root = terms.first().is_some_and(absent);
        let (coefficients, noise): (Vec<_>, _) =
            terms.into_iter().skip(has_zero_root.into()).unzip();
        let derivative = coefficients.iter().enumerate().skip(1).map(|(k, c)| c * k).collect();
        Polynomial { coefficients, derivative, noise, has_zero_root }
    }

    pub fn degree(&self) -> usize {
        self.derivative.len()
    }

    /// An upper bound on coefficient `k`.
    pub fn size(&self, k: usize) -> Magnitude {
        dyadic::above(&self.coefficients[k], 0) + self.noise[k]
    }

    pub fn leading_below(&self) -> Magnitude {
        let leading = dyadic::Dyadic::new(self.coefficients[self.degree()].clone(), 0);
        leading.below().sub_below(self.noise[self.degree()])
    }

    /// Whether the roots are symmetric about the imaginary axis.
    pub fn is_even(&self) -> bool {
        (1..=self.degree()).step_by(2).all(|k| self.size(k).is_zero())
    }

    /// The sum of the absolute values of the terms, at a point of this modulus.
    pub fn scale(&self, modulus: Magnitude) -> Magnitude {
        majorant((0..=self.degree()).map(|k| self.size(k)), modulus).0
    }

    /// How uncertain the value and the derivative are, at a point of this modulus.
    pub fn noise(&self, modulus: Magnitude) -> (Magnitude, Magnitude) {
        if self.noise[self.degree()].is_zero() {
            return (Magnitude::ZERO, Magnitude::ZERO);
        }
        majorant(self.noise.iter().copied(), modulus)
    }
}
