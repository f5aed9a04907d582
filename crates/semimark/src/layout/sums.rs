//! Sums of terms: grouped by step and by exponential, or as partial fractions.

use semimark_algebra::{Poly, RatFun, Var};
use semimark_laplace::atom::{root, s, t};
use semimark_laplace::transform::partial_fractions;
use semimark_laplace::{Atom, Expr, RealTerm, RootPoly, Shape, Wave, real_terms};

use super::build::{call, over, power, product, sum, whole};
use super::{Layout, Style, approximately};
use crate::modes::{by_gate, elapsed, powers_of_time};
use crate::render::formula::Formula;

/// Impulses first, then what begins earliest.
pub(super) fn gate_order(gate: &Shape) -> (f64, i64) {
    let gates = gate.steps.iter().chain(gate.impulse.iter().map(|(_, at)| at));
    let start = gates.map(|at| approximately(&(RatFun::var(t()) - at))).sum();
    (start, gate.impulse.as_ref().map_or(1, |(order, _)| -i64::from(*order)))
}

/// The slowest exponential first, and sums over roots last.
fn exponent_order(shape: &Shape) -> (bool, f64) {
    let slope = [t(), s()]
        .into_iter()
        .find(|variable| shape.exponent.contains(variable))
        .map(|variable| shape.exponent.derivative(variable));
    (shape.roots.is_some(), -approximately(slope.as_ref().unwrap_or(&shape.exponent)))
}

pub(super) fn sort_by_floats<T, K: PartialOrd>(items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<T> {
    if items.len() < 2 {
        return items;
    }
    let mut keyed: Vec<(K, T)> = items.into_iter().map(|item| (key(&item), item)).collect();
    // A key that does not equal itself is no number, and goes last.
    let is_number = |key: &K| key.partial_cmp(key).is_some();
    keyed.sort_by(|(left, _), (right, _)| {
        is_number(right).cmp(&is_number(left)).then(if is_number(left) {
            left.partial_cmp(right).unwrap_or(std::cmp::Ordering::Equal)
        } else {
            std::cmp::Ordering::Equal
        })
    });
    keyed.into_iter().map(|(_, item)| item).collect()
}

impl Layout<'_> {
    pub fn expr(&self, value: &Expr) -> Formula {
        if !value.is_packed() {
            return self.terms(value.terms());
        }
        if value.depends(t())
            && let Some(terms) = value.terms_in(t()).filter(|terms| {
                terms.iter().all(|(shape, _)| shape.steps.is_empty() && shape.roots.is_none())
            })
            && !value.has_waves()
        {
            return self.exponentials(&terms);
        }
        match value.has_waves().then(|| value.as_real_quotient()).flatten() {
            Some((above, below)) => over(self.expr(&above), self.expr(&below)),
            None => self.ratfun(&value.packed()),
        }
    }

    fn terms(&self, terms: &[(Shape, RatFun)]) -> Formula {
        if terms.iter().all(|(shape, _)| shape.steps.is_empty() && shape.impulse.is_none()) {
            return self.exponentials(terms);
        }
        let Ok(groups) = by_gate(terms) else {
            return self.ratfun(
                &terms
                    .iter()
                    .map(|(shape, x)| Expr::term(shape.clone(), x.clone()))
                    .sum::<Expr>()
                    .packed(),
            );
        };
        let groups = sort_by_floats(groups, |(gate, _)| gate_order(gate));
        sum(groups.iter().map(|(gate, body)| self.gated(gate, |inner| inner.expr(body))))
    }

    /// A body times its steps and impulse. Behind a step, the body is written in the time since then.
    pub(super) fn gated(&self, gate: &Shape, body: impl FnOnce(&Layout) -> Formula) -> Formula {
        let inner = Layout {
            time: elapsed(gate)
                .map_or_else(|| self.time.clone(), |elapsed| self.shifted_time(elapsed)),
            ..self.clone()
        };
        let steps = gate.steps.iter().map(|at| call("heaviside", self.shifted_time(at)));
        product(
            [body(&inner)]
                .into_iter()
                .chain(steps)
                .chain(gate.impulse.iter().map(|(order, at)| self.impulse(*order, at))),
        )
    }

    pub(super) fn impulse(&self, order: u32, at: &RatFun) -> Formula {
        Formula::Builtin(
            "dirac",
            [self.shifted_time(at)].into_iter().chain((order > 0).then(|| whole(order))).collect(),
        )
    }

    /// `t - d` in that order.
    pub(super) fn shifted_time(&self, at: &RatFun) -> Formula {
        let shift = at - &RatFun::var(t());
        if shift.contains(t()) {
            self.ratfun(at)
        } else {
            sum([self.time.clone(), self.ratfun(&shift)])
        }
    }

    fn exponentials(&self, terms: &[(Shape, RatFun)]) -> Formula {
        let terms = real_terms(terms);
        let groups: Vec<&[RealTerm]> =
            terms.chunk_by(|left, right| left.shape == right.shape).collect();
        let group = |group: &[RealTerm]| {
            let shape = &group[0].shape;
            let body = |layout: &Layout| {
                let waves = group.iter().map(|term| match &term.wave {
                    Wave::Flat => layout.in_time(&term.coefficient),
                    Wave::Cos(angle) => product([
                        layout.in_time(&term.coefficient),
                        call("cos", layout.argument(angle)),
                    ]),
                    Wave::Sin(angle) => product([
                        layout.in_time(&term.coefficient),
                        call("sin", layout.argument(angle)),
                    ]),
                });
                product([sum(waves)].into_iter().chain(
                    (!shape.exponent.is_zero()).then(|| layout.exponential(&shape.exponent)),
                ))
            };
            match &shape.roots {
                Some(roots) => self.root_sum(
                    roots,
                    &group.iter().map(|x| Expr::term(x.shape.clone(), x.coefficient.clone())).sum(),
                    body,
                ),
                None => body(self),
            }
        };
        sum(sort_by_floats(groups, |group| exponent_order(&group[0].shape)).into_iter().map(group))
    }

    /// A sum over roots. The root takes a name that no symbol of `whole` has.
    pub(super) fn root_sum(
        &self,
        roots: &RootPoly,
        whole: &Expr,
        body: impl FnOnce(&Layout) -> Formula,
    ) -> Formula {
        let mut symbols = whole.symbols();
        symbols.extend(roots.poly().vars().iter().cloned());
        let names = ["r".to_owned()].into_iter().chain((1..).map(|number| format!("r{number}")));
        let name = names
            .into_iter()
            .find(|name| symbols.iter().all(|symbol| symbol.key() != name))
            .unwrap_or_default();
        let inner = Layout { root: name.clone(), ..self.clone() };
        Formula::RootSum(
            Box::new(inner.ratfun(&roots.poly().clone().into())),
            name,
            Box::new(body(&inner)),
        )
    }

    /// A coefficient, by rising powers of `t` where it is a polynomial in it.
    fn in_time(&self, coefficient: &RatFun) -> Formula {
        let Some(powers) = powers_of_time(coefficient).filter(|_| coefficient.contains(t())) else {
            return self.ratfun(coefficient);
        };
        let term = |(count, weight): &(u32, RatFun)| match self.ratfun(weight) {
            weight if *count == 0 => weight,
            formula if weight.is_constant() => product([formula, power(self.time.clone(), *count)]),
            _ => self.quotient(
                &(weight * &RatFun::var(t()).pow(*count)),
                &if weight.numerator().term_count() > 1 && weight.denominator().is_empty() {
                    Style::Factored
                } else {
                    Style::Natural
                },
            ),
        };
        sum(powers.iter().map(term))
    }

    /// The argument of an exponential or a wave, with common factors taken out.
    fn argument(&self, value: &RatFun) -> Formula {
        let has_common_factor = value
            .numerator()
            .vars()
            .iter()
            .any(|var| value.numerator().divide_exact(&Poly::var(var)).is_some());
        self.quotient(
            value,
            &if has_common_factor && value.numerator().term_count() <= 200 {
                Style::Factored
            } else {
                Style::Natural
            },
        )
    }

    /// `exp(exponent)`, with each `exp(a*log(x))` in it written as `x^a`.
    pub(super) fn exponential(&self, exponent: &RatFun) -> Formula {
        let (mut rest, mut powers) = (exponent.clone(), Vec::new());
        for var in exponent.vars() {
            let multiple = rest.derivative(&var);
            if let Some(Atom::Log(base)) = Atom::of(&var)
                && !multiple.contains(&var)
            {
                rest = rest - &multiple * &RatFun::var(&var);
                powers.push(Formula::Power(
                    Box::new(self.ratfun(base)),
                    Box::new(self.ratfun(&multiple)),
                ));
            }
        }
        product(
            powers.into_iter().chain((!rest.is_zero()).then(|| call("exp", self.argument(&rest)))),
        )
    }

    pub(super) fn apart(&self, value: &Expr, variable: &Var) -> Formula {
        let Some(terms) =
            value.terms_in(variable).filter(|_| !value.has_waves() && variable != root())
        else {
            return self.expr(value);
        };
        let term = |(shape, weight): &(Shape, RatFun)| {
            let parts = partial_fractions(weight, variable);
            let fractions = sort_by_floats(parts.fractions, |fraction| {
                let constant =
                    fraction.base.substitute(&[(variable.clone(), RatFun::zero())].into());
                (
                    fraction.base.numerator().degree(variable),
                    constant.map_or(0.0, |constant| approximately(&constant)),
                )
            });
            let fractions = fractions.iter().map(|fraction| {
                fraction
                    .numerator
                    .checked_div(&fraction.base.pow(fraction.power))
                    .unwrap_or_default()
            });
            let body =
                sum([parts.polynomial].into_iter().chain(fractions).map(|part| self.ratfun(&part)));
            product([body, self.expr(&Expr::term(shape.clone(), RatFun::one()))])
        };
        if terms.iter().any(|(shape, _)| shape.roots.is_some()) {
            return self.expr(value);
        }
        sum(sort_by_floats(terms, |(shape, _)| exponent_order(shape)).iter().map(term))
    }
}
