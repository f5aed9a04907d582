//! Products that people read in more than one way.

use super::Builder;
use super::expression::bare_name;
use crate::ast::{Expr, ExprKind, Join, Span};
use crate::error::SyntaxError;
use crate::greek;

impl Builder<'_> {
    pub(super) fn check_product(&mut self, factors: &[(Join, Expr)]) {
        for (k, (join, factor)) in factors.iter().enumerate() {
            let rest = &factors[k + 1..];
            if self.check_exponent(factor, rest) {
                continue;
            }
            if let Some((Join::Times, next)) = rest.first() {
                self.check_fallen_exponent(factor, next);
            }
            let Some((Join::Beside, next)) = rest.first() else { continue };
            let touches = factor.span.end == next.span.start;
            if is_number(base(next)) {
                self.misplaced_number(factor, next);
            } else if is_number(factor) && is_power(next) && bare_name(base(next)) == Some("x10") {
                self.replace(base(next).span, "*10", "the letter `x` is no product sign");
            } else if *join == Join::Over {
                self.unclear_denominator(&factors[k - 1].1, factor, rest);
            } else if touches && self.source[factor.span.start..factor.span.end].starts_with('√')
            {
                self.unclear_root(factor.span, next.span);
            }
        }
    }

    /// `6.05×105`, from a page where it was `6.05×10⁵`.
    fn check_fallen_exponent(&mut self, mantissa: &Expr, number: &Expr) {
        let mantissa = unsigned(mantissa);
        if !is_number(mantissa) || !is_number(number) {
            return;
        }
        let text = |span: Span| &self.source[span.start..span.end];
        let is_mantissa =
            matches!(text(mantissa.span).as_bytes(), [b'1'..=b'9'] | [b'1'..=b'9', b'.', ..]);
        let is_power = matches!(
            text(number.span).as_bytes(),
            [b'1', b'0', b'1'..=b'9'] | [b'1', b'0', b'1'..=b'9', b'0'..=b'9']
        );
        if !is_mantissa
            || !is_power
            || !matches!(text(mantissa.span.gap(number.span)).trim(), "×" | "·" | "⋅" | "∙")
        {
            return;
        }
        self.refuse(|this| {
            let whole = mantissa.span.to(number.span);
            let message = format!(
                "`{}` looks like a power of ten whose exponent came down",
                this.written(whole)
            );
            let after_ten = Span { start: number.span.start + 2, end: number.span.start + 2 };
            SyntaxError::new(whole, message)
                .help("for a product, write `*`")
                .mend(this.source, &[(after_ten, "^")])
        });
    }

    /// `6.05×10−5`, `1.5 e-3` and Fortran's `1.5D-3`: a power of ten that reads as a difference.
    pub(super) fn check_difference(&mut self, left: &Expr, right: &Expr) {
        let ExprKind::Negate(subtracted) = &right.kind else { return };
        let power = first_factor(subtracted);
        let (mantissa, join, last) = last_factor(unsigned(left));
        let minus = &self.source[right.span.start..power.span.start.max(right.span.start)];
        if !matches!(&power.kind, ExprKind::Number(x) if !x.decimal) || minus.chars().count() != 1 {
            return;
        }
        let mantissa = mantissa.filter(|mantissa| is_number(mantissa));
        let is_ten = &self.source[last.span.start..last.span.end] == "10"
            && left.span.end == right.span.start;
        let is_printed = |mantissa: &Expr| {
            let written =
                &self.source[mantissa.span.start..last.span.start.max(mantissa.span.start)];
            join == Join::Times && (written.contains('.') || !written.contains('*'))
        };
        let is_fortran = |mantissa: &Expr| {
            let is_decimal = matches!(&mantissa.kind, ExprKind::Number(x) if x.decimal);
            bare_name(last).is_some_and(|name| name == "D" || name == "d" && is_decimal)
                && mantissa.span.end == last.span.start
                && last.span.end == right.span.start
        };
        let (start, edit) = match mantissa {
            _ if is_ten && (minus != "-" || mantissa.is_some_and(is_printed)) => {
                (last.span, (last.span.after(), "^"))
            }
            Some(mantissa)
                if join == Join::Beside
                    && (matches!(bare_name(last), Some("e" | "E")) || is_fortran(mantissa)) =>
            {
                (mantissa.span, (mantissa.span.gap(right.span), "e"))
            }
            _ => return,
        };
        self.refuse(|this| {
            let whole = start.to(power.span);
            let message = format!(
                "`{}` reads as a difference, but looks like a power of ten",
                this.written(whole)
            );
            SyntaxError::new(whole, message)
                .help("for a difference, put spaces around the sign")
                .mend(this.source, &[edit])
        });
    }

    /// `1/2s`.
    fn unclear_denominator(&mut self, above: &Expr, below: &Expr, rest: &[(Join, Expr)]) {
        self.refuse(|this| {
            let run = below.span.to(end_of_run(rest));
            let gap = below.span.gap(rest[0].1.span);
            let (up, down) = (this.written(above.span), this.written(below.span));
            let beside = this.written(gap.after().to(run));
            let whole = above.span.to(run);
            let error = SyntaxError::new(whole, format!("`{}` is ambiguous", this.written(whole)))
                .help(format!("write `{up}/({down}*{beside})` or `{up}/{down}*{beside}`"));
            if gap.start < gap.end && is_number(below) {
                error.mend(this.source, &[(gap, "*")])
            } else {
                error.mend(this.source, &[(run.before(), "("), (run.after(), ")")])
            }
        });
    }

    /// `√2t`.
    fn unclear_root(&mut self, root: Span, next: Span) {
        if self.source[..root.end].ends_with([')', '}']) {
            return;
        }
        self.refuse(|this| {
            let whole = root.to(next);
            SyntaxError::new(whole, format!("`{}` is ambiguous", this.written(whole)))
                .help("put what is under the root in brackets, or write `*` after it")
                .mend(this.source, &[(root.after(), "*")])
        });
    }

    /// `1 000`, `2.5 x 10^-3`, or `(s + 1)2` from a page whose exponent came down in copying.
    fn misplaced_number(&mut self, before: &Expr, number: &Expr) {
        self.refuse(|this| {
            let gap = before.span.gap(number.span);
            if matches!(bare_name(before), Some("x" | "X")) && is_power(number) {
                return SyntaxError::new(before.span, "the letter `x` is no product sign")
                    .mend(this.source, &[(before.span, "*")]);
            }
            let message = format!("a sign is missing before `{}`", this.written(number.span));
            let error = SyntaxError::new(number.span, message);
            match &number.kind {
                _ if is_number(before) => error
                    .help("write one number without spaces, or put a sign or a comma between two"),
                ExprKind::Number(literal) if !literal.decimal => error
                    .help("write `^` for a power or `*` for a product")
                    .mend(this.source, &[(gap, "^")]),
                _ => error.mend(this.source, &[(gap, "*")]),
            }
        });
    }

    /// Refuses `e^-at`, `e^-2t`, `e^2t` and `e^-a*t`, and says whether it did.
    pub(super) fn check_exponent(&mut self, factor: &Expr, rest: &[(Join, Expr)]) -> bool {
        let ExprKind::Power(base, exponent) = &unsigned(factor).kind else { return false };
        let inner = unsigned(exponent);
        let is_closed = matches!(&inner.kind, ExprKind::Group(_));
        if is_closed || !matches!(bare_name(base), Some("e" | "E")) {
            return false;
        }
        let is_variable = |expr| matches!(bare_name(expr), Some("s" | "t"));
        let is_signed = exponent.span != inner.span;
        let (last, split) = match rest.first() {
            _ if bare_name(inner).is_some_and(ends_in_variable) => (exponent.span, true),
            Some((Join::Beside, next))
                if !is_variable(inner) && (is_signed || next.span.start == exponent.span.end) =>
            {
                (end_of_exponent(rest), false)
            }
            Some((Join::Times, next)) if is_signed && is_variable(next) && !is_variable(inner) => {
                (next.span, false)
            }
            _ => return false,
        };
        self.refuse(|this| {
            let whole = base.span.to(last);
            let variable = this.source[..last.end].char_indices().next_back().map_or(0, |c| c.0);
            let mut edits = vec![(exponent.span.before(), "("), (last.after(), ")")];
            if split {
                edits.insert(1, (Span { start: variable, end: variable }, "*"));
            }
            SyntaxError::new(
                whole,
                format!("it is not clear where the exponent of `{}` ends", this.written(whole)),
            )
            .help("put the exponent in brackets")
            .mend(this.source, &edits)
        });
        true
    }
}

/// The last factor of a term, with the one before it and their join.
fn last_factor(term: &Expr) -> (Option<&Expr>, Join, &Expr) {
    match &term.kind {
        ExprKind::Product(all) if let [.., before, last] = &all[..] => {
            (Some(&before.1), last.0, &last.1)
        }
        _ => (None, Join::Times, term),
    }
}

fn first_factor(term: &Expr) -> &Expr {
    if let ExprKind::Product(all) = &term.kind { &all[0].1 } else { term }
}

/// `at`, `l1t` or `lambdat`.
fn ends_in_variable(name: &str) -> bool {
    name.strip_suffix(['s', 't']).is_some_and(|stem| {
        let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        stem.len() == 1 || greek::letter_of(stem).is_some()
    })
}

/// The last of the factors that follow without a sign; there is at least one.
fn end_of_run(rest: &[(Join, Expr)]) -> Span {
    rest.iter().take_while(|next| next.0 == Join::Beside).last().unwrap_or(&rest[0]).1.span
}

/// An exponent most likely runs up to the variable.
fn end_of_exponent(rest: &[(Join, Expr)]) -> Span {
    let mut run = rest.iter().take_while(|next| next.0 == Join::Beside);
    run.find(|next| matches!(bare_name(&next.1), Some("s" | "t"))).unwrap_or(&rest[0]).1.span
}

fn is_number(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Number(_))
}

fn is_power(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Power(..))
}

fn base(expr: &Expr) -> &Expr {
    if let ExprKind::Power(base, _) = &expr.kind { base } else { expr }
}

fn unsigned(expr: &Expr) -> &Expr {
    if let ExprKind::Negate(inner) = &expr.kind { inner } else { expr }
}
