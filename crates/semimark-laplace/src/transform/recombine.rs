//! Puts partial fractions with many symbolic poles back over one denominator.
//!
//! Their coefficients divide by the differences of the poles, which cancel only in the whole sum,
//! so that partial sums swell. Hermite's interpolation of the numerator avoids that: where the
//! numerator is a polynomial in the symbols, so is every divided difference.

use std::collections::BTreeMap;

use semimark_algebra::{Poly, RatFun, budget};

use crate::Atom;
use crate::atom::s;

/// With fewer symbolic poles, plain addition is as good.
const FEWEST_POLES: usize = 3;

/// The only pole of a strictly proper fraction in symbols alone, and its order.
fn only_pole(fraction: &RatFun) -> Option<(RatFun, u32)> {
    let mut factors = fraction.denominator().iter().filter(|(factor, _)| factor.contains(s()));
    let (factor, order) =
        factors.next().filter(|(_, order)| fraction.numerator().degree(s()) < *order)?;
    let [constant, slope] = <[Poly; 2]>::try_from(factor.coefficients_in(s())).ok()?;
    let is_plain =
        factors.next().is_none() && fraction.vars().iter().all(|var| Atom::of(var).is_none());
    Some((RatFun::from(-constant).checked_div(&slope.into())?, *order)).filter(|_| is_plain)
}

/// The sum of fractions that have one linear pole each; `None` for others, and for few symbols.
pub(super) fn sum_of_fractions(fractions: &[RatFun]) -> Option<RatFun> {
    let mut parts: BTreeMap<RatFun, (u32, RatFun)> = BTreeMap::new();
    for fraction in fractions {
        let (pole, order) = only_pole(fraction)?;
        let part = parts.entry(pole).or_default();
        *part = (part.0.max(order), &part.1 + fraction);
    }
    if parts.keys().filter(|pole| !pole.is_constant()).count() < FEWEST_POLES {
        return None;
    }
    let gap = |pole: &RatFun| RatFun::var(s()) - pole;
    let over_denominator: RatFun = parts
        .iter()
        .map(|(pole, (order, _))| Some(gap(pole).inverse()?.pow(*order)))
        .product::<Option<_>>()?;

    // Each pole as often as its order, with the numerator's Taylor coefficients there.
    let mut nodes = Vec::new();
    for (pole, (order, part)) in &parts {
        let count = *order as usize;
        let ((lowest, mut series), (_, divisor)) =
            (part.taylor(s(), pole, count), over_denominator.taylor(s(), pole, count));
        if lowest != -i64::from(*order) {
            return None;
        }
        for k in 0..count {
            let known: RatFun = (1..=k).map(|j| &divisor[j] * &series[k - j]).sum();
            series[k] = (&series[k] - &known).checked_div(&divisor[0])?;
        }
        nodes.extend(std::iter::repeat_n((pole, std::sync::Arc::new(series)), count));
    }
    let mut table: Vec<RatFun> = nodes.iter().map(|(_, series)| series[0].clone()).collect();
    for level in 1..nodes.len() {
        for last in (level..nodes.len()).rev() {
            budget::checkpoint();
            let (pole, series) = &nodes[last];
            let spread = (*pole - nodes[last - level].0).inverse();
            table[last] = spread.map_or_else(
                || series[level].clone(),
                |spread| (&table[last] - &table[last - 1]) * spread,
            );
        }
    }
    let newton = nodes.iter().zip(table).rev();
    Some(
        newton.fold(RatFun::zero(), |inner, ((pole, _), coefficient)| {
            inner * gap(pole) + coefficient
        }) * over_denominator,
    )
}
