//! Presentation MathML.

use super::formula::Formula;
use super::symbol::Word;
use super::typeset::{Markup, Typesetter};

/// The formula as one `<mrow>`, to be put inside `<math>`.
pub fn write(formula: &Formula) -> String {
    format!("<mrow>{}</mrow>", Typesetter::whole(&MATHML, formula))
}

const MATHML: Markup = Markup {
    number: ["<mn>", "</mn>"],
    brackets: ["<mrow><mo>(</mo><mrow>", "</mrow><mo>)</mo></mrow>"],
    root: ["<msqrt>", "</msqrt>"],
    fraction: ["<mfrac><mrow>", "</mrow><mrow>", "</mrow></mfrac>"],
    superscript: ["<msup><mrow>", "</mrow><mrow>", "</mrow></msup>"],
    subscript: ["<msub><mrow>", "</mrow><mrow>", "</mrow></msub>"],
    primes: |order| {
        let primes = ["<mo>′</mo></msup>", "<mo>″</mo></msup>", "<mo>‴</mo></msup>"];
        ["<msup><mrow>", "</mrow>", primes[order as usize - 1]]
    },
    sum: ["<munder><mo>∑</mo><mrow>", "</mrow></munder>"],
    integral: ["<msubsup><mo>∫</mo><mrow>", "</mrow><mrow>", "</mrow></msubsup>"],
    plus: "<mo>+</mo>",
    minus: ["<mo form=\"prefix\">−</mo>", "<mo>−</mo>"],
    beside: "<mo rspace=\"0.15em\">&#x2062;</mo>",
    dot: "<mo>⋅</mo>",
    cross: "<mo>×</mo>",
    comma: "<mo>,</mo>",
    such_that: "<mo>:</mo>",
    equals: "<mo>=</mo>",
    differential: "<mspace width=\"0.15em\"></mspace><mi mathvariant=\"normal\">d</mi>",
    infinity: "<mi>∞</mi>",
    word,
};

fn word(out: &mut String, word: Word) {
    out.push_str("<mi>");
    match word {
        Word::Greek(letter, _) => out.push(letter),
        Word::Integer(text) | Word::Latin(text) | Word::Text(text) | Word::Operator(text) => {
            for c in text.chars() {
                match c {
                    '<' => out.push_str("&lt;"),
                    '>' => out.push_str("&gt;"),
                    '&' => out.push_str("&amp;"),
                    _ if c.is_control() => out.push(char::REPLACEMENT_CHARACTER),
                    _ => out.push(c),
                }
            }
        }
    }
    out.push_str("</mi>");
}
