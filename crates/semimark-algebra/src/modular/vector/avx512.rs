//! Eight lanes in one AVX-512 register.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{BLOCK, Lanes, Moduli, ROUNDER};

#[inline]
pub(super) fn load(lanes: &Lanes) -> __m512d {
    // SAFETY: both types are eight doubles.
    unsafe { transmute(lanes.0) }
}

#[inline]
pub(super) fn store(vector: __m512d) -> Lanes {
    // SAFETY: both types are eight doubles.
    Lanes(unsafe { transmute::<__m512d, [f64; 8]>(vector) })
}

#[inline]
#[target_feature(enable = "avx512f")]
pub(super) fn plus(a: __m512d, b: __m512d) -> __m512d {
    _mm512_add_pd(a, b)
}

#[inline]
#[target_feature(enable = "avx512f")]
pub(super) fn reduce(moduli: &Moduli, a: __m512d) -> __m512d {
    let rounder = _mm512_set1_pd(ROUNDER);
    let quotient = _mm512_sub_pd(_mm512_fmadd_pd(a, load(&moduli.reciprocals), rounder), rounder);
    _mm512_fnmadd_pd(quotient, load(&moduli.primes), a)
}

#[inline]
#[target_feature(enable = "avx512f")]
pub(super) fn times(moduli: &Moduli, a: __m512d, b: __m512d) -> __m512d {
    let high = _mm512_mul_pd(a, b);
    plus(reduce(moduli, high), _mm512_fmsub_pd(a, b, high))
}

pub(super) struct Block([__m512i; BLOCK / 8]);

impl Block {
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub fn new() -> Block {
        Block([_mm512_setzero_si512(); BLOCK / 8])
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    pub fn add_multiple(&mut self, weight: u32, row: &[u32; BLOCK]) {
        // SAFETY: both types are plain integers, of one size in all.
        let row: [__m256i; BLOCK / 8] = unsafe { transmute(*row) };
        let weight = _mm512_set1_epi64(weight.into());
        for (sum, part) in self.0.iter_mut().zip(row) {
            *sum = _mm512_add_epi64(*sum, _mm512_mul_epu32(weight, _mm512_cvtepu32_epi64(part)));
        }
    }

    #[inline]
    pub fn words(self) -> [u64; BLOCK] {
        // SAFETY: both types are plain integers, of one size in all.
        unsafe { transmute(self.0) }
    }
}
