//! A value without a label, with all that has to be said beside it.

use crate::Value;
use crate::layout::{self, Remark};
use crate::render::{latex, text};

/// A longer formula is cut in text, and would stall a browser as LaTeX.
const LONGEST_SHOWN: usize = 10_000;

fn estimate(value: &Value) -> Option<String> {
    value.error_estimate().map(|error| format!("estimate, with an error of about {error:.1e}"))
}

/// Such as `1/3 ≈ 0.3333333333`, with conditions and notes in square brackets.
pub fn one_line(value: &Value) -> String {
    let mut line = String::new();
    for (is_exact, form) in value.forms() {
        if !is_exact {
            line += if line.is_empty() { "≈ " } else { " ≈ " };
        } else if !line.is_empty() {
            line += " = ";
        }
        line += &layout::shortened(text::write(&form), LONGEST_SHOWN);
    }
    let remarks = value.remarks.iter().map(|remark| match remark.is_condition() {
        true => format!("provided that {}", remark.text()),
        false => remark.text(),
    });
    let notes: Vec<String> = estimate(value).into_iter().chain(remarks).collect();
    if notes.is_empty() { line } else { format!("{line}  [{}]", notes.join("; ")) }
}

/// The same for math mode, over several lines if need be; `None` if it is too long to look at.
pub fn latex_display(value: &Value) -> Option<String> {
    let mut formula = String::new();
    let mut lines = Vec::new();
    for (is_exact, form) in value.forms() {
        if text::write(&form).len() > LONGEST_SHOWN {
            return None;
        }
        let sign = match is_exact {
            true if formula.is_empty() => "",
            true => "=",
            false => "\\approx",
        };
        if formula.contains('\n') {
            lines.push(std::mem::take(&mut formula));
        }
        formula += &latex::aligned("", sign, &form);
    }
    lines.push(formula.trim().to_owned());
    lines.extend(estimate(value).as_deref().map(words));
    lines.extend(value.remarks.iter().map(remark));
    Some(match lines.as_slice() {
        [only] => only.clone(),
        _ => format!("\\begin{{aligned}}\n& {}\n\\end{{aligned}}", lines.join(" \\\\\n& ")),
    })
}

fn words(text: &str) -> String {
    format!("\\text{{{}}}", latex::escape(text))
}

fn remark(remark: &Remark) -> String {
    let provided = |condition: String| words("provided that ") + &condition;
    match remark {
        Remark::Unequal(left, right) => {
            provided(format!("{} \\neq {}", latex::write(left), latex::write(right)))
        }
        Remark::Cancels(_) | Remark::MayOscillate => words(&remark.text()),
        Remark::Positive(value) => provided(latex::write(value) + " > 0"),
        Remark::NotNegative(value) => provided(latex::write(value) + " \\geq 0"),
        Remark::Until(time, _) => provided(format!("t \\leq {}", latex::write(time))),
        Remark::SimpleRoots(poly) => {
            provided(words("the roots of ") + &latex::write(poly) + &words(" are distinct"))
        }
        Remark::Definition(name, meaning) => {
            format!("{}{} = {}", words("where "), latex::write(name), latex::write(meaning))
        }
        Remark::Undone(_) => words("there is no closed form for all ") + "t",
    }
}
