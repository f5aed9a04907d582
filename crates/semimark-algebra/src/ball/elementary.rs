//! Elementary functions of real balls.
//!
//! Each is evaluated at the midpoint, by a series with a bounded tail, and then widened by a bound
//! on its variation over the ball.

use dashu_base::Sign;

use super::Ball;
use super::dyadic::{Dyadic, bit_length};
use super::magnitude::Magnitude;
use crate::budget;
use crate::number::Int;

/// `exp` of an argument past `2^MAX_ARGUMENT_BITS` leaves the range of exponents.
const MAX_ARGUMENT_BITS: i64 = 58;
/// Angles past `2^MAX_ANGLE_BITS` are not reduced.
const MAX_ANGLE_BITS: i64 = 1 << 20;
/// Up to this precision a float is close enough to start an inverse function from.
const FLOAT_START_BITS: u32 = 1000;
/// From this precision on, one multiplication is worth a look at the budget.
const SLOW_BITS: u32 = 20_000;

fn pace(bits: u32) {
    if bits >= SLOW_BITS {
        budget::checkpoint();
    }
}

/// How often to halve `x` so that the series and the doublings cost about the same.
fn halvings(x: &Dyadic, bits: u32) -> u32 {
    (x.top() + i64::from(bits.isqrt() / 2) + 2).max(0) as u32
}

/// The sums of `sign^k x^(2k) / (2k)!` and `sign^k x^(2k) / (2k+1)!`, for `|x| <= 1/2`.
fn even_and_odd_series(x: &Dyadic, sign: Sign, bits: u32) -> (Ball, Ball) {
    let unit = -i64::from(bits);
    let square = x.mul(x).in_units(unit) * sign;
    let mut term = Int::ONE << bits as usize;
    let (mut even, mut odd) = (term.clone(), term.clone());
    let mut order = 0_u64;
    while bit_length(&term) > 1 {
        pace(bits);
        order += 2;
        term = ((term * &square) >> bits as usize) / order;
        even += &term;
        term /= order + 1;
        odd += &term;
    }
    // Each term is off by less than 3 units, and the tail is less than one more term.
    let error = Magnitude::new(2.0 * order as f64 + 4.0, unit);
    let ball = |sum| Ball::new(Dyadic::new(sum, unit), error, bits);
    (ball(even), ball(odd))
}

fn exp_at(x: &Dyadic, bits: u32) -> Ball {
    if x.is_zero() {
        return Ball::one(bits);
    }
    if x.top() > MAX_ARGUMENT_BITS {
        let tiny = Magnitude::power_of_two(-(1 << MAX_ARGUMENT_BITS));
        return if x.is_negative() { Ball::around_zero(tiny, bits) } else { Ball::unbounded(bits) };
    }
    let steps = halvings(x, bits);
    let work = bits + steps + 16;
    let small = Dyadic::new(x.mantissa.clone(), x.exponent - i64::from(steps));
    let (cosh, sinh_over_x) = even_and_odd_series(&small, Sign::Positive, work);
    let mut result = cosh + sinh_over_x * Ball::exact(small, work);
    for _ in 0..steps {
        pace(bits);
        result = &result * &result;
    }
    result.with_bits(bits)
}

fn sin_cos_at(x: &Dyadic, bits: u32) -> (Ball, Ball) {
    let steps = halvings(x, bits);
    let work = bits + 2 * steps + 16;
    let small = Dyadic::new(x.mantissa.clone(), x.exponent - i64::from(steps));
    let (mut cos, sin_over_x) = even_and_odd_series(&small, Sign::Negative, work);
    let mut sin = sin_over_x * Ball::exact(small, work);
    for _ in 0..steps {
        pace(bits);
        (sin, cos) = ((&sin * &cos).mul_pow2(1), (-(&sin * &sin).mul_pow2(1)).add_i64(1));
    }
    (sin, cos)
}

/// The sum of `sign^k u^(2k+1) / (2k+1)`: `atanh`, or `atan` for the negative sign.
fn inverse_tangent_series(u: &Ball, sign: Sign) -> Ball {
    if u.above() > Magnitude::power_of_two(-1) {
        return Ball::unbounded(u.bits);
    }
    let square = if sign == Sign::Negative { -(u * u) } else { u * u };
    let negligible = u.above().shifted(-i64::from(u.bits));
    let (mut sum, mut power, mut order) = (u.clone(), u * &square, 3);
    while power.above() > negligible && order < 2 * i64::from(u.bits) {
        pace(u.bits);
        sum = sum + power.div_i64(order);
        power = power * &square;
        order += 2;
    }
    sum.widened(power.above())
}

fn ln_at(x: &Dyadic, bits: u32) -> Ball {
    let work = bits + 80;
    let exact = Ball::exact(x.clone(), work);
    let near_one = (0..=1).contains(&x.top()) && exact.add_i64(-1).above().exponent() < -24;
    let guess = if near_one {
        Dyadic::ZERO
    } else if bits > FLOAT_START_BITS {
        ln_at(x, bits / 8).mid
    } else if x.top().abs() < 1000 {
        Dyadic::from_f64(x.to_f64(0).ln(), 0)
    } else {
        let ln_two = ln_at(&Dyadic::new(Int::ONE, 1), 128).mid;
        ln_two
            .mul(&Dyadic::new(x.top().into(), 0))
            .add(&Dyadic::from_f64(x.to_f64(x.top()).ln(), 0))
    };
    let near = if guess.top() < MAX_ARGUMENT_BITS {
        exp_at(&guess, work)
    } else {
        exp_at(&Dyadic::new(guess.mantissa.clone(), guess.exponent - 2), work).powi(4)
    };
    let rest = inverse_tangent_series(&((&exact - &near) / (&exact + &near)), Sign::Positive);
    Ball::exact(guess, work) + rest.mul_pow2(1)
}

/// The angle of the point `(x, y)`, where `y` is not zero.
pub(super) fn angle_at(y: &Dyadic, x: &Dyadic, bits: u32) -> Ball {
    let work = bits + 16;
    let guess = if bits > FLOAT_START_BITS {
        angle_at(y, x, bits / 8).centre().with_bits(work)
    } else {
        let unit = x.above().max(y.above()).exponent();
        Ball::from_f64(y.to_f64(unit).atan2(x.to_f64(unit)), work.max(53))
    };
    let (sin, cos) = guess.sin_cos();
    let (x, y) = (Ball::exact(x.clone(), work), Ball::exact(y.clone(), work));
    let tangent = (&y * &cos - &x * &sin) / (x * cos + y * sin);
    guess + inverse_tangent_series(&tangent, Sign::Negative)
}

impl Ball {
    /// The exponential function.
    pub fn exp(&self) -> Ball {
        if !self.is_finite() {
            return self.clone();
        }
        if self.rad > Magnitude::ONE {
            let end = self.centre() + self.radius();
            let size = if end.is_negative() { end.below() } else { end.above() };
            if !size.is_finite() {
                return Ball::unbounded(self.bits);
            }
            let size = Dyadic::from_magnitude(size);
            let end = if end.is_negative() { size.negated() } else { size };
            return Ball::around_zero(exp_at(&end, 32).above(), self.bits);
        }
        let value = exp_at(&self.mid, self.bits);
        // exp(r) - 1 <= r + r^2 for r <= 1
        let variation = value.above() * (self.rad + self.rad * self.rad);
        value.widened(variation)
    }

    /// The natural logarithm; unbounded unless the ball is positive.
    pub fn ln(&self) -> Ball {
        if !self.is_positive() {
            return Ball::unbounded(self.bits);
        }
        ln_at(&self.mid, self.bits).widened(self.rad / self.below()).with_bits(self.bits)
    }

    /// A real power of a positive ball, or a positive power of one that may be zero.
    pub fn pow(&self, exponent: &Ball) -> Ball {
        let bits = self.bits.max(exponent.bits);
        if self.is_finite() && self.contains_zero() && exponent.is_positive() {
            if self.is_exact_zero() {
                return Ball::zero(bits);
            }
            return Ball::around_zero(self.abs_upper().pow(exponent).above(), bits);
        }
        (self.with_bits(bits + 16).ln() * exponent).exp().with_bits(bits)
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self) -> (Ball, Ball) {
        let bits = self.bits;
        if !self.is_finite() {
            return (self.clone(), self.clone());
        }
        if self.is_exact_zero() {
            return (self.clone(), Ball::one(bits));
        }
        let size = self.mid.top();
        if self.rad > Magnitude::ONE || size > MAX_ANGLE_BITS {
            let any = Ball::around_zero(Magnitude::ONE, bits);
            return (any.clone(), any);
        }
        let mut angle = self.clone();
        if size > 3 {
            let turn = Ball::pi(bits + size as u32 + 16).mul_pow2(1);
            let turns = Ball::from_int(&(self.centre() / &turn).mid.in_units(0), turn.bits);
            angle = (self - turn * turns).with_bits(bits + 16);
        }
        let (sin, cos) = sin_cos_at(&angle.mid, bits);
        let cos_variation = angle.rad * (sin.above() + angle.rad).min(Magnitude::ONE);
        (sin.widened(angle.rad).with_bits(bits), cos.widened(cos_variation).with_bits(bits))
    }
}
