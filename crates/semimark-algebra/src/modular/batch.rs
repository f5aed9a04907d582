//! Work modulo eight primes at once, and many such batches on the thread pool.

use std::array::from_fn;
use std::ops::Neg;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::vector::{Isa, LANE_BITS, LANES, Lanes, Moduli};
use super::{Field, crt, fields_below};
use crate::{Int, budget};

/// A batch adds at least this many bits to a modulus.
pub(crate) const BATCH_BITS: f64 = (LANES as u32 * LANE_BITS) as f64 - 0.01;

/// Eight prime fields.
pub(crate) struct Batch {
    pub fields: [Field; LANES],
    pub isa: Isa,
    pub moduli: Moduli,
}

impl Lanes {
    pub const ZERO: Lanes = Lanes([0.0; LANES]);

    /// The same integer, smaller than the primes, in every lane.
    pub fn splat(value: u64) -> Lanes {
        Lanes([value as f64; LANES])
    }

    /// How many of these reduced residues are zero.
    pub fn zeros(&self) -> usize {
        self.0.iter().filter(|&&residue| residue == 0.0).count()
    }
}

impl Neg for Lanes {
    type Output = Lanes;

    fn neg(self) -> Lanes {
        Lanes(self.0.map(|residue| -residue))
    }
}

impl Batch {
    pub fn int(&self, value: &Int) -> Lanes {
        match i64::try_from(value) {
            Ok(small) if small.unsigned_abs() < 1 << (LANE_BITS - 1) => {
                Lanes([small as f64; LANES])
            }
            _ => Lanes(self.fields.map(|field| field.int(value) as f64)),
        }
    }

    /// The least non-negative residue in one lane.
    pub fn residue(&self, value: &Lanes, lane: usize) -> u64 {
        let residue = value.0[lane] as i64;
        (residue + if residue < 0 { self.fields[lane].prime() as i64 } else { 0 }) as u64
    }

    pub fn mul(&self, a: &Lanes, b: &Lanes) -> Lanes {
        self.isa.mul(&self.moduli, a, b)
    }

    /// The inverse, unless a lane is zero.
    pub fn inv(&self, value: &Lanes) -> Option<Lanes> {
        let invert = |lane: usize| self.fields[lane].inv(self.residue(value, lane)) as f64;
        (value.zeros() == 0).then(|| Lanes(from_fn(invert)))
    }

    /// Inverts all values with a single inversion, unless one is zero.
    pub fn invert_all(&self, values: &mut [Lanes]) -> Option<()> {
        if let [only] = values {
            *only = self.inv(only)?;
            return Some(());
        }
        // Halving keeps the products independent of one another, so that they overlap.
        let (low, high) = values.split_at_mut(values.len().div_ceil(2));
        let mut products = low.to_vec();
        self.isa.multiply(&self.moduli, &mut products, high);
        self.invert_all(&mut products)?;
        low[..high.len()].swap_with_slice(high);
        low[high.len()..].fill(Lanes::splat(1));
        self.isa.multiply(&self.moduli, low, &products);
        self.isa.multiply(&self.moduli, high, &products);
        Some(())
    }
}

/// The images of a list of integers modulo ever more primes.
pub(crate) struct Images {
    fields: Box<dyn Iterator<Item = Field>>,
    found: Vec<(Batch, Vec<Lanes>)>,
    failures: usize,
}

impl Images {
    pub fn new() -> Images {
        Images { fields: Box::new(fields_below(LANE_BITS)), found: Vec::new(), failures: 0 }
    }

    /// A lower bound on the length of the modulus.
    pub fn bits(&self) -> f64 {
        self.found.len() as f64 * BATCH_BITS
    }

    /// Adds images until the modulus has so many bits. Shorter images than others are unlucky and
    /// are dropped. Gives up when batches keep failing, which is then no accident.
    pub fn extend(
        &mut self,
        bits: f64,
        image: impl Fn(&Batch) -> Option<Vec<Lanes>> + Sync,
    ) -> Option<()> {
        let stage = budget::stage("solving modulo primes");
        let shared = budget::share();
        let total = (bits / BATCH_BITS) as usize + 1;
        while self.found.len() < total {
            let mut batches = Vec::new();
            for _ in self.found.len()..total {
                let fields: Vec<Field> = self.fields.by_ref().take(LANES).collect();
                let fields: [Field; LANES] = fields.try_into().ok()?;
                batches.push(Batch {
                    fields,
                    isa: Isa::best(),
                    moduli: Moduli::new(fields.map(Field::prime)),
                });
            }
            let done = AtomicU64::new(self.found.len() as u64);
            let work = |batch: &Batch| {
                shared.enter(|| {
                    stage.advance(done.fetch_add(1, Ordering::Relaxed), Some(total as u64));
                    image(batch)
                })
            };
            let images: Vec<_> = match &batches[..] {
                [only] => vec![work(only)],
                _ => batches.par_iter().with_max_len(1).map(work).collect(),
            };
            self.failures += usize::from(images.iter().all(Option::is_none));
            if self.failures > 2 {
                return None;
            }
            self.found
                .extend(batches.into_iter().zip(images).filter_map(|(b, image)| Some((b, image?))));
            let length = self.length();
            self.found.retain(|(_, image)| image.len() == length);
        }
        Some(())
    }

    /// The number of integers.
    pub fn length(&self) -> usize {
        self.found.iter().map(|(_, image)| image.len()).max().unwrap_or(0)
    }

    /// The integers of least magnitude with these images.
    pub fn integers(&self) -> Vec<Int> {
        let fields: Vec<Field> = self.found.iter().flat_map(|(batch, _)| batch.fields).collect();
        let found = &self.found;
        crt::combine(&fields, self.length(), |index, prime| {
            let (batch, image) = &found[prime / LANES];
            batch.residue(&image[index], prime % LANES)
        })
    }
}
