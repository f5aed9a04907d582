//! Products of polynomials.

use std::ops::AddAssign;

use super::{Packing, Poly, Terms, dense, require_degree, require_terms};
use crate::operators::binary_operator;
use crate::schedule::balanced;
use crate::var::scramble;
use crate::{Int, budget, integer};

binary_operator!(Poly, Mul, mul, multiply);

impl std::iter::Product for Poly {
    fn product<I: Iterator<Item = Poly>>(factors: I) -> Poly {
        balanced(factors, |a, b| a * b).unwrap_or_else(Poly::one)
    }
}

fn multiply(a: &Poly, b: &Poly) -> Poly {
    let (short, long) = if a.term_count() <= b.term_count() { (a, b) } else { (b, a) };
    if let Some(factor) = short.as_constant() {
        return long.scale(&factor);
    }
    if let Some(factor) = long.as_constant() {
        return short.scale(&factor);
    }
    let vars = a.joint_vars(b);
    let degrees = vars.iter().map(|var| u64::from(a.degree(var)) + u64::from(b.degree(var)));
    let degrees: Box<[u32]> = degrees.map(require_degree).collect();
    let degree = degrees.iter().copied().max().unwrap_or(0);
    let bits = integer::height(a.coefficients()) + integer::height(b.coefficients());
    integer::require_bits(bits as f64);
    if vars.len() == 1
        && short.term_count() > 1
        && a.term_count() * b.term_count() > degree as usize
    {
        require_terms(degree.into(), bits / 64);
        return Poly::from_dense(&vars, dense::multiply(&a.dense(), &b.dense()));
    }
    let packing = Packing::new(vars.len(), degree);
    let term_words = packing.words + bits / 64;
    // Where no variable is shared, no two products of terms are alike.
    let disjoint = vars.len() == a.vars().len() + b.vars().len();
    let least_count = long.term_count() * if disjoint { short.term_count() } else { 1 };
    require_terms(least_count as u64, term_words);
    let (rows, columns) =
        (short.monomials_over(&vars, packing), long.monomials_over(&vars, packing));
    let (x, y) = (short.coefficients(), long.coefficients());
    if let [factor] = x {
        let monomials = columns.iter().zip(rows.iter().cycle()).map(|(m, n)| m + n).collect();
        let coefficients = y.iter().map(|c| c * factor).collect();
        return Terms { packing, monomials, coefficients }.finish(&vars).with_degrees(degrees);
    }
    let grid = Grid { packing, rows: &rows, columns: &columns, term_words };
    let terms = match (words(x), words(y)) {
        (Some(x), Some(y)) if bits + (x.len().ilog2() as usize) < 126 => {
            grid.accumulate(|i, j| i128::from(x[i]) * i128::from(y[j]))
        }
        _ => grid.accumulate(|i, j| &x[i] * &y[j]),
    };
    terms.collected().finish(&vars).with_degrees(degrees)
}

fn words(values: &[Int]) -> Option<Vec<i64>> {
    values.iter().map(|value| i64::try_from(value).ok()).collect()
}

/// All products of a monomial of one list with a monomial of another.
struct Grid<'a> {
    packing: Packing,
    rows: &'a [u64],
    columns: &'a [u64],
    term_words: usize,
}

impl Grid<'_> {
    /// Adds up like products in an open-addressing table. Terms come out in ascending runs.
    fn accumulate<C: AddAssign + Into<Int>>(&self, product: impl Fn(usize, usize) -> C) -> Terms {
        const EMPTY: u32 = u32::MAX;
        let words = self.packing.words;
        let (mut monomials, mut sums) = (Vec::<u64>::new(), Vec::<C>::new());
        let mut table: Vec<u32> = Vec::new();
        let mut monomial = vec![0; words];
        let hash =
            |monomial: &[u64]| monomial.iter().fold(0, |h, word| scramble(h ^ word)) as usize;
        for (i, row) in self.rows.chunks_exact(words).enumerate() {
            let room = sums.len() + self.columns.len() / words;
            if self.columns.len() > 64 {
                budget::checkpoint();
                require_terms(sums.len() as u64, self.term_words);
            }
            if 2 * room > table.len() {
                table = vec![EMPTY; (4 * room).next_power_of_two()];
                for (index, known) in monomials.chunks_exact(words).enumerate() {
                    let mut slot = hash(known) & (table.len() - 1);
                    while table[slot] != EMPTY {
                        slot = (slot + 1) & (table.len() - 1);
                    }
                    table[slot] = index as u32;
                }
            }
            for (j, column) in self.columns.chunks_exact(words).enumerate() {
                monomial.iter_mut().zip(row.iter().zip(column)).for_each(|(m, (r, c))| *m = r + c);
                let mut slot = hash(&monomial) & (table.len() - 1);
                loop {
                    let index = table[slot] as usize;
                    if table[slot] == EMPTY {
                        table[slot] = sums.len() as u32;
                        monomials.extend_from_slice(&monomial);
                        sums.push(product(i, j));
                        break;
                    }
                    if monomials[index * words..].iter().zip(&monomial).all(|(a, b)| a == b) {
                        sums[index] += product(i, j);
                        break;
                    }
                    slot = (slot + 1) & (table.len() - 1);
                }
            }
        }
        let coefficients = sums.into_iter().map(Into::into).collect();
        Terms { packing: self.packing, monomials, coefficients }
    }
}
