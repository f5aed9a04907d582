//! Printed figures. Each stands as a symbol that may lie anywhere within one unit in its last place.

use std::collections::BTreeMap;

use semimark_algebra::{Int, Rational, Var};
use semimark_laplace::{Expr, Result, atom, evaluate};
use semimark_syntax::ast::{self, ExprKind, Number};

use crate::layout;
use crate::render::formula::Formula;

/// No name of the language begins with this.
const MARK: &str = "#figure ";

/// A number as it was printed.
pub(crate) struct Figure(Number);

impl Figure {
    /// The symbol of a figure. Figures that are printed alike are one symbol.
    pub fn symbol(number: &Number) -> Expr {
        Expr::var(&atom::symbol(&format!(
            "{MARK}0{}e{}",
            number.digits.trim_start_matches('0'),
            number.exponent
        )))
    }

    /// An integer that stands alone is a printed figure too.
    pub(super) fn lone_integer(expr: &ast::Expr) -> Option<Expr> {
        match &expr.kind {
            ExprKind::Number(number) => Some(Figure::symbol(number)),
            ExprKind::Negate(inner) => Figure::lone_integer(inner).map(|figure| -figure),
            ExprKind::Group(inner) => Figure::lone_integer(inner),
            _ => None,
        }
    }

    pub fn of(symbol: &Var) -> Option<Figure> {
        let (digits, exponent) = symbol.key().strip_prefix(MARK)?.split_once('e')?;
        Some(Figure(Number {
            digits: digits.to_owned(),
            exponent: exponent.parse().ok()?,
            decimal: true,
        }))
    }

    pub fn formula(&self) -> Formula {
        layout::literal(&self.0)
    }

    /// The figure moved by this many units in its last place.
    fn moved(&self, units: i64) -> Result<Expr> {
        let digits = Expr::from(self.0.digits.parse::<Int>().unwrap_or_default() + units);
        Ok(digits * Expr::from(Rational::from(10)).powi(self.0.exponent)?)
    }
}

fn figures_in(value: &Expr) -> Vec<(Var, Figure)> {
    value
        .symbols()
        .into_iter()
        .filter_map(|symbol| Figure::of(&symbol).map(|figure| (symbol, figure)))
        .collect()
}

/// The value with every figure as it is printed.
pub(super) fn as_printed(value: &Expr) -> Result<Expr> {
    let printed =
        figures_in(value).into_iter().map(|(symbol, figure)| Ok((symbol, figure.moved(0)?)));
    value.substitute(&printed.collect::<Result<_>>()?)
}

/// The two ends of the values that a number made of figures can have; it reaches neither, unless
/// they are equal. Within a unit in the last place it is taken to be monotone in each figure.
pub(super) fn range(value: &Expr) -> Result<(Expr, Expr)> {
    let (mut lowest, mut highest) = (BTreeMap::new(), BTreeMap::new());
    for (symbol, figure) in figures_in(value) {
        let falls = evaluate::quick_sign(&as_printed(&value.derivative(&symbol)?)?)
            .is_some_and(|sign| sign.is_lt());
        let step = if falls { -1 } else { 1 };
        lowest.insert(symbol.clone(), figure.moved(-step)?);
        highest.insert(symbol, figure.moved(step)?);
    }
    // A figure such as 0.01 in a denominator reaches a pole at its end; then stop just short of it.
    let at = |corner: &BTreeMap<Var, Expr>| {
        value.substitute(corner).or_else(|_| {
            let short = |(symbol, end): (&Var, &Expr)| {
                let printed = as_printed(&Expr::var(symbol))?;
                Ok((symbol.clone(), end + (printed - end) * Expr::from(10).powi(-30)?))
            };
            value.substitute(&corner.iter().map(short).collect::<Result<_>>()?)
        })
    };
    Ok((at(&lowest)?, at(&highest)?))
}
