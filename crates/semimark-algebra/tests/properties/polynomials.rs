use semimark_algebra::budget::{Budget, Size, Stop};
use semimark_algebra::{Int, Poly, RatFun};

use crate::random::*;

#[test]
fn arithmetic_commutes_with_evaluation() {
    repeat(300, |random| {
        let vars = random.pick(&[1, 1, 2, 5, 40, 200]);
        let [a, b] = [(); 2].map(|()| {
            let (terms, degree) = (random.pick(&[0, 1, 3, 9, 50]), random.pick(&[1, 3, 20]));
            let bits = random.pick(&[2, 61, 63, 200]);
            random.terms(vars, terms, degree, bits)
        });
        let point = random.point(vars);
        let (u, v) = (value(&a, &point), value(&b, &point));
        assert_eq!(value(&(&a + &b), &point), &u + &v);
        assert_eq!(value(&(&a - &b), &point), &u - &v);
        assert_eq!(&a + &b - &b, a);
        let product = &a * &b;
        assert_eq!(value(&product, &point), &u * &v);
        assert_eq!(product.divide_exact(&b), (!b.is_zero()).then(|| a.clone()));
        if !b.is_constant() {
            assert_eq!((&product + Poly::one()).divide_exact(&b), None);
        }
        let chosen = var(random.size(0..vars));
        let by_parts = a.derivative(&chosen) * &b + &a * b.derivative(&chosen);
        assert_eq!(product.derivative(&chosen), by_parts);
        assert_eq!(Poly::from_coefficients(&chosen, &a.coefficients_in(&chosen)), a);
        assert_eq!(Poly::from_terms(a.terms()), a);
        assert_eq!(a.cmp(&b).is_eq(), a == b);
    });
}

#[test]
fn powers_are_repeated_products() {
    repeat(100, |random| {
        let (vars, exponent) = (random.size(1..4), random.size(0..7));
        let base = random.poly(vars);
        assert_eq!(base.pow(exponent as u32), vec![base; exponent].into_iter().product());
    });
}

#[test]
fn terms_descend_with_the_least_variable_first() {
    let poly = x(10).pow(3) - x(2) * x(0).scale(&2.into()) + x(2) - constant(1) + x(0).pow(2);
    assert_eq!(poly.to_string(), "s^2 - 2*s*x2 + x2 + x10^3 - 1");
}

#[test]
fn the_gcd_of_known_products_is_their_shared_part() {
    repeat(400, |random| {
        let vars = random.pick(&[1, 2, 3, 6]);
        let common = random.poly(vars) * random.poly(vars).pow(random.size(0..3) as u32);
        // `a` and `a*k + 1` are coprime whatever they are.
        let a = random.poly(vars);
        let b = &a * random.poly(vars) + Poly::one();
        let sign = Poly::constant(common.leading_coefficient().signum());
        let expected = (&common * &sign, &a * &sign, &b * &sign);
        assert_eq!((&common * a).gcd(&(&common * b)), expected);
    });
}

#[test]
fn the_gcd_with_zero_is_the_other_operand() {
    let poly = constant(6) - x(0).scale(&4.into());
    assert_eq!(poly.gcd(&Poly::zero()), (-&poly, constant(-1), Poly::zero()));
    assert_eq!(Poly::zero().gcd(&Poly::zero()).0, Poly::zero());
}

#[test]
fn sizes_are_refused_before_the_work() {
    let refusal = |work: &dyn Fn()| match Budget::default().run(work) {
        Err(Stop::TooLarge { size, .. }) => Some(size),
        _ => None,
    };
    let pole = over(Poly::one(), x(0) + Poly::one());
    assert_eq!(refusal(&|| _ = (x(0) + Poly::one()).pow(1_000_000_000)), Some(Size::Degree));
    assert_eq!(refusal(&|| _ = pole.pow(1_000_000_000)), Some(Size::Degree));
    assert_eq!(refusal(&|| _ = pole.pow(6000) * pole.pow(6000)), Some(Size::Degree));
    assert_eq!(refusal(&|| _ = RatFun::from(9).pow(387_420_489)), Some(Size::Digits));
    assert_eq!(refusal(&|| _ = ratio(1, 9).pow(387_420_489)), Some(Size::Digits));
    assert_eq!(refusal(&|| _ = (0..8).map(x).sum::<Poly>().pow(500)), Some(Size::Terms));
    assert_eq!(RatFun::from(-1).pow(u32::MAX), RatFun::from(Int::NEG_ONE));
}
