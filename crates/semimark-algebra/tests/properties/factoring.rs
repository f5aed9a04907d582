use std::collections::BTreeMap;

use semimark_algebra::{Int, Poly, RatFun};

use crate::random::*;

/// Irreducible by Eisenstein's criterion at 3 in some variable, whose top coefficient is kept
/// coprime to its constant one.
fn irreducible(random: &mut Random, vars: usize, degree: usize) -> Poly {
    let main = var(random.size(0..vars));
    let mut free = || random.poly(vars).coefficients_in(&main).swap_remove(0).scale(&3.into());
    let mut coefficients: Vec<Poly> = (0..=degree).map(|_| free()).collect();
    coefficients[degree] = &coefficients[degree] + Poly::one();
    coefficients[0] = (&coefficients[degree] * free() + Poly::one()).scale(&3.into());
    Poly::from_coefficients(&main, &coefficients).primitive().1
}

fn assert_recovers(factors: impl IntoIterator<Item = (Poly, u32)>, content: Int) {
    let mut expected = BTreeMap::new();
    factors.into_iter().for_each(|(factor, power)| *expected.entry(factor).or_insert(0) += power);
    let expand = |factors: &[(Poly, u32)]| factors.iter().map(|(f, e)| f.pow(*e)).product::<Poly>();
    let expected: Vec<(Poly, u32)> = expected.into_iter().collect();
    let whole = expand(&expected).scale(&content);
    let (unit, parts) = whole.square_free();
    assert_eq!(expand(&parts).scale(&unit), whole);
    assert_eq!(whole.factor(), (content, expected));
}

#[test]
fn products_of_known_factors_come_apart_in_one_variable() {
    repeat(150, |random| {
        let content = random.int(5);
        let factor = |_| {
            let degree = random.pick(&[1, 1, 2, 3, 5, 12]);
            (irreducible(random, 1, degree), random.pick(&[1, 1, 1, 2, 3]))
        };
        let count = 1 + (&content % 6i8).unsigned_abs();
        assert_recovers((0..count).map(factor).collect::<Vec<_>>(), content);
    });
}

#[test]
fn products_of_known_factors_come_apart_in_several_variables() {
    repeat(120, |random| {
        let (vars, count, content) = (random.pick(&[2, 2, 3, 5]), random.size(1..4), random.int(5));
        let factor = |i| {
            let degree = random.size(1..4);
            (
                irreducible(random, vars, degree),
                if i == 0 && count < 3 { random.pick(&[1, 2]) } else { 1 },
            )
        };
        assert_recovers((0..count).map(factor).collect::<Vec<_>>(), content);
    });
}

#[test]
fn expanded_poles_are_found_again() {
    assert_recovers((1..200).map(|k| (x(0).scale(&10007.into()) + constant(k * 37), 1)), Int::ONE);
    let apart = [x(0) + constant(1), x(0) + constant(2), x(0).pow(2) + x(1).pow(2) + x(0) * x(1)];
    assert_recovers(apart.map(|factor| (factor, 1)), Int::ONE);
    assert_recovers((1..6).map(|k| (x(0) + x(2 * k) + x(2 * k + 1), 2)), Int::ONE);
    assert_recovers((1..12).map(|k| (x(0) + x(1).scale(&k.into()) + x(2), 1)), Int::ONE);
    assert_recovers([(x(0) + x(1), 300), (x(0), 2), (x(2), 1)], Int::NEG_ONE);
    assert_recovers([(x(0).scale(&100.into()) + constant(3), 1500)], Int::ONE);
}

/// The polynomial of all sums of the square roots, with either sign: it is irreducible, yet splits
/// into factors of degree one or two modulo every prime.
fn swinnerton_dyer(primes: &[i64]) -> Poly {
    primes.iter().fold(x(0), |poly, &prime| {
        let put = |f: Poly, at, by: Poly| {
            RatFun::from(f).substitute(&[(var(at), by.into())].into()).unwrap()
        };
        let [plus, minus] = [x(0) + x(1), x(0) - x(1)].map(|by| put(poly.clone(), 0, by));
        let even = (plus * minus).numerator().coefficients_in(&var(1));
        even.iter().step_by(2).rev().fold(Poly::zero(), |sum, c| sum * constant(prime) + c)
    })
}

#[test]
fn recombination_copes_with_many_modular_factors() {
    assert_recovers([(swinnerton_dyer(&[2, 3, 5, 7, 11, 13]), 1)], Int::ONE);
    let parts = [&[2, 3, 5, 7][..], &[2, 3, 5, 11, 13], &[3, 17], &[5, 7, 19]];
    assert_recovers(parts.map(|primes| (swinnerton_dyer(primes), 1)), Int::ONE);
}

#[test]
fn roots_of_unity_give_one_factor_for_each_divisor() {
    for n in [1, 12, 64, 105, 120] {
        let divisors = (1..=n).filter(|d| n % d == 0).count();
        assert_eq!((x(0).pow(n) - Poly::one()).factor().1.len(), divisors);
    }
    assert_eq!((x(0).pow(12) - x(1).pow(12)).factor().1.len(), 6);
}
