//! Derivatives by the chain rule through shapes and atoms.

use semimark_algebra::{RatFun, Var, budget};

use crate::atom::{self, Atom};
use crate::expr::rootsum::sum_over;
use crate::{Expr, Result, RootPoly, Shape};

impl Expr {
    /// The slope of its logarithm against that of `var`, which is `p` for `c * var^p`.
    pub fn elasticity(&self, var: &Var) -> Result<Expr> {
        (self.derivative(var)? * Expr::var(var)).over(self)
    }

    /// The derivative by a symbol. A step gives an impulse; the start of time at zero does not.
    pub fn derivative(&self, by: &Var) -> Result<Expr> {
        self.terms().iter().map(|(shape, coefficient)| of_term(shape, coefficient, by)).sum()
    }

    /// A higher derivative by a symbol.
    pub fn nth_derivative(&self, by: &Var, order: u32) -> Result<Expr> {
        (0..order).try_fold(self.clone(), |value, _| value.derivative(by))
    }
}

fn of_term(shape: &Shape, coefficient: &RatFun, by: &Var) -> Result<Expr> {
    budget::checkpoint();
    if let Some(roots) = &shape.roots {
        return of_root_sum(roots, &Expr::body_of(shape, coefficient), by);
    }
    let smooth = of_ratfun(coefficient, by)? + of_ratfun(&shape.exponent, by)?.times(coefficient);
    let mut total = smooth * Expr::term(shape.clone(), RatFun::one());
    for (index, step) in shape.steps.iter().enumerate() {
        let mut rest = shape.clone();
        rest.steps.remove(index);
        total = total + Expr::term(rest, coefficient.clone()) * of_gate(step, 0, by)?;
    }
    if let Some((order, at)) = &shape.impulse {
        let rest = Expr::term(Shape { impulse: None, ..shape.clone() }, coefficient.clone());
        total = total + rest * of_gate(at, order + 1, by)?;
    }
    Ok(total)
}

fn of_gate(at: &RatFun, order: u32, by: &Var) -> Result<Expr> {
    Ok(Expr::from(at.clone()).dirac(order) * of_ratfun(at, by)?)
}

/// The roots move with the polynomial's coefficients: `dr/dx = -(df/dx)/(df/dr)`.
fn of_root_sum(roots: &RootPoly, body: &Expr, by: &Var) -> Result<Expr> {
    if by == atom::root() {
        return Ok(Expr::zero());
    }
    let poly = RatFun::from(roots.poly().clone());
    let mut total = body.derivative(by)?;
    if atom::depends(&poly, by) {
        let motion = of_ratfun(&poly, by)?.over(&poly.derivative(atom::root()).into())?;
        total = total - body.derivative(atom::root())? * motion;
    }
    Ok(sum_over(roots, &total))
}

fn of_ratfun(value: &RatFun, by: &Var) -> Result<Expr> {
    let moving = value.vars().into_iter().filter(|var| atom::var_depends(var, by));
    moving.map(|var| Ok(of_generator(&var, by)?.times(&value.derivative(&var)))).sum()
}

fn of_generator(var: &Var, by: &Var) -> Result<Expr> {
    match Atom::of(var) {
        None => Ok(Expr::one()),
        Some(Atom::Pi) => Ok(Expr::zero()),
        Some(Atom::Sqrt(x)) => (of_ratfun(x, by)? * Expr::var(var)).over(&(x + x).into()),
        Some(Atom::Log(x)) => of_ratfun(x, by)?.over(&x.clone().into()),
        Some(Atom::Exp(x)) => Ok(of_ratfun(x, by)? * Expr::var(var)),
        Some(Atom::Step(x)) => of_gate(x, 0, by),
        Some(Atom::Impulse(order, x)) => of_gate(x, order + 1, by),
        Some(Atom::RootSum(roots, body)) => of_root_sum(roots, body, by),
        Some(Atom::Special(special)) => special.derivative(by),
    }
}
