//! The largest real root of a polynomial, which sets the long-run decay of a sum over its roots.

use std::cmp::Ordering;

use semimark_algebra::ball::{Ball, Complex};
use semimark_algebra::{RatFun, Var};

use crate::atom::{self, Atom};
use crate::evaluate::{self, Evaluator};
use crate::expr::radical::either_root;
use crate::{Assumptions, Error, Expr, Operand, Result, RootPoly, Shape, Special};

/// The largest real root of an irreducible polynomial with integer coefficients.
pub struct MaxRoot(RootPoly);

impl MaxRoot {
    /// The root, if the coefficients are integers and there is a real root. Up to degree two it is
    /// written out.
    pub fn of(roots: &RootPoly) -> Option<Expr> {
        roots.root_set()?.enclose(64).real.first()?;
        let coefficients: Vec<RatFun> =
            roots.poly().coefficients_in(atom::root()).into_iter().map(RatFun::from).collect();
        let value = match coefficients.as_slice() {
            [c, b] => (-c).checked_div(b)?,
            [c, b, a] => {
                let discriminant = b * b - a * c * RatFun::from(4);
                let spread = either_root(&discriminant, &Assumptions::default());
                let half = spread.checked_div(&(a + a))?;
                let is_positive = evaluate::quick_sign(&half.clone().into())?.is_gt();
                (if is_positive { half } else { -half }) - b.checked_div(&(a + a))?
            }
            _ => return Some(Expr::special(MaxRoot(roots.clone()))),
        };
        Some(value.into())
    }

    /// The polynomial, in [`atom::root`].
    pub fn polynomial(&self) -> Expr {
        RatFun::from(self.0.poly().clone()).into()
    }
}

impl Special for MaxRoot {
    fn name(&self) -> String {
        format!("#maxroot[{}]", self.0.poly())
    }

    fn operands(&self) -> Vec<Operand> {
        Vec::new()
    }

    fn rebuild(&self, _: Vec<Expr>) -> Result<Expr> {
        Ok(Expr::special(MaxRoot(self.0.clone())))
    }

    fn derivative(&self, _: &Var) -> Result<Expr> {
        Ok(Expr::zero())
    }

    fn enclose(&self, evaluator: &Evaluator) -> Result<Complex> {
        let largest = evaluator.roots(&self.0)?.and_then(|roots| roots.real.into_iter().next());
        Ok(largest.unwrap_or_else(|| Ball::unbounded(evaluator.bits())).into())
    }
}

impl Expr {
    /// The largest real root of this polynomial in [`atom::root`].
    pub fn max_root(&self) -> Result<Expr> {
        let is_polynomial = |value: &RatFun| {
            value.denominator().is_empty() && value.vars() == [atom::root().clone()]
        };
        let polynomial = self.as_ratfun().filter(is_polynomial).ok_or_else(|| {
            Error::undefined(
                "`maxroot` needs a polynomial in its variable, with fractions for coefficients",
            )
        })?;
        let factors = polynomial.numerator().factor().1.into_iter();
        let mut largest: Option<Expr> = None;
        for root in factors.filter_map(|(factor, _)| MaxRoot::of(&RootPoly::new(factor))) {
            let order = largest.as_ref().map(|largest| evaluate::sign(&(&root - largest)));
            match order.transpose()? {
                Some(None) => return Err(Error::Unsettled),
                Some(Some(Ordering::Less)) => {}
                _ => largest = Some(root),
            }
        }
        largest.ok_or_else(|| Error::undefined("this polynomial has no real root"))
    }

    /// The value with each [`MaxRoot`] reduced by its polynomial, where that is cheap.
    pub fn with_max_roots_reduced(&self) -> Expr {
        let reduce = |value: RatFun, var: &Var| {
            let Some(Atom::Special(special)) = Atom::of(var) else { return value };
            let reduced =
                special.downcast::<MaxRoot>().and_then(|root| root.0.lowest_form(&value, var));
            reduced.unwrap_or(value)
        };
        let term = |(shape, value): &(Shape, RatFun)| {
            Expr::term(shape.clone(), value.vars().iter().fold(value.clone(), reduce))
        };
        self.terms().iter().map(term).sum()
    }
}
