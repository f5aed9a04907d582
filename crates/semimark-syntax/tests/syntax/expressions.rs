use semimark_syntax::ast::ExprKind;
use semimark_syntax::parse_expression;

use crate::outline::{self, assert_all};

fn read(text: &str) -> String {
    parse_expression(text).map_or_else(|errors| format!("{errors:?}"), |expr| outline::expr(&expr))
}

#[test]
fn precedence() {
    let cases = [
        ("-x^2", "neg(pow(x,2))"),
        ("2^3**4", "pow(2,pow(3,4))"),
        ("2^-x^2*y", "<pow(2,neg(pow(x,2)))*y>"),
        ("a - b*c + -d - -f", "{a,neg(<b*c>),neg(d),f}"),
        ("a/b/c*-d", "<a/b/c*neg(d)>"),
        ("2s + 0.02 t", "{<2_s>,<2e-2_t>}"),
        ("(s+1)(s+2)^2", "<{s,1}_pow({s,2},2)>"),
        ("s(s+1)", "<s_{s,1}>"),
        ("a (s+1)", "a({s,1})"),
        ("b(x)(y)", "<b(x)_y>"),
        ("2[1 - b(s)]", "<2_{1,neg(b(s))}>"),
        ("t^2e^-t", "<pow(t,2)_pow(e,neg(t))>"),
        ("(k - 1)!", "factorial({k,neg(1)})"),
    ];
    assert_all(&cases, read);
}

#[test]
fn numbers() {
    let cases = [
        ("0.0210", "210e-4"),
        (".5", "5e-1"),
        ("1.", "1e0"),
        ("1E-3", "1e-3"),
        ("1.e+3", "1e3"),
        ("6.05e−5t", "<605e-7_t>"),
        ("2.5*^-3", "25e-4"),
        ("0.021`*t", "<21e-3*t>"),
        ("2*10-5 + 10-1 + 10 − 1 + 2e - 1", "{<2*10>,neg(5),10,neg(1),10,neg(1),<2_e>,neg(1)}"),
        ("007", "7"),
        ("0.00", "0e-2"),
        ("2e", "<2_e>"),
        (r"0.000\,060\,5", "605e-7"),
        ("1\u{200b}0", "10"),
    ];
    assert_all(&cases, read);
}

#[test]
fn references() {
    let cases = [
        ("q[2,1]'(0)", "q[2,1]'(0)"),
        ("b″(s + x)", "b''({s,x})"),
        (r"b^{\prime\prime}(x)", "b''(x)"),
        ("p[backup,main]", "p[backup,main]"),
        ("P [-1](∞)", "P[neg(1)](inf)"),
        ("P[\"two words\"](1)", "P[two words](1)"),
        ("gamma[1]", "gamma[1]"),
        ("sum(i in 0..k - 1, i)", "sum(i in 0..{k,neg(1)},i)"),
        ("subs(f, x = 1,y=2)", "subs(f,x=1,y=2)"),
        (
            "mixture(p: erlang(2,5), 1 - p: uniform(0,25))",
            "mixture(p:erlang(2,5),{1,neg(p)}:uniform(0,25))",
        ),
        ("hypoexponential(1,2,3)", "hypoexponential(1,2,3)"),
        ("density(2 t in t)", "density(<2_t>)"),
    ];
    assert_all(&cases, read);
}

#[test]
fn pasted_from_print() {
    let cases = [
        ("a − b – c", "{a,neg(b),neg(c)}"),
        ("a×b·c⋅d÷f", "<a*b*c*d/f>"),
        ("5×10⁻¹", "<5*pow(10,neg(1))>"),
        ("s²t¹²", "<pow(s,2)_pow(t,12)>"),
        ("e⁻²ᵗ", "pow(e,neg(<2_t>))"),
        ("λ₁t + λ_1t + λ1t", "{<lambda_1_t>,<lambda_1_t>,<lambda1_t>}"),
        ("2nλμ²", "<2_n_lambda_pow(mu,2)>"),
        ("𝑒^(−𝜆𝑡)", "pow(e,neg(<lambda_t>))"),
        ("√2 t + √(a + b)t + √x", "{<sqrt(2)_t>,<sqrt({a,b})_t>,sqrt(x)}"),
        ("1/(s\u{a0}+\tµ).", "<1/{s,mu}>"),
    ];
    assert_all(&cases, read);
}

#[test]
fn pasted_from_other_systems() {
    let cases = [
        ("Exp[-a t](1 + t)", "<exp(neg(<a_t>))_{1,t}>"),
        ("E^(-t)*Sqrt[2]*SIN(t)", "<pow(E,neg(t))*sqrt(2)*sin(t)>"),
        ("HeavisideTheta[t - 1] + Heaviside(t, 1)", "{heaviside({t,neg(1)}),heaviside(t)}"),
        ("DiracDelta(t, 2)", "dirac(t,2)"),
        ("Rational(1,2)*t**2", "<<1/2>*pow(t,2)>"),
        ("1/Rational(-1, 2)", "<1/<neg(1)/2>>"),
        (r"\[Lambda]*Subscript[\[Mu], 1]", "<lambda*mu_1>"),
    ];
    assert_all(&cases, read);
}

#[test]
fn pasted_from_latex() {
    let cases = [
        (r"$\frac{\lambda_{1}}{s+\lambda_1}$", "<lambda_1/{s,lambda_1}>"),
        (r"\frac12 t + \dfrac1s", "{<<1/2>_t>,<1/s>}"),
        (r"e^{-\lambda t}\cdot\left(1+\mu_At\right)", "<pow(e,neg(<lambda_t>))*{1,mu_At}>"),
        (r"\mathrm{e}^{-\lambda_1t}\,\lambda^2_1", "<pow(e,neg(<lambda_1_t>))_pow(lambda_1,2)>"),
        (r"a\left[1-b\right]\bigl\{c\bigr\}", "<a({1,neg(b)})_c>"),
        (r"\exp\left\{-t\right\}\exp{t}", "<exp(neg(t))_exp(t)>"),
        (r"\sin\omega t \cos 2t", "<sin(<omega_t>)_cos(<2_t>)>"),
        (r"\sqrt{2}t\sqrt[3]{x}", "<sqrt(2)_t_pow(x,<1/3>)>"),
        (r"\binom{n}{k}{1 \over s + 1}", "<binomial(n,k)_<1/{s,1}>>"),
        (r"1.59533 \cdot 10^{-7}", "<159533e-5*pow(10,neg(7))>"),
        (
            "\\begin{aligned} & a \\\\\n & \\quad - \\tilde{q}_{32} \\end{aligned}",
            "{a,neg(qtilde_32)}",
        ),
    ];
    assert_all(&cases, read);
}

#[test]
fn spans_cover_what_was_written() {
    let terms = [r"\frac{1}{λ₁}", "µ²", r"\left( x \right)", r"2\lambda_{1}", "R[2](s)", "√x"];
    let text = format!("\u{feff} {} # note", terms.join("\u{a0}+\r\n"));
    let ExprKind::Sum(found) = parse_expression(&text).unwrap().kind else { panic!("not a sum") };
    let written: Vec<&str> =
        found.iter().map(|term| &text[term.span.start..term.span.end]).collect();
    assert_eq!(written, terms);
}
