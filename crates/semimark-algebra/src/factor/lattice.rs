//! LLL reduction in exact integers (de Weger's form, as in Cohen's algorithm 2.6.7).

use crate::{Int, budget, integer};

/// Reduces independent rows, then drops those at the end that no vector of squared length up to
/// `bound` can involve.
pub(super) fn reduce(basis: &mut Vec<Vec<Int>>, bound: &Int) {
    // gram[k] is the Gram determinant of the first k rows; lambda[k][j] = gram[j + 1] * mu[k][j].
    let mut gram = vec![Int::ONE];
    let mut lambda: Vec<Vec<Int>> = Vec::new();
    let mut k = 0;
    while k < basis.len() {
        budget::checkpoint();
        if k == lambda.len() {
            let mut row: Vec<Int> = Vec::new();
            for j in 0..=k {
                let mut value: Int = basis[k].iter().zip(&basis[j]).map(|(a, b)| a * b).sum();
                for i in 0..j {
                    let other = lambda.get(j).map_or(&row[i], |other| &other[i]);
                    value = (&gram[i + 1] * value - &row[i] * other) / &gram[i];
                }
                row.push(value);
            }
            gram.extend(row.pop());
            lambda.push(row);
        }
        if k > 0 {
            size_reduce(basis, &mut lambda, &gram, k, k - 1);
            let mu = lambda[k][k - 1].clone();
            let swapped = (&gram[k + 1] * &gram[k - 1] + &mu * &mu) / &gram[k];
            if &swapped * 4u8 < &gram[k] * 3u8 {
                basis.swap(k, k - 1);
                lambda.swap(k, k - 1);
                let moved = lambda[k - 1].pop();
                lambda[k].extend(moved);
                for row in &mut lambda[k + 1..] {
                    let old = std::mem::take(&mut row[k]);
                    row[k] = (&gram[k + 1] * &row[k - 1] - &mu * &old) / &gram[k];
                    row[k - 1] = (&swapped * old + &mu * &row[k]) / &gram[k + 1];
                }
                gram[k] = swapped;
                k -= 1;
                continue;
            }
            (0..k - 1).rev().for_each(|j| size_reduce(basis, &mut lambda, &gram, k, j));
        }
        k += 1;
    }
    while gram[basis.len()] > bound * &gram[basis.len() - 1] {
        basis.pop();
    }
}

/// Takes from row `k` the nearest multiple of row `j`.
fn size_reduce(basis: &mut [Vec<Int>], lambda: &mut [Vec<Int>], gram: &[Int], k: usize, j: usize) {
    if integer::bits(&lambda[k][j]) + 1 < integer::bits(&gram[j + 1]) {
        return;
    }
    let rest = integer::centred(&lambda[k][j], &gram[j + 1]);
    let multiple = (&lambda[k][j] - &rest) / &gram[j + 1];
    lambda[k][j] = rest;
    for rows in [basis, lambda] {
        let (earlier, later) = rows.split_at_mut(k);
        later[0].iter_mut().zip(&earlier[j]).for_each(|(a, b)| *a -= &multiple * b);
    }
}
