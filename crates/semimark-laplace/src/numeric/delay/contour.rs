//! The Bromwich integral, bent to the left above the slow poles.
//!
//! The path rises from `right` to `right + i*height`, runs left to `-depth + i*height` and then
//! rises for ever; its lower half is the mirror image. On the last leg `exp(s*t)` is negligible,
//! so that leg is only bounded. The argument principle proves that no pole is right of the path.

use std::f64::consts::{LN_2, PI, TAU};

use semimark_algebra::ball::{Ball, Complex};
use semimark_algebra::{Rational, budget};

use super::super::{gauss, sum};
use super::quasi::shifted;
use super::{QuasiPolynomial, Transform};

/// No more real multiplications than this go into the search for a path.
const MAX_SEARCH: f64 = 2e7;
/// A piece is integrated if the transform is bounded on the disc of this many half-lengths. That
/// disc holds the Bernstein ellipse of parameter `4 * sqrt(2)`: five bits for each node.
const DISC: i64 = 3;
/// The search gives up on a piece this many halvings shorter than the path is wide.
const MAX_HALVINGS: f64 = 12.0;

/// A straight piece of the path.
struct Piece {
    from: Complex,
    to: Complex,
    /// A bound on the transform: over the disc if the piece is integrated, else along it.
    bound: Ball,
    /// The change in the argument of the denominator.
    turn: f64,
}

struct Search {
    numerator: QuasiPolynomial,
    denominator: QuasiPolynomial,
    right: Ball,
    depth: Ball,
    /// The multiplications that may still be spent.
    allowance: f64,
}

/// The inverse at `time`, if a path is found that costs less than `allowance` multiplications.
pub(super) fn invert(transform: Transform, time: &Ball, bits: u32, allowance: f64) -> Option<Ball> {
    let points = bits as usize / 2 + 8;
    let (numerator, denominator) = transform(64);
    let size = numerator.size() + denominator.size();
    let node_cost = (2 * size + 60 * (numerator.terms.len() + denominator.terms.len())) as f64;
    let piece_cost = node_cost * points as f64;
    if !time.is_positive() || allowance < 20.0 * piece_cost {
        return None;
    }
    // Near zero the terms of the denominator may cancel to the order of its degree.
    let shortest = denominator.terms.get(1).map_or(1.0, |(delay, _)| delay.to_f64().value().log2());
    let cancelled = (time.log2_abs() - shortest).max(0.0) * denominator.length() as f64;
    let work = bits + bits * 3 / 4 + 48 + cancelled as u32;
    let (numerator, denominator) = transform(work);
    let per_time =
        |nats: f64| (Ball::from_f64(nats, 24) / time).with_bits(24).centre().with_bits(work);
    let (right, depth) =
        (per_time(f64::from(bits) * LN_2 * 0.75), per_time(f64::from(bits + 24) * LN_2));
    let allowance_for_search = (allowance / 2.0).min(MAX_SEARCH);
    let mut search =
        Search { numerator, denominator, right, depth, allowance: allowance_for_search };

    let (far, beyond) = search.far_field()?;
    let mut height = search.depth.clone();
    let (near, last_leg) = loop {
        if (&height / &search.right).to_f64() * 2.0 * piece_cost > allowance
            || search.allowance < 0.0
        {
            return None;
        }
        if let Some(found) = search.path(&height, &far) {
            break found;
        }
        height = height.mul_i64(2);
    };
    let integral = sum(near.iter().map(|piece| search.integrate(piece, time, bits)), work);
    let lengths = last_leg.iter().map(|piece| (&piece.to.im - &piece.from.im) * &piece.bound);
    let rest = (sum(lengths, work) + beyond) * (-(&search.depth * time)).exp();
    Some((integral / Ball::pi(work)).widen(&rest))
}

impl Search {
    /// A modulus beyond which the leading term rules the denominator, for `Re s >= -depth`; and a
    /// bound on what the last leg adds above that height, over `exp(-depth*t)`.
    ///
    /// There the transform is `a(s)/(i*y) + O(1/y^2)`, where `a` is an absolutely convergent sum
    /// of delays. Each of those gives a sine integral, which is bounded at any time.
    fn far_field(&self) -> Option<(Ball, Ball)> {
        let (above, below) =
            (self.numerator.majorant(&self.depth), self.denominator.majorant(&self.depth));
        let order = below.len() - 1;
        let margin = self.denominator.leading().abs().mul_pow2(1) - &below[order];
        if !margin.is_positive() {
            return None;
        }
        let lower = |sizes: &[Ball], degree: usize, modulus: &Ball| {
            let terms = sizes.iter().take(degree).enumerate();
            sum(terms.map(|(k, size)| size * modulus.powi(k as i64 - degree as i64)), 64)
        };
        let mut far = self.depth.mul_i64(2);
        while !(&margin - lower(&below, order, &far).mul_pow2(1)).is_positive() {
            budget::checkpoint();
            far = Some(far.mul_i64(2)).filter(|far| far.log2_abs() < 1e5)?;
        }
        let top = above.get(order - 1).map_or(Ball::zero(64), |size| size / &margin);
        let second_order = (lower(&above, order - 1, &far) / &margin).mul_i64(2) + top.mul_i64(2);
        Some((far, top + second_order))
    }

    /// The pieces to integrate and those of the last leg, if no pole lies right of them.
    fn path(&mut self, height: &Ball, far: &Ball) -> Option<(Vec<Piece>, Vec<Piece>)> {
        let far = if (far - height).is_positive() { far.clone() } else { height.mul_i64(2) };
        let corners = [
            Complex::from(self.right.clone()),
            Complex::new(self.right.clone(), height.clone()),
            Complex::new(-&self.depth, height.clone()),
            Complex::new(-&self.depth, far),
        ];
        let last_leg = self.cover(&corners[2], &corners[3], false)?;
        let mut near = self.cover(&corners[1], &corners[2], true)?;
        near.extend(self.cover(&corners[0], &corners[1], true)?);

        // From the last corner an arc leads back to the real axis, where the leading term rules.
        let order = self.denominator.length() as i64 - 1;
        let leading = corners[3].powi(order).scale(self.denominator.leading());
        let expected = (self.denominator.at(&corners[3]) / leading).arg().to_f64()
            + order as f64 * corners[3].arg().to_f64();
        let turned: f64 = near.iter().chain(&last_leg).map(|piece| piece.turn).sum();
        // The difference is pi for each pole in the region and its mirror image.
        ((turned - expected).abs() < 1.0).then_some((near, last_leg))
    }

    /// Splits a segment until the denominator stays away from zero on every piece.
    fn cover(&mut self, from: &Complex, to: &Complex, integrated: bool) -> Option<Vec<Piece>> {
        let (mut pieces, mut pending) = (Vec::new(), vec![(from.clone(), to.clone())]);
        while let Some((from, to)) = pending.pop() {
            budget::checkpoint();
            let half = Ball::one(from.bits()).mul_pow2(-1);
            let (middle, reach) = ((&from + &to).scale(&half).centre(), (&to - &from).abs() * half);
            let length = reach.log2_abs() - self.right.log2_abs();
            if length < -MAX_HALVINGS || self.allowance < 0.0 {
                return None;
            }
            let piece = match integrated {
                true if length > -1.0 => None,
                true => self.on_disc(&from, &to, &middle, &reach.mul_i64(DISC)),
                false => (self.dominated(&from, &to, &middle, &reach))
                    .or_else(|| self.on_disc(&from, &to, &middle, &reach)),
            };
            match piece {
                Some(piece) => pieces.push(piece),
                None => pending.extend([(middle.clone(), to), (from, middle)]),
            }
        }
        Some(pieces)
    }

    fn on_disc(
        &mut self,
        from: &Complex,
        to: &Complex,
        middle: &Complex,
        radius: &Ball,
    ) -> Option<Piece> {
        let cost = (self.denominator.size() * (8 * self.denominator.length() + 60)) as f64;
        self.allowance -= cost;
        let below = self.denominator.over_disc(middle, radius);
        let least = below.centre.abs() - below.variation;
        if !least.is_positive() {
            return None;
        }
        self.allowance -= cost;
        let above = self.numerator.over_disc(middle, radius);
        let bound = ((above.centre.abs() + above.variation) / least.abs_lower()).abs_upper();
        self.piece(from, to, bound, &below.centre)
    }

    /// A vertical piece on which the undelayed term outweighs the rest, however fast they turn.
    fn dominated(
        &mut self,
        from: &Complex,
        to: &Complex,
        middle: &Complex,
        reach: &Ball,
    ) -> Option<Piece> {
        self.allowance -= (self.denominator.size() * (8 * self.denominator.length() + 60)) as f64;
        let size = |terms: &[Complex]| sum(terms.iter().map(|c| c.with_bits(32).abs()), 32);
        let largest = |(delay, coefficients): &(Rational, Vec<Ball>)| {
            size(&shifted(coefficients, middle, reach))
                * (Ball::from_rational(delay, 32) * &self.depth).exp()
        };
        let own = shifted(&self.denominator.terms[0].1, middle, reach);
        let least = own[0].abs()
            - size(&own[1..])
            - sum(self.denominator.terms[1..].iter().map(largest), 32);
        if !least.is_positive() {
            return None;
        }
        let bound =
            (sum(self.numerator.terms.iter().map(largest), 32) / least.abs_lower()).abs_upper();
        self.piece(from, to, bound, &own[0])
    }

    /// The denominator stays within a quarter turn of `reference` along the piece.
    fn piece(
        &self,
        from: &Complex,
        to: &Complex,
        bound: Ball,
        reference: &Complex,
    ) -> Option<Piece> {
        let angle = |s: &Complex| {
            let angle = (self.denominator.at(s) / reference).with_bits(64).arg();
            (angle.radius().to_f64() < 1e-9).then(|| angle.to_f64())
        };
        let turn = (angle(to)? - angle(from)? + PI).rem_euclid(TAU) - PI;
        Some(Piece { from: from.clone(), to: to.clone(), bound, turn })
    }

    /// The imaginary part of the integral of `F(s) exp(s*t)` along a piece.
    fn integrate(&self, piece: &Piece, time: &Ball, accuracy: u32) -> Ball {
        let bits = self.right.bits();
        let half = Ball::one(bits).mul_pow2(-1);
        let (middle, reach) =
            ((&piece.from + &piece.to).scale(&half), (&piece.to - &piece.from).scale(&half));
        let growth = ((&middle.re + reach.abs().mul_i64(DISC)) * time).exp();
        // The error of n Gauss points is at most 64/15 * M * rho^(2-2n) / (rho^2 - 1), with rho^2 = 32.
        let error = (&piece.bound * growth * reach.abs()).mul_i64(5);
        let needed =
            (error.log2_abs() + f64::from(accuracy + 12)).clamp(1.0, 2.0 * f64::from(bits));
        let points = (needed as usize / 5 + 1).next_multiple_of(8);
        let error = error.mul_pow2(-5 * points as i64);
        let rule = gauss::rule(points, bits);
        let terms = rule.iter().map(|(x, weight)| {
            budget::checkpoint();
            let s = &middle + reach.scale(x);
            (self.numerator.at(&s) / self.denominator.at(&s) * s.scale(time).exp() * &reach).im
                * weight
        });
        sum(terms, bits).widen(&error)
    }
}
