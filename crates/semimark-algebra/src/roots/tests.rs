use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::ball::horner;
use crate::number::Rational;

fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::from(numerator) / Rational::from(denominator)
}

/// The integer polynomial with these real roots and conjugate pairs.
fn with_roots(real: &[Rational], pairs: &[(Rational, Rational)]) -> Vec<Int> {
    let linear = real.iter().map(|r| vec![-r, Rational::ONE]);
    let quadratic = pairs.iter().map(|(a, b)| vec![a * a + b * b, -(a + a), Rational::ONE]);
    linear.chain(quadratic).fold(vec![Int::ONE], |product, factor| {
        let scale: Rational = factor
            .iter()
            .map(|c| c.denominator().clone())
            .product::<crate::number::Natural>()
            .into();
        let mut result = vec![Int::ZERO; product.len() + factor.len() - 1];
        for (j, c) in factor.iter().enumerate() {
            for (i, p) in product.iter().enumerate() {
                result[i + j] += p * (c * &scale).numerator();
            }
        }
        result
    })
}

fn holds(ball: &Ball, value: &Rational) -> bool {
    let (mid, radius) = (ball.midpoint().unwrap(), ball.radius().midpoint().unwrap());
    &mid - &radius <= *value && *value <= mid + radius
}

fn assert_encloses(roots: &Roots, real: &[Rational], pairs: &[(Rational, Rational)]) {
    assert_eq!((roots.real.len(), roots.upper.len()), (real.len(), pairs.len()));
    for value in real {
        assert_eq!(roots.real.iter().filter(|ball| holds(ball, value)).count(), 1, "{value}");
    }
    for (re, im) in pairs {
        let found = roots.upper.iter().filter(|z| holds(&z.re, re) && holds(&z.im, im));
        assert_eq!(found.count(), 1, "{re} + {im} i");
    }
}

fn assert_finds(real: &[Rational], pairs: &[(Rational, Rational)]) {
    let set = RootSet::new(with_roots(real, pairs));
    let coarse = set.enclose(20);
    for bits in [20, 700, 64] {
        let roots = set.enclose(bits);
        assert_encloses(&roots, real, pairs);
        for (ball, first) in roots.real.iter().zip(&coarse.real) {
            assert!(ball.accurate_bits() >= bits.into() && (ball - first).contains_zero());
        }
        for (ball, first) in roots.upper.iter().zip(&coarse.upper) {
            assert!(ball.accurate_bits() >= bits.into() && (ball - first).contains_zero());
        }
        assert!(roots.real.windows(2).all(|pair| (&pair[0] - &pair[1]).is_positive()));
    }
}

#[test]
fn random_products_give_their_roots_back() {
    let mut rng = Pcg64::seed_from_u64(1);
    for _ in 0..150 {
        let (real_count, pair_count) = (rng.random_range(0..8), rng.random_range(0..5));
        let mut number = |low| {
            let scale = 10_i64.pow(rng.random_range(0..3) * 6);
            ratio(rng.random_range(low..20), rng.random_range(1..5) * scale)
        };
        let mut real: Vec<_> = (0..real_count).map(|_| number(-20)).collect();
        let mut pairs: Vec<_> = (0..pair_count).map(|_| (number(-20), number(1))).collect();
        real.sort();
        real.dedup();
        pairs.sort();
        pairs.dedup();
        assert_finds(&real, &pairs);
    }
}

#[test]
fn wilkinson_roots_are_found() {
    assert_finds(&(1..=80).map(|k| ratio(-k, 1)).collect::<Vec<_>>(), &[]);
}

#[test]
fn deep_clusters_are_separated() {
    for depth in [30, 400] {
        let tiny = ratio(1, 10).pow(depth);
        let near = |k: i64| ratio(-1, 3) + &tiny * Rational::from(k);
        assert_finds(&[near(0), near(1)], &[]);
        assert_finds(&[ratio(5, 1)], &[(near(0), tiny.clone())]);
        assert_finds(
            &[near(0), near(1), near(3)],
            &[(near(0), ratio(1, 1)), (near(1), ratio(1, 1))],
        );
        assert_finds(&[tiny.clone(), Rational::ONE / &tiny], &[(tiny.clone(), ratio(1, 1))]);
    }
    let tiny = ratio(1, 10).pow(30);
    assert_finds(
        &(0..20).map(|k| ratio(1, 1) + &tiny * Rational::from(k)).collect::<Vec<_>>(),
        &[],
    );
}

#[test]
fn imaginary_roots_have_no_real_part() {
    let roots = RootSet::new([0, 1, 0, 3, 0, 1].map(Int::from).to_vec()).enclose(64);
    assert!(roots.real[0].is_exact_zero() && roots.upper.iter().all(|z| z.re.is_exact_zero()));
    let heights: Vec<_> =
        roots.upper.iter().map(|z| z.im.decimal(10).unwrap().to_string()).collect();
    assert_eq!(heights, ["1.618033989", "0.6180339887"]);
}

#[test]
fn residues_of_an_ill_conditioned_polynomial_keep_their_bits() {
    // (s + 1)^120 - 1/1000: an Erlang loop. The residues of 1/p add up to zero.
    let mut p: Vec<Int> =
        with_roots(&vec![ratio(-1, 1); 120], &[]).iter().map(|c| c * 1000).collect();
    p[0] -= 1;
    let derivative: Vec<Int> = p.iter().enumerate().skip(1).map(|(k, c)| c * k).collect();
    let roots = RootSet::new(p).enclose(64);
    assert_eq!((roots.real.len(), roots.upper.len()), (2, 59));
    let mut sum = Ball::zero(64);
    for root in roots.real.into_iter().map(Complex::from).chain(roots.upper) {
        let residue = horner(&derivative, &root).recip();
        assert!(residue.accurate_bits() >= 50, "{residue:?}");
        sum = sum + residue.re.mul_i64(if root.is_real() { 1 } else { 2 });
    }
    assert!(sum.contains_zero());
}

#[test]
fn inexact_coefficients_give_roots_or_none() {
    let balls = |p: Vec<Int>| -> Vec<Ball> {
        p.iter().map(|c| Ball::from_int(c, 200) * Ball::pi(200)).collect()
    };
    let (real, pairs) = ([ratio(0, 1), ratio(-1, 3), ratio(7, 1)], [(ratio(-2, 1), ratio(1, 9))]);
    let roots = enclose_inexact(&balls(with_roots(&real, &pairs))).unwrap();
    assert_encloses(&roots, &real, &pairs);
    assert!(roots.upper[0].accurate_bits() > 170);
    assert!(enclose_inexact(&balls(with_roots(&[ratio(1, 3), ratio(1, 3)], &[]))).is_none());
    assert!(enclose_inexact(&[1, 2, 1].map(|c| Ball::from_i64(c, 64))).is_none());
    assert!(enclose_inexact(&[0, 0, 1].map(|c| Ball::from_i64(c, 64))).is_none());

    let vague_zero = Ball::pi(100) - Ball::pi(100);
    assert!(enclose_inexact(&[Ball::one(100), vague_zero.clone()]).is_none());
    let roots = enclose_inexact(&[vague_zero.clone(), Ball::one(100), Ball::one(100)]).unwrap();
    assert_encloses(&roots, &[ratio(0, 1), ratio(-1, 1)], &[]);
    let roots = enclose_inexact(&[vague_zero, Ball::one(100)]).unwrap();
    assert_encloses(&roots, &[ratio(0, 1)], &[]);
}

#[test]
fn a_multiple_root_ends_at_the_limit_on_precision() {
    let mut limits = budget::Budget::default();
    limits.set_bound(budget::Size::Precision, 300);
    let set = RootSet::new(with_roots(&[ratio(1, 3), ratio(1, 3)], &[]));
    assert!(limits.run(|| set.enclose(10)).is_err());
}
