use semimark_syntax::ast::ExprKind;
use semimark_syntax::{limits, parse_expression, parse_program};

const NESTS: [(&str, &str); 9] = [
    ("(", ")"),
    ("f(", ")"),
    ("a[", "]"),
    ("Exp[", "]"),
    ("2^", ""),
    ("\\frac{1}{1+", "}"),
    ("\\sqrt[", "]{2}"),
    ("√(", ")"),
    ("1 - 2*-f(x = ", ")!"),
];

fn nest((open, close): (&str, &str), depth: usize, core: &str) -> String {
    open.repeat(depth) + core + &close.repeat(depth)
}

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    for pair in NESTS {
        assert!(parse_expression(&nest(pair, limits::NESTING / 2, "x")).is_ok(), "{pair:?}");
        for depth in [limits::NESTING + 1, 20_000] {
            assert!(parse_expression(&nest(pair, depth, "x")).unwrap_err()[0].limit, "{pair:?}");
        }
    }
    assert!(parse_expression(&nest(("f(", ")"), limits::NESTING, "x")).is_ok());
    assert!(parse_program(&nest(("for i in 1..2 {", "}"), 20_000, "")).unwrap_err()[0].limit);
}

/// Trying any bracket twice would take 2^100 steps.
#[test]
fn a_fault_deep_inside_does_not_backtrack() {
    for pair in NESTS {
        for keyword in ["show", "up", "0 -> 1 rate", "q[1,2] ="] {
            let errors =
                parse_program(&format!("{keyword} {}", nest(pair, 100, "x *"))).unwrap_err();
            assert!(!errors[0].limit);
        }
    }
}

#[test]
fn long_flat_input_is_ordinary() {
    let sum = parse_expression(&vec!["2λ₁ s²"; 100_000].join(" − ")).unwrap();
    assert!(matches!(sum.kind, ExprKind::Sum(terms) if terms.len() == 100_000));
    let signs = parse_expression(&("-".repeat(100_001) + "x")).unwrap();
    assert!(matches!(signs.kind, ExprKind::Negate(_)));
    let integer = parse_expression(&"7".repeat(200_000)).unwrap();
    assert!(matches!(integer.kind, ExprKind::Number(number) if number.digits.len() == 200_000));
}

#[test]
fn huge_exponents_are_a_limit() {
    for text in ["1e999999999999", "1e-1000001", "1*^99999999999999999999999"] {
        assert!(parse_expression(text).unwrap_err()[0].limit, "{text}");
    }
    assert!(parse_expression("1e-1000000").is_ok());
}

#[test]
fn too_many_tokens_are_a_limit() {
    assert!(parse_program(&"up 1\n".repeat(limits::TOKENS / 2 + 1)).unwrap_err()[0].limit);
}

#[test]
fn errors_are_capped() {
    assert_eq!(parse_program(&"show (\n".repeat(100)).unwrap_err().len(), limits::ERRORS);
    assert_eq!(parse_expression(&["1/2s"; 100].join("+")).unwrap_err().len(), limits::ERRORS);
}
