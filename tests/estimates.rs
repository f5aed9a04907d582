//! Laws without a rational transform, against values found with mpmath by other routes: direct
//! quadrature, sums of gamma distributions, and the power series of the Weibull renewal function.

use crate::support::{assert_snapshot, run};

/// The decimals of the expressions, and whether each is an estimate.
fn assert_values(model: &str, expected: &[(&str, &str, bool)]) {
    let shown: Vec<&str> = expected.iter().map(|(expression, ..)| *expression).collect();
    let results =
        run(&format!("{model}\nshow {}", shown.join(", ")), &["--format", "json"]).results();
    assert_eq!(results.len(), expected.len(), "{model}");
    for (entry, (_, decimal, is_estimate)) in results.iter().zip(expected) {
        assert_eq!(entry["decimal"], *decimal, "{model}: {entry}");
        assert_eq!(entry["estimate"] == true, *is_estimate, "{model}: {entry}");
        assert!(!is_estimate || entry["exact"].is_null(), "{entry}");
    }
}

const WEAR: &str =
    "states 1..3; down 3; start 1; 1 -> 2 rate 1/1000; 2 -> 3 after weibull(1.5, 250)";

fn renewal(law: &str) -> String {
    format!("states 0; start 0; 0 -> 0 after {law}")
}

#[test]
fn a_small_unreliability_keeps_its_digits() {
    assert_values(WEAR, &[("1 - R(1)", "1.011559814e-7", true), ("MTTF", "1225.686323", false)]);
}

#[test]
fn renewal_functions_match_their_series() {
    assert_values(
        &renewal("gamma(1.5, 2)"),
        &[("H[0](0.1)", "0.06091767381", true), ("H[0](5)", "6.500000048", true)],
    );
    assert_values(&renewal("weibull(0.5, 1)"), &[("H[0](3)", "2.701406362", true)]);
    assert_values(&renewal("weibull(3.5, 1)"), &[("H[0](2)", "1.769010643", true)]);
}

#[test]
fn a_nearly_periodic_process_is_still_ringing_after_a_hundred_cycles() {
    assert_values(&renewal("gamma(400.5, 400)"), &[("H[0](100.5)", "99.87741259", true)]);
}

#[test]
fn races_and_means_come_from_quadrature() {
    let race = "states 0..2; start 0; 0 -> 1 after lognormal(1, 0.5); 0 -> 2 after weibull(0.5, 4)";
    assert_values(
        race,
        &[
            ("p[0,1]", "0.4367401225", true),
            ("T[0]", "1.684956695", true),
            ("Q[0,1](3)", "0.2874177998", true),
        ],
    );
    let standby = "states 0..2; start 0; up 0, 1; 0 -> 1 rate 0.02; 1 -> 0 after lognormal(1, 0.5); 1 -> 2 rate 0.01";
    assert_values(standby, &[("MTTF", "1755.454288", true)]);
}

#[test]
fn age_replacement_is_right_at_its_jumps() {
    // The values in time are from the renewal equation on a grid, extrapolated.
    let model = "states work, repair, service; up work; start work
        work -> repair after weibull(2.5, 100); work -> service after deterministic(60)
        repair -> work after deterministic(10); service -> work after deterministic(2)";
    assert_values(
        model,
        &[
            ("A(inf)", "0.9337017786", true),
            ("A(60)", "0.1602200872", true),
            ("A(62)", "0.9316672768", true),
            // The jumps are too many to take apart by now, and cost digits: the value is 0.93368454.
            ("A(3000)", "0.933685", true),
        ],
    );
}

#[test]
fn a_density_races_as_its_distribution_function_does() {
    for law in ["density(2/sqrt(pi)*exp(-t^2))", "distribution(erf(t))"] {
        let model = format!("states 0..2; start 0; 0 -> 1 after {law}; 0 -> 2 after weibull(2, 1)");
        // The chance is 1/sqrt(2), and the mean time sqrt(pi)/4.
        assert_values(&model, &[("p[0,1]", "0.7071067812", true), ("T[0]", "0.4431134627", true)]);
    }
}

#[test]
fn delays_with_no_coarse_common_measure_are_certified() {
    // The sum of (-1)^n binomial(n, k) (10 - k - 1.414213*(n - k))^n / n! over what has begun.
    assert_values("", &[("invert(1/(s + exp(-s) + exp(-1.414213*s)), 10)", "5.054294346", false)]);
}

#[test]
fn a_claim_is_decided_only_outside_the_error() {
    let verdict = |claim: &str| run(&format!("{WEAR}\ncheck {claim}"), &[]).status;
    assert_eq!(verdict("R(1000) > 0.46675078825"), 0);
    assert_eq!(verdict("R(1000) == 0.46675078826"), 1);
    assert_eq!(verdict("integral(exp(-x^2), x, 0, inf) == sqrt(pi)/2"), 3);
}

#[test]
fn closed_forms_stay_exact() {
    let claims = "param k, c, m
        check mean(weibull(k, c)) == c*Gamma(1 + 1/k)
        check mean(lognormal(m, c)) == exp(m + c^2/2)
        check lst(gamma(k, c), m) == (c/(c + m))^k
        check invert((1 - lst(weibull(k, c), s))/s) == exp(-(t/c)^k)
        check invert(exp(-s)/(s + c)^1.5, 2) == 2*exp(-c)/sqrt(pi)
        check lst'(gamma(2.5, 2), s) == diff((2/(s + 2))^2.5, s)
        check Gamma(7/2) == 15*sqrt(pi)/8
        check Gamma(3, m) == (m^2 + 2*m + 2)*exp(-m)
        check cdf(lognormal(0, 1), 1) == 1/2
        check mean(density(1/(1 + t)^2)) == inf
        check mean(density(1/(2*(1 + t)^1.5))) == inf";
    run(claims, &[]).output();
}

#[test]
fn estimates_and_faulty_densities_are_reported() {
    let mut text = run(&format!("{WEAR}\nshow R(s), R(t), R(1000), stddev"), &[]).output();
    text += &run(&renewal("gamma(1.5, 2)"), &["-e", "show H[0](1)", "--digits", "70"]).output();
    for density in ["exp(-t^2)", "1/(1 + t)", "(2*t - 1)*exp(t - t^2)", "sqrt(1 - t)"] {
        let refusal = run(&renewal(&format!("density({density})")), &[]);
        assert_eq!(refusal.status, 2, "{refusal:?}");
        text += &format!("\n{}", refusal.stderr);
    }
    assert_snapshot("estimates", "output", &text);
}

#[test]
fn a_kernel_given_by_distribution_functions_agrees_with_its_clocks() {
    let head = "param a = 2, k = 1.5; states 1..3; down 3; start 1; 2 -> 1 rate 3";
    let decimals = |lines: &str| {
        let model = format!("{head}\n{lines}\nshow p[1,3], MTTF, R(1), R(7)");
        let results = run(&model, &["--format", "json", "--digits", "8"]).results();
        results
            .iter()
            .map(|entry| entry["decimal"].as_str().unwrap().parse().unwrap())
            .collect::<Vec<f64>>()
    };
    for (function, law) in [
        ("1 - exp(-(t/a)^k)", "weibull(k, a)"),
        ("1 - Gamma(k, a*t)/Gamma(k)", "gamma(k, a)"),
        ("(1 + erf(log(t)/(a*sqrt(2))))/2", "lognormal(0, a)"),
    ] {
        assert_eq!(
            decimals(&format!("Q[1,2] = 0.9*({function}); Q[1,3] = 0.1*({function})")),
            decimals(&format!("clock c ~ {law}; 1 -> 2 on c with 0.9; 1 -> 3 on c with 0.1")),
            "{law}"
        );
    }
    for function in ["1 - (1 + a*sqrt(t))*exp(-t)", "t^2/(1 + t)", "t*exp(-t^2)"] {
        let refused = run(&format!("{head}; Q[1,2] = {function}; show MTTF"), &[]);
        assert!(refused.status == 2 && refused.stderr.contains("no distribution"), "{refused:?}");
    }
}
