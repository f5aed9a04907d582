//! How far to the right the roots of a polynomial reach.

use std::cmp::Ordering;

use semimark_algebra::RatFun;
use semimark_algebra::ball::Ball;

use crate::{Assumptions, Expr, MaxRoot, RootPoly, atom};

const BITS: u32 = 128;

pub(super) enum Rightmost {
    /// This real root is to the right of all others.
    Real(Expr),
    /// No real root is proved to be; all real parts are at most this.
    Below(Expr),
}

impl Rightmost {
    /// `None` unless the coefficients are integers.
    pub fn of(roots: &RootPoly) -> Option<Rightmost> {
        let found = roots.root_set()?.enclose(BITS);
        let leads = |real: &Ball| found.upper.iter().all(|pair| (real - &pair.re).is_positive());
        if found.real.first().is_some_and(leads) {
            return MaxRoot::of(roots).ok().map(Rightmost::Real);
        }
        let real_parts = found.real.iter().chain(found.upper.iter().map(|pair| &pair.re));
        let ends =
            real_parts.map(|part| Some(part.midpoint()? + part.radius().abs_upper().midpoint()?));
        let bound = ends.collect::<Option<Vec<_>>>()?.into_iter().max()?;
        Some(Rightmost::Below(bound.into()))
    }
}

/// Whether all roots lie in the left half-plane: by enclosures for numbers, else by Routh's array.
pub(super) fn is_stable(roots: &RootPoly, assumptions: &Assumptions) -> bool {
    if let Some(set) = roots.root_set() {
        let found = set.enclose(BITS);
        let mut real_parts = found.real.iter().chain(found.upper.iter().map(|root| &root.re));
        return real_parts.all(|part| part.sign() == Some(Ordering::Less));
    }
    let descending: Vec<RatFun> =
        roots.poly().coefficients_in(atom::root()).into_iter().rev().map(RatFun::from).collect();
    let mut upper: Vec<RatFun> = descending.iter().step_by(2).cloned().collect();
    let mut lower: Vec<RatFun> = descending.iter().skip(1).step_by(2).cloned().collect();
    while let Some(pivot) = lower.first() {
        let ratio = upper[0]
            .checked_div(pivot)
            .filter(|ratio| assumptions.sign_of(ratio) == Some(Ordering::Greater));
        let Some(ratio) = ratio else { return false };
        let next = (1..upper.len())
            .map(|k| &upper[k] - &(&ratio * &lower.get(k).cloned().unwrap_or_default()))
            .collect();
        upper = std::mem::replace(&mut lower, next);
    }
    true
}
