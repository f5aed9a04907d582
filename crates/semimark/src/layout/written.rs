//! An expression as its user wrote it, for typesetting a label.

use semimark_algebra::ball::Decimal;
use semimark_syntax::ast::{Argument, Expr, ExprKind, Join, Number};

use super::build::whole;
use crate::render::formula::Formula;
use crate::render::text;

/// A literal with all its digits.
pub(crate) fn literal(number: &Number) -> Formula {
    let digits = number.digits.trim_start_matches('0');
    if digits.is_empty() || number.exponent == 0 {
        return whole(if digits.is_empty() { "0" } else { digits });
    }
    whole(Decimal {
        negative: false,
        digits: digits.to_owned(),
        exponent: number.exponent + digits.len() as i64 - 1,
    })
}

/// `None` for the forms that only the language has, such as `x = v` in an argument.
pub(crate) fn as_written(expr: &Expr) -> Option<Formula> {
    let boxed = |expr: &Expr| as_written(expr).map(Box::new);
    Some(match &expr.kind {
        ExprKind::Number(number) => literal(number),
        ExprKind::Group(inner) => as_written(inner)?,
        ExprKind::Negate(inner) => Formula::Negate(boxed(inner)?),
        ExprKind::Sum(terms) => Formula::Sum(terms.iter().map(as_written).collect::<Option<_>>()?),
        ExprKind::Power(base, exponent) => Formula::Power(boxed(base)?, boxed(exponent)?),
        ExprKind::Product(factors) => {
            let side = |is_below: bool| {
                let chosen = factors.iter().filter(|(join, _)| (*join == Join::Over) == is_below);
                chosen
                    .map(|(_, factor)| as_written(factor))
                    .collect::<Option<Vec<_>>>()
                    .map(super::build::product)
            };
            super::build::over(side(false)?, side(true)?)
        }
        ExprKind::Reference(reference) => {
            let indices = reference
                .indices
                .iter()
                .map(|index| as_written(index).map(|index| text::write(&index)))
                .collect::<Option<Vec<_>>>()?;
            let name = &reference.name.text;
            let name = if indices.is_empty() {
                name.clone()
            } else {
                format!("{name}[{}]", indices.join(","))
            };
            let argument = |argument: &Argument| {
                if let Argument::Plain(expr) = argument { as_written(expr) } else { None }
            };
            match &reference.arguments {
                Some(arguments) => Formula::Call(
                    name,
                    reference.primes,
                    arguments.iter().map(argument).collect::<Option<_>>()?,
                ),
                None if name == "inf" => Formula::Infinity,
                None => Formula::Symbol(name),
            }
        }
    })
}
