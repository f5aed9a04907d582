//! Inverses that are made of the densities and distribution functions of laws, with no convolution.

use semimark_algebra::{Poly, RatFun, Var};

use super::inverse::{closed_form, delayed};
use crate::atom::{self, Atom, s, t};
use crate::expr::pack::group_by;
use crate::{Assumptions, Expr, Result, Shape};

/// The inverse, if the transform is linear in the transforms `b(s + x)` of laws, each times a
/// delay and `c + d/(s + x)`, and if it comes out free of quadrature.
pub(super) fn written_out(transform: &Expr) -> Result<Option<Expr>> {
    let is_law = |var: &Var| var != s() && atom::var_depends(var, s());
    let Some(terms) = transform.terms_in(s()) else { return Ok(None) };
    let mut pieces = Vec::new();
    for (shape, coefficient) in terms {
        let below = coefficient.denominator().to_vec();
        let scale = RatFun::from_parts(coefficient.scale().clone(), Poly::one(), below);
        if atom::depends_inside(&scale, s()) || shape.roots.is_some() {
            return Ok(None);
        }
        for (powers, weight) in group_by(coefficient.numerator(), is_law) {
            let weight = RatFun::from(weight) * &scale;
            let piece = match powers.as_slice() {
                [] => closed_form(&Expr::term(shape.clone(), weight), &Assumptions::default())?,
                [(law, 1)] => of_law(law, &shape, &weight)?,
                _ => None,
            };
            let Some(piece) = piece else { return Ok(None) };
            pieces.push(piece);
        }
    }
    Ok(Some(pieces.into_iter().sum::<Expr>()).filter(|function| !function.is_estimate()))
}

fn of_law(law: &Var, shape: &Shape, weight: &RatFun) -> Result<Option<Expr>> {
    let Some(Atom::Special(special)) = Atom::of(law) else { return Ok(None) };
    let Some(at) = special.transform_argument() else { return Ok(None) };
    let (variable, delay) = (Expr::var(s()), -shape.exponent.derivative(s()));
    let constant = Expr::term(shape.clone(), RatFun::one()) * variable.times(&delay).exp();
    let (shift, cleared) = (at - &variable, at.times(weight));
    let of_density = cleared.derivative(s())?;
    let of_distribution = cleared - &of_density * at;
    if [&shift, &of_density, &constant, &delay.clone().into()].iter().any(|x| x.depends(s())) {
        return Ok(None);
    }
    let (Some(density), Some(distribution)) = (special.original()?, special.cumulative()?) else {
        return Ok(None);
    };
    let function = (of_density * density + of_distribution * distribution) * constant;
    delayed(&(function * (-shift * Expr::var(t())).exp()), &delay).map(Some)
}
