//! Closed forms of the laws that have no elementary transform: gamma, Weibull, lognormal, and
//! those given by a formula.

use semimark_algebra::ball::{Ball, Complex};
use semimark_laplace::atom::t;
use semimark_laplace::evaluate::Evaluator;
use semimark_laplace::{Assumptions, Error, Expr, Integral, Result};

use super::Law;

impl Law {
    /// The shape and rate of a gamma law whose shape is not known to be whole.
    pub(super) fn gamma_parameters(&self) -> Option<(&Expr, &Expr)> {
        match self {
            Law::Gamma(shape, rate) | Law::Erlang(shape, rate) if shape.as_int().is_none() => {
                Some((shape, rate))
            }
            _ => None,
        }
    }

    /// The survival function of a gamma, Weibull or lognormal law.
    pub(super) fn named_survival(&self, assumptions: &Assumptions) -> Result<Option<Expr>> {
        let time = Expr::var(t());
        if let Some((shape, rate)) = self.gamma_parameters() {
            return shape.upper_gamma(&(rate * time))?.over(&shape.gamma()?).map(Some);
        }
        Ok(match self {
            Law::Weibull(shape, scale) => Some((-time.over(scale)?.pow(shape, assumptions)?).exp()),
            Law::Lognormal(mean, deviation) => {
                let spread = deviation * Expr::from(2).sqrt(assumptions);
                Some((time.log()? - mean).over(&spread)?.erfc().over(&2.into())?)
            }
            _ => None,
        })
    }

    /// A derivative of the transform at an argument free of `s`, where that has a closed form.
    pub(super) fn closed_transform_at(
        &self,
        order: u32,
        at: &Expr,
        assumptions: &Assumptions,
    ) -> Result<Option<Expr>> {
        let k = Expr::from(i64::from(order));
        let size = match (self, self.gamma_parameters()) {
            (_, Some((shape, rate))) if assumptions.sign(at).is_some_and(|sign| sign.is_ge()) => {
                let shifted = at + rate;
                let rising =
                    (0..order.into()).map(|j: i64| shape + Expr::from(j)).product::<Expr>();
                rate.over(&shifted)?.pow(shape, assumptions)?
                    * rising
                    * shifted.powi(-i64::from(order))?
            }
            _ if !at.is_zero() || order == 0 => return Ok(None),
            (Law::Weibull(shape, scale), _) => {
                scale.powi(order.into())? * (Expr::one() + k.over(shape)?).gamma()?
            }
            (Law::Lognormal(mean, deviation), _) => {
                (&k * mean + (k * deviation).powi(2)?.over(&2.into())?).exp()
            }
            (Law::Density(_) | Law::Distribution(_), _) => {
                let weighted = self.density(assumptions)? * Expr::var(t()).powi(order.into())?;
                let moment = Integral::between(&weighted, at, None)?;
                if moment.is_estimate() {
                    // An infinite moment has to show before anything is built on it.
                    return match moment.is_number().then(|| Evaluator::new(64).expr(&moment)) {
                        Some(Err(Error::Divergent)) => Err(Error::Divergent),
                        _ => Ok(None),
                    };
                }
                moment
            }
            _ => return Ok(None),
        };
        Ok(Some(if order % 2 == 1 { -size } else { size }))
    }
}

/// A derivative of `(rate / (s + rate))^shape`.
pub(super) fn gamma_transform(shape: &Ball, rate: &Ball, order: u32, s: &Complex) -> Complex {
    let shifted = s + Complex::from(rate.clone());
    let value = shifted.scale(&rate.recip()).ln().scale(&-shape).exp();
    (0..order).fold(value, |value, k| value.scale(&-shape.add_i64(k.into())) / &shifted)
}
