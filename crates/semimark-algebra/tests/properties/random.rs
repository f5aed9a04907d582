//! Random input, and evaluation from first principles.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::{Rng, SeedableRng};
use semimark_algebra::{Int, Poly, RatFun, Rational, Var};

pub struct Random(rand_pcg::Pcg64);

pub type Point = BTreeMap<Var, Rational>;

/// Runs a property on so many seeds, times `SEMIMARK_TEST_MULTIPLIER` for a longer run.
pub fn repeat(cases: u64, property: impl Fn(&mut Random)) {
    let multiplier = std::env::var("SEMIMARK_TEST_MULTIPLIER").map_or(1, |n| n.parse().unwrap());
    for seed in 0..cases * multiplier {
        println!("seed {seed}");
        property(&mut Random(rand_pcg::Pcg64::seed_from_u64(seed)));
    }
}

pub fn var(index: usize) -> Var {
    if index == 0 { Var::new(0, "s") } else { Var::new(1, &format!("x{index}")) }
}

pub fn x(index: usize) -> Poly {
    Poly::var(&var(index))
}

pub fn constant(value: i64) -> Poly {
    Poly::constant(value.into())
}

pub fn ratio(above: i64, below: i64) -> RatFun {
    Rational::from_parts_signed(above.into(), below.into()).into()
}

pub fn over(above: Poly, below: Poly) -> RatFun {
    RatFun::from_parts(Rational::ONE, above, vec![(below, 1)])
}

impl Random {
    pub fn size(&mut self, range: Range<usize>) -> usize {
        self.0.random_range(range)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.size(0..choices.len())].clone()
    }

    /// A non-zero integer of at most so many bits.
    pub fn int(&mut self, bits: usize) -> Int {
        let long =
            (0..bits.div_ceil(64)).fold(Int::ZERO, |n, _| (n << 64) + self.0.random::<u64>());
        (long % (Int::ONE << bits) + 1u8) * self.pick(&[1, -1])
    }

    pub fn terms(&mut self, vars: usize, terms: usize, degree: usize, bits: usize) -> Poly {
        let mut term = || {
            let powers = (0..self.size(0..4))
                .map(|_| (var(self.size(0..vars)), self.size(0..degree + 1) as u32));
            let powers = powers.collect();
            (self.int(bits), powers)
        };
        Poly::from_terms((0..terms).map(|_| term()))
    }

    /// A non-zero polynomial of modest degree.
    pub fn poly(&mut self, vars: usize) -> Poly {
        let (terms, degree, bits) = (self.size(1..6), self.size(1..3), self.pick(&[1, 3, 3, 70]));
        let poly = self.terms(vars, terms, degree, bits);
        if poly.is_zero() { self.poly(vars) } else { poly }
    }

    /// A function whose factors come from a small pool, so that they meet and cancel.
    pub fn function(&mut self, pool: &[Poly]) -> RatFun {
        let mut product = || (0..self.size(0..3)).map(|_| self.pick(pool)).product::<Poly>();
        let (above, first, second) = (product() + product(), product(), product());
        let scale = Rational::from_parts_signed(self.int(4), self.int(4));
        RatFun::from_parts(scale, above, vec![(first, 1), (second, self.size(0..3) as u32)])
    }

    pub fn point(&mut self, vars: usize) -> Point {
        (0..vars)
            .map(|i| (var(i), Rational::from_parts_signed(self.int(40), self.int(2))))
            .collect()
    }
}

pub fn value(poly: &Poly, point: &Point) -> Rational {
    let term = |(coefficient, powers): (Int, Vec<(Var, u32)>)| {
        powers.iter().fold(Rational::from(coefficient), |v, (var, e)| v * point[var].pow(*e as _))
    };
    poly.terms().map(term).fold(Rational::ZERO, |sum, term| sum + term)
}

pub fn function_value(function: &RatFun, point: &Point) -> Rational {
    let above = function.scale() * value(function.numerator(), point);
    function
        .denominator()
        .iter()
        .fold(above, |v, (factor, e)| v / value(factor, point).pow(*e as _))
}
