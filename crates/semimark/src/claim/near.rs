//! `~=`: agreement with a printed figure, or term by term with a formula of figures.

use std::collections::BTreeMap;

use semimark_algebra::{Int, Poly, RatFun, Var};
use semimark_laplace::atom::{self, s, t};
use semimark_laplace::transform::invert;
use semimark_laplace::{Atom, Expr, Result, evaluate};

use super::figure::{Figure, as_printed, range};
use super::sample::points;
use super::{Finding, Judge};
use crate::layout;
use crate::modes::{Mode, Number, modes};
use crate::render::text;

/// Enclosures are refined this often before a comparison is given up.
const PRECISIONS: usize = 5;
const SAMPLES: usize = 12;

/// How a value stands to a figure.
#[derive(Clone, PartialEq)]
enum Fit {
    Within,
    /// With the term that differs, if there are several.
    Outside(Option<String>),
    /// An enclosure, or an estimate's error, reaches over an end of the figure's range.
    Unsettled,
    /// They are not made of terms that can be paired.
    Unlike,
}

impl Fit {
    /// The fit of all parts together: a certain difference decides.
    fn all(parts: impl IntoIterator<Item = Result<Fit>>) -> Result<Fit> {
        let mut whole = Fit::Within;
        for part in parts {
            match part? {
                Fit::Within => {}
                outside @ Fit::Outside(_) => return Ok(outside),
                open => whole = open,
            }
        }
        Ok(whole)
    }

    fn saying(self, reason: impl FnOnce() -> String) -> Fit {
        if matches!(self, Fit::Outside(_)) { Fit::Outside(Some(reason())) } else { self }
    }
}

fn is_figure(var: &Var) -> bool {
    Figure::of(var).is_some()
}

fn is_numerical(figure: &Expr) -> bool {
    as_printed(figure).is_ok_and(|value| value.is_number())
}

fn exact(number: &Number) -> Expr {
    if let Number::Exact(value) = number { value.clone() } else { Expr::zero() }
}

/// A number against a number made of figures.
fn number_fit(value: &Number, figure: &Expr, bits: u32) -> Result<Fit> {
    let (lowest, highest) = range(figure)?;
    let sign = |end: &Expr| match value {
        Number::Exact(value) => evaluate::sign(&(value - end)),
        Number::Enclosed(ball, _) => {
            Ok((ball - &Number::Exact(end.clone()).enclosure(bits)?).sign())
        }
    };
    let is_point = lowest == highest;
    Ok(match (sign(&lowest)?, sign(&highest)?) {
        (Some(side), _) if is_point && side.is_eq() => Fit::Within,
        (Some(low), Some(high)) if low.is_gt() && high.is_lt() => Fit::Within,
        (Some(low), _) if low.is_le() => Fit::Outside(None),
        (_, Some(high)) if high.is_ge() => Fit::Outside(None),
        _ => Fit::Unsettled,
    })
}

/// A fraction's numerator and denominator by their monomials in all that is no number or figure,
/// scaled so that the denominator's first coefficient is 1.
type Coefficients = BTreeMap<(bool, Vec<(Var, u32)>), Expr>;

fn coefficients(fraction: &RatFun) -> Result<Coefficients> {
    let is_variable = |var: &Var| !is_figure(var) && !is_numerical(&Expr::var(var));
    let mut terms = BTreeMap::<_, Vec<_>>::new();
    let mut first = None;
    for (is_below, poly) in
        [(true, fraction.expanded_denominator()), (false, fraction.numerator().clone())]
    {
        for (coefficient, powers) in poly.terms().filter(|_| is_below || !fraction.is_zero()) {
            let (variables, rest): (Vec<_>, Vec<_>) =
                powers.into_iter().partition(|(var, _)| is_variable(var));
            let degree = |powers: &[(Var, u32)]| {
                (
                    powers.iter().find(|(var, _)| var == s()).map(|(_, count)| *count),
                    powers.to_vec(),
                )
            };
            if is_below
                && first.as_ref().is_none_or(|first: &Vec<_>| degree(first) < degree(&variables))
            {
                first = Some(variables.clone());
            }
            terms.entry((is_below, variables)).or_default().push((coefficient, rest));
        }
    }
    let sum = |terms: &Vec<_>| Expr::from(RatFun::from(Poly::from_terms(terms.clone())));
    let leading = sum(&terms[&(true, first.unwrap_or_default())]);
    let scale = Expr::from(fraction.scale().clone());
    terms
        .iter()
        .map(|(key, terms)| {
            Ok((key.clone(), if key.0 { sum(terms) } else { sum(terms) * &scale }.over(&leading)?))
        })
        .collect()
}

struct Comparer {
    bits: u32,
    digits: u32,
}

impl Comparer {
    /// A value without `t` against a figure.
    fn constant(&self, value: &Number, figure: &Expr) -> Result<Fit> {
        match value {
            Number::Exact(value) if !value.is_number() || !is_numerical(figure) => {
                self.fraction(value, figure)
            }
            _ if is_numerical(figure) => number_fit(value, figure, self.bits),
            _ => Ok(Fit::Outside(None)),
        }
    }

    fn fraction(&self, value: &Expr, figure: &Expr) -> Result<Fit> {
        if (value - as_printed(figure)?).is_zero() {
            return Ok(Fit::Within);
        }
        let (own, printed) = (coefficients(&value.packed())?, coefficients(&figure.packed())?);
        let hides_figure =
            |var: &Var| Atom::of(var).is_some() && Expr::var(var).symbols().iter().any(is_figure);
        let degree = |all: &Coefficients| {
            all.keys()
                .filter(|(is_below, _)| *is_below)
                .map(|(_, powers)| powers.iter().map(|x| x.1).sum::<u32>())
                .max()
        };
        if printed.keys().flat_map(|(_, powers)| powers).any(|(var, _)| hides_figure(var))
            || degree(&own) != degree(&printed)
        {
            return Ok(Fit::Unlike);
        }
        let keys: std::collections::BTreeSet<_> = own.keys().chain(printed.keys()).collect();
        let term = |key: &(bool, Vec<(Var, u32)>)| {
            let [own, printed] =
                [&own, &printed].map(|all| all.get(key).cloned().unwrap_or_default());
            Ok(number_fit(&Number::Exact(own.clone()), &printed, self.bits)?.saying(|| {
                let monomial = layout::plain(
                    &RatFun::from(Poly::from_terms([(Int::ONE, key.1.clone())])).into(),
                );
                let term = if key.1.is_empty() {
                    "constant term".to_owned()
                } else {
                    format!("coefficient of {monomial}")
                };
                let side = if key.0 { "denominator" } else { "numerator" };
                format!(
                    "the {term} in the {side} is {}, but is printed as {}",
                    self.digits_of(&own),
                    self.digits_of(&printed)
                )
            }))
        };
        Fit::all(keys.into_iter().map(term).chain([self.poles(value, figure)]))
    }

    /// Expanding hides how exact each printed pole claims to be, so those are compared as well.
    fn poles(&self, value: &Expr, figure: &Expr) -> Result<Fit> {
        let Some(denominator) = value
            .as_rational_in(s())
            .filter(|_| value.symbols().iter().eq([s()]))
            .map(|x| x.expanded_denominator())
        else {
            return Ok(Fit::Within);
        };
        let reciprocal = RatFun::from_parts(
            1.into(),
            Poly::one(),
            denominator.square_free().1.into_iter().map(|(factor, _)| (factor, 1)).collect(),
        );
        let Some(own) = modes(&invert(&reciprocal.into(), &Default::default())?, self.bits)? else {
            return Ok(Fit::Unsettled);
        };
        let pole = |(factor, _): &(Poly, u32)| {
            let Ok([constant, slope]) = <[Poly; 2]>::try_from(factor.coefficients_in(s())) else {
                return Ok(Fit::Within);
            };
            let printed = Expr::from(RatFun::from(-constant)).over(&RatFun::from(slope).into())?;
            let fits = own
                .iter()
                .map(|mode| self.constant(&mode.rate, &printed))
                .collect::<Result<Vec<_>>>()?;
            let best = [Fit::Within, Fit::Unsettled].into_iter().find(|fit| fits.contains(fit));
            Ok(best.unwrap_or_else(|| {
                Fit::Outside(Some(format!("there is no pole at s = {}", self.digits_of(&printed))))
            }))
        };
        Fit::all(figure.packed().refined().denominator().iter().map(pole))
    }

    fn digits_of(&self, value: &Expr) -> String {
        let number = as_printed(value).and_then(|value| evaluate::decimal(&value, self.digits));
        number.map_or_else(|_| layout::brief(value), |number| number.decimal.trimmed().to_string())
    }

    /// Whether a printed term has the exponential, wave and power of a true one.
    fn same_kind(&self, own: &Mode, printed: &Mode) -> Result<Fit> {
        if (&own.gate, own.oscillation, own.power)
            != (&printed.gate, printed.oscillation, printed.power)
        {
            return Ok(Fit::Outside(None));
        }
        Fit::all(
            [(&own.rate, &printed.rate), (&own.frequency, &printed.frequency)]
                .map(|(own, printed)| self.constant(own, &exact(printed))),
        )
    }

    fn function(&self, value: &Expr, figure: &Expr) -> Result<Fit> {
        let (Some(mut own), Some(printed)) = (modes(value, self.bits)?, modes(figure, self.bits)?)
        else {
            return Ok(Fit::Unlike);
        };
        own.retain(|mode| !matches!(&mode.coefficient, Number::Enclosed(part, whole) if part.contains_zero() && (part.radius() - whole.mul_pow2(-400)).is_negative()));
        let mut candidates = vec![Vec::new(); own.len()];
        for (index, mode) in own.iter().enumerate() {
            for (place, other) in printed.iter().enumerate() {
                match self.same_kind(mode, other)? {
                    Fit::Within => candidates[index].push(place),
                    Fit::Outside(_) => {}
                    open => return Ok(open),
                }
            }
        }
        let places = self.pair(&own, &printed, &candidates)?;
        let write = |mode: &Mode| text::write(&layout::mode_formula(mode, self.digits));
        let unplaced: Vec<&Mode> = own
            .iter()
            .zip(&places)
            .filter(|(_, place)| place.is_none())
            .map(|(mode, _)| mode)
            .collect();
        let term = |(place, figure): (usize, &Mode)| {
            let members: Vec<&Mode> = own
                .iter()
                .zip(&places)
                .filter(|(_, own)| **own == Some(place))
                .map(|(mode, _)| mode)
                .collect();
            let coefficient = total(&members, self.bits)?;
            Ok(self.constant(&coefficient, &exact(&figure.coefficient))?.saying(|| {
                let likely = unplaced.iter().find(|mode| {
                    (mode.oscillation, mode.power) == (figure.oscillation, figure.power)
                });
                match members
                    .first()
                    .map(|first| Mode { coefficient, ..(*first).clone() })
                    .or(likely.map(|mode| (*mode).clone()))
                {
                    Some(mode) => {
                        format!("the printed term {} should be {}", write(figure), write(&mode))
                    }
                    None => format!("the printed term {} should not be there", write(figure)),
                }
            }))
        };
        let missing = unplaced.iter().map(|mode| match &mode.coefficient {
            Number::Enclosed(part, _) if part.contains_zero() => Ok(Fit::Unsettled),
            _ => Ok(Fit::Outside(Some(format!("the term {} is missing", write(mode))))),
        });
        Fit::all(printed.iter().enumerate().map(term).chain(missing))
    }

    /// The printed term for each true one. Terms whose coefficients fit are matched first, by
    /// augmenting paths; the others join any term of their kind, as close rates are printed as one.
    fn pair(
        &self,
        own: &[Mode],
        printed: &[Mode],
        candidates: &[Vec<usize>],
    ) -> Result<Vec<Option<usize>>> {
        fn augment(
            index: usize,
            fitting: &[Vec<usize>],
            owner: &mut [Option<usize>],
            seen: &mut [bool],
        ) -> bool {
            fitting[index].iter().any(|&place| {
                let is_free = !std::mem::replace(&mut seen[place], true)
                    && owner[place].is_none_or(|other| augment(other, fitting, owner, seen));
                owner[place] = if is_free { Some(index) } else { owner[place] };
                is_free
            })
        }
        let mut fitting = vec![Vec::new(); own.len()];
        for (index, place) in candidates
            .iter()
            .enumerate()
            .flat_map(|(index, places)| places.iter().map(move |place| (index, *place)))
        {
            if self.constant(&own[index].coefficient, &exact(&printed[place].coefficient))?
                == Fit::Within
            {
                fitting[index].push(place);
            }
        }
        let mut owner = vec![None; printed.len()];
        for index in 0..own.len() {
            augment(index, &fitting, &mut owner, &mut vec![false; printed.len()]);
        }
        let place = |index: usize| {
            let free = || candidates[index].iter().copied().find(|place| owner[*place].is_none());
            owner
                .iter()
                .position(|owner| *owner == Some(index))
                .or_else(free)
                .or(candidates[index].first().copied())
        };
        Ok((0..own.len()).map(place).collect())
    }
}

fn total(modes: &[&Mode], bits: u32) -> Result<Number> {
    if modes.iter().all(|mode| matches!(mode.coefficient, Number::Exact(_))) {
        return Ok(Number::Exact(modes.iter().map(|mode| exact(&mode.coefficient)).sum()));
    }
    let parts =
        modes.iter().map(|mode| mode.coefficient.enclosure(bits)).collect::<Result<Vec<_>>>()?;
    let sum = parts.iter().fold(semimark_algebra::ball::Ball::zero(bits), |sum, part| sum + part);
    Ok(Number::Enclosed(sum.clone(), sum.abs()))
}

/// Whether a transform is a sum of fractions with linear poles, whose terms are those of its inverse.
fn has_linear_poles(figure: &Expr) -> bool {
    let is_linear = |fraction: RatFun| {
        fraction.refined().denominator().iter().all(|(factor, _)| factor.degree(s()) <= 1)
            && !fraction.denominator().is_empty()
    };
    figure.depends(s())
        && figure
            .terms()
            .iter()
            .all(|(_, weight)| !atom::depends_inside(weight, s()) && is_linear(weight.clone()))
}

impl Judge<'_> {
    /// With `is_sum`, the figure was written as a sum, so that its terms may be partial fractions.
    pub(super) fn near(
        &self,
        value: &Expr,
        figure: &Expr,
        is_sum: bool,
    ) -> crate::error::Result<Finding> {
        let digits = self.options.digits;
        let in_time = |transform: &Expr| invert(transform, self.assumptions).ok();
        let inverted = (is_sum && has_linear_poles(figure))
            .then(|| in_time(value).zip(in_time(figure)))
            .flatten();
        let (own, printed) =
            inverted.as_ref().map_or((value, figure), |(own, printed)| (own, printed));
        let mut fit = Fit::Unsettled;
        for bits in evaluate::precisions(digits.max(30)).take(PRECISIONS) {
            let comparer = Comparer { bits, digits };
            fit = if own.depends(t()) || printed.depends(t()) {
                comparer.function(own, printed)?
            } else {
                comparer.constant(&Number::Exact(own.clone()), printed)?
            };
            if fit != Fit::Unsettled || own.is_number() {
                break;
            }
        }
        if fit == Fit::Unlike && (value - as_printed(figure)?).is_zero() {
            fit = Fit::Within;
        }
        if fit == Fit::Unlike && self.is_outside_somewhere(value, figure)? {
            fit = Fit::Outside(Some(
                "the formulas have different terms, and no rounding makes their values agree"
                    .into(),
            ));
        }
        let open = |reason: &str| Finding { reason: Some(reason.to_owned()), ..Finding::default() };
        Ok(match fit {
            Fit::Within => Finding::decided(true),
            Fit::Outside(reason) => {
                let reason = reason.map(|reason| {
                    if inverted.is_some() {
                        format!("in the inverse transforms, {reason}")
                    } else {
                        reason
                    }
                });
                Finding { reason, ..Finding::decided(false) }
            }
            Fit::Unsettled if value.is_estimate() => open(&format!(
                "the estimate {} is not accurate enough to decide this",
                self.shown(value)?
            )),
            Fit::Unsettled => {
                open("a term lies too close to the end of its printed figure's range")
            }
            Fit::Unlike => open(
                "the two formulas cannot be paired term by term, though their values agree where they were tried",
            ),
        })
    }

    fn is_outside_somewhere(&self, value: &Expr, figure: &Expr) -> Result<bool> {
        let printed = as_printed(figure)?;
        let is_outside = |point: super::sample::Point| {
            let fit = || {
                number_fit(&Number::Exact(point.value_of(value)?), &point.value_of(figure)?, 128)
            };
            matches!(fit(), Ok(Fit::Outside(_)))
        };
        Ok(points(&[value, &printed], self.assumptions).take(SAMPLES).any(is_outside))
    }
}
