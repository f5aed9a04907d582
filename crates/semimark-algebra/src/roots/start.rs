//! First approximations: circles with radii from the Newton polygon (Bini, 1996).

use std::f64::consts::TAU;

use super::polynomial::Polynomial;
use super::wide::Wide;
use crate::ball::horner::Point;

/// Turns the points off the axes, which the iteration could not leave.
const TWIST: f64 = 0.7;

pub(super) fn first_approximations(polynomial: &Polynomial) -> Vec<Point> {
    let degree = polynomial.degree();
    let slope = |a: (usize, f64), b: (usize, f64)| (b.1 - a.1) / (b.0 - a.0) as f64;
    let mut hull: Vec<(usize, f64)> = Vec::new();
    for k in (0..=degree).filter(|&k| !polynomial.size(k).is_zero()) {
        let vertex = (k, polynomial.size(k).log2());
        while matches!(hull[..], [.., a, b] if slope(a, b) <= slope(b, vertex) + 1e-6) {
            hull.pop();
        }
        hull.push(vertex);
    }
    assert_eq!(hull[0].0, 0, "zero is a multiple root");
    let mut points = Vec::with_capacity(degree);
    for edge in hull.windows(2) {
        let (count, log_radius) = (edge[1].0 - edge[0].0, -slope(edge[0], edge[1]));
        let radius = (log_radius - log_radius.floor()).exp2();
        for j in 0..count {
            let angle = TAU * j as f64 / count as f64 + 2.4 * edge[0].0 as f64 + TWIST;
            let exponent = log_radius.floor() as i64;
            points.push(Wide::new(radius * angle.cos(), radius * angle.sin(), exponent).to_point());
        }
    }
    points
}
