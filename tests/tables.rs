//! `table`, against closed forms in floats and against `run`.

use crate::support::{Run, root, run, semimark_in};

/// Two stages in series. `b` is derived from `a`, and a claim that fails must not be run.
const SERIES: &str = "param a = 2, b, c = 1
    set b = a*c
    states 0..2; down 2; start 0
    0 -> 1 rate 1; 1 -> 2 rate b
    let life = MTTF
    show R(s); check MTTF == 0";

fn table(model: &str, arguments: &[&str]) -> Run {
    semimark_in(&root(), &[&["table", "-"], arguments].concat(), model.as_bytes())
}

fn rows(model: &str, arguments: &[&str]) -> Vec<Vec<f64>> {
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    table(model, arguments).output().lines().skip(1).map(numbers).collect()
}

fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}

#[test]
fn a_table_is_csv_and_nothing_else() {
    let csv = table(SERIES, &["P[0,0](t)", "-t", "1/t", "--over=t=0..1", "--points=3"]).output();
    let expected =
        "t,\"P[0,0](t)\",(-t),1/t\n0,1,0,inf\n0.5,0.6065306597,-0.5,2\n1,0.3678794412,-1,1\n";
    assert_eq!(csv, expected);
}

#[test]
fn tiny_values_keep_their_digits_on_a_logarithmic_range() {
    let rows = rows(SERIES, &["1 - R(t)", "--over=t=1e-30..10", "--log", "--points=32"]);
    for (row, power) in rows.iter().zip(-30..) {
        assert_close(row[0], 10_f64.powi(power));
        assert_close(row[1], (-row[0]).exp_m1().powi(2));
    }
    assert_eq!(rows.len(), 32);
}

#[test]
fn a_sweep_overrides_the_file_and_passes_through_poles_that_meet() {
    let rows = rows(SERIES, &["R(2)", "life", "--over=a=0.5..1.5"]);
    assert_eq!(rows.len(), 101);
    for row in rows {
        let (a, decay) = (row[0], (-2.0_f64).exp());
        let spread = if a == 1.0 { 2.0 } else { -(-2.0 * (a - 1.0)).exp_m1() / (a - 1.0) };
        assert_close(row[1], decay * (1.0 + spread));
        assert_close(row[2], 1.0 + 1.0 / a);
    }
    assert_eq!(table(SERIES, &["MTTF", "--over=c=0,1/2"]).output(), "c,MTTF\n0,inf\n0.5,2\n");
}

#[test]
fn a_count_goes_through_the_whole_numbers() {
    let parallel = "param n; states 0..n; down 0; start n; for k in 1..n { k -> k - 1 rate k }";
    let harmonic = "n,MTTF\n1,1\n2,1.5\n3,1.833333333\n4,2.083333333\n";
    assert_eq!(table(parallel, &["MTTF", "--over=n=1..4"]).output(), harmonic);
    let staged = "param k = 2; states 0, 1; up 0; start 0; 0 -> 1 after erlang(k, 2)";
    assert_eq!(table(staged, &["MTTF", "--over=k=3..1"]).output(), "k,MTTF\n3,1.5\n2,1\n1,0.5\n");
}

#[test]
fn rows_agree_with_single_values_at_jumps_in_delay_loops_and_in_large_chains() {
    let models = [
        "states 0, 1; up 0; start 0; 0 -> 1 after deterministic(2); 0 -> 1 rate 1/3",
        "states 0..2; down 2; start 0; 0 -> 1 rate 1; 1 -> 0 after deterministic(0.2); 1 -> 2 rate 1",
        "states 0..60; down 60; start 0; for k in 0..59 { k -> k + 1 rate 20 + k; k + 1 -> k rate 3 }",
    ];
    for model in models {
        let single = run(model, &["-e", "show R(0), R(1), R(2), R(3), R(inf)", "--format=json"]);
        let single: Vec<_> =
            single.results().iter().map(|entry| entry["decimal"].clone()).collect();
        let csv = table(model, &["--over=t=0,1,2,3,inf"]).output();
        let values: Vec<&str> = csv.lines().skip(1).map(|x| x.split_once(',').unwrap().1).collect();
        assert_eq!(single, values, "{model}");
    }
}

#[test]
fn estimates_come_with_their_errors() {
    let wear = "states 0..2; down 2; start 0; 0 -> 1 rate 1/1000; 1 -> 2 after weibull(1.5, 250)";
    let run = table(wear, &["R(t)", "t", "--over=t=1000", "--digits=6"]);
    assert!(run.stderr.contains("R(t) is an estimate"));
    let csv = run.output();
    let error = csv.strip_prefix("t,R(t),t,estimated error of R(t)\n1000,0.466751,1000,").unwrap();
    assert!(error.trim().parse::<f64>().unwrap() < 1e-6);
}

#[test]
fn the_range_of_time_follows_the_curves() {
    let repaired = "param l, m; states 0, 1; up 0; start 0; 0 -> 1 rate l; 1 -> 0 rate m";
    for (l, m) in [(1e-9, 1e-3), (0.02, 3.0), (7e5, 1e8)] {
        let set = format!("set l = {l:e}, m = {m:e}");
        for (expression, rate) in [("R(t)", l), ("A(t)", l + m), ("H[1](t)", l)] {
            let last = rows(repaired, &[expression, "-e", &set, "--points=2"])[1][0];
            assert!((3.0..=10.1).contains(&(last * rate)), "{expression} until {last} for {set}");
        }
    }
}

#[test]
fn what_cannot_be_tabulated_is_refused_with_its_cause() {
    let cases: [(&[&str], i32, &str); 12] = [
        (&["--over=t=0:100"], 2, "is no range"),
        (&["--over=a"], 2, "is no range"),
        (&["--over=aa=1..2"], 2, "`--over` names `aa`"),
        (&["--over=t=-1..1"], 2, "a time cannot be negative"),
        (&["--over=t=0..inf"], 2, "`inf` is infinite"),
        (&["--over=t=0..1", "--log"], 2, "above zero"),
        (&["--points=1"], 2, "at least two points"),
        (&["--points=99999999999"], 3, "--max-steps"),
        (&["--symbolic=a"], 2, "`a` has no value"),
        (&["--over=a=1..2"], 2, "`t` has no value"),
        (&["MTTF", "--over=a=-1..2"], 2, "this is at a = -1"),
        (&["MTTF", "--over=a=1..2", "-e", "set a = 3"], 2, "`a` is swept"),
    ];
    for (arguments, status, cause) in cases {
        let run = table(SERIES, arguments);
        assert!(run.status == status && run.stderr.contains(cause), "{arguments:?}: {run:?}");
        assert_eq!(run.stdout, "");
    }
}
