use semimark_syntax::parse_program;

use crate::outline::{self, assert_all};

fn read(text: &str) -> String {
    parse_program(text).map_or_else(|errors| format!("{errors:?}"), |all| outline::program(&all))
}

#[test]
fn every_statement() {
    let cases = [
        ("param x, beta[1..3], a = 0.9", "Param x,beta[1..3],a=9e-1"),
        ("set x = 1/2,beta[1]=2; unset x, y", "Set x=<1/2>,beta[1]=2; Unset x,y"),
        ("assume 0<a≤1,0<b", "Assume 0 Less a,a AtMost 1,0 Less b"),
        ("let m[i] = mean(c)", "Let m[i]=mean(c)"),
        ("states 0..3, failed, task[1..2], k - 1", "States #0..3,failed,task[1..2],#{k,neg(1)}"),
        ("up 0,1,2; down \"no power\"", "Up #0,#1,#2; Down no power"),
        ("start 1 with 1/2,2 with 1 - a", "Start 1 With <1/2>,2 With {1,neg(a)}"),
        ("clock hold[i] ~ erlang(2,5)", "Clock hold[i] erlang(2,5)"),
        ("k -> k - 1 after erlang(2, b)", "k To {k,neg(1)} After erlang(2,b)"),
        (
            "i→2 i rate (n - i) l with (a) keep c, d[1]",
            "i To <2_i> Rate <{n,neg(i)}_l> With a Keep c,d[1]",
        ),
        ("0->1 on c keep d with p", "0 To 1 On c With p Keep d"),
        (
            "q[0,3] = 1/s; Q[1,k](t) = t in t; q[1,2] = Unknown",
            "0,3 Transform <1/s>; 1,k Distribution t; 1,2 Unknown",
        ),
        (
            "import \"a#b;λ.drn\"; import “c.tra”; import 'd'",
            "Import a#b;λ.drn; Import c.tra; Import d",
        ),
        ("show R(t),p[1,2], 1/2,1/3", "Show R(t),p[1,2],<1/2>,<1/3>"),
        ("check a == b; refute a ≈ 1.5.", "Check a Equal b; Refute a Near 15e-1"),
        ("solve q[3,2], x from a == b, c == d", "Solve q[3,2],x From a Equal b,c Equal d"),
    ];
    assert_all(&cases, read);
}

#[test]
fn keywords_are_contextual_and_in_any_case() {
    let cases = [
        ("STATES up, down; Up up; START up", "States up,down; Up up; Start up"),
        ("up -> down RATE l; down -> up On on", "up To down Rate l; down To up On on"),
        (
            "start -> rate rate rate with with keep keep",
            "start To rate Rate rate With with Keep keep",
        ),
        ("for -> show after exponential(2 rate)", "for To show After exponential(<2_rate>)"),
        ("up[1] -> q[1,2] rate 2 rate", "up[1] To q[1,2] Rate <2_rate>"),
        ("show show, 2 on; let let = 1", "Show show,<2_on>; Let let=1"),
        ("upper -> online rate unknown", "upper To online Rate unknown"),
    ];
    assert_all(&cases, read);
}

#[test]
fn layout() {
    let cases = [
        (
            "\u{feff}# note\r\n\r\nshow a +  # why\r  b,\n\n c;;show (d\n+ f)",
            "Show {a,b},c; Show {d,f}",
        ),
        ("show a \\\\\n + b", "Show {a,b}"),
        ("for i in 1..n { for j in 0..i {up j} }", "For i 1..n (For j 0..i (Up j))"),
        (
            "FOR i IN 1..2^{n}\n{\n show x^{i}\n}\nshow 1",
            "For i 1..pow(2,n) (Show pow(x,i)); Show 1",
        ),
        ("for i in 1..2 {}", "For i 1..2 ()"),
        ("", ""),
    ];
    assert_all(&cases, read);
}

#[test]
fn a_declared_word_with_greek_letters_stays_whole() {
    let cases = [
        ("param λf, Δt; show λf Δt, λt", "Param lambdaf,Deltat; Show <lambdaf_Deltat>,<lambda_t>"),
        ("states βλάβη, défaut", "States βλάβη,défaut"),
    ];
    assert_all(&cases, read);
}
