//! The transform of the time at which one clock rings before others, written out where it is
//! elementary and else kept as a function of its own. A law's own transform is a race against none.

use std::cmp::Ordering;

use semimark_algebra::Var;
use semimark_algebra::ball::Complex;
use semimark_laplace::atom::{s, t};
use semimark_laplace::evaluate::Evaluator;
use semimark_laplace::transform::{invert, laplace};
use semimark_laplace::{Assumptions, Error, Expr, Integral, Interval, Operand, Result, Special};

use super::Law;
use super::named::gamma_transform;

/// One law against others, all started together.
#[derive(Clone, Debug, PartialEq)]
pub struct Race {
    winner: Law,
    /// Sorted, so that equal races are equal.
    losers: Vec<Law>,
}

fn order_key(law: &Law) -> (String, Vec<String>) {
    (skeleton(law), law.operands().iter().map(|operand| operand.value.to_string()).collect())
}

/// What tells a law from another with the same operands.
fn skeleton(law: &Law) -> String {
    match law {
        Law::General(name) => name.clone(),
        Law::Mixture(parts) => format!(
            "#mixture[{}]",
            parts.iter().map(|(_, law)| skeleton(law)).collect::<Vec<_>>().join(" ")
        ),
        _ => format!("#{}{}", law.name(), law.operands().len()),
    }
}

impl Race {
    /// `winner` against `losers`.
    pub fn new(winner: Law, mut losers: Vec<Law>) -> Self {
        losers.sort_by_cached_key(order_key);
        Race { winner, losers }
    }

    /// The race of each of these laws against all the others.
    pub fn each_of(laws: &[Law]) -> Vec<Race> {
        let race = |winner: usize| {
            Race::new(laws[winner].clone(), [&laws[..winner], &laws[winner + 1..]].concat())
        };
        (0..laws.len()).map(race).collect()
    }

    /// The law that rings first.
    pub fn winner(&self) -> &Law {
        &self.winner
    }

    /// The laws that it beats.
    pub fn losers(&self) -> &[Law] {
        &self.losers
    }

    /// The winner, then the losers.
    pub fn laws(&self) -> Vec<Law> {
        [std::slice::from_ref(&self.winner), &self.losers].concat()
    }

    pub(crate) fn with_laws(&self, change: impl FnMut(&Law) -> Result<Law>) -> Result<Race> {
        let mut laws = self.laws().iter().map(change).collect::<Result<Vec<_>>>()?;
        Ok(Race::new(laws.remove(0), laws))
    }

    /// The integral of `exp(-s*t)` times the losers' survival functions over the winner's law.
    pub fn transform(&self, assumptions: &Assumptions) -> Result<Expr> {
        self.transform_at(0, &Expr::var(s()), assumptions)
    }

    /// A derivative of that transform at an argument.
    pub fn transform_at(&self, order: u32, at: &Expr, assumptions: &Assumptions) -> Result<Expr> {
        if let Some(parts) = self.split_mixture() {
            return parts
                .iter()
                .map(|(weight, race)| Ok(weight * race.transform_at(order, at, assumptions)?))
                .sum();
        }
        if let Some(transform) = self.elementary_transform(assumptions)? {
            return crate::system::value_at(
                &transform.nth_derivative(s(), order)?,
                at,
                assumptions,
            );
        }
        if self.losers.is_empty()
            && !at.depends(s())
            && let Some(value) = self.winner.closed_transform_at(order, at, assumptions)?
        {
            return Ok(value);
        }
        let special = RaceTransform { race: self.clone(), order, at: at.clone() };
        Ok(match order {
            0 if at.is_zero() => self
                .by_complement(
                    || Ok(Expr::one()),
                    |race| race.transform_at(0, at, assumptions),
                    assumptions,
                )?
                .unwrap_or_else(|| Expr::special(special)),
            1 if at.is_zero() && self.losers.is_empty() => -Expr::special(Mean(special)),
            _ => Expr::special(special),
        })
    }

    /// The transform is linear in each law, so a mixture splits it.
    fn split_mixture(&self) -> Option<Vec<(Expr, Race)>> {
        let laws = self.laws();
        let (index, parts) = laws.iter().enumerate().find_map(|(index, law)| match law {
            Law::Mixture(parts) => Some((index, parts)),
            _ => None,
        })?;
        let part = |(weight, law): &(Expr, Law)| {
            let mut laws = laws.clone();
            laws[index] = law.clone();
            (weight.clone(), Race::new(laws.remove(0), laws))
        };
        Some(parts.iter().map(part).collect())
    }

    fn elementary_transform(&self, assumptions: &Assumptions) -> Result<Option<Expr>> {
        let own = self.winner.elementary_transform(assumptions)?;
        if self.losers.is_empty() || own.is_none() {
            return Ok(own);
        }
        let density = self.density(assumptions)?;
        let is_elementary = |law: &Law| Ok(law.elementary_transform(assumptions)?.is_some());
        let all_elementary = self
            .losers
            .iter()
            .map(is_elementary)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .all(|is| is);
        match laplace(&density.assuming(assumptions)?, assumptions) {
            Err(Error::Unsupported(_)) if !all_elementary => Ok(None),
            Ok(transform) if transform.terms().iter().any(|(shape, _)| !shape.steps.is_empty()) => {
                Err(Error::Unsupported(
                    "which of their times comes first depends on the symbols; `assume` their order"
                        .into(),
                ))
            }
            other => other.map(Some),
        }
    }

    /// The chances of winning add up to a known whole. That is built in by writing the chance of
    /// the last law without an elementary race in terms of the others.
    fn by_complement(
        &self,
        whole: impl FnOnce() -> Result<Expr>,
        chance: impl Fn(&Race) -> Result<Expr>,
        assumptions: &Assumptions,
    ) -> Result<Option<Expr>> {
        let (same, others): (Vec<Race>, Vec<Race>) =
            Race::each_of(&self.laws()).into_iter().partition(|race| race == self);
        for other in &others {
            if order_key(&other.winner) > order_key(&self.winner)
                && other.elementary_transform(assumptions)?.is_none()
            {
                return Ok(None);
            }
        }
        let taken = others.iter().map(chance).sum::<Result<Expr>>()?;
        (whole()? - taken).over(&Expr::from(same.len() as i64)).map(Some)
    }

    /// The chance of having won by the time `t`.
    fn distribution(&self, assumptions: &Assumptions) -> Result<Expr> {
        if let Some(transform) = self.elementary_transform(assumptions)? {
            return invert(&transform.over(&Expr::var(s()))?, assumptions);
        }
        let survival = |law: &Law| Ok(Expr::one() - law.distribution(assumptions)?);
        let is_over =
            || Ok(Expr::one() - self.laws().iter().map(survival).product::<Result<Expr>>()?);
        self.by_complement(is_over, |race| race.distribution(assumptions), assumptions)?
            .map_or_else(
                || {
                    Integral::between(
                        &self.density(assumptions)?,
                        &Expr::zero(),
                        Some(&Expr::var(t())),
                    )
                },
                Ok,
            )
    }

    /// The density of the winning time: the integrand that defines the transform.
    pub fn density(&self, assumptions: &Assumptions) -> Result<Expr> {
        let survivals =
            self.losers.iter().map(|law| Ok(Expr::one() - law.distribution(assumptions)?));
        Ok(self.winner.density(assumptions)? * survivals.product::<Result<Expr>>()?)
    }
}

/// A derivative of the transform of a race that is not elementary, at an argument.
#[derive(Clone, Debug)]
pub struct RaceTransform {
    /// The race.
    pub race: Race,
    /// The order of the derivative.
    pub order: u32,
    /// The argument.
    pub at: Expr,
}

impl RaceTransform {
    /// The power of a fraction that this is for a gamma law alone.
    pub fn as_power(&self) -> Result<Option<Expr>> {
        let power =
            |_| self.race.winner.closed_transform_at(self.order, &self.at, &Assumptions::default());
        self.gamma_parameters().map_or(Ok(None), power)
    }

    /// The shape and rate, if this is the transform of a gamma law alone.
    fn gamma_parameters(&self) -> Option<(&Expr, &Expr)> {
        self.race.winner.gamma_parameters().filter(|_| self.race.losers.is_empty())
    }
}

impl Special for RaceTransform {
    fn name(&self) -> String {
        let laws: Vec<String> = self.race.laws().iter().map(skeleton).collect();
        laws.join("<") + &"'".repeat(self.order as usize)
    }

    fn operands(&self) -> Vec<Operand> {
        let parameters = self.race.laws().into_iter().flat_map(|law| law.operands());
        [Operand::free(&self.at)].into_iter().chain(parameters).collect()
    }

    fn rebuild(&self, operands: Vec<Expr>) -> Result<Expr> {
        let mut operands = operands.into_iter();
        let at = operands.next().unwrap_or_default();
        let race = self
            .race
            .with_laws(|law| law.map(&mut |old| Ok(operands.next().unwrap_or(old.value))))?;
        race.transform_at(self.order, &at, &Assumptions::default())
    }

    fn derivative(&self, by: &Var) -> Result<Expr> {
        let moves =
            |operand: &Operand| operand.binds.as_ref() != Some(by) && operand.value.depends(by);
        if self.operands()[1..].iter().any(moves) {
            let unknown = || {
                Error::Unsupported(format!(
                    "the derivative by `{by}`, a parameter of a law in a race with an unknown one, is not found"
                ))
            };
            return Integral::laplace(&self.original()?.ok_or_else(unknown)?, &self.at)?
                .derivative(by);
        }
        Ok(self.race.transform_at(self.order + 1, &self.at, &Assumptions::default())?
            * self.at.derivative(by)?)
    }

    fn enclose(&self, evaluator: &Evaluator) -> Result<Complex> {
        if let Some((shape, rate)) = self.gamma_parameters() {
            let (shape, rate) = (evaluator.real(shape)?, evaluator.real(rate)?);
            return Ok(gamma_transform(&shape, &rate, self.order, &evaluator.expr(&self.at)?));
        }
        let original = self.original()?.ok_or_else(|| Error::NotNumeric(self.name()))?;
        Integral::estimate(&original, &self.at, evaluator)
    }

    fn is_estimate(&self) -> bool {
        !self.is_unknown() && self.gamma_parameters().is_none()
    }

    fn original(&self) -> Result<Option<Expr>> {
        if self.is_unknown() {
            return Ok(None);
        }
        let weight = (-Expr::var(t())).powi(self.order.into())?;
        Ok(Some(self.race.density(&Assumptions::default())? * weight))
    }

    fn cumulative(&self) -> Result<Option<Expr>> {
        let is_known = self.order == 0 && !self.is_unknown();
        is_known.then(|| self.race.distribution(&Assumptions::default())).transpose()
    }

    fn is_unknown(&self) -> bool {
        self.race.laws().iter().any(|law| matches!(law, Law::General(_)))
    }

    fn interval(&self, assumptions: &Assumptions) -> Interval {
        transform_interval(self.order, &self.at, assumptions)
    }

    fn transform_argument(&self) -> Option<&Expr> {
        Some(&self.at)
    }
}

/// The transform of a measure of mass at most 1 is completely monotone.
pub(crate) fn transform_interval(order: u32, at: &Expr, assumptions: &Assumptions) -> Interval {
    match order {
        _ if !assumptions.sign(at).is_some_and(Ordering::is_ge) => Interval::Unknown,
        0 => Interval::Unit,
        _ if order % 2 == 1 => Interval::Negative,
        _ => Interval::Positive,
    }
}

/// Minus the first derivative at zero, kept apart so that formulas read `mean(b)` and not `-b'(0)`.
#[derive(Clone, Debug)]
pub struct Mean(pub RaceTransform);

impl Special for Mean {
    fn name(&self) -> String {
        format!("#mean {}", self.0.name())
    }

    fn operands(&self) -> Vec<Operand> {
        self.0.operands()
    }

    fn rebuild(&self, operands: Vec<Expr>) -> Result<Expr> {
        Ok(-self.0.rebuild(operands)?)
    }

    fn derivative(&self, by: &Var) -> Result<Expr> {
        Ok(-self.0.derivative(by)?)
    }

    fn enclose(&self, evaluator: &Evaluator) -> Result<Complex> {
        Ok(-self.0.enclose(evaluator)?)
    }

    fn is_unknown(&self) -> bool {
        self.0.is_unknown()
    }

    fn is_estimate(&self) -> bool {
        self.0.is_estimate()
    }

    fn interval(&self, _assumptions: &Assumptions) -> Interval {
        Interval::Positive
    }
}
