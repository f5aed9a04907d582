//! Limits at infinity.

use std::cmp::Ordering;

use semimark_algebra::{Poly, RatFun, Var};

use super::limit::Extended;
use super::rightmost::{Rightmost, is_stable};
use crate::atom::{self, Atom};
use crate::expr::real::parts;
use crate::transform::{Inverse, laplace};
use crate::{Assumptions, Error, Expr, Result, RootPoly, Shape};

fn not_found(why: &str) -> Error {
    Error::unsupported(format!("this limit is not found: {why}"))
}

/// The part of a sum that grows fastest: `coefficient * x^power * exp(rate*x)`.
struct Leading {
    rate: RatFun,
    power: i64,
    coefficient: Expr,
    oscillates: bool,
}

fn rate_at(rate: &RatFun, root: &Expr) -> Result<RatFun> {
    Ok(Expr::from(rate.clone()).at(atom::root(), root)?.packed())
}

impl Leading {
    /// Of a sum over roots, the term of one root.
    fn at_root(self, root: &Expr) -> Result<Leading> {
        let (rate, coefficient) =
            (rate_at(&self.rate, root)?, self.coefficient.at(atom::root(), root)?);
        Ok(Leading { rate, coefficient, ..self })
    }

    fn against(&self, other: &Leading, assumptions: &Assumptions) -> Result<Ordering> {
        let order = assumptions.sign_of(&(&self.rate - &other.rate));
        let order = order.ok_or_else(|| {
            not_found("which term grows fastest depends on the symbols; `assume` their order")
        })?;
        Ok(order.then(self.power.cmp(&other.power)))
    }
}

/// The power of `var` and its coefficient in the leading term of a rational function.
fn rational_leading(value: &RatFun, var: &Var) -> (i64, RatFun) {
    let top = |poly: &Poly| poly.coefficients_in(var).pop().unwrap_or_else(Poly::one);
    let below = value.denominator().iter();
    let degree: i64 =
        below.clone().map(|(factor, power)| i64::from(factor.degree(var) * power)).sum();
    let denominator = below.map(|(factor, power)| (top(factor), *power)).collect();
    let coefficient =
        RatFun::from_parts(value.scale().clone(), top(value.numerator()), denominator);
    (i64::from(value.numerator().degree(var)) - degree, coefficient)
}

pub(super) struct Approach<'a> {
    pub var: &'a Var,
    pub assumptions: &'a Assumptions,
}

impl Approach<'_> {
    /// One term for large `var`; `None` if it is shut off by then.
    fn term(&self, shape: &Shape, coefficient: &RatFun) -> Result<Option<Leading>> {
        let mut rest = Shape { steps: Vec::new(), ..shape.clone() };
        for step in &shape.steps {
            match Expr::from(step.clone()).limit_at_infinity(self.var, self.assumptions)? {
                Extended::Infinite => {}
                Extended::NegativeInfinite => return Ok(None),
                Extended::Finite(_) if !atom::depends(step, self.var) => {
                    rest.steps.push(step.clone())
                }
                Extended::Finite(_) => return Err(not_found("a step stays near its jump")),
            }
        }
        if shape.impulse.as_ref().is_some_and(|(_, at)| atom::depends(at, self.var)) {
            return Ok(None);
        }
        let moving_roots = shape
            .roots
            .as_ref()
            .is_some_and(|roots| atom::depends(&roots.poly().clone().into(), self.var));
        if moving_roots
            || atom::depends_inside(coefficient, self.var)
            || atom::depends_inside(&shape.exponent, self.var)
        {
            return Err(not_found("it is no quotient of exponential polynomials"));
        }
        let (growth, slope) = rational_leading(&shape.exponent, self.var);
        let slope = if growth == 1 { slope } else { RatFun::zero() };
        let (growth, constant) =
            rational_leading(&(&shape.exponent - &(&slope * &RatFun::var(self.var))), self.var);
        if growth > 0 {
            return Err(not_found("an exponent grows faster than linearly"));
        }
        rest.exponent = if growth == 0 { constant } else { RatFun::zero() };
        let (power, coefficient) = rational_leading(coefficient, self.var);
        let (rate, frequency) = parts(&slope);
        if rate.contains(atom::root()) {
            rest.roots = None;
        }
        Ok(Some(Leading {
            rate,
            power,
            coefficient: Expr::term(rest, coefficient),
            oscillates: !frequency.is_zero(),
        }))
    }

    /// Whether the term is proved to fall exponentially.
    fn decays(&self, shape: &Shape, coefficient: &RatFun) -> bool {
        let slope = shape.exponent.derivative(self.var);
        if atom::depends_inside(coefficient, self.var)
            || atom::depends_inside(&shape.exponent, self.var)
        {
            return false;
        }
        let sign = |value: &RatFun| self.assumptions.sign_of(value);
        let Some(roots) = &shape.roots else {
            let (growth, top) = rational_leading(&parts(&shape.exponent).0, self.var);
            return growth > 0 && sign(&top) == Some(Ordering::Less);
        };
        let per_root = slope.derivative(atom::root());
        let shift = &slope - &(&per_root * &RatFun::var(atom::root()));
        !atom::depends(&slope, self.var)
            && sign(&per_root) == Some(Ordering::Greater)
            && sign(&shift).is_some_and(Ordering::is_le)
            && is_stable(roots, self.assumptions)
    }

    /// The leading part of a sum. With `dropping`, terms that fall exponentially are left out.
    fn sum(&self, value: &Expr, dropping: bool) -> Result<Option<Leading>> {
        let terms = value
            .terms_in(self.var)
            .ok_or_else(|| not_found("it holds a product of sums over roots"))?;
        let lasting: Vec<_> =
            terms.iter().filter(|(shape, x)| !self.decays(shape, x)).cloned().collect();
        let best = self.fastest(&lasting)?;
        // A term that is not proved to fall may still fall faster than those that are.
        let holds_up =
            |best: &Leading| self.assumptions.sign_of(&best.rate).is_some_and(Ordering::is_ge);
        if dropping || best.as_ref().is_some_and(holds_up) {
            Ok(best)
        } else {
            self.fastest(&terms)
        }
    }

    /// The rightmost root, which decides a sum over roots whose rate rises with the root.
    fn deciding_root(&self, roots: &RootPoly, term: &Leading) -> Result<Rightmost> {
        let slope = self.assumptions.sign_of(&term.rate.derivative(atom::root()));
        Rightmost::of(roots)
            .filter(|_| slope == Some(Ordering::Greater) && !term.oscillates)
            .ok_or_else(|| {
                not_found("it depends on the largest root of a polynomial; `set` its symbols")
            })
    }

    fn fastest(&self, terms: &[(Shape, RatFun)]) -> Result<Option<Leading>> {
        let mut best: Option<Leading> = None;
        // Rates above those of the sums whose rightmost roots are complex.
        let mut ceilings = Vec::new();
        for (shape, coefficient) in terms {
            let Some(mut next) = self.term(shape, coefficient)? else { continue };
            if let Some(roots) = shape.roots.as_ref().filter(|_| next.rate.contains(atom::root())) {
                match self.deciding_root(roots, &next)? {
                    Rightmost::Real(root) => next = next.at_root(&root)?,
                    Rightmost::Below(bound) => {
                        ceilings.push(rate_at(&next.rate, &bound)?);
                        continue;
                    }
                }
            }
            match best
                .as_mut()
                .map(|best| next.against(best, self.assumptions).map(|order| (order, best)))
                .transpose()?
            {
                Some((Ordering::Less, _)) => {}
                Some((Ordering::Equal, best)) => {
                    best.coefficient = &best.coefficient + next.coefficient;
                    best.oscillates |= next.oscillates;
                }
                _ => best = Some(next),
            }
        }
        let is_beaten = |ceiling: &RatFun| {
            let lead =
                best.as_ref().and_then(|best| self.assumptions.sign_of(&(&best.rate - ceiling)));
            lead == Some(Ordering::Greater)
        };
        if !ceilings.iter().all(is_beaten) {
            return Err(not_found("it depends on complex roots of a polynomial"));
        }
        if best.as_ref().is_some_and(|best| best.coefficient.is_zero() && !best.oscillates) {
            return Err(not_found("the leading terms cancel"));
        }
        Ok(best)
    }

    /// The value with the steps taken that have happened by the time `var` is large.
    fn past_all_steps(&self, value: &Expr) -> Expr {
        let has_passed = |step: &RatFun| step.derivative(self.var).is_one();
        let term = |(shape, coefficient): &(Shape, RatFun)| {
            let steps = shape.steps.iter().filter(|step| !has_passed(step)).cloned().collect();
            Expr::term(Shape { steps, ..shape.clone() }, coefficient.clone())
        };
        value.terms_in(self.var).map_or_else(|| value.clone(), |terms| terms.iter().map(term).sum())
    }

    fn limit(&self, value: &Expr) -> Result<Extended> {
        let value = self.past_all_steps(value);
        let leading = if value.terms_in(self.var).is_some() {
            self.sum(&value, true)?
        } else {
            let packed = value.packed();
            let side =
                |poly: Poly| self.sum(&self.past_all_steps(&RatFun::from(poly).into()), false);
            let below = side(packed.expanded_denominator())?.filter(|below| !below.oscillates);
            let below = below.ok_or_else(|| not_found("the denominator oscillates or vanishes"))?;
            let scale = Expr::from(packed.scale().clone()).over(&below.coefficient)?;
            side(packed.numerator().clone())?.map(|above| Leading {
                rate: above.rate - below.rate,
                power: above.power - below.power,
                coefficient: above.coefficient * scale,
                oscillates: above.oscillates,
            })
        };
        let Some(leading) = leading else { return Ok(Extended::Finite(Expr::zero())) };
        let constant =
            Leading { rate: RatFun::zero(), power: 0, coefficient: Expr::one(), oscillates: false };
        match leading.against(&constant, self.assumptions)? {
            Ordering::Less => Ok(Extended::Finite(Expr::zero())),
            _ if leading.oscillates => {
                Err(Error::undefined("there is no limit: the value oscillates for ever"))
            }
            Ordering::Equal => Ok(Extended::Finite(leading.coefficient.with_max_roots_reduced())),
            Ordering::Greater => Extended::infinity_like(&leading.coefficient, self.assumptions),
        }
    }
}

/// The limit of a value in which `var` stands in transforms of laws, if those go to zero and the
/// rest stays bounded.
fn with_transforms_gone(value: &RatFun, var: &Var, assumptions: &Assumptions) -> Option<Expr> {
    let vanishes = |atom: &Var| {
        let argument = match Atom::of(atom) {
            Some(Atom::Special(special)) => special.transform_argument().cloned(),
            Some(Atom::Exp(exponent)) => Some(Expr::from(-exponent)),
            _ => None,
        };
        argument.is_some_and(|x| x.limit_at_infinity(var, assumptions) == Ok(Extended::Infinite))
    };
    let inside =
        value.vars().into_iter().filter(|atom| atom != var && atom::var_depends(atom, var));
    let zeros = inside
        .map(|atom| vanishes(&atom).then(|| (atom, RatFun::zero())))
        .collect::<Option<_>>()?;
    match rational_leading(value, var) {
        (1.., _) => None,
        (power, top) => {
            top.substitute(&zeros).map(|top| if power == 0 { top.into() } else { Expr::zero() })
        }
    }
}

/// Whether a transform has poles above an order all along the imaginary axis, as a periodic function's has.
/// They come from a factor in delays alone that vanishes at `s = 0` or is its own mirror image.
fn is_periodic(transform: &RatFun, above_order: u32) -> bool {
    transform.refined().denominator().iter().filter(|(_, power)| *power > above_order).any(
        |(factor, _)| {
            let moving = factor.vars().iter().filter(|var| atom::var_depends(var, atom::s()));
            let delays: Vec<&Var> = moving.collect();
            if factor.term_count() < 2
                || delays.is_empty()
                || !delays.iter().all(|x| matches!(Atom::of(x), Some(Atom::Exp(_))))
            {
                return false;
            }
            let factor = RatFun::from(factor.clone());
            let mirror = delays
                .iter()
                .filter_map(|var| Some(((*var).clone(), RatFun::var(var).inverse()?)))
                .collect();
            factor
                .substitute(&mirror)
                .is_some_and(|mirrored| mirrored.numerator() == factor.numerator())
                || Expr::from(factor)
                    .at(atom::s(), &Expr::zero())
                    .is_ok_and(|value| value.is_zero())
        },
    )
}

impl Expr {
    /// The limit as `var` grows without bound.
    pub fn limit_at_infinity(&self, var: &Var, assumptions: &Assumptions) -> Result<Extended> {
        if !self.depends(var) {
            return Ok(Extended::Finite(self.clone()));
        }
        let specials = self.specials();
        let undone = specials
            .iter()
            .filter_map(|special| special.downcast::<Inverse>())
            .find(|x| x.time().depends(var));
        if undone.is_some() {
            let power = self.power_of_time_below();
            let function = self * Expr::var(var).powi(power.into())?;
            if var != atom::t() || !function.grows_slowly(assumptions) {
                return Err(not_found(
                    "the function has no closed form, and its growth is not known",
                ));
            }
            return laplace(&function, assumptions)?.growth(power, assumptions);
        }
        let in_transform = specials
            .iter()
            .any(|special| special.transform_argument().is_some_and(|x| x.depends(var)));
        let gone = in_transform.then(|| with_transforms_gone(&self.packed(), var, assumptions));
        if let Some(limit) = gone.flatten() {
            return Ok(Extended::Finite(limit));
        }
        let approach = Approach { var, assumptions };
        match approach.limit(self) {
            Err(Error::Unsupported(_)) => approach.limit(&approach.without_fading_terms(self)),
            other => other,
        }
    }

    /// The limit for large times of the function that has this transform, given that it grows no
    /// faster than a power and does not oscillate except by fixed delays.
    pub fn final_value(&self, assumptions: &Assumptions) -> Result<Extended> {
        self.growth(0, assumptions)
    }

    /// The same for the function divided by `t^power`.
    fn growth(&self, power: u32, assumptions: &Assumptions) -> Result<Extended> {
        if is_periodic(&self.packed(), power) {
            return Err(Error::undefined(
                "there is no limit: all times in a cycle are fixed, so the value goes on oscillating",
            ));
        }
        let variable = Expr::var(atom::s());
        let factorial: Expr = (1..=i64::from(power)).map(Expr::from).product();
        (self * variable.powi(i64::from(power) + 1)?).over(&factorial)?.limit(
            atom::s(),
            &Expr::zero(),
            assumptions,
        )
    }

    /// The highest power of `t` that divides a denominator.
    fn power_of_time_below(&self) -> u32 {
        let denominators =
            self.terms().iter().flat_map(|(_, value)| value.refined().denominator().to_vec());
        denominators
            .filter(|(factor, _)| *factor == Poly::var(atom::t()))
            .map(|(_, power)| power)
            .max()
            .unwrap_or(0)
    }

    /// Whether a function of time is known to meet the terms of [`Expr::final_value`].
    pub(crate) fn grows_slowly(&self, assumptions: &Assumptions) -> bool {
        let approach = Approach { var: atom::t(), assumptions };
        let is_tame = |(shape, _): &(Shape, RatFun)| {
            !atom::depends(&shape.exponent, atom::t()) || approach.decays(shape, &RatFun::one())
        };
        self.specials()
            .iter()
            .filter_map(|special| special.downcast::<Inverse>())
            .all(Inverse::grows_slowly)
            && self.terms_in(atom::t()).is_some_and(|terms| terms.iter().all(is_tame))
    }

    /// The value at time zero of the function that has this transform, where the growth of the
    /// transform shows it.
    pub fn initial_value(&self, assumptions: &Assumptions) -> Option<Expr> {
        with_transforms_gone(&(self * Expr::var(atom::s())).packed(), atom::s(), assumptions)
    }
}
