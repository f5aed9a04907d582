//! Vector kernels, compiled for AVX-512, for AVX2 and for any processor, and chosen at run time.
//!
//! Most work on [`Lanes`]: residues modulo eight primes at once, held in doubles. The fused
//! multiply-add gives the exact low half of a product, and the scalar twin uses integers instead.
//!
//! A residue is *reduced* if its magnitude is below its prime. Kernels take and give reduced
//! residues. With primes below 2^48, up to 32 of them add up exactly in a double.
#![allow(unsafe_code)]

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
    primes: Lanes,
    reciprocals: Lanes,
}

impl Moduli {
    pub fn new(primes: [u64; LANES]) -> Moduli {
        let primes = primes.map(|prime| prime as f64);
        Moduli { primes: Lanes(primes), reciprocals: Lanes(primes.map(f64::recip)) }
    }

    /// A product of magnitude below 0.6 times the prime, for factors below twice the prime.
    #[inline(always)]
    fn times<const FUSED: bool>(&self, a: &Lanes, b: &Lanes) -> Lanes {
        let mut product = Lanes::default();
        for lane in 0..LANES {
            let (a, b) = (a.0[lane], b.0[lane]);
            product.0[lane] = if FUSED {
                let high = a * b;
                self.remainder::<FUSED>(high, lane) + a.mul_add(b, -high)
            } else {
                let exact = i128::from(a as i64) * i128::from(b as i64);
                let quotient = nearest(a * b * self.reciprocals.0[lane] + ROUNDER) as i64;
                (exact - i128::from(quotient) * i128::from(self.primes.0[lane] as i64)) as i64
                    as f64
            };
        }
        product
    }

    /// Takes off the nearest multiple of a prime. Without `FUSED`, the value must be below 2^53.
    #[inline(always)]
    fn remainder<const FUSED: bool>(&self, value: f64, lane: usize) -> f64 {
        let (prime, reciprocal) = (self.primes.0[lane], self.reciprocals.0[lane]);
        if FUSED {
            (-nearest(value.mul_add(reciprocal, ROUNDER))).mul_add(prime, value)
        } else {
            value - nearest(value * reciprocal + ROUNDER) * prime
        }
    }

    #[inline(always)]
    fn reduce<const FUSED: bool>(&self, mut value: Lanes) -> Lanes {
        for lane in 0..LANES {
            value.0[lane] = self.remainder::<FUSED>(value.0[lane], lane);
        }
        value
    }
}

/// Adding this to a double below 2^51 rounds it to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

#[inline(always)]
fn nearest(shifted: f64) -> f64 {
    shifted - ROUNDER
}

#[inline(always)]
fn plus(mut a: Lanes, b: Lanes) -> Lanes {
    for lane in 0..LANES {
        a.0[lane] += b.0[lane];
    }
    a
}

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
    ($($(#[$doc:meta])* fn $name:ident<$fused:ident>($($arg:ident: $type:ty),*) -> $result:ty $body:block)*) => {
        impl Isa {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(self, $($arg: $type),*) -> $result {
                #[inline(always)]
                fn body<const $fused: bool>($($arg: $type),*) -> $result $body
                #[inline(never)]
                fn scalar($($arg: $type),*) -> $result {
                    body::<false>($($arg),*)
                }
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx2,fma")]
                fn avx2($($arg: $type),*) -> $result {
                    body::<true>($($arg),*)
                }
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx512f")]
                fn avx512($($arg: $type),*) -> $result {
                    body::<true>($($arg),*)
                }
                match self.0 {
                    Level::Scalar => scalar($($arg),*),
                    // SAFETY: the bodies are safe code, so a call needs only the instructions,
                    // and `Isa::available` names a level only after detecting them.
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx2 => unsafe { avx2($($arg),*) },
                    // SAFETY: as above.
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx512 => unsafe { avx512($($arg),*) },
                }
            }
        )*}
    };
}

kernels! {
    /// `sum of weights[i] * rows[i * stride + j]` for each `j` in a block, unreduced.
    fn combine_rows<FUSED>(weights: &[u32], rows: &[u32], stride: usize) -> [u64; BLOCK] {
        let mut sums = [0u64; BLOCK];
        for (i, &weight) in weights.iter().enumerate() {
            let row = &rows[i * stride..][..BLOCK];
            for j in 0..BLOCK {
                sums[j] = sums[j].wrapping_add(u64::from(weight) * u64::from(row[j]));
            }
        }
        sums
    }

    /// `a * b`.
    fn mul<FUSED>(moduli: &Moduli, a: &Lanes, b: &Lanes) -> Lanes {
        moduli.times::<FUSED>(a, b)
    }

    /// `start + sum of weights[i] * values[places[i]]`.
    fn gather<FUSED>(moduli: &Moduli, start: &Lanes, weights: &[Lanes], places: &[u32], values: &[Lanes]) -> Lanes {
        let mut sum = *start;
        for (weights, places) in weights.chunks(32).zip(places.chunks(32)) {
            for (weight, &place) in weights.iter().zip(places) {
                sum = plus(sum, moduli.times::<FUSED>(weight, &values[place as usize]));
            }
            sum = moduli.reduce::<FUSED>(sum);
        }
        sum
    }

    /// `sum of a[i] * b[i]`.
    fn dot<FUSED>(moduli: &Moduli, a: &[Lanes], b: &[Lanes]) -> Lanes {
        let mut sum = Lanes::default();
        for (a, b) in a.chunks(32).zip(b.chunks(32)) {
            for (a, b) in a.iter().zip(b) {
                sum = plus(sum, moduli.times::<FUSED>(a, b));
            }
            sum = moduli.reduce::<FUSED>(sum);
        }
        sum
    }

    /// `target[i] *= factor`.
    fn scale<FUSED>(moduli: &Moduli, target: &mut [Lanes], factor: &Lanes) -> () {
        for target in target {
            *target = moduli.times::<FUSED>(target, factor);
        }
    }

    /// `target[i] += factor * source[i]`.
    fn add_multiple<FUSED>(moduli: &Moduli, target: &mut [Lanes], factor: &Lanes, source: &[Lanes]) -> () {
        for (target, source) in target.iter_mut().zip(source) {
            *target = moduli.reduce::<FUSED>(plus(*target, moduli.times::<FUSED>(factor, source)));
        }
    }

    /// `target[i] *= factors[i]`.
    fn multiply<FUSED>(moduli: &Moduli, target: &mut [Lanes], factors: &[Lanes]) -> () {
        for (target, factor) in target.iter_mut().zip(factors) {
            *target = moduli.times::<FUSED>(target, factor);
        }
    }

    /// `target[i] += a[i] * b[i]`.
    fn add_products<FUSED>(moduli: &Moduli, target: &mut [Lanes], a: &[Lanes], b: &[Lanes]) -> () {
        for (target, (a, b)) in target.iter_mut().zip(a.iter().zip(b)) {
            *target = moduli.reduce::<FUSED>(plus(*target, moduli.times::<FUSED>(a, b)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modular::{Field, Points, fields_below};

    #[test]
    fn every_instruction_set_agrees_with_plain_residues() {
        let fields: Vec<Field> = fields_below(LANE_BITS).take(LANES).collect();
        let moduli = Moduli::new(std::array::from_fn(|lane| fields[lane].prime()));
        let mut points = Points::default();
        // The first residues are as large as reduced ones can be.
        let mut draw = |i: usize| {
            Lanes(std::array::from_fn(|lane| {
                let prime = fields[lane].prime();
                let magnitude = if i < 70 { prime - 1 - i as u64 } else { points.below(prime) };
                magnitude as f64 * if i % 3 == 2 { -1.0 } else { 1.0 }
            }))
        };
        let (a, b): (Vec<Lanes>, Vec<Lanes>) = (0..500).map(|i| (draw(i), draw(i))).unzip();
        let places: Vec<u32> = (0..500).collect();
        for (isa, (lane, field)) in
            Isa::available().flat_map(|isa| fields.iter().enumerate().map(move |f| (isa, f)))
        {
            let plain = |x: &Lanes| {
                assert!(x.0[lane].abs() < field.prime() as f64);
                (x.0[lane] as i64).rem_euclid(field.prime() as i64) as u64
            };
            let dot = field.dot(a.iter().map(plain).zip(b.iter().map(plain)));
            assert_eq!(plain(&isa.dot(&moduli, &a, &b)), dot);
            assert_eq!(
                plain(&isa.gather(&moduli, &a[0], &a, &places, &b)),
                field.add(dot, plain(&a[0]))
            );
            let mut results = [(); 4].map(|()| a.clone());
            isa.scale(&moduli, &mut results[0], &b[99]);
            isa.add_multiple(&moduli, &mut results[1], &b[99], &b);
            isa.multiply(&moduli, &mut results[2], &b);
            isa.add_products(&moduli, &mut results[3], &a, &b);
            for i in 0..a.len() {
                let (x, y, c) = (plain(&a[i]), plain(&b[i]), plain(&b[99]));
                let xy = field.mul(x, y);
                let expected =
                    [field.mul(x, c), field.add(x, field.mul(c, y)), xy, field.add(x, xy)];
                assert_eq!(results.each_ref().map(|result| plain(&result[i])), expected);
                assert_eq!(plain(&isa.mul(&moduli, &a[i], &b[i])), xy);
            }
        }
    }

    #[test]
    fn rows_combine_alike_in_every_instruction_set() {
        let rows: Vec<u32> = (0..400).map(|i| (1 << 22) - i * i).collect();
        let column =
            |j: usize| (0..50).map(|i| u64::from(rows[i]) * u64::from(rows[7 * i + j])).sum();
        for isa in Isa::available() {
            assert_eq!(isa.combine_rows(&rows[..50], &rows, 7), std::array::from_fn(column));
        }
    }
}
