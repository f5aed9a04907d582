//! Terms that go to zero though they are no exponential polynomials, as the survival functions of
//! the Weibull, gamma and lognormal laws do.

use std::cmp::Ordering;

use semimark_algebra::{RatFun, Var};

use super::infinity::Approach;
use crate::atom::{self, Atom};
use crate::{Classical, Expr, Shape};

impl Approach<'_> {
    /// The signs of `c` and `p` in each term `c * var^p` of the slope against `log(var)`.
    fn slopes(&self, value: &Expr) -> Option<Vec<(Ordering, Ordering)>> {
        let signs = |term: &Expr| {
            let power = term.elasticity(self.var).ok().filter(|power| !power.depends(self.var))?;
            let factor = term.at(self.var, &Expr::one()).ok()?;
            Some((self.assumptions.sign(&factor)?, self.assumptions.sign(&power)?))
        };
        // A step has no slope, and would hide a jump.
        let is_smooth = |atom: &Var| !matches!(Atom::of(atom), Some(Atom::Step(_)));
        if !value.atoms().iter().all(is_smooth)
            || value.terms().iter().any(|(shape, _)| !shape.steps.is_empty())
        {
            return None;
        }
        let slope = value.derivative(self.var).ok()? * Expr::var(self.var);
        slope.monomials_in(self.var).iter().map(signs).collect()
    }

    fn rises(&self, value: &Expr) -> bool {
        self.slopes(value).is_some_and(|slopes| {
            slopes.iter().all(|(factor, _)| factor.is_gt())
                && slopes.iter().any(|(_, power)| power.is_ge())
        })
    }

    /// The limit of `erfc` or the incomplete gamma function, where the argument has no bound.
    fn tail(&self, atom: &Var) -> Option<RatFun> {
        let Some(Atom::Special(special)) = Atom::of(atom) else { return None };
        match special.downcast()? {
            Classical::Erfc(x) if self.rises(x) => Some(RatFun::zero()),
            Classical::Erfc(x) if self.rises(&-x) => Some(2.into()),
            Classical::UpperGamma(a, x) if !a.depends(self.var) && self.rises(x) => {
                Some(RatFun::zero())
            }
            _ => None,
        }
    }

    /// Whether the exponent falls like a power of `var`, which outweighs any algebraic factor.
    fn plunges(&self, exponent: &RatFun) -> bool {
        self.slopes(&exponent.clone().into()).is_some_and(|slopes| {
            let mut growing = slopes.iter().filter(|(_, power)| power.is_gt()).peekable();
            growing.peek().is_some() && growing.all(|(factor, _)| factor.is_lt())
        })
    }

    /// The term, with what goes to zero in it left out.
    fn settled(&self, shape: &Shape, coefficient: &RatFun) -> Option<Expr> {
        let is_algebraic = |var: &Var| match Atom::of(var) {
            Some(Atom::Sqrt(x) | Atom::Log(x)) => !atom::depends_inside(x, self.var),
            other => other.is_none(),
        };
        let mut moving =
            coefficient.vars().into_iter().filter(|var| atom::var_depends(var, self.var));
        if shape.roots.is_some() {
            return None;
        }
        if atom::depends(&shape.exponent, self.var) {
            return (moving.all(|var| is_algebraic(&var)) && self.plunges(&shape.exponent))
                .then(Expr::zero);
        }
        let limits =
            moving.map(|var| self.tail(&var).map(|limit| (var, limit))).collect::<Option<_>>()?;
        Some(Expr::term(shape.clone(), coefficient.substitute(&limits)?))
    }

    /// A value whose difference from this one goes to zero.
    pub(super) fn without_fading_terms(&self, value: &Expr) -> Expr {
        let settled = |(shape, coefficient): &(Shape, RatFun)| {
            self.settled(shape, coefficient)
                .unwrap_or_else(|| Expr::term(shape.clone(), coefficient.clone()))
        };
        value.monomials_in(self.var).iter().flat_map(Expr::terms).map(settled).sum()
    }
}
