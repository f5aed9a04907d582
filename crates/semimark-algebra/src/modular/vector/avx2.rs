//! Eight lanes in two AVX2 registers.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{BLOCK, Lanes, Moduli, ROUNDER};

type Vector = [__m256d; 2];

#[inline]
pub(super) fn load(lanes: &Lanes) -> Vector {
    // SAFETY: both types are eight doubles.
    unsafe { transmute(lanes.0) }
}

#[inline]
pub(super) fn store(vector: Vector) -> Lanes {
    // SAFETY: both types are eight doubles.
    Lanes(unsafe { transmute::<Vector, [f64; 8]>(vector) })
}

#[inline]
#[target_feature(enable = "avx2,fma")]
pub(super) fn plus(a: Vector, b: Vector) -> Vector {
    [_mm256_add_pd(a[0], b[0]), _mm256_add_pd(a[1], b[1])]
}

#[inline]
#[target_feature(enable = "avx2,fma")]
pub(super) fn reduce(moduli: &Moduli, a: Vector) -> Vector {
    let (primes, reciprocals) = (load(&moduli.primes), load(&moduli.reciprocals));
    let rounder = _mm256_set1_pd(ROUNDER);
    let half = |i: usize| {
        let quotient = _mm256_sub_pd(_mm256_fmadd_pd(a[i], reciprocals[i], rounder), rounder);
        _mm256_fnmadd_pd(quotient, primes[i], a[i])
    };
    [half(0), half(1)]
}

#[inline]
#[target_feature(enable = "avx2,fma")]
pub(super) fn times(moduli: &Moduli, a: Vector, b: Vector) -> Vector {
    let high = [_mm256_mul_pd(a[0], b[0]), _mm256_mul_pd(a[1], b[1])];
    let low = [_mm256_fmsub_pd(a[0], b[0], high[0]), _mm256_fmsub_pd(a[1], b[1], high[1])];
    plus(reduce(moduli, high), low)
}

pub(super) struct Block([__m256i; BLOCK / 4]);

impl Block {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn new() -> Block {
        Block([_mm256_setzero_si256(); BLOCK / 4])
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn add_multiple(&mut self, weight: u32, row: &[u32; BLOCK]) {
        // SAFETY: both types are plain integers, of one size in all.
        let row: [__m128i; BLOCK / 4] = unsafe { transmute(*row) };
        let weight = _mm256_set1_epi64x(weight.into());
        for (sum, part) in self.0.iter_mut().zip(row) {
            *sum = _mm256_add_epi64(*sum, _mm256_mul_epu32(weight, _mm256_cvtepu32_epi64(part)));
        }
    }

    #[inline]
    pub fn words(self) -> [u64; BLOCK] {
        // SAFETY: both types are plain integers, of one size in all.
        unsafe { transmute(self.0) }
    }
}
