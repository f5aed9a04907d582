//! The method of steps, with a Taylor polynomial on each step.
//!
//! Time is counted in steps, and the denominator `D` is monic of degree `n`. The inverse `y` of
//! `1/D` solves a linear delay equation, and the answer is a combination of its first `n`
//! derivatives at earlier times.
//!
//! Intervals would widen exponentially along the way, so the march runs on midpoints and its error
//! is bounded afterwards. Let `x` be the derivative of order `n - 1`. If the computed one leaves a
//! residual of total variation `r` in the equation, its error is the convolution of the true `x`
//! with that residual, and so at most `max|computed x| * r / (1 - r)`.

use std::collections::VecDeque;

use semimark_algebra::ball::Ball;
use semimark_algebra::budget::{self, Size};
use semimark_algebra::{Int, Rational};

use super::super::{Time, common_measure, sum};
use super::{QuasiPolynomial, Transform};

/// A step spans at most about this many of the fastest time constants.
const STEP_REACH: f64 = 4.0;

/// The size of a march, known before it starts.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    step: Rational,
    /// The step that holds the time.
    last: Int,
    bits: u32,
    /// Taylor terms beyond the order of the equation.
    terms: usize,
    coefficients: usize,
}

/// About the largest modulus of a root, were all delays zero and all signs against us.
fn fastest_rate(denominator: &QuasiPolynomial) -> f64 {
    let sizes = denominator.majorant(&Ball::zero(64));
    let order = sizes.len() - 1;
    let rate = |k: usize| (&sizes[k] / denominator.leading()).log2_abs() / (order - k) as f64;
    (0..order).map(rate).fold(f64::NEG_INFINITY, f64::max).exp2()
}

impl Plan {
    /// None if the time may lie on either side of a step's end.
    pub fn new(
        numerator: &QuasiPolynomial,
        denominator: &QuasiPolynomial,
        time: &Time,
        bits: u32,
    ) -> Option<Plan> {
        let delays = numerator.terms.iter().chain(&denominator.terms).map(|(delay, _)| delay);
        let lattice = common_measure(delays);
        let span = fastest_rate(denominator) * lattice.to_f64().value();
        let parts = (span / STEP_REACH).ceil().clamp(1.0, 1e18);
        let step = lattice / Rational::from(parts as u64);
        let last = time.whole(&step)?;
        // Rounded up, so that one march serves a range of times.
        let length_bits =
            (last.to_f64().value().max(2.0).log2().min(64.0) as u32 + 1).next_multiple_of(4);
        let order = denominator.length() as u32 - 1;
        let reach = 2.0 * span / parts;
        let growth = (1.0 + reach * f64::from(length_bits).exp2()).log2();
        let bits = bits + 24 + 2 * length_bits + (2.0 * f64::from(order) * growth) as u32;
        let (mut terms, mut size) = (0, 0.0);
        while size > -f64::from(bits) {
            terms += 1;
            size += (reach / terms as f64).log2();
        }
        Some(Plan { step, last, bits, terms, coefficients: denominator.size() + order as usize })
    }

    /// The work still to do, in multiplications of balls; one in a dot product counts half.
    pub fn cost(&self, resumed: Option<&March>) -> f64 {
        let steps = self.last.to_f64().value() - resumed.map_or(0.0, |march| march.done as f64);
        steps * (self.terms * self.coefficients) as f64 / 2.0
    }
}

/// `coefficient * y^(derivative)(t - lag)`.
#[derive(Debug)]
struct Term {
    lag: usize,
    derivative: usize,
    coefficient: Ball,
}

/// The solution on one step.
#[derive(Debug)]
struct Piece {
    /// The derivatives of `y` at the start of the step.
    derivatives: Vec<Ball>,
    /// The jump of `x` there.
    jump: Ball,
}

#[derive(Debug)]
pub(super) struct March {
    plan: Plan,
    order: usize,
    /// The denominator without its leading term, and the numerator.
    equation: Vec<Term>,
    output: Vec<Term>,
    inverse_factorials: Vec<Ball>,
    /// The latest piece first, as far back as any lag.
    pieces: VecDeque<Piece>,
    done: usize,
    residual: Ball,
    /// For each derivative below `x`, the sum of its discontinuities, which are roundings.
    tears: Vec<Ball>,
    largest: Ball,
}

impl March {
    pub fn new(transform: Transform, plan: &Plan) -> March {
        let bits = plan.bits;
        let (numerator, denominator) = transform(bits);
        let order = denominator.length() - 1;
        let step = Ball::from_rational(&plan.step, bits);
        let scaled = |polynomial: &QuasiPolynomial, degree: usize| {
            let mut terms = Vec::new();
            for (delay, coefficients) in &polynomial.terms {
                let lag = usize::try_from((delay / &plan.step).floor()).unwrap_or(usize::MAX);
                for (derivative, c) in coefficients.iter().enumerate() {
                    let unit = step.powi(degree as i64 - derivative as i64);
                    let coefficient = c * unit / denominator.leading();
                    terms.push(Term { lag, derivative, coefficient });
                }
            }
            terms.retain(|term| !term.coefficient.is_exact_zero());
            terms.retain(|term| (term.lag, term.derivative) != (0, order));
            terms
        };
        let mut inverse_factorials = vec![Ball::one(bits)];
        for k in 1..order + plan.terms {
            inverse_factorials.push(inverse_factorials[k - 1].div_i64(k as i64));
        }
        March {
            plan: plan.clone(),
            order,
            equation: scaled(&denominator, order),
            output: scaled(&numerator, order - 1),
            inverse_factorials,
            pieces: VecDeque::new(),
            done: 0,
            residual: Ball::zero(32),
            tears: vec![Ball::zero(32); order - 1],
            largest: Ball::zero(32),
        }
    }

    pub fn serves(&self, plan: &Plan) -> bool {
        let enough = plan.bits..=2 * plan.bits;
        enough.contains(&self.plan.bits) && Int::from(self.done) <= &plan.last + 1
    }

    pub fn value(&mut self, plan: &Plan, time: &Time) -> Ball {
        let bits = self.plan.bits;
        if plan.last < Int::ZERO {
            return Ball::zero(bits);
        }
        let last = u64::try_from(&plan.last).unwrap_or(u64::MAX);
        budget::require(Size::Steps, last);
        let stage = budget::stage("following delays");
        let memory =
            self.equation.iter().chain(&self.output).map(|term| term.lag).max().unwrap_or(0);
        budget::require(
            Size::Terms,
            last.min(memory as u64) * self.inverse_factorials.len() as u64,
        );
        while self.done as u64 <= last {
            stage.advance(self.done as u64, Some(last));
            self.advance();
            self.pieces.truncate(memory.saturating_add(1));
        }
        let offset = time.measured(&(&plan.step * &plan.last), &plan.step, bits);
        let errors = self.errors();
        let values = self.output.iter().filter_map(|term| {
            let taylor = self.pieces.get(term.lag)?.derivatives[term.derivative..].iter();
            let terms = taylor.zip(&self.inverse_factorials).rev();
            let value =
                terms.fold(Ball::zero(bits), |value, (a, scale)| value * &offset + a * scale);
            Some(value.widen(&errors[term.derivative]) * &term.coefficient)
        });
        sum(values, bits)
    }

    /// Minus the terms of the equation, each differentiated `extra` times, at the start of the
    /// step whose derivatives so far are `own`.
    fn forcing(&self, own: &[Ball], extra: usize) -> Ball {
        let terms = self.equation.iter().filter_map(|term| {
            let source =
                if term.lag == 0 { own } else { &self.pieces.get(term.lag - 1)?.derivatives };
            Some((source.get(term.derivative + extra)?, &term.coefficient))
        });
        -Ball::dot(terms, self.plan.bits)
    }

    fn advance(&mut self) {
        let (bits, order) = (self.plan.bits, self.order);
        let echoes = self.equation.iter().filter(|term| term.derivative == order);
        let echoes = echoes
            .filter_map(|term| Some(&self.pieces.get(term.lag - 1)?.jump * &term.coefficient));
        let jump = Ball::from_i64((self.done == 0).into(), bits) - sum(echoes, bits);

        let before = self.pieces.front().map_or(&[][..], |piece| &piece.derivatives);
        let mut derivatives = Vec::with_capacity(self.inverse_factorials.len());
        let mut residual = jump.radius();
        for k in 0..order {
            let terms = before.iter().skip(k).zip(&self.inverse_factorials);
            let mut value = Ball::dot(terms, bits);
            if k + 1 < order {
                self.tears[k] = &self.tears[k] + value.radius().with_bits(32);
            } else {
                value = value + jump.centre();
                // A rounding in x is a jump, which the delayed leading terms repeat.
                let leading = self.equation.iter().filter(|term| term.derivative == order);
                let gain = sum(leading.map(|term| term.coefficient.abs()), 32).add_i64(1);
                residual = residual + value.radius() * gain;
            }
            derivatives.push(value.centre());
        }
        for (extra, scale) in self.inverse_factorials.iter().enumerate() {
            let value = self.forcing(&derivatives, extra);
            let unmet = if extra < self.plan.terms { value.radius() } else { value.abs_upper() };
            residual = residual + unmet * scale;
            derivatives.extend((extra < self.plan.terms).then(|| value.centre()));
        }
        let sizes = derivatives[order - 1..].iter().zip(&self.inverse_factorials);
        let size = sum(sizes.map(|(a, scale)| (a.abs_upper() * scale).with_bits(32)), 32);
        if size.log2_abs() > self.largest.log2_abs() - 1e-6 {
            self.largest = size.mul_i64(9).mul_pow2(-3).abs_upper();
        }
        self.residual = (&self.residual + residual).abs_upper().with_bits(32);
        self.pieces.push_front(Piece { derivatives, jump: jump.centre() });
        self.done += 1;
    }

    /// Bounds on the errors of the derivatives `0..order` over the whole march.
    fn errors(&self) -> Vec<Ball> {
        let length = self.done as i64;
        // Given the error of x, each lower derivative adds its tears to the integral of the next.
        let integrated = |top: Ball| {
            let mut errors = vec![top; self.order];
            for k in (0..self.order - 1).rev() {
                errors[k] = errors[k + 1].mul_i64(length) + &self.tears[k];
            }
            errors
        };
        let drift = integrated(Ball::zero(32));
        let lower = self.equation.iter().filter(|term| term.derivative < self.order);
        let drifted = sum(lower.map(|term| term.coefficient.abs() * &drift[term.derivative]), 32);
        let residual = (&self.residual + drifted.mul_i64(length)).abs_upper();
        if residual.log2_abs() > -1.0 {
            return vec![Ball::unbounded(32); self.order];
        }
        integrated((&self.largest * residual).mul_pow2(1))
    }
}
