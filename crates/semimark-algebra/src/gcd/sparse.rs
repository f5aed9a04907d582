//! The gcd in several variables, by sparse interpolation of gcds in one.

use super::{Split, gcd_of_all};
use crate::modular::Points;
use crate::modular::interpolate::interpolate;
use crate::modular::poly::{self, Evaluator};
use crate::{Poly, Var};

/// The gcd of primitive polynomials in the same variables, given bounds on its degrees.
pub(super) fn gcd(a: &Poly, b: &Poly, bounds: &[(Var, u32)]) -> Split {
    // Images are scaled to a known leading coefficient, so a short one keeps the work small.
    let cost = |(var, degree): &&(Var, u32)| {
        let lead = a.leading_coefficient_in(var);
        (lead.term_count(), lead.total_degree(), std::cmp::Reverse(*degree))
    };
    let (main, _) = bounds.iter().min_by_key(cost).unwrap_or(&bounds[0]);
    let content = gcd_of_all([a.coefficients_in(main), b.coefficients_in(main)].concat());
    let (a, b) = (a.cofactor(&content), b.cofactor(&content));
    let mut points = Points::default();
    let found = (0..).find_map(|attempt| try_gcd(&a, &b, main, (attempt, &mut points)));
    let (common, a, b) = found.expect("only finitely many attempts are unlucky");
    (common * content, a, b)
}

/// One attempt, for polynomials whose every common factor involves `main`.
fn try_gcd(
    a: &Poly,
    b: &Poly,
    main: &Var,
    (attempt, points): (usize, &mut Points),
) -> Option<Split> {
    let mut others: Vec<Var> =
        a.vars().iter().chain(b.vars()).filter(|v| *v != main).cloned().collect();
    others.sort();
    others.dedup();
    let field = crate::modular::word_fields().nth(attempt)?;
    let point = points.draw(field, others.len());
    let image = |poly: &Poly| Evaluator::new(field, poly, &others).at(&point);
    // A common divisor with the degree of an image is the greatest.
    let degree = poly::gcd(field, &image(a)?, &image(b)?).len() as u32 - 1;
    let seek_cofactor = 2 * degree > a.degree(main);
    let mut lead = a.leading_coefficient_in(main);
    if !seek_cofactor {
        lead = lead.gcd(&b.leading_coefficient_in(main)).0;
    }
    let bounds: Vec<u32> = others.iter().map(|var| a.degree(var)).collect();
    let scaled = interpolate((main, &others), &bounds, (attempt, points), |field| {
        let [a, b, lead] = [a, b, &lead].map(|poly| Evaluator::new(field, poly, &others));
        Some(move |point: &[u64]| {
            let image = a.at(point)?;
            let common = poly::gcd(field, &image, &b.at(point)?);
            if common.len() != degree as usize + 1 {
                return None;
            }
            if seek_cofactor {
                return Some(poly::divide(field, image, &common).0);
            }
            Some(poly::scaled(field, common, lead.at(point)?[0]))
        })
    })?;
    let without_content = |poly: &Poly| poly.cofactor(&poly.content_in(main)).primitive().1;
    let mut common = without_content(&scaled);
    if seek_cofactor {
        common = without_content(&a.divide_exact(&common)?);
    }
    let (a, b) = (a.divide_exact(&common)?, b.divide_exact(&common)?);
    (common.degree(main) == degree).then_some((common, a, b))
}
