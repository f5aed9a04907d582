use semimark_algebra::Rational;

use super::super::testing::{assert_close, assert_digits, ratio};
use super::*;

fn quasi(terms: &[(Rational, &[Rational])], bits: u32) -> QuasiPolynomial {
    let balls = |c: &[Rational]| c.iter().map(|c| Ball::from_rational(c, bits)).collect();
    QuasiPolynomial { terms: terms.iter().map(|(delay, c)| (delay.clone(), balls(c))).collect() }
}

/// Two units in hot standby that fail at `rate` and are repaired in two hours.
fn standby(rate: &Rational, bits: u32) -> (QuasiPolynomial, QuasiPolynomial) {
    let l = Ball::from_rational(rate, bits);
    let (one, loop_gain) = (Ball::one(bits), l.mul_i64(-2) * l.mul_i64(-2).exp());
    let numerator = vec![
        (ratio(0, 1), vec![l.mul_i64(3), one.clone()]),
        (ratio(2, 1), vec![loop_gain.clone()]),
    ];
    let denominator = vec![
        (ratio(0, 1), vec![(&l * &l).mul_i64(2), l.mul_i64(3), one]),
        (ratio(2, 1), vec![&loop_gain * &l, loop_gain]),
    ];
    (QuasiPolynomial { terms: numerator }, QuasiPolynomial { terms: denominator })
}

fn by_steps(transform: Transform, time: Rational, bits: u32) -> Ball {
    let ((numerator, denominator), time) = (transform(64), Time::Exact(time));
    let plan = steps::Plan::new(&numerator, &denominator, &time, bits).unwrap();
    March::new(transform, &plan).value(&plan, &time)
}

#[test]
fn steps_match_the_series_of_the_simplest_delay_equation() {
    // The inverse of 1/(s + exp(-s)) is the sum of (k - t)^k / k! over k <= t.
    let (zero, one) = (ratio(0, 1), ratio(1, 1));
    let transform = |bits| {
        let below =
            [(zero.clone(), &[zero.clone(), one.clone()][..]), (one.clone(), &[ratio(1, 1)][..])];
        (quasi(&[(zero.clone(), &[ratio(1, 1)])], bits), quasi(&below, bits))
    };
    let inverse = DelayInverse::default();
    for time in [ratio(0, 1), ratio(1, 2), ratio(7, 3), ratio(40, 1), ratio(10, 3)] {
        let (mut exact, mut factorial) = (ratio(1, 1), ratio(1, 1));
        for k in 1..=i64::try_from(time.floor()).unwrap() {
            factorial *= ratio(k, 1);
            exact += (ratio(k, 1) - &time).pow(k as _) / &factorial;
        }
        assert_close(
            &inverse.at(&transform, &Time::Exact(time), 128),
            &Ball::from_rational(&exact, 300),
            100,
        );
    }
}

#[test]
fn jumps_are_taken_from_the_right() {
    // Up for 3, down for 2, for ever.
    let (zero, one) = (ratio(0, 1), ratio(1, 1));
    let transform = |bits| {
        let above = [(zero.clone(), &[ratio(1, 1)][..]), (ratio(3, 1), &[-&one][..])];
        let below = [
            (zero.clone(), &[zero.clone(), one.clone()][..]),
            (ratio(5, 1), &[zero.clone(), -&one][..]),
        ];
        (quasi(&above, bits), quasi(&below, bits))
    };
    let tiny = ratio(1, 10).pow(50);
    for (time, up) in [
        (ratio(503, 1) - &tiny, 1),
        (ratio(503, 1), 0),
        (ratio(505, 1) - tiny, 0),
        (ratio(505, 1), 1),
    ] {
        let value = DelayInverse::default().at(&transform, &Time::Exact(time), 64);
        assert!(value.add_i64(-up).log2_abs() < -60.0, "{value:?}");
    }
}

#[test]
fn the_series_and_the_steps_agree_also_through_jumps() {
    let neutral = |bits| {
        let below = [
            (ratio(0, 1), &[ratio(1, 5), ratio(1, 1)][..]),
            (ratio(1, 1), &[ratio(1, 7), ratio(-9, 10)][..]),
            (ratio(5, 4), &[ratio(-1, 3)][..]),
        ];
        (quasi(&[(ratio(1, 2), &[ratio(1, 1)])], bits), quasi(&below, bits))
    };
    for transform in [&neutral as Transform, &|bits| standby(&ratio(1, 3), bits)] {
        for time in [ratio(3, 2), ratio(29, 2)] {
            let found = series::invert(transform, &Time::Exact(time.clone()), 100, 1e8).unwrap();
            assert_close(&found, &by_steps(transform, time, 140), 90);
        }
    }
}

#[test]
fn the_contour_and_the_steps_agree() {
    let transform = |bits| standby(&ratio(1, 10), bits);
    assert_digits(&by_steps(&transform, ratio(21, 1), 90), "0.57686154601591720594");
    for (time, bits) in [(100, 64), (601, 150)] {
        let around = contour::invert(&transform, &Ball::from_i64(time, 400), bits, 1e9).unwrap();
        assert_close(
            &around,
            &by_steps(&transform, ratio(time, 1), bits + 20),
            i64::from(bits) - 30,
        );
    }
}

#[test]
fn persistent_oscillation_and_jumps_are_not_cut_off_by_the_contour() {
    // A timer of length 1 that restarts with probability 9/10, beside a decay at rate 1/50.
    let transform = |bits| {
        let below = [
            (ratio(0, 1), &[ratio(1, 50), ratio(1, 1)][..]),
            (ratio(1, 1), &[ratio(0, 1), ratio(-9, 10)][..]),
        ];
        (quasi(&[(ratio(0, 1), &[ratio(1, 1)])], bits), quasi(&below, bits))
    };
    assert!(contour::invert(&transform, &Ball::from_i64(50, 200), 64, 1e8).is_none());
    let late = contour::invert(&transform, &Ball::from_i64(900, 200), 64, 1e9).unwrap();
    assert!((&late - by_steps(&transform, ratio(900, 1), 100)).contains_zero());
    assert!(late.radius().log2_abs() < -60.0);
}

#[test]
fn a_billion_delays_cost_no_more_than_a_hundred() {
    // Failures are so rare that the law of the time to failure is exponential to six digits.
    let transform = |bits| standby(&ratio(1, 100_000_000), bits);
    let time = Time::Exact(ratio(2_500_000_000_000_000, 1));
    assert_digits(&DelayInverse::default().at(&transform, &time, 64), "0.367879");
}
