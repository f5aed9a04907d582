//! Transforms and printed forms: seeded round trips, and the layout of chosen cases.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use semimark::{Format, Model, Outcome, apart, invert, laplace, simplify};

use crate::support::assert_snapshot;

fn polynomial(rng: &mut Pcg64, degree: u32, coefficients: &[&str]) -> String {
    let terms: String = (0..degree)
        .map(|power| format!(" + ({})*s^{power}", coefficients.choose(rng).unwrap()))
        .collect();
    format!("(s^{degree}{terms})")
}

/// A fraction, maybe improper and delayed, with repeated factors of degree 1 to 4.
fn transform(rng: &mut Pcg64, symbolic: bool) -> String {
    let coefficients: &[&str] = if symbolic {
        &["1", "2", "a", "b", "a + b", "0"]
    } else {
        &["0", "1", "2", "-3", "0.25", "7", "1/3"]
    };
    let factor = |rng: &mut Pcg64| {
        let degree = rng.random_range(1..=if symbolic { 2 } else { 4 });
        format!("{}^{}", polynomial(rng, degree, coefficients), rng.random_range(1..=2))
    };
    let below: Vec<String> =
        (0..rng.random_range(1..=if symbolic { 2 } else { 3 })).map(|_| factor(rng)).collect();
    let degree = rng.random_range(0..4);
    let delay = ["1", "1", "1", "exp(-2*s)", "(1 - exp(-s/2))"].choose(rng).unwrap();
    format!("{}*{delay}/({})", polynomial(rng, degree, coefficients), below.join("*"))
}

fn exact(value: Result<semimark::Value, semimark::Error>) -> String {
    value.unwrap().exact().unwrap()
}

#[test]
fn the_transform_of_the_printed_inverse_is_the_transform() {
    for seed in 0..120 {
        let transform = transform(&mut Pcg64::seed_from_u64(seed), seed % 3 == 0);
        let function = exact(invert(&transform));
        assert_eq!(
            exact(laplace(&function)),
            exact(simplify(&transform)),
            "{transform}\n{function}"
        );
        assert_eq!(
            exact(simplify(&format!("{} - {transform}", exact(apart(&transform))))),
            "0",
            "{transform}"
        );
    }
}

fn expression(rng: &mut Pcg64, depth: u32) -> String {
    if depth == 0 {
        return ["s", "t", "a", "b[2]", "3", "0.021", "1/7", "sqrt(2)", "pi", "(t - 1)"]
            .choose(rng)
            .unwrap()
            .to_string();
    }
    let (left, right, leaf) =
        (expression(rng, depth - 1), expression(rng, depth - 1), expression(rng, 0));
    match rng.random_range(0..12) {
        0..3 => format!("({left} + {right})"),
        3 => format!("({left} - {right})"),
        4 | 5 => format!("({left}*{right})"),
        6 => format!("({left}/(5 + {right}^2))"),
        7 => format!("({left}*exp(-{leaf}*t))"),
        8 => format!("({left}*sin({leaf}))"),
        9 => format!("({left}*heaviside(t - 2))"),
        10 => format!("({left}*sqrt(1 + {leaf}^2))"),
        _ => format!("({left}*a^(1/3))"),
    }
}

#[test]
fn what_is_printed_reads_back_to_the_same_value() {
    for seed in 0..200 {
        let formula = expression(&mut Pcg64::seed_from_u64(seed), 3);
        let printed = exact(simplify(&formula));
        let at_a_point = |text: &str| {
            let value = simplify(&format!("subs({text}, s = 0.7, t = 2.3, a = 1.9, b[2] = 0.4)"));
            value
                .unwrap_or_else(|error| panic!("{error}\n{formula}"))
                .decimal()
                .unwrap()
                .parse::<f64>()
                .unwrap()
        };
        assert_eq!(at_a_point(&printed), at_a_point(&formula), "{formula}\n{printed}");
        assert_eq!(exact(simplify(&format!("{printed} - {formula}"))), "0", "{formula}\n{printed}");
    }
}

#[test]
fn identities_are_proved() {
    let model = Model::parse("param a, b, x").unwrap();
    for claim in [
        "sin(x)^2 + cos(x)^2 == 1",
        "sin(x + pi/6) == (sqrt(3)*sin(x) + cos(x))/2",
        "(1 - exp(-2*x))/(1 - exp(-x)) == 1 + exp(-x)",
        "1/(1 - exp(-x/1000)) - exp(-x)/(1 - exp(-x/1000)) == (1 - exp(-x/2))*(1 + exp(-x/2))/(1 - exp(-x/1000))",
        "sqrt(8)*sqrt(6) == 4*sqrt(3)",
        "sqrt(3 + 2*sqrt(2)) == 1 + sqrt(2)",
        "sqrt(10007*10009) == sqrt(10007)*sqrt(10009)",
        "sqrt(3 - 2*sqrt(2)) != 1 - sqrt(2)",
        "(2^(1/3))^3 == 2",
        "log(8) == 3*log(2)",
        "invert(1/(s^2 + a*s + b)) == 2*exp(-a*t/2)*sin(sqrt(4*b - a^2)*t/2)/sqrt(4*b - a^2)",
        "invert(1/((s + 1)^3 + (s + 1) + 1)) == exp(-t)*invert(1/(s^3 + s + 1))",
        "rootsum(r^3 - 2*r + 5, r, r^2) == 4",
        "subs(invert(1/(s^3 + 2*s + 1)^2), t = 0) == 0",
        "laplace(diff(invert(1/(s^3 + a*s + 1)), a)) == -s/(s^3 + a*s + 1)^2",
        "t*dirac(t - 2) == 2*dirac(t - 2)",
        "limit(sin(x)/x, x, 0) == 1",
        "limit((3 + exp(-x))/(2 + x*exp(-x)), x, inf) == 3/2",
        "integral(exp(-s*t)*t*cos(t), t, 0, inf) == laplace(t*cos(t))",
        "integral(1/(x*(1 + x)), x, 1, inf) == log(2)",
        "integral(heaviside(u - 1)*u, u, 0, 3) == 4",
        "sum(k in 0..5, binomial(5, k)*x^k) == (1 + x)^5",
    ] {
        let verdict = model.check(claim).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(verdict.passed(), Some(true), "{verdict}");
    }
}

#[test]
fn a_factor_is_written_with_a_leading_coefficient_that_is_assumed_positive() {
    let model = Model::parse("param a; assume a < 1").unwrap();
    let printed = model.eval("((1 - a)*s + 2)/(s + 1)").unwrap().to_string();
    assert_eq!(printed, "((1 - a)*s + 2)/(s + 1)");
}

#[test]
fn digits_survive_cancellation() {
    let digits = |formula: &str| simplify(formula).unwrap().decimal().unwrap();
    // The first terms of the series: t^3/6 - t^4/4 for three stages, and t*exp(-t) for poles that almost meet.
    assert_eq!(
        digits("subs(invert(1/(s*(s + 1)*(s + 2)*(s + 3))), t = 1e-100)"),
        "1.666666667e-301"
    );
    assert_eq!(digits("subs(invert(1/((s + 1)^3 - 2e-90)), t = 1)"), "0.1839397206");
    assert_eq!(digits("subs(invert(1/((s + 1)*(s + 1 + 1e-30))), t = 1)"), "0.3678794412");
    assert_eq!(digits("subs(invert(1/(s^5 + s + 3)), t = 0)"), "0");
    assert_eq!(digits("0.12345678905 - exp(-1e9)"), "0.1234567890");
    assert_eq!(digits("0.12345678905 + exp(-1e9)"), "0.1234567891");
}

#[test]
fn layouts_match_their_snapshot() {
    let inverses = [
        "1/(s^2 + a*s + b)",
        "1/((s + a)^2 + w^2)^2",
        "1/(s^2 + s + 1)",
        "1/((s + a)*(s + b)*(s + c))",
        "1/(s^3 + 2*s + 1)^2",
        "1/(s^4 + 3*s^2 + 1)",
        "s/(s^3 + a*s + b)",
        "(s^3 + 1)/(s + 2)",
        "exp(-d*s)/(s*(s + a))",
        "exp(-s)*s/(s + 1)",
        "1/(s*(1 + exp(-s)))",
        "1/((s + 1)*(s + 1 + 1e-12))",
        "1/((s + 1)^3 - 2e-18)",
    ];
    let others = [
        "apart((s^4 + 1)/((s + 1)^2*(s^2 + 1)))",
        "apart(1/(s*(s^2 + s + 1)^2))",
        "apart(1/((s + a)*(s + b)))",
        "1/(s^2 + (a + b + 2*c)*s + a*b + a*c + b*c + c^2)",
        "laplace(t^2*sin(w*t)*exp(-a*t))",
        "expand((s + a)^2/(s + 2)^2)",
        "factor(x^4 - y^4)",
        "-diff(invert(1/(s^3 + 4*s^2 + 3*s + 1)), t)/invert(1/(s^3 + 4*s^2 + 3*s + 1))",
        "tan(x)",
        "1/(1 - exp(-l*d))",
        "1/1024",
        "6.05e-5",
        "1/(1 + sqrt(2))",
    ];
    let shown = inverses
        .map(|text| (format!("invert({text})"), invert(text)))
        .into_iter()
        .chain(others.map(|text| (text.to_owned(), simplify(text))));
    let lines: Vec<String> = shown
        .map(|(label, value)| Outcome::shown(&label, value.unwrap()).render(Format::Text))
        .collect();
    assert_snapshot("formulas", "layouts", &lines.join("\n"));
}
