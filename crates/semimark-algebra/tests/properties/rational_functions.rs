use std::collections::BTreeMap;

use semimark_algebra::{Poly, RatFun, Rational};

use crate::random::*;

fn pool(random: &mut Random, vars: usize) -> Vec<Poly> {
    let factor = |_| random.terms(vars, 3, 1, 2);
    (0..4).map(factor).filter(|factor| !factor.is_zero()).chain([x(0)]).collect()
}

fn assert_reduced(function: &RatFun) {
    let below = function.expanded_denominator();
    assert!(function.numerator().gcd(&below).0.is_one(), "{function:?}");
    let support: Poly = function.denominator().iter().map(|(factor, _)| factor.clone()).product();
    let (content, parts) = support.square_free();
    assert!(content.is_one() && parts.iter().all(|(_, power)| *power == 1), "{function:?}");
    assert!(function.numerator().primitive().0.is_one());
}

#[test]
fn field_operations_commute_with_evaluation_and_stay_reduced() {
    repeat(200, |random| {
        let vars = random.size(1..4);
        let (pool, point) = (pool(random, vars), random.point(vars));
        let (a, b) = (random.function(&pool), random.function(&pool));
        let (u, v) = (function_value(&a, &point), function_value(&b, &point));
        let mut cases =
            vec![(&a + &b, &u + &v), (&a - &b, &u - &v), (&a * &b, &u * &v), (a.pow(2), &u * &u)];
        cases.extend(a.checked_div(&b).map(|quotient| (quotient, &u / &v)));
        for (result, expected) in cases {
            assert_reduced(&result);
            assert_eq!(function_value(&result, &point), expected);
        }
        let again = &a + &b - &b;
        assert!(again == a && again.cmp(&a).is_eq() && again.to_string() == a.to_string());
        assert_eq!(again.refined().denominator(), a.expanded_denominator().factor().1);
        let (above, below, s) = (a.numerator(), a.expanded_denominator(), var(0));
        let slope = above.derivative(&s) * &below - above * below.derivative(&s);
        assert_eq!(
            a.derivative(&s),
            RatFun::from_parts(a.scale().clone(), slope, vec![(below, 2)])
        );
    });
}

#[test]
fn substitution_is_simultaneous() {
    repeat(150, |random| {
        let (pool, point) = (pool(random, 3), random.point(3));
        let function = random.function(&pool);
        let mut values = BTreeMap::new();
        let mut inner = point.clone();
        for index in 0..random.size(1..4) {
            let number = ratio(random.size(1000..9000) as i64, 7);
            let choices = [
                RatFun::var(&var(index)) + &number,
                over(random.pick(&pool), random.pick(&pool)) + &number,
                number,
            ];
            let choice = random.pick(&choices);
            inner.insert(var(index), function_value(&choice, &point));
            values.insert(var(index), choice);
        }
        let result = function.substitute(&values).unwrap();
        assert_reduced(&result);
        assert_eq!(function_value(&result, &point), function_value(&function, &inner));
    });
    let pole = over(Poly::one(), x(0) - x(1));
    assert_eq!(pole.substitute(&[(var(0), x(1).into())].into()), None);
}

#[test]
fn laurent_coefficients_are_derivatives_once_the_pole_is_removed() {
    repeat(150, |random| {
        let (vars, s) = (random.size(1..3), var(0));
        let pool = pool(random, vars);
        let point =
            random.pick(&[ratio(0, 1), ratio(-3, 7), ratio(2, 1), over(x(1), x(1) + constant(2))]);
        let step = RatFun::var(&s) - &point;
        let [up, down] = [(); 2].map(|()| step.pow(random.size(0..4) as u32));
        let long = RatFun::from(x(0).pow(random.pick(&[1, 1, 40])) + constant(3));
        let function = (random.function(&pool) * up * long).checked_div(&down).unwrap();
        let (order, series) = function.taylor(&s, &point, 3);
        let shift = step.pow(order.unsigned_abs() as u32);
        let mut regular =
            if order < 0 { &function * shift } else { function.checked_div(&shift).unwrap() };
        assert_eq!(series[0].is_zero(), function.is_zero());
        for (coefficient, k) in series.iter().zip(1..) {
            assert_eq!(
                Some(coefficient),
                regular.substitute(&[(s.clone(), point.clone())].into()).as_ref()
            );
            regular = regular.derivative(&s) * ratio(1, k);
        }
    });
}

#[test]
fn a_long_sum_telescopes() {
    let pole = |k| over(Poly::one(), x(0) + constant(k));
    let sum: RatFun = (1..20_000).map(|k| pole(k) - pole(k + 1)).sum();
    assert_eq!(sum, pole(1) - pole(20_000));
    assert_eq!(RatFun::zero().scale(), &Rational::ZERO);
}

#[test]
fn a_pole_of_high_order_has_the_coefficients_of_a_geometric_series() {
    let pole = over(constant(100), x(0).scale(&100.into()) + constant(3));
    let function = pole.pow(400) * over(Poly::one(), x(0));
    let (order, series) = function.taylor(&var(0), &ratio(-3, 100), 400);
    assert_eq!(order, -400);
    assert!(series.iter().zip(1..).all(|(c, k)| *c == -ratio(100, 3).pow(k)));
}
