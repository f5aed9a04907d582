//! Checks that the parameters of a law make a distribution.

use std::cmp::Ordering;

use semimark_laplace::{Assumptions, Expr};

use super::check_shares;
use super::distribution::{check_density, check_transform};
use crate::system::value_at;
use crate::{Error, Law, Result};

impl Law {
    /// Refuses a law that is proved to be no distribution. A rate of zero is a clock that never rings.
    pub fn validate(&self, assumptions: &Assumptions) -> Result<()> {
        let refuse = |value: &Expr, what: &str, is_bad: fn(Ordering) -> bool, rule: &str| {
            if value.is_number() && !value.is_real() {
                return Err(Error::fault(format!("the {what} is not a real number")));
            }
            match assumptions.sign(value).is_some_and(is_bad) {
                true => Err(Error::about(value, format!("the {what} is $VALUE, but {rule}"))),
                false => Ok(()),
            }
        };
        let not_negative =
            |value: &Expr, what| refuse(value, what, Ordering::is_lt, "it cannot be negative");
        let positive =
            |value: &Expr, what| refuse(value, what, Ordering::is_le, "it has to be positive");
        match self {
            Law::Exponential(rate) => not_negative(rate, "rate"),
            Law::Erlang(stages, _) if stages.is_number() && stages.as_int().is_none() => {
                Err(Error::about(
                    stages,
                    "the number of stages is $VALUE, but it has to be whole; `gamma` takes any shape",
                ))
            }
            Law::Erlang(stages, rate) => {
                positive(stages, "number of stages").and(not_negative(rate, "rate"))
            }
            Law::Gamma(shape, rate) => positive(shape, "shape").and(positive(rate, "rate")),
            Law::Hypoexponential(rates) => {
                rates.iter().try_for_each(|rate| not_negative(rate, "rate"))
            }
            Law::Deterministic(time) => not_negative(time, "time"),
            Law::Uniform(from, to) => {
                not_negative(from, "lower end").and(not_negative(&(to - from), "width"))
            }
            Law::Weibull(shape, scale) => positive(shape, "shape").and(positive(scale, "scale")),
            Law::Lognormal(_, deviation) => positive(deviation, "deviation of the logarithm"),
            Law::General(_) => Ok(()),
            Law::Mixture(parts) => {
                check_shares(
                    parts.iter().map(|(weight, _)| weight),
                    "the weights of the mixture",
                    assumptions,
                )?;
                parts.iter().try_for_each(|(_, law)| law.validate(assumptions))?;
                self.check_mass(assumptions)
            }
            Law::Density(_) | Law::Distribution(_)
                if self.elementary_transform(assumptions)?.is_none() =>
            {
                check_density(&self.density(assumptions)?, assumptions)
            }
            Law::Density(_) | Law::Distribution(_) | Law::Transform(_) => {
                check_transform(&self.transform(assumptions)?, assumptions)
                    .map_err(|error| error.within("this is no distribution"))?;
                self.check_mass(assumptions)
            }
        }
    }

    fn check_mass(&self, assumptions: &Assumptions) -> Result<()> {
        let mass = value_at(&self.transform(assumptions)?, &Expr::zero(), assumptions)?;
        if (&mass - Expr::one()).is_zero() {
            Ok(())
        } else {
            Err(Error::about(&mass, "its total probability is $VALUE, not 1"))
        }
    }
}
