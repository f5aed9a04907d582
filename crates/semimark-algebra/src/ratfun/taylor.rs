//! Laurent expansions, factor by factor.

use super::RatFun;
use crate::poly::dense::truncated_product;
use crate::schedule::balanced;
use crate::{Int, Poly, Rational, Var, budget, integer};

impl RatFun {
    /// The Laurent expansion in `var - point`: the order of the first non-zero term, and `count`
    /// coefficients from there on. For zero, the order and all coefficients are zero. The point
    /// must not contain `var`.
    pub fn taylor(&self, var: &Var, point: &RatFun, count: usize) -> (i64, Vec<RatFun>) {
        if self.is_zero() {
            return (0, vec![RatFun::zero(); count]);
        }
        let length = count.max(1);
        let is_numeric = self.polys().all(|poly| poly.vars().iter().all(|other| other == var));
        let (order, mut series) = match point.as_rational() {
            Some(point) if is_numeric => self.numeric_taylor(&point, length),
            _ => self.symbolic_taylor(var, point, length),
        };
        series.truncate(count);
        (order, series)
    }

    /// Works in integers throughout, with the step `h/v` from the point `u/v`.
    fn numeric_taylor(&self, point: &Rational, length: usize) -> (i64, Vec<RatFun>) {
        let (u, v) = (point.numerator(), integer::denominator(point));
        let expand = |poly: &Poly| {
            let dense = poly.dense();
            let (order, series) =
                leading_terms(length, Int::is_zero, |n| shifted(&dense, u, &v, n));
            (order, series, dense.len() as i64 - 1)
        };
        let (mut order, above, mut degree) = expand(&self.numerator);
        let mut leads = Vec::new();
        let powers = self.denominator().iter().map(|(factor, power)| {
            let (factor_order, series, factor_degree) = expand(factor);
            order -= factor_order * i64::from(*power);
            degree -= factor_degree * i64::from(*power);
            integer::require_bits(integer::log2(&series[0]) * f64::from(*power));
            leads.extend(series[1..].iter().any(|c| !c.is_zero()).then(|| series[0].clone()));
            series_power(&series, *power)
        });
        let below = balanced(powers, |a, b| truncated_product(&a, &b, length));
        let below = below.unwrap_or_else(|| vec![Int::ONE]);
        // With `h` stretched by the constant terms of the factors, the denominator is `below[0]`
        // times an integer series that starts with 1.
        let stretch = balanced(leads, |a, b| a * b).unwrap_or(Int::ONE);
        integer::require_bits(integer::log2(&stretch) * (length - 1) as f64);
        let (mut weight, mut unit, mut quotient) = (Int::ONE, Vec::new(), Vec::<Int>::new());
        let mut series = Vec::new();
        let v = Rational::from(v);
        for (k, term) in above.iter().enumerate() {
            budget::checkpoint();
            if k > 0 {
                weight *= &stretch;
                unit.extend(below.get(k).map(|c| c * &weight / &below[0]));
            }
            let known: Int = unit.iter().zip(quotient.iter().rev()).map(|(a, b)| a * b).sum();
            quotient.push(term * &weight - known);
            let exponent = order + k as i64 - degree;
            let step = v.pow(exponent.unsigned_abs() as _);
            let value = integer::fraction(quotient[k].clone(), &weight * &below[0]) * &self.scale;
            series.push(if exponent < 0 { value / step } else { value * step }.into());
        }
        (order, series)
    }

    fn symbolic_taylor(&self, var: &Var, point: &RatFun, length: usize) -> (i64, Vec<RatFun>) {
        let (u, v) = point.as_quotient();
        let reciprocal = RatFun::from_parts(Rational::ONE, Poly::one(), vec![(v.clone(), 1)]);
        let expand = |poly: &Poly| {
            let coefficients = poly.coefficients_in(var);
            let (order, series) =
                leading_terms(length, Poly::is_zero, |n| horner(&coefficients, &u, &v, n));
            let owed =
                |k: usize| (coefficients.len() - 1).saturating_sub(order as usize + k) as u32;
            let unscale = |(k, c): (usize, Poly)| RatFun::from(c) * reciprocal.pow(owed(k));
            (order, series.into_iter().enumerate().map(unscale).collect::<Vec<_>>())
        };
        let (mut order, above) = expand(&self.numerator);
        // The denominator is its constant term times a series that starts with 1.
        let mut leads = vec![RatFun::from(self.scale.clone())];
        let mut below = vec![RatFun::one()];
        for (factor, power) in self.denominator() {
            let (factor_order, series) = expand(factor);
            order -= factor_order * i64::from(*power);
            let inverse = series[0].inverse().expect("a series starts at its first non-zero term");
            let tail: Vec<RatFun> = series[1..].iter().map(|c| c * &inverse).collect();
            leads.push(inverse.pow(*power));
            below = convolve(&below, &unit_power(&tail, *power), length);
        }
        let lead: RatFun = leads.into_iter().product();
        // Dividing term by term lets each coefficient cancel before it is used in a product.
        let mut series: Vec<RatFun> = Vec::new();
        for (k, term) in above.iter().enumerate() {
            budget::checkpoint();
            let known = below[1..].iter().zip(series[..k].iter().rev()).map(|(b, c)| b * c);
            series.push(term * &lead - known.sum::<RatFun>());
        }
        (order, series)
    }
}

/// The order of a non-zero series and `length` terms from there, given its first `n` on demand.
fn leading_terms<T>(
    length: usize,
    is_zero: impl Fn(&T) -> bool,
    first: impl Fn(usize) -> Vec<T>,
) -> (i64, Vec<T>) {
    let mut spare = 0;
    loop {
        let series = first(length + spare);
        let order = series.iter().take_while(|term| is_zero(term)).count();
        if order <= spare {
            return (order as i64, series.into_iter().skip(order).take(length).collect());
        }
        spare = if order < series.len() { order } else { 2 * order - 1 };
    }
}

/// The first terms in `h` of `v^degree * poly((u + h)/v)`, by halving.
fn shifted(poly: &[Int], u: &Int, v: &Int, length: usize) -> Vec<Int> {
    if poly.len() <= 16 {
        let (mut series, mut weight) = (vec![Int::ZERO; length], Int::ONE);
        for (done, coefficient) in poly.iter().rev().enumerate() {
            for k in (1..length.min(done + 1)).rev() {
                series[k] = &series[k] * u + &series[k - 1];
            }
            series[0] = &series[0] * u + coefficient * &weight;
            weight *= v;
        }
        return series;
    }
    budget::checkpoint();
    let (low, high) = poly.split_at(poly.len() / 2);
    let mut step = vec![Int::ZERO; length.max(2)];
    (step[0], step[1]) = (u.clone(), Int::ONE);
    let step = series_power(&step[..length], low.len() as u32);
    let mut series = truncated_product(&step, &shifted(high, u, v, length), length);
    let weight = integer::power(v, high.len() as u32);
    series.iter_mut().zip(shifted(low, u, v, length)).for_each(|(sum, c)| *sum += c * &weight);
    series
}

/// A positive power of a truncated series.
fn series_power(series: &[Int], exponent: u32) -> Vec<Int> {
    (0..exponent.ilog2()).rev().fold(series.to_vec(), |power, bit| {
        let square = truncated_product(&power, &power, series.len());
        if exponent >> bit & 1 == 1 {
            truncated_product(series, &square, series.len())
        } else {
            square
        }
    })
}

/// The same as [`shifted`] for polynomial coefficients, by Horner's rule.
fn horner(poly: &[Poly], u: &Poly, v: &Poly, length: usize) -> Vec<Poly> {
    if u.is_zero() && v.is_one() {
        return (0..length).map(|k| poly.get(k).cloned().unwrap_or_default()).collect();
    }
    let (mut series, mut weight) = (vec![Poly::zero(); length], Poly::one());
    for (done, coefficient) in poly.iter().rev().enumerate() {
        budget::checkpoint();
        if done > 0 {
            weight = weight * v;
        }
        for k in (1..length.min(done + 1)).rev() {
            series[k] = &series[k] * u + &series[k - 1];
        }
        series[0] = &series[0] * u + coefficient * &weight;
    }
    series
}

/// The series of `(1 + tail[0]*h + tail[1]*h^2 + ...)^power`, by J. C. P. Miller's recurrence.
fn unit_power(tail: &[RatFun], power: u32) -> Vec<RatFun> {
    let mut series = vec![RatFun::one()];
    for k in 1..=tail.len() {
        budget::checkpoint();
        let weight =
            |i: usize| integer::fraction(Int::from(i) * (1 + i64::from(power)) - k, k.into());
        let present = (1..=k).filter(|&i| !tail[i - 1].is_zero());
        series.push(present.map(|i| RatFun::from(weight(i)) * &tail[i - 1] * &series[k - i]).sum());
    }
    series
}

fn convolve(a: &[RatFun], b: &[RatFun], length: usize) -> Vec<RatFun> {
    let term = |k: usize| {
        budget::checkpoint();
        a.iter().take(k + 1).enumerate().filter_map(|(i, x)| Some(x * b.get(k - i)?)).sum()
    };
    (0..length).map(term).collect()
}
