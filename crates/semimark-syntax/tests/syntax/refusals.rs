use semimark_syntax::parse_program;

use crate::outline::assert_all;

/// The one error's mended line, which has to be sound itself.
fn mended(text: &str) -> String {
    match parse_program(text).err().as_deref() {
        Some([error]) if error.mended.as_ref().is_some_and(|line| parse_program(line).is_ok()) => {
            error.mended.clone().unwrap()
        }
        other => format!("{other:?}"),
    }
}

/// Each error as `what it underlines: message`.
fn messages(text: &str) -> String {
    let errors = parse_program(text).err().unwrap_or_default();
    let shown =
        errors.iter().map(|e| format!("{}: {}", &text[e.span.start..e.span.end], e.message));
    shown.collect::<Vec<_>>().join(" | ")
}

#[test]
fn decimal_commas() {
    let cases = [
        ("0 -> 1 rate 0,0000605", "0 -> 1 rate 0.0000605"),
        ("set a = 0,5, b = 1,25", "set a = 0.5, b = 1.25"),
        ("clock c ~ exponential(0,5)", "clock c ~ exponential(0.5)"),
        ("clock c ~ erlang(2, 1,5)", "clock c ~ erlang(2, 1.5)"),
        ("clock c ~ erlang(2,0,5)", "clock c ~ erlang(2,0.5)"),
        ("clock c ~ uniform(0,05)", "clock c ~ uniform(0.05)"),
        ("clock c ~ hypoexponential(1,5, 2,5)", "clock c ~ hypoexponential(1.5, 2.5)"),
        ("clock c ~ mixture(0,3: a, 0,7: b)", "clock c ~ mixture(0.3: a, 0.7: b)"),
        ("start 1 with 0,5, 2 with 0,5", "start 1 with 0.5, 2 with 0.5"),
        ("assume a < 0,5", "assume a < 0.5"),
        ("show 0,05", "show 0.05"),
        ("show 1,5 t", "show 1.5 t"),
        ("show R(1,5), Exp[−0,5t]", "show R(1.5), Exp[−0.5t]"),
        ("check MTTF ~= 182,48", "check MTTF ~= 182.48"),
    ];
    assert_all(&cases, mended);
}

#[test]
fn ambiguous_products() {
    let cases = [
        ("show 1/2s", "show 1/(2s)"),
        ("show 1/2 t", "show 1/2*t"),
        ("show 1/s(s+1)(s+2) + 1", "show 1/(s(s+1)(s+2)) + 1"),
        ("show 1÷λμ", "show 1÷(λμ)"),
        ("show e^-at", "show e^(-a*t)"),
        ("show e^−λt", "show e^(−λt)"),
        ("show 2 e^-0.5 t sin(t)", "show 2 e^(-0.5 t) sin(t)"),
        ("show e^2t", "show e^(2t)"),
        ("show e^-a*t", "show e^(-a*t)"),
        ("show (s+1)2", "show (s+1)^2"),
        ("show 2.5 x 10^-3", "show 2.5 * 10^-3"),
        ("show 2.5x10^-3", "show 2.5*10^-3"),
        ("show 6.05×10−5 t", "show 6.05×10^−5 t"),
        ("show 6.05*10-5", "show 6.05*10^-5"),
        ("set l = 10−4", "set l = 10^−4"),
        ("show 1.5 E -3", "show 1.5e-3"),
        ("show 1.5D-3", "show 1.5e-3"),
        ("show -6.05 × 105 t", "show -6.05 × 10^5 t"),
        ("show 2·1012", "show 2·10^12"),
        ("show √2t", "show √2*t"),
    ];
    assert_all(&cases, mended);
}

#[test]
fn slips() {
    let cases = [
        ("check R(s) = 1/s", "check R(s) == 1/s"),
        ("set a == 1", "set a = 1"),
        ("clock c = erlang(2, 1)", "clock c ~ erlang(2, 1)"),
        ("param a b", "param a, b"),
        ("states a b c", "states a, b, c"),
        ("up 0 1", "up 0, 1"),
        ("state a, b", "states a, b"),
        ("parameters a", "param a"),
        ("R(t)", "show R(t)"),
        ("0 => 1 rate 2", "0 -> 1 rate 2"),
        ("a -> b rtae l", "a -> b rate l"),
        ("show a // note", "show a # note"),
    ];
    assert_all(&cases, mended);
}

#[test]
fn causes_and_places() {
    let cases = [
        ("show (a + )", "): expected a value, found `)`"),
        ("show λ₁ +", "+: expected a value after this"),
        ("show (a]", "]: `]` closes a `(`"),
        ("show (a\nshow b)", "(: this `(` is never closed | ): `)` closes no bracket"),
        ("show a)", "): `)` closes no bracket"),
        ("0 -> 1", "1: expected `rate`, `on` or `after` after this"),
        ("check a", "a: expected `==` or `~=` and another side after this"),
        ("param 1", "1: expected a name, found `1`"),
        ("import a", "a: expected a file name in quotation marks, found `a`"),
        ("show 1 000", "000: a sign is missing before `000`"),
        ("show x²^3", "²: it is not clear what this `^` raises"),
        ("show R[1][2]", "[2]: an index belongs right after a name"),
        ("show a -\n- b", "-: a minus sign on both sides of a line break"),
        (r"show \sin t/2", r"\sin: it is not clear where the argument of `sin` ends"),
        (r"show \frac{1}", "}: expected an argument in braces after this"),
        (r"show \lambda_{i+1}", "_: unexpected character `_`"),
        ("for i in 1 {}", "1: expected `..` and the last value after this"),
        ("for i in 1..2 {", "{: this `{` is never closed"),
        (
            "Q[1,2](s) = 1",
            "(s): `Q[i,j]` is a distribution function in `t`; a transform in `s` is `q[i,j]`",
        ),
    ];
    assert_all(&cases, messages);
}

#[test]
fn a_fault_spoils_only_its_own_statement() {
    let text = "show (a +\n b\nshow 1/2s + 1/3t\nfor i in 1..2 { show (i }\nshow 5%\nshow a";
    let expected = "(: this `(` is never closed | 1/2s: `1/2s` is ambiguous | 1/3t: `1/3t` is ambiguous \
        | (: this `(` is never closed | %: unexpected character `%`";
    assert_eq!(messages(text), expected);
}
