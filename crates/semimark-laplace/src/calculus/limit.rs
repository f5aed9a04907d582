//! Series and limits at finite points.

use std::cmp::Ordering;

use semimark_algebra::{Poly, RatFun, Rational, Var};

use crate::atom::{self, Atom};
use crate::transform::{invert, laplace};
use crate::{Assumptions, Error, Expr, Result};

/// A factor whose first derivatives all vanish up to this order is taken to hide a zero.
const HIGHEST_ORDER: usize = 200;

/// A value, or an infinity.
#[derive(Clone, Debug, PartialEq)]
pub enum Extended {
    /// An ordinary value.
    Finite(Expr),
    /// Larger than every number.
    Infinite,
    /// Smaller than every number.
    NegativeInfinite,
}

impl Extended {
    /// The infinity with the sign of `value`.
    pub fn infinity_like(value: &Expr, assumptions: &Assumptions) -> Result<Extended> {
        match assumptions.sign(value) {
            Some(Ordering::Greater) => Ok(Extended::Infinite),
            Some(Ordering::Less) => Ok(Extended::NegativeInfinite),
            _ => Err(Error::undefined(
                "the value grows without bound, with a sign that depends on the symbols",
            )),
        }
    }
}

/// The first terms of a Laurent series.
#[derive(Clone, Debug)]
pub struct Series {
    /// The power of the first term.
    pub order: i64,
    /// The coefficients from that power on; the first is not zero, unless the value is.
    pub coefficients: Vec<Expr>,
}

impl Series {
    /// The coefficient of a power below `order + coefficients.len()`.
    pub fn coefficient(&self, power: i64) -> Expr {
        usize::try_from(power - self.order)
            .ok()
            .and_then(|k| self.coefficients.get(k))
            .cloned()
            .unwrap_or_default()
    }

    /// By Taylor's formula, for a value that is smooth at the point.
    fn taylor(poly: &Poly, var: &Var, point: &Expr, count: usize) -> Result<Series> {
        let mut derivative = Expr::from(RatFun::from(poly.clone()));
        let mut series = Series { order: 0, coefficients: Vec::new() };
        for power in 1..=HIGHEST_ORDER + count {
            let coefficient = derivative.at(var, point)?;
            if coefficient.is_zero() && series.coefficients.is_empty() {
                series.order += 1;
            } else {
                series.coefficients.push(coefficient);
            }
            if series.coefficients.len() == count {
                return Ok(series);
            }
            derivative =
                derivative.derivative(var)? * Expr::from(Rational::ONE / Rational::from(power));
        }
        Err(Error::unsupported("no first term of the series was found"))
    }

    fn divide(&mut self, divisor: &Series) -> Result<()> {
        let over_leading = divisor.coefficients[0].inverse()?;
        for k in 0..self.coefficients.len() {
            let known: Expr =
                (1..=k).map(|j| &divisor.coefficients[j] * &self.coefficients[k - j]).sum();
            self.coefficients[k] = (&self.coefficients[k] - known) * &over_leading;
        }
        self.order -= divisor.order;
        Ok(())
    }
}

impl Expr {
    /// The first `count` terms, at least one, of the series in `var - point`.
    pub fn series(&self, var: &Var, point: &Expr, count: usize) -> Result<Series> {
        let value = self.packed();
        if value.is_zero() {
            return Ok(Series { order: 0, coefficients: vec![Expr::zero(); count] });
        }
        let plain_point = point
            .as_ratfun()
            .filter(|point| point.vars().iter().all(|var| Atom::of(var).is_none()));
        if let Some(point) = plain_point.filter(|_| !atom::depends_inside(&value, var)) {
            let (order, coefficients) = value.taylor(var, &point, count);
            return Ok(Series {
                order,
                coefficients: coefficients.into_iter().map(Expr::from).collect(),
            });
        }
        let mut series = Series::taylor(value.numerator(), var, point, count)?;
        for (factor, power) in value.denominator() {
            let divisor = Series::taylor(factor, var, point, count)?;
            (0..*power).try_for_each(|_| series.divide(&divisor))?;
        }
        let scale = Expr::from(value.scale().clone());
        series
            .coefficients
            .iter_mut()
            .for_each(|coefficient| *coefficient = &*coefficient * &scale);
        Ok(series)
    }

    /// The limit as `var` goes to `point`. At zero it is taken from the right, where symbols live.
    pub fn limit(&self, var: &Var, point: &Expr, assumptions: &Assumptions) -> Result<Extended> {
        match self.at(var, point) {
            Err(Error::DivisionByZero) => {}
            other => return other.map(Extended::Finite),
        }
        // Poles that meet are no trouble in the transform.
        if var != atom::t()
            && self.depends(atom::t())
            && let Ok(transform) =
                laplace(self, assumptions).and_then(|transform| transform.at(var, point))
        {
            return invert(&transform, assumptions).map(Extended::Finite);
        }
        let series = self.series(var, point, 1).map_err(|error| match error {
            Error::DivisionByZero => {
                Error::unsupported("this limit is not found: the value has no power series there")
            }
            other => other,
        })?;
        match series.order {
            0.. => Ok(Extended::Finite(series.coefficient(0))),
            order if order % 2 == 0 || point.is_zero() => {
                Extended::infinity_like(&series.coefficients[0], assumptions)
            }
            _ => Err(Error::undefined(
                "there is no limit: the value grows without bound, with opposite signs on the two sides",
            )),
        }
    }
}
