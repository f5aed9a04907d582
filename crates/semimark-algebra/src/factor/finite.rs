//! Factoring a monic, square-free polynomial modulo a small prime (Cantor and Zassenhaus).

use super::ring::{Frobenius, Ring, widen};
use crate::modular::{Field, Points, poly};

/// For each degree up to `limit` that occurs, the product of the irreducible factors of that
/// degree. A last factor of higher degree is included if it is known to be irreducible.
pub(super) fn distinct_degrees(
    field: Field,
    whole: &[u64],
    limit: usize,
) -> Vec<(usize, Vec<u64>)> {
    let ring = Ring::new(field, whole);
    let frobenius = Frobenius::new(&ring, limit.min(whole.len() / 2));
    let mut power = ring.element(&[0, 1]);
    let (mut rest, mut found, mut done) = (whole.to_vec(), Vec::new(), 0);
    while done < limit && 2 * (done + 1) < rest.len() {
        // One gcd serves a run of degrees; runs lengthen as factors become rare.
        let end = (2 * done + 1).min(done + 32).min(limit).min((rest.len() - 1) / 2);
        let mut differences = Vec::new();
        for _ in done..end {
            power = frobenius.apply(&power);
            let mut difference = power.clone();
            difference[1] = field.sub(difference[1].into(), 1) as u32;
            differences.push(difference);
        }
        let product =
            differences[1..].iter().fold(differences[0].clone(), |p, d| ring.multiply(&p, d));
        let mut caught = poly::gcd(field, &rest, &widen(&product));
        rest = poly::divide(field, rest, &caught).0;
        for (difference, degree) in differences.iter().zip(done + 1..) {
            if caught.len() <= 2 * degree {
                found.extend((caught.len() > 1).then(|| (caught.len() - 1, caught)));
                break;
            }
            let part = poly::gcd(field, &caught, &widen(difference));
            if part.len() > 1 {
                caught = poly::divide(field, caught, &part).0;
                found.push((degree, part));
            }
        }
        done = end;
    }
    if rest.len() > 1 && rest.len() <= 2 * (done + 1) {
        found.push((rest.len() - 1, rest));
    }
    found
}

/// Splits a product of irreducible factors that all have the given degree.
pub(super) fn equal_degree(field: Field, degree: usize, product: Vec<u64>) -> Vec<Vec<u64>> {
    let (mut pending, mut factors) = (vec![product], Vec::new());
    let mut points = Points::default();
    while let Some(product) = pending.pop() {
        if product.len() == degree + 1 {
            factors.push(product);
            continue;
        }
        // The trace of an element is a constant modulo each factor, and a square for about half.
        let ring = Ring::new(field, &product);
        let frobenius = Frobenius::new(&ring, degree - 1);
        let mut trace = points.draw(field, product.len() - 1);
        let mut conjugate = ring.element(&trace);
        for _ in 1..degree {
            conjugate = frobenius.apply(&conjugate);
            trace.iter_mut().zip(&conjugate).for_each(|(t, &c)| *t = field.add(*t, c.into()));
        }
        let character = widen(&ring.pow(&ring.element(&trace), field.prime() / 2));
        let part = poly::gcd(field, &product, &poly::subtract(field, character, &[1]));
        let rest = poly::divide(field, product, &part).0;
        pending.extend([part, rest].into_iter().filter(|part| part.len() > 1));
    }
    factors
}
