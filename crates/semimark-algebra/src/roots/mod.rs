//! Certified complex roots of real polynomials.
//!
//! Approximations are improved through the secular equation until Gershgorin's discs isolate them
//! (`isolate`), and each root is then refined alone by Newton's method (`refine`).

mod isolate;
mod polynomial;
mod refine;
mod secular;
mod start;
#[cfg(test)]
mod tests;
mod wide;

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use crate::ball::{Ball, Complex};
use crate::budget;
use crate::number::Int;
use isolate::{Axis, Isolated, isolate};
use polynomial::Polynomial;

/// From this degree on, the roots are shared among threads.
const PARALLEL_DEGREE: usize = 32;

/// Disjoint enclosures of all roots, each list by falling real part.
#[derive(Clone, Debug, Default)]
pub struct Roots {
    /// The real roots.
    pub real: Vec<Ball>,
    /// Of each conjugate pair, the root above the axis.
    pub upper: Vec<Complex>,
}

/// The roots of a square-free integer polynomial, to any precision.
#[derive(Debug)]
pub struct RootSet {
    polynomial: Polynomial,
    best: Mutex<Option<Arc<Vec<Isolated>>>>,
}

impl RootSet {
    /// The roots of the polynomial with these ascending coefficients. No work is done yet.
    ///
    /// A multiple root cannot be isolated: the search would end at the limit on precision.
    pub fn new(coefficients: Vec<Int>) -> Self {
        RootSet { polynomial: Polynomial::exact(coefficients), best: Mutex::new(None) }
    }

    /// Enclosures with at least `bits` accurate bits, in the same order on every call.
    ///
    /// Each also carries the further bits that evaluating the polynomial near it cancels, so that
    /// residues come out with about `bits` bits. The real part of an imaginary root is exactly
    /// zero if the polynomial is even or odd, as an irreducible one with such a root is.
    pub fn enclose(&self, bits: u32) -> Roots {
        // The lock is not held while working: a waiting thread may run a job that needs it too.
        let lock = || self.best.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().clone();
        let known = known.unwrap_or_else(|| {
            Arc::new(isolate(&self.polynomial).expect("exact coefficients have no noise"))
        });
        let refined = Arc::new(refine_all(&self.polynomial, &known, bits));
        *lock() = Some(Arc::clone(&refined));
        collect(&self.polynomial, &refined, bits)
    }
}

/// The roots of every polynomial with ascending coefficients in these balls, if the balls are
/// narrow enough to keep the roots apart.
pub fn enclose_inexact(coefficients: &[Ball]) -> Option<Roots> {
    let polynomial = Polynomial::inexact(coefficients)?;
    let bits = coefficients.iter().map(Ball::bits).max()?;
    let refined = refine_all(&polynomial, &isolate(&polynomial)?, bits);
    Some(collect(&polynomial, &refined, bits))
}

fn refine_all(polynomial: &Polynomial, roots: &[Isolated], bits: u32) -> Vec<Isolated> {
    map(roots, |_, root| refine::refine(polynomial, root, bits))
}

fn collect(polynomial: &Polynomial, isolated: &[Isolated], bits: u32) -> Roots {
    let mut roots = Roots::default();
    for root in isolated {
        let mut ball = root.centre.enclosure(root.radius, false, root.working_bits(bits));
        match root.axis {
            Some(Axis::Real) => roots.real.push(ball.re),
            Some(Axis::Imaginary) => {
                ball.re = Ball::zero(ball.bits());
                roots.upper.push(ball);
            }
            None => roots.upper.push(ball),
        }
    }
    if polynomial.has_zero_root {
        roots.real.insert(roots.real.partition_point(Ball::is_positive), Ball::zero(bits));
    }
    roots
}

/// Maps over one item for each root, on several threads if they are many.
fn map<T: Sync, U: Send>(items: &[T], work: impl Fn(usize, &T) -> U + Sync) -> Vec<U> {
    if items.len() < PARALLEL_DEGREE {
        return items.iter().enumerate().map(|(index, item)| work(index, item)).collect();
    }
    let shared = budget::share();
    items.par_iter().enumerate().map(|(index, item)| shared.enter(|| work(index, item))).collect()
}
