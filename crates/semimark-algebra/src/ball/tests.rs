use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::number::{Int, Rational};

fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::from(numerator) / Rational::from(denominator)
}

fn holds(ball: &Ball, value: &Rational) -> bool {
    let (Some(mid), Some(radius)) = (ball.midpoint(), ball.radius().midpoint()) else {
        return !ball.is_finite();
    };
    &mid - &radius <= *value && *value <= mid + radius
}

/// A ball at a low precision, and a point at its edge or centre.
fn sample(rng: &mut Pcg64) -> (Ball, Rational) {
    let value = ratio(rng.random_range(-999..999), rng.random_range(1..999));
    let mut ball = Ball::from_rational(&value, rng.random_range(2..150));
    ball = ball.mul_pow2(rng.random_range(-3..3) * rng.random_range(0..4));
    if rng.random() {
        ball = ball.widen(&ball.mul_pow2(-rng.random_range(0..40)));
    }
    let side = ratio(rng.random_range(-1..=1), 1);
    let point = ball.midpoint().unwrap() + ball.radius().midpoint().unwrap() * side;
    (ball, point)
}

fn text(ball: &Ball, digits: u32) -> String {
    ball.decimal(digits).unwrap().to_string()
}

#[test]
fn arithmetic_encloses_the_exact_result() {
    let mut rng = Pcg64::seed_from_u64(1);
    for _ in 0..5000 {
        let ((a, x), (b, y)) = (sample(&mut rng), sample(&mut rng));
        assert!(holds(&(&a + &b), &(&x + &y)) && holds(&(&a - &b), &(&x - &y)));
        assert!(holds(&(&a * &b), &(&x * &y)) && holds(&a.powi(5), &x.pow(5)));
        let dot = Ball::dot([(&a, &b), (&b.centre(), &a), (&b, &b)].into_iter(), a.bits());
        assert!(holds(&dot, &((&y + b.midpoint().unwrap()) * &x + &y * &y)));
        assert!(y.is_zero() || holds(&(&a / &b), &(&x / &y)));
        assert!(holds(&a.union(&b), &x) && holds(&a.union(&b), &y));
    }
}

#[test]
fn functions_enclose_their_values_at_a_higher_precision() {
    let mut rng = Pcg64::seed_from_u64(2);
    let real: [fn(&Ball) -> Ball; 5] =
        [Ball::exp, Ball::ln, Ball::sqrt, |x| x.sin_cos().0, |x| x.sin_cos().1];
    let complex: [fn(&Complex) -> Complex; 6] = [
        Complex::exp,
        Complex::ln,
        Complex::sqrt,
        |z| z.powi(-3),
        |z| z.abs().into(),
        |z| horner(&[3, -50, 0, 7, 1000, -1].map(Int::from), z),
    ];
    let agrees = |coarse: &Ball, fine: &Ball| match fine.midpoint() {
        Some(point) => holds(&coarse.widen(&fine.radius()), &point),
        None => !coarse.is_finite(),
    };
    for _ in 0..1500 {
        let ((a, x), (b, y)) = (sample(&mut rng), sample(&mut rng));
        let (x, y) = (Ball::from_rational(&x, 400), Ball::from_rational(&y, 400));
        for (k, f) in real.iter().enumerate() {
            assert!(agrees(&f(&a), &f(&x)), "function {k} of {a:?}");
        }
        let (z, point) = (Complex::new(a, b), Complex::new(x, y));
        for (k, f) in complex.iter().enumerate() {
            let (coarse, fine) = (f(&z), f(&point));
            assert!(agrees(&coarse.re, &fine.re) && agrees(&coarse.im, &fine.im), "{k} of {z:?}");
        }
    }
}

#[test]
fn known_constants_come_out() {
    let number = |n| Ball::from_i64(n, 160);
    assert_eq!(text(&Ball::pi(160), 40), "3.141592653589793238462643383279502884197");
    assert_eq!(text(&number(1).exp(), 40), "2.718281828459045235360287471352662497757");
    assert_eq!(text(&number(2).ln(), 40), "0.6931471805599453094172321214581765680755");
    assert_eq!(text(&number(2).sqrt(), 40), "1.414213562373095048801688724209698078570");
    assert_eq!(text(&number(10).powi(22).sin_cos().0, 16), "-0.8522008497671888");
    assert_eq!(text(&number(-1_000_000_000).exp(), 10), "1.249534272e-434294482");
}

#[test]
fn inverse_functions_undo_each_other_to_full_precision() {
    for bits in [64, 300, 5000] {
        let close = |a: &Complex, b: &Complex| {
            assert!((a - b).contains_zero() && a.accurate_bits() > i64::from(bits) - 40, "{a:?}");
        };
        for (re, im) in [(3, 0), (-3, 0), (0, 2), (-5, 1), (-5, -1), (1, -700), (90_000, 1)] {
            let z = Complex::new(Ball::from_i64(re, bits).div_i64(7), Ball::from_i64(im, bits));
            close(&z.ln().exp(), &z);
            close(&z.sqrt().powi(2), &z);
            close(&z.sqrt(), &z.ln().scale(&Ball::from_f64(0.5, bits)).exp());
        }
        let huge = Ball::from_i64(-1 << 50, bits);
        close(&huge.exp().ln().into(), &huge.into());
        close(&Ball::pi(bits).div_i64(6).sin_cos().0.into(), &Ball::from_f64(0.5, bits).into());
    }
}

#[test]
fn failures_are_unbounded_and_zero_stays_exact() {
    let (zero, third) = (Ball::zero(64), Ball::one(64).div_i64(3));
    let huge = Ball::from_f64(1e30, 64);
    for failed in
        [&third / (&third - &third), (-&third).sqrt(), zero.ln(), huge.exp(), huge.powi(i64::MAX)]
    {
        assert!(!failed.is_finite() && failed.sign().is_none() && failed.decimal(3).is_none());
        assert!(!(failed.exp() + failed.sin_cos().0 * &zero).is_finite());
    }
    for tiny in [(-&huge).exp(), third.powi(i64::MAX), (-&huge * &third).exp()] {
        assert_eq!(text(&tiny.add_i64(1), 5), "1.0000");
    }
    for exact in [&zero * &third, &zero / &third, zero.sqrt(), zero.sin_cos().0, zero.exp().ln()] {
        assert!(exact.is_exact_zero());
    }
    assert!(Complex::from(-third).sqrt().re.is_exact_zero());
}

#[test]
fn decimals_round_to_even_and_choose_their_notation() {
    let cases = [
        (ratio(1, 8), 2, "0.12", "0.12"),
        (ratio(-3, 8), 2, "-0.38", "-0.38"),
        (ratio(9995, 1000), 3, "10.0", "10"),
        (ratio(1200, 1), 4, "1200", "1200"),
        (ratio(1200, 1), 3, "1.20e3", "1.2e3"),
        (ratio(1, 100_000), 2, "0.000010", "0.00001"),
        (ratio(1, 1_000_000), 2, "1.0e-6", "1e-6"),
        (ratio(0, 1), 5, "0", "0"),
    ];
    for (value, digits, full, trimmed) in cases {
        let decimal = Decimal::from_rational(&value, digits);
        assert_eq!(
            (decimal.to_string(), decimal.trimmed().to_string()),
            (full.into(), trimmed.into())
        );
    }
    assert_eq!(text(&Ball::from_f64(0.125, 64), 2), "0.12");
    assert_eq!(Ball::from_rational(&ratio(15, 100), 64).decimal(1), None);
}

#[test]
fn horner_matches_exact_evaluation_and_does_not_blow_up() {
    let mut rng = Pcg64::seed_from_u64(3);
    let coefficients: Vec<Int> = (0..600).map(|_| Int::from(rng.random::<i64>()) << 2000).collect();
    let (x, y) = (ratio(5, 7), ratio(-5, 7));
    let (re, im) =
        coefficients.iter().rev().fold((Rational::ZERO, Rational::ZERO), |(re, im), c| {
            (&re * &x - &im * &y + c, re * &y + im * &x)
        });
    let value = horner(
        &coefficients,
        &Complex::new(Ball::from_rational(&x, 80), Ball::from_rational(&y, 80)),
    );
    assert!(holds(&value.re, &re) && holds(&value.im, &im) && value.accurate_bits() > 55);
}
