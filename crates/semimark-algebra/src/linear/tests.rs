//! Each tuned method, called directly, against plain elimination.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::cleared::{Cleared, Quotients};
use super::grid::Grid;
use super::minors::Expansion;
use super::{SparseVector, System, elimination, lifting, series};
use crate::modular::fields_below;
use crate::modular::vector::LANE_BITS;
use crate::{Int, Poly, RatFun, Rational, Var};

fn variable(index: usize) -> RatFun {
    RatFun::var(&Var::new(0, &format!("x{index}")))
}

/// A small fraction, or a quotient of short polynomials that need not be proper.
fn entry(rng: &mut Pcg64, vars: usize) -> RatFun {
    let scale = Rational::from_parts_signed(rng.random_range(1..9).into(), 41.into());
    let mut linear = |chance: f64| match vars > 0 && rng.random_bool(chance) {
        true => variable(rng.random_range(0..vars)) + RatFun::from(rng.random_range(0..3)),
        false => RatFun::one(),
    };
    (RatFun::from(scale) * linear(0.3)).checked_div(&(linear(0.9) * linear(0.2))).unwrap()
}

fn cyclic_system(rng: &mut Pcg64, size: usize, vars: usize) -> System {
    let counts = [(); 2].map(|()| rng.random_range(1..4));
    let mut vector = |first: usize| -> SparseVector {
        let places: std::collections::BTreeSet<usize> =
            [first % size, rng.random_range(0..size)].into();
        places.into_iter().map(|place| (place, entry(rng, vars))).collect()
    };
    let [right, outputs] = counts.map(|count| (0..count).map(&mut vector).collect());
    System { rows: (1..=size).map(vector).collect(), right, outputs }
}

/// Whether the method applied; if so, it must agree with elimination.
fn agrees(system: &System, method: impl Fn(&Cleared) -> Option<Vec<Quotients>>) -> bool {
    let cleared = Cleared::new(system);
    let answers = method(&cleared).map(|quotients| cleared.answers(quotients));
    answers.map(|answers| assert_eq!(answers, elimination::solve(system).ok())).is_some()
}

fn assert_agrees_mostly(
    (most_size, vars): (usize, usize),
    method: impl Fn(&Cleared) -> Option<Vec<Quotients>>,
) {
    let mut rng = Pcg64::seed_from_u64(vars as u64);
    let systems = (0..40).map(|case| cyclic_system(&mut rng, 2 + case % (most_size - 1), vars));
    assert!(systems.filter(|system| agrees(system, &method)).count() >= 20);
}

#[test]
fn lifting_agrees_with_elimination() {
    assert_agrees_mostly((40, 0), lifting::solve);
}

#[test]
fn series_agree_with_elimination() {
    assert_agrees_mostly((14, 1), series::solve);
}

#[test]
fn the_grid_agrees_with_elimination() {
    for shape in [(12, 1), (6, 2), (4, 3)] {
        assert_agrees_mostly(shape, |cleared| Grid::plan(cleared)?.solve());
    }
}

#[test]
fn minors_agree_with_elimination() {
    for shape in [(12, 0), (6, 2), (4, 5)] {
        assert_agrees_mostly(shape, |cleared| {
            Some(Expansion::plan(cleared, f64::INFINITY)?.solve())
        });
    }
}

/// A ring whose unknown `i` passes `weight(i) / (rate * x + 1)` on, and has the right side 1.
fn ring(size: usize, rate: &Int, weight: impl Fn(usize) -> Int) -> System {
    let below = variable(0).numerator().scale(rate) + Poly::one();
    let entry = |i| RatFun::from_parts(weight(i).into(), Poly::one(), vec![(below.clone(), 1)]);
    System {
        rows: (0..size).map(|i| vec![((i + 1) % size, entry(i))]).collect(),
        right: vec![(0..size).map(|i| (i, RatFun::one())).collect()],
        outputs: vec![vec![(0, RatFun::one())]],
    }
}

#[test]
fn unlucky_primes_are_passed_over() {
    let first_batch: Int =
        fields_below(LANE_BITS).take(8).map(|field| Int::from(field.prime())).product();
    let one_prime = Int::from(fields_below(LANE_BITS).next().unwrap().prime());
    for unlucky in [one_prime, first_batch] {
        // The leading coefficients vanish; the cycle breaks; the unknowns all look alike.
        assert!(agrees(&ring(5, &unlucky, |i| (i + 1).into()), series::solve));
        assert!(agrees(&ring(5, &Int::ONE, |i| &unlucky * (i + 1)), series::solve));
        assert!(agrees(&ring(5, &Int::ONE, |i| &unlucky * i + 2u8), series::solve));
    }
    let prime = Int::from(fields_below(50).next().unwrap().prime());
    assert!(agrees(&ring(5, &Int::ZERO, |i| &prime * u8::from(i == 0) + 1u8), lifting::solve));
}

#[test]
fn a_short_recurrence_is_proved_too() {
    assert!(agrees(&ring(30, &Int::from(1000), |i| (i % 3 + 999).into()), series::solve));
}
