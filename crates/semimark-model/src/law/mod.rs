//! The laws of durations, and their transforms.

mod named;
mod products;
mod race;

use semimark_algebra::budget::{self, Size};
use semimark_laplace::atom::{s, t};
use semimark_laplace::transform::{invert_knowing, laplace};
use semimark_laplace::{Assumptions, Error, Expr, Extended, Integral, Operand, Result};

pub use products::{law_behind, with_products_as_races};
pub(crate) use race::transform_interval;
pub use race::{Mean, Race, RaceTransform};

/// The law of a duration.
#[derive(Clone, Debug, PartialEq)]
pub enum Law {
    /// By its rate.
    Exponential(Expr),
    /// By its whole number of stages and their rate.
    Erlang(Expr, Expr),
    /// By shape and rate.
    Gamma(Expr, Expr),
    /// By the rates of its stages.
    Hypoexponential(Vec<Expr>),
    /// Laws with their probabilities.
    Mixture(Vec<(Expr, Law)>),
    /// By its density, in `t`.
    Density(Expr),
    /// By its distribution function, in `t`.
    Distribution(Expr),
    /// By its Laplace-Stieltjes transform, in `s`.
    Transform(Expr),
    /// A fixed time.
    Deterministic(Expr),
    /// Uniform between two times.
    Uniform(Expr, Expr),
    /// By shape and scale.
    Weibull(Expr, Expr),
    /// By the mean and standard deviation of its logarithm.
    Lognormal(Expr, Expr),
    /// Any continuous law with finite moments, by the name of its transform.
    General(String),
}

impl Law {
    /// Its name in the language.
    pub fn name(&self) -> &'static str {
        match self {
            Law::Exponential(_) => "exponential",
            Law::Erlang(..) => "erlang",
            Law::Gamma(..) => "gamma",
            Law::Hypoexponential(_) => "hypoexponential",
            Law::Mixture(_) => "mixture",
            Law::Density(_) => "density",
            Law::Distribution(_) => "distribution",
            Law::Transform(_) => "transform",
            Law::Deterministic(_) => "deterministic",
            Law::Uniform(..) => "uniform",
            Law::Weibull(..) => "weibull",
            Law::Lognormal(..) => "lognormal",
            Law::General(_) => "general",
        }
    }

    /// The same kind of law with every parameter changed.
    pub fn map(&self, change: &mut dyn FnMut(Operand) -> Result<Expr>) -> Result<Law> {
        let mut free = |value| change(Operand::free(value));
        Ok(match self {
            Law::Exponential(rate) => Law::Exponential(free(rate)?),
            Law::Erlang(stages, rate) => Law::Erlang(free(stages)?, free(rate)?),
            Law::Gamma(shape, rate) => Law::Gamma(free(shape)?, free(rate)?),
            Law::Hypoexponential(rates) => {
                Law::Hypoexponential(rates.iter().map(free).collect::<Result<_>>()?)
            }
            Law::Deterministic(time) => Law::Deterministic(free(time)?),
            Law::Uniform(from, to) => Law::Uniform(free(from)?, free(to)?),
            Law::Weibull(shape, scale) => Law::Weibull(free(shape)?, free(scale)?),
            Law::Lognormal(mean, deviation) => Law::Lognormal(free(mean)?, free(deviation)?),
            Law::General(_) => self.clone(),
            Law::Density(density) => Law::Density(change(Operand::binding(density, t()))?),
            Law::Distribution(distribution) => {
                Law::Distribution(change(Operand::binding(distribution, t()))?)
            }
            Law::Transform(transform) => Law::Transform(change(Operand::binding(transform, s()))?),
            Law::Mixture(parts) => {
                let parts = parts
                    .iter()
                    .map(|(weight, law)| Ok((change(Operand::free(weight))?, law.map(change)?)));
                Law::Mixture(parts.collect::<Result<_>>()?)
            }
        })
    }

    /// Its parameters, in the order of [`Law::map`].
    pub fn operands(&self) -> Vec<Operand> {
        let mut operands = Vec::new();
        let _same = self.map(&mut |operand| {
            operands.push(operand.clone());
            Ok(operand.value)
        });
        operands
    }

    /// The transform where it is elementary: rational in `s` and in delays.
    pub(crate) fn elementary_transform(&self, assumptions: &Assumptions) -> Result<Option<Expr>> {
        let variable = Expr::var(s());
        let stage = |rate: &Expr| rate.over(&(&variable + rate));
        let delay = |time: &Expr| (-&variable * time).exp();
        let if_found = |function: &Expr| match laplace(function, assumptions) {
            Err(Error::Unsupported(_)) => Ok(None),
            other => other.map(Some),
        };
        Ok(match self {
            Law::Exponential(rate) => Some(stage(rate)?),
            Law::Erlang(stages, rate) | Law::Gamma(stages, rate) => match stages.as_int() {
                Some(stages) => {
                    let stages = i64::try_from(stages).unwrap_or(i64::MAX);
                    budget::require(Size::Degree, stages.unsigned_abs());
                    Some(stage(rate)?.powi(stages)?)
                }
                None => None,
            },
            Law::Hypoexponential(rates) => Some(rates.iter().map(stage).product::<Result<_>>()?),
            Law::Density(density) => if_found(density)?,
            Law::Distribution(distribution) => {
                if_found(distribution)?.map(|transform| transform * &variable)
            }
            Law::Transform(transform) => Some(transform.clone()),
            Law::Deterministic(time) => Some(delay(time)),
            Law::Uniform(from, to) if (to - from).is_zero() => Some(delay(from)),
            Law::Uniform(from, to) => {
                Some((delay(from) - delay(to)).over(&((to - from) * &variable))?)
            }
            Law::Weibull(shape, scale) if shape.is_one() => Some(stage(&scale.inverse()?)?),
            Law::Mixture(_) | Law::Weibull(..) | Law::Lognormal(..) | Law::General(_) => None,
        })
    }

    /// The Laplace-Stieltjes transform, in `s`.
    pub fn transform(&self, assumptions: &Assumptions) -> Result<Expr> {
        Race::new(self.clone(), Vec::new()).transform(assumptions)
    }

    /// The mean.
    pub fn mean(&self, assumptions: &Assumptions) -> Result<Extended> {
        let survival = (Expr::one() - self.transform(assumptions)?).over(&Expr::var(s()))?;
        match survival.limit(s(), &Expr::zero(), assumptions) {
            Err(Error::Divergent) => Ok(Extended::Infinite),
            mean => mean,
        }
    }

    /// The distribution function, in `t`.
    pub fn distribution(&self, assumptions: &Assumptions) -> Result<Expr> {
        match self {
            Law::Distribution(distribution) => Ok(distribution.clone()),
            _ if let Some(survival) = self.named_survival(assumptions)? => {
                Ok(Expr::one() - survival)
            }
            Law::Density(density) if self.elementary_transform(assumptions)?.is_none() => {
                Integral::between(density, &Expr::zero(), Some(&Expr::var(t())))
            }
            Law::Mixture(parts) => {
                parts.iter().map(|(weight, law)| Ok(weight * law.distribution(assumptions)?)).sum()
            }
            _ => invert_knowing(
                &self.transform(assumptions)?.over(&Expr::var(s()))?,
                true,
                assumptions,
            ),
        }
    }

    /// The density, in `t`, with an impulse for each atom.
    pub fn density(&self, assumptions: &Assumptions) -> Result<Expr> {
        match self {
            Law::Density(density) => Ok(density.clone()),
            _ if let Some(survival) = self.named_survival(assumptions)? => {
                Ok(-survival.derivative(t())?)
            }
            Law::Distribution(distribution)
                if self.elementary_transform(assumptions)?.is_none() =>
            {
                let at_once = distribution.at(t(), &Expr::zero()).unwrap_or_default();
                Ok(distribution.derivative(t())? + at_once * Expr::var(t()).dirac(0))
            }
            Law::Mixture(parts) => {
                parts.iter().map(|(weight, law)| Ok(weight * law.density(assumptions)?)).sum()
            }
            _ => invert_knowing(&self.transform(assumptions)?, true, assumptions),
        }
    }
}
