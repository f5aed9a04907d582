//! Vector kernels, compiled for AVX-512, for AVX2 and for any processor, and chosen at run time.
//!
//! Most work on [`Lanes`]: residues modulo eight primes at once, held in doubles. The fused
//! multiply-add gives the exact low half of a product, and the scalar twin uses integers instead.
//!
//! A residue is *reduced* if its magnitude is below its prime. Kernels take and give reduced
//! residues. With primes below 2^48, up to 32 of them add up exactly in a double.
//!
//! Each instruction set supplies the same few operations on a `Vector`. `times` takes reduced
//! residues and `reduce` any integers below 2^53; both give less than 0.6 times the prime.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod scalar;
#[cfg(test)]
mod tests;

/// The number of primes worked on at once.
pub(crate) const LANES: usize = 8;
/// The size of those primes.
pub(crate) const LANE_BITS: u32 = 48;
/// The columns that [`Isa::combine_rows`] handles at once.
pub(crate) const BLOCK: usize = 32;

/// One integer for each prime.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f64; LANES]);

/// The primes, and their reciprocals.
pub(crate) struct Moduli {
    words: [i64; LANES],
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    primes: Lanes,
    reciprocals: Lanes,
}

impl Moduli {
    pub fn new(primes: [u64; LANES]) -> Moduli {
        let words = primes.map(|prime| prime as i64);
        let primes = primes.map(|prime| prime as f64);
        Moduli { words, primes: Lanes(primes), reciprocals: Lanes(primes.map(f64::recip)) }
    }
}

/// Adding this to a double below 2^51 rounds it to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// An instruction set that this processor has. Only [`Isa::available`] makes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Isa {
    /// From the scalar twin up to the widest.
    fn available() -> impl Iterator<Item = Isa> {
        #[cfg(target_arch = "x86_64")]
        let wider = {
            let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
            let avx512 = avx2 && is_x86_feature_detected!("avx512f");
            [avx2.then_some(Level::Avx2), avx512.then_some(Level::Avx512)]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let wider: [Option<Level>; 0] = [];
        std::iter::once(Level::Scalar).chain(wider.into_iter().flatten()).map(Isa)
    }

    pub fn best() -> Isa {
        Isa::available().last().unwrap_or(Isa(Level::Scalar))
    }
}

/// Defines methods of [`Isa`], each with one copy of its safe body for every instruction set.
macro_rules! kernels {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)? $body:block)*) => {
        impl Isa {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(self, $($arg: $type),*) $(-> $result)? {
                #[inline(never)]
                fn in_scalar($($arg: $type),*) $(-> $result)? {
                    use scalar::*;
                    $body
                }
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx2,fma")]
                fn in_avx2($($arg: $type),*) $(-> $result)? {
                    use avx2::*;
                    $body
                }
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx512f")]
                fn in_avx512($($arg: $type),*) $(-> $result)? {
                    use avx512::*;
                    $body
                }
                match self.0 {
                    Level::Scalar => in_scalar($($arg),*),
                    // SAFETY: the bodies are safe code, so a call needs only the instructions,
                    // and `Isa::available` names a level only after detecting them.
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx2 => unsafe { in_avx2($($arg),*) },
                    // SAFETY: as above.
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx512 => unsafe { in_avx512($($arg),*) },
                }
            }
        )*}
    };
}

kernels! {
    /// `sum of weights[i] * rows[i * stride + j]` for each `j` in a block, unreduced.
    fn combine_rows(weights: &[u32], rows: &[u32], stride: usize) -> [u64; BLOCK] {
        let mut sums = Block::new();
        for (i, &weight) in weights.iter().enumerate() {
            sums.add_multiple(weight, rows[i * stride..].first_chunk().expect("a whole block"));
        }
        sums.words()
    }

    /// `a * b`.
    fn mul(moduli: &Moduli, a: &Lanes, b: &Lanes) -> Lanes {
        store(times(moduli, load(a), load(b)))
    }

    /// `start + sum of weights[i] * values[places[i]]`.
    fn gather(moduli: &Moduli, start: &Lanes, weights: &[Lanes], places: &[u32], values: &[Lanes]) -> Lanes {
        let mut sum = load(start);
        for (i, (weight, &place)) in weights.iter().zip(places).enumerate() {
            sum = plus(sum, times(moduli, load(weight), load(&values[place as usize])));
            if i % 32 == 31 {
                sum = reduce(moduli, sum);
            }
        }
        store(reduce(moduli, sum))
    }

    /// `sum of a[i] * b[i]`.
    fn dot(moduli: &Moduli, a: &[Lanes], b: &[Lanes]) -> Lanes {
        let mut sum = load(&Lanes::ZERO);
        for (a, b) in a.chunks(32).zip(b.chunks(32)) {
            for (a, b) in a.iter().zip(b) {
                sum = plus(sum, times(moduli, load(a), load(b)));
            }
            sum = reduce(moduli, sum);
        }
        store(sum)
    }

    /// `target[i] *= factor`.
    fn scale(moduli: &Moduli, target: &mut [Lanes], factor: &Lanes) {
        for target in target {
            *target = store(times(moduli, load(target), load(factor)));
        }
    }

    /// `target[i] += factor * source[i]`.
    fn add_multiple(moduli: &Moduli, target: &mut [Lanes], factor: &Lanes, source: &[Lanes]) {
        for (target, source) in target.iter_mut().zip(source) {
            let product = times(moduli, load(factor), load(source));
            *target = store(reduce(moduli, plus(load(target), product)));
        }
    }

    /// `target[i] *= factors[i]`.
    fn multiply(moduli: &Moduli, target: &mut [Lanes], factors: &[Lanes]) {
        for (target, factor) in target.iter_mut().zip(factors) {
            *target = store(times(moduli, load(target), load(factor)));
        }
    }

    /// `target[i] += a[i] * b[i]`.
    fn add_products(moduli: &Moduli, target: &mut [Lanes], a: &[Lanes], b: &[Lanes]) {
        for (target, (a, b)) in target.iter_mut().zip(a.iter().zip(b)) {
            *target = store(reduce(moduli, plus(load(target), times(moduli, load(a), load(b)))));
        }
    }
}
