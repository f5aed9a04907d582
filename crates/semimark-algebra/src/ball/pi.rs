//! The constant pi, by the Chudnovsky series and binary splitting.

use std::sync::OnceLock;

use super::Ball;
use super::magnitude::Magnitude;
use crate::budget;
use crate::number::Int;

/// Each term of the series is smaller than the last by more than this many bits.
const BITS_PER_TERM: u32 = 45;

/// For the terms `from..to`: the products `p` and `q` of the numerators and denominators of the
/// term ratios, and `q` times the sum.
fn split(from: u64, to: u64) -> (Int, Int, Int) {
    if to - from == 1 {
        let k = Int::from(from);
        let p = -Int::from(6 * from - 5) * (2 * from - 1) * (6 * from - 1);
        let t = &p * (&k * 545_140_134_u64 + 13_591_409_u64);
        return (p, k.pow(3) * 10_939_058_860_032_000_u64, t);
    }
    budget::checkpoint();
    let middle = from.midpoint(to);
    let ((p1, q1, t1), (p2, q2, t2)) = (split(from, middle), split(middle, to));
    (&p1 * p2, q1 * &q2, t1 * q2 + p1 * t2)
}

fn compute(bits: u32) -> Ball {
    let (_, q, t) = split(1, u64::from(bits / BITS_PER_TERM) + 3);
    let sum = (Ball::from_int(&t, bits) / Ball::from_int(&q, bits)).add_i64(13_591_409);
    let sum = sum.widened(Magnitude::power_of_two(-i64::from(bits)));
    Ball::from_i64(10_005, bits).sqrt().mul_i64(426_880) / sum
}

impl Ball {
    /// The constant pi.
    pub fn pi(bits: u32) -> Ball {
        // One value for each power of two, so that a result does not depend on earlier calls.
        static LEVELS: [OnceLock<Ball>; 32] = [const { OnceLock::new() }; 32];
        let level = bits.clamp(128, 1 << 30).ilog2() + 1;
        LEVELS[level as usize].get_or_init(|| compute((1 << level) + 16)).with_bits(bits)
    }
}
