//! Inputs on which a fuzz target once failed.

use crate::support::run;

#[test]
fn the_logarithm_of_a_negative_sum_of_sines_has_no_digits() {
    let logarithm = |sign: &str, time: &str| {
        let sum = "rootsum(r^2 + 1, r, sin(r - 1/2)*r*exp(-t/2)*t)";
        run(&format!("show subs(log({sign}{sum}), t = {time})"), &[])
    };
    for time in ["1", "10^20"] {
        let refused = logarithm("", time);
        assert!(refused.status == 2 && refused.stderr.contains("positive argument"), "{refused:?}");
    }
    // log(2*cos(1/2)*sinh(1)) - 1/2
    assert!(logarithm("-", "1").output().contains("0.2240023017"));
}
