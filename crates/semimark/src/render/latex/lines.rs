//! Long formulas over aligned lines. What fits a line is never broken; what does not is opened up.

use super::LATEX;
use crate::render::formula::Formula;
use crate::render::precedence::{self, Level};
use crate::render::symbol::{Parts, Word};
use crate::render::typeset::{Typesetter, children};

/// The room beside a short label on a page of the `article` class, in widths of a digit.
const LINE: usize = 56;
const SIGN: usize = 2;
const BESIDE: &str = "\\,";

/// `label sign formula` for math mode, in an `aligned` environment if it takes several lines.
pub fn aligned(label_latex: &str, sign: &str, formula: &Formula) -> String {
    if fits(formula) {
        return format!("{label_latex} {sign} {}", super::write(formula));
    }
    let mut lines =
        Lines { page: Typesetter::new(&LATEX, formula), used: 0, pending: String::new() };
    lines.page.push(&format!("\\begin{{aligned}}\n{{{label_latex}}} &{sign} "));
    lines.flow(formula, Level::Sum);
    lines.page.out + "\n\\end{aligned}"
}

fn fits(formula: &Formula) -> bool {
    width(formula) <= LINE
}

/// An estimate, which stops growing soon after it passes a line.
fn width(formula: &Formula) -> usize {
    let in_a_row = |between: usize| {
        let mut total = 0;
        for child in children(formula) {
            let brackets = if matches!(child, Formula::Sum(_)) { 2 } else { 0 };
            total += width(child) + between + brackets;
            if total > 2 * LINE {
                break;
            }
        }
        total
    };
    let raised = |exponent| width(exponent) * 3 / 4 + 1;
    match formula {
        Formula::Number(number) => number.len() + if number.contains('e') { 3 } else { 0 },
        Formula::Symbol(name) => name_width(&Parts::of(name)),
        Formula::Quotient(above, below) => width(above).max(width(below)) + 1,
        Formula::Power(base, exponent) => {
            width(base) + 2 * usize::from(matches!(**base, Formula::Sum(_))) + raised(exponent)
        }
        Formula::Builtin("exp", arguments) => 1 + arguments.iter().map(raised).sum::<usize>(),
        Formula::Builtin(name, _) => name.len() + 1 + in_a_row(1),
        Formula::Call(name, ..) => name_width(&Parts::of(name)) + 1 + in_a_row(1),
        Formula::Sum(_) => in_a_row(2),
        Formula::Table(_) => 2 * LINE,
        Formula::Product(_) | Formula::Negate(_) => in_a_row(0) + 1,
        Formula::Pi | Formula::Infinity => 2,
        Formula::RootSum(..) | Formula::Integral(..) => 6 + in_a_row(0),
    }
}

fn name_width(parts: &Parts) -> usize {
    let stem = match parts.stem {
        Word::Integer(text) | Word::Text(text) | Word::Operator(text) => text.len(),
        Word::Latin(_) | Word::Greek(..) => 1,
    };
    stem + parts.subscripts.iter().map(name_width).sum::<usize>()
}

struct Lines<'a> {
    page: Typesetter<'a>,
    used: usize,
    /// Signs and opening brackets, which go on the line of what follows them.
    pending: String,
}

impl Lines<'_> {
    /// Makes room for `width`, on a new line if need be.
    fn place(&mut self, width: usize) {
        let pending = std::mem::take(&mut self.pending);
        let width = width + if pending.trim().is_empty() { 0 } else { SIGN };
        if self.used > 0 && self.used + width > LINE {
            self.page.push(" \\\\\n&\\quad {}");
            self.used = 0;
            // A product that is broken shows its sign.
            if pending.starts_with(BESIDE) {
                self.page.push(LATEX.dot);
            }
        }
        self.page.push(&pending);
        self.used += width;
    }

    /// `\left` and `\right` cannot span lines.
    fn bracket(&mut self, inside: impl FnOnce(&mut Self)) {
        self.pending.push_str("\\Bigl(");
        inside(self);
        self.page.push(&(std::mem::take(&mut self.pending) + "\\Bigr)"));
        self.used += 1;
    }

    fn flow(&mut self, formula: &Formula, least: Level) {
        if fits(formula) {
            self.place(width(formula));
            return self.page.write(formula, least);
        }
        if self.page.level(formula) < least {
            return self.bracket(|this| this.flow(formula, Level::Sum));
        }
        match formula {
            Formula::Number(digits) if !digits.contains('e') => self.long_number(digits),
            Formula::Negate(inner) => {
                self.pending.push('-');
                self.flow(inner, Level::Product);
            }
            Formula::Table(table) => self.flow(&table.spelled_out(), least),
            Formula::Sum(terms) => {
                for term in precedence::terms(terms) {
                    self.pending.push_str(self.page.sign_of(&term));
                    self.flow(term.formula, Typesetter::least_of(&term));
                }
            }
            Formula::Product(factors) => {
                for (k, factor) in factors.iter().enumerate() {
                    if k > 0 {
                        let sign = self.page.sign_between(&factors[k - 1], factor);
                        self.pending.push_str(if sign == LATEX.beside { BESIDE } else { sign });
                    }
                    // A slash would seem to reach over the factors after it.
                    let is_slashed = matches!(factor, Formula::Quotient(..)) && !fits(factor);
                    self.flow(
                        factor,
                        if is_slashed { Level::Power } else { precedence::of_factor(k) },
                    );
                }
            }
            Formula::Quotient(above, below) => {
                self.flow(above, Level::Product);
                self.pending.push_str(" \\Big/ ");
                self.flow(below, Level::Power);
            }
            Formula::Power(base, exponent) if fits(exponent) => {
                self.bracket(|this| this.flow(base, Level::Sum));
                self.page.push("^{");
                self.page.write(exponent, Level::Sum);
                self.page.push("}");
            }
            Formula::Builtin(name, arguments) => self.function(name, arguments),
            Formula::Call(name, order, arguments) => {
                self.place(name.len());
                self.page.derivative(name, *order);
                self.arguments(arguments);
            }
            Formula::RootSum(polynomial, variable, body) => {
                self.function("rootsum", [polynomial, &Formula::Symbol(variable.clone()), body]);
            }
            Formula::Integral(body, variable, from, to) => {
                self.function("integral", [body, &Formula::Symbol(variable.clone()), from, to]);
            }
            _ => {
                self.place(LINE);
                self.page.write(formula, least);
            }
        }
    }

    fn function<'f>(&mut self, name: &str, arguments: impl IntoIterator<Item = &'f Formula>) {
        self.place(name.len());
        self.page.operator(name);
        self.arguments(arguments);
    }

    fn arguments<'f>(&mut self, arguments: impl IntoIterator<Item = &'f Formula>) {
        self.bracket(|this| {
            for (k, argument) in arguments.into_iter().enumerate() {
                this.pending.push_str(if k == 0 { "" } else { ", " });
                this.flow(argument, Level::Sum);
            }
        });
    }

    /// A backslash at the end of a line says that the digits go on.
    fn long_number(&mut self, digits: &str) {
        self.place(LINE);
        for start in (0..digits.len()).step_by(LINE) {
            let chunk = &digits[start..digits.len().min(start + LINE)];
            self.page.push(if start == 0 { "" } else { "\\backslash \\\\\n&\\quad " });
            self.page.push(chunk);
            self.used = chunk.len();
        }
    }
}
