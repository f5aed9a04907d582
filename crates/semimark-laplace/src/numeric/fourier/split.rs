//! Inversion term by term, after expansion in the delays.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::LN_2;

use semimark_algebra::ball::{Ball, Complex};
use semimark_algebra::{Rational, budget};

use super::super::{Time, sum};
use super::series::{MAX_DOUBLINGS, Scale, octave_of};
use super::{Line, Sample, Transform, whole};

/// An expansion with more products than this for each sample is not made.
const MAX_PRODUCTS: usize = 20_000;
/// An expansion with no more terms than this is cheaper than an attempt at the whole.
const SHORT: usize = 12;
/// The most bits spent on terms that grow and then cancel each other.
const MAX_CANCELLED: f64 = 192.0;

/// One delay of the expansion, and how its coefficient follows from the earlier ones.
struct Term {
    /// The time since the delay.
    elapsed: Ball,
    /// The coefficient of the numerator that has this delay.
    source: Option<usize>,
    /// Pairs of a coefficient of the denominator and an earlier term.
    echoes: Vec<(usize, usize)>,
}

/// The terms whose delay is not after the time asked for.
pub(super) struct Expansion<'a> {
    transform: &'a Transform<'a>,
    terms: Vec<Term>,
    time: Ball,
}

impl<'a> Expansion<'a> {
    /// None if the terms are too many, or the time may be on either side of a delay.
    pub fn new(transform: &'a Transform<'a>, time: &Time) -> Option<Self> {
        const BITS: u32 = 768;
        let steps = &transform.denominator_delays;
        let mut pending: BTreeSet<Rational> = transform.numerator_delays.iter().cloned().collect();
        let (mut places, mut terms) = (BTreeMap::new(), Vec::new());
        while let Some(delay) = pending.pop_first() {
            let elapsed = time.measured(&delay, &Rational::ONE, BITS);
            if elapsed.sign()?.is_lt() {
                break;
            }
            if terms.len() * steps.len() > MAX_PRODUCTS {
                return None;
            }
            let echo = |k: usize| Some((k, *places.get(&(&delay - &steps[k]))?));
            let echoes = (1..steps.len()).filter_map(echo).collect();
            let source = transform.numerator_delays.binary_search(&delay).ok();
            pending.extend(steps[1..].iter().map(|step| &delay + step));
            places.insert(delay, terms.len());
            terms.push(Term { elapsed, source, echoes });
        }
        Some(Expansion { transform, terms, time: time.enclose(BITS) })
    }

    pub fn is_short(&self) -> bool {
        self.terms.len() <= SHORT
    }

    pub fn invert(&self, accuracy: u32) -> Ball {
        let undelayed = self.transform.numerator_delays == [Rational::ZERO]
            && self.transform.denominator_delays.len() == 1;
        if undelayed && self.time.is_positive() {
            let growth =
                if self.transform.is_growth_known { self.transform.growth } else { self.growth() };
            return whole::invert(self.transform, &self.time, growth, accuracy, true).value;
        }
        let growth = self.growth();
        let cancelled = (growth - self.transform.growth) * self.time.to_f64() / LN_2;
        if cancelled > MAX_CANCELLED {
            return Ball::unbounded(accuracy);
        }
        let accuracy = accuracy + (cancelled as u32).next_multiple_of(16);
        let scale_of = |term: &Term| term.elapsed.is_positive().then(|| octave_of(&term.elapsed));
        let (mut parts, mut first) = (Vec::new(), 0);
        for group in self.terms.chunk_by(|a, b| scale_of(a) == scale_of(b)) {
            let range = first..first + group.len();
            first = range.end;
            parts.push(match scale_of(&group[0]) {
                Some(octave) => self.invert_group(Scale { octave, growth, accuracy }, range),
                None => self.initial_value(accuracy),
            });
        }
        sum(parts, 2 * accuracy)
    }

    /// The coefficients of the first `count` delays. Off the real axis the radii are dropped, for
    /// rectangles would widen at every step; the real axis tells how errors really grow.
    fn coefficients(&self, sample: &Sample, count: usize, keep_radii: bool) -> Vec<Complex> {
        budget::checkpoint();
        let inverse = sample.denominator[0].recip();
        let mut series: Vec<Complex> = Vec::with_capacity(count);
        for term in &self.terms[..count] {
            let own = term.source.map_or(Ball::zero(64).into(), |k| sample.numerator[k].clone());
            let echoes =
                term.echoes.iter().map(|&(k, earlier)| &sample.denominator[k] * &series[earlier]);
            let value = echoes.fold(own, |rest, echo| rest - echo) * &inverse;
            series.push(if keep_radii { value } else { value.centre() });
        }
        series
    }

    fn invert_group(&self, scale: Scale, range: std::ops::Range<usize>) -> Ball {
        let terms = |line: &Line| -> Vec<Complex> {
            let samples = (self.transform.sample)(line);
            let elapsed = || {
                self.terms[range.clone()].iter().map(|term| term.elapsed.with_bits(line.bits + 32))
            };
            let growths: Vec<Ball> = elapsed().map(|time| (time * &line.abscissa).exp()).collect();
            let real = |values: &[Complex]| values.iter().map(|z| z.re.clone().into()).collect();
            let on_axis = Sample {
                numerator: real(&samples[0].numerator),
                denominator: real(&samples[0].denominator),
            };
            let on_axis = self.coefficients(&on_axis, range.end, true);
            let on_axis =
                on_axis[range.clone()].iter().zip(&growths).map(|(c, growth)| c.re.abs() * growth);
            let size = sum(on_axis, line.bits);
            if line.count == 1 {
                return vec![size.into()];
            }
            let turn = |time: Ball| Complex::new(Ball::zero(64), time * &line.step).exp().centre();
            let turns: Vec<Complex> = elapsed().map(turn).collect();
            let mut factors: Vec<Complex> = growths.into_iter().map(Complex::from).collect();
            let term = |sample: &Sample| {
                let series = self.coefficients(sample, range.end, false);
                let mut total = Complex::from(Ball::zero(64));
                for ((coefficient, factor), turn) in
                    series[range.clone()].iter().zip(&mut factors).zip(&turns)
                {
                    total = total + coefficient * &*factor;
                    *factor = (&*factor * turn).centre();
                }
                total.widen(&size.radius())
            };
            samples.iter().map(term).collect()
        };
        scale.sum(&terms, 0, MAX_DOUBLINGS).value
    }

    /// The jump of the last term, whose delay is the time itself: the limit of `s * F(s)`.
    fn initial_value(&self, accuracy: u32) -> Ball {
        let unit = if self.time.is_positive() { self.time.log2_abs() as i64 } else { 0 };
        let at = |power: u32| {
            let s = Ball::one(2 * accuracy).mul_pow2(i64::from(power) - unit);
            let sample = &(self.transform.sample)(&Line::single(s.clone(), accuracy + 16))[0];
            let last = self.coefficients(sample, self.terms.len(), true).pop();
            last.expect("the group holds a term").re * s
        };
        let (near, far) = (at(4 * accuracy), at(8 * accuracy));
        far.widen(&(&far - near).mul_pow2(4))
    }

    /// A rate that no single term outgrows. The undelayed part of a uniform law has infinite mass,
    /// so a loop through it has a pole on the positive axis, which only the delays cancel.
    fn growth(&self) -> f64 {
        let least = self.transform.growth;
        let is_unlooped = self.transform.denominator_delays.len() == 1;
        if !self.time.is_positive() || is_unlooped && self.transform.is_growth_known {
            return least;
        }
        let sign = |rate: f64| {
            let line = Line::single(Ball::from_f64(least + rate, 64), 48);
            (self.transform.sample)(&line)[0].denominator[0].re.sign()
        };
        let slowest = (-self.time.log2_abs()).floor().exp2();
        let settled = sign(slowest * 2_f64.powi(60));
        let rates = (0..=20).map(|half_steps| slowest * (f64::from(half_steps) / 2.0).exp2());
        let last_change = rates.rev().find(|&rate| sign(rate) != settled);
        least + last_change.map_or(0.0, |rate| 1.5 * rate)
    }
}
