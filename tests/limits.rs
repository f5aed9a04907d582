//! Limits on size and time, and readers that go away.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::support::{run, semimark, table_rows};

fn spawn(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_semimark"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

#[test]
fn each_documented_limit_is_named_with_its_bound_and_flag() {
    for row in table_rows("limits.md", "## Limits that a flag raises") {
        let refused = run(&row[3], &[]);
        assert_eq!(refused.status, 3, "{refused:?}");
        let bound = format!("({})", row[1].replace(',', ""));
        assert!(refused.stderr.contains(&bound) && refused.stderr.contains(&row[2]), "{refused:?}");
    }
}

#[test]
fn each_flag_moves_its_limit() {
    let cases = [
        ("--max-degree", "show (s + 1)^50"),
        ("--max-terms", "param a, b; show (a + b + 1)^20"),
        ("--max-integer-digits", "show 7^100"),
        ("--max-states", "states 1..50; show 1"),
        ("--max-steps", "show sum(i in 1..50, i)"),
        ("--max-precision", "show sin(10^200)"),
    ];
    for (flag, model) in cases {
        let refused = run(model, &[flag, "20"]);
        assert!(refused.status == 3 && refused.stderr.contains(flag), "{refused:?}");
        run(model, &[flag, "2000"]).output();
    }
    run("show s^20000", &["--max-degree", "20000"]).output();
}

#[test]
fn fixed_limits_give_a_short_message() {
    let cases = [
        (format!("show {}1{}", "(".repeat(200_000), ")".repeat(200_000)), "nesting (256)"),
        (
            "param x[0..999]; for i in 1..999 { set x[i - 1] = x[i] }; show x[0]".into(),
            "value (500)",
        ),
        (format!("show 0.{}", "1".repeat(10_000_000)), "number (10000000)"),
        (" ".repeat((64 << 20) + 1), "file size (67108864 bytes)"),
    ];
    for (model, limit) in cases {
        let refused = run(&model, &[]);
        assert_eq!(refused.status, 3, "{limit}");
        assert!(
            refused.stderr.contains(limit) && refused.stderr.len() < 1000,
            "{}",
            refused.stderr
        );
    }
}

#[test]
fn a_flat_sum_of_100_000_terms_is_ordinary() {
    let terms: Vec<String> = (1..=100_000).map(|k| format!("{k}*s")).collect();
    run(&format!("check {} == 5000050000*s", terms.join(" + ")), &[]).output();
}

#[test]
fn the_deepest_formula_that_is_read_can_be_worked_out() {
    let horner = format!("{}1{}", "1 + s*(".repeat(256), ")".repeat(256));
    run(&format!("check {horner} == (s^257 - 1)/(s - 1)"), &[]).output();
}

#[test]
fn a_timeout_keeps_the_results_before_it() {
    let endless = "show 6*7; for i in 1..10^15 { let x = i }";
    let flags = ["--timeout", "1", "--max-steps", "10000000000000000", "--format", "json"];
    let stopped = run(endless, &flags);
    assert_eq!(stopped.status, 3);
    assert_eq!(stopped.results()[0]["exact"], "42");
    assert!(stopped.stderr.contains("--timeout"));
    assert_eq!(semimark(&["simplify", "1", "--timeout", "0"]).status, 2);
}

#[test]
fn a_timeout_ends_the_wait_for_input() {
    let mut child = spawn(&["run", "-", "--timeout", "0.1"]);
    let _held_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = spawn(&["run", "-", "-e", "for i in 1..999999 { show i }"]);
    drop(child.stdin.take());
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((first.as_str(), output.status.code(), output.stderr.len()), ("1 = 1", Some(0), 0));
}

#[test]
fn a_long_product_is_refused_before_it_is_multiplied_out() {
    let refused = run("show product(i in 1..99999, s + i)", &[]);
    assert!(refused.status == 3 && refused.stderr.contains("--max-degree"), "{refused:?}");
    assert!(run("show product(i in 0..20000, i*s)", &[]).output().ends_with("= 0\n"));
}

#[test]
fn a_value_past_the_range_of_decimals_says_so() {
    for (value, cause) in [("exp(-1e30)", "too small"), ("exp(1e30)", "too large")] {
        let refused = run(&format!("show {value}"), &[]);
        assert!(refused.status == 3 && refused.stderr.contains(cause), "{refused:?}");
    }
    // 10^15/log(10) = 434294481903251.8276...
    assert!(run("show exp(-1e15)", &[]).output().contains("e-434294481903252"));
}
