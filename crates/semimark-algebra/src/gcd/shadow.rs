//! Images of a polynomial along each of its variables, which bound the degrees of common factors.
//!
//! All polynomials are evaluated at one fixed point modulo one prime, so an image is computed once
//! and serves every later question. A factor of a polynomial whose image keeps its degree keeps
//! its own degree too; hence the bounds are proofs, and an unlucky point only weakens them.

use crate::modular::{Field, poly};
use crate::{Poly, budget};

const FIELD: Field = Field::new(0x2545_f491_4f6c_dd3b);

/// For each variable `x`, the polynomial in `z` at the fixed point with `x` scaled by `z`.
pub(crate) struct Shadow(Box<[Vec<u64>]>);

impl Shadow {
    fn new(source: &Poly) -> Shadow {
        if source.vars().len() == 1 {
            let powers =
                FIELD.powers(FIELD.word(source.vars()[0].digest()), source.degrees()[0] as usize);
            let image = source
                .dense()
                .iter()
                .zip(powers)
                .map(|(c, x)| FIELD.mul(FIELD.int(c), x))
                .collect();
            return Shadow(Box::new([poly::trimmed(image)]));
        }
        let degrees = source.vars().iter().zip(source.degrees());
        let tables: Vec<Vec<u64>> =
            degrees.map(|(var, &d)| FIELD.powers(FIELD.word(var.digest()), d as usize)).collect();
        let mut images: Vec<Vec<u64>> = tables.iter().map(|table| vec![0; table.len()]).collect();
        let mut total = 0;
        // Neighbouring terms begin alike, so the values of the last term's prefixes are kept.
        let mut prefixes: Vec<((usize, u32), u64)> = Vec::new();
        for (coefficient, powers) in source.indexed_terms() {
            let (mut value, mut length) = (1, 0);
            for power @ (var, exponent) in powers {
                if prefixes.get(length).is_none_or(|(known, _)| *known != power) {
                    prefixes.truncate(length);
                    prefixes.push((power, FIELD.mul(value, tables[var][exponent as usize])));
                }
                (value, length) = (prefixes[length].1, length + 1);
            }
            value = FIELD.mul(value, FIELD.int(coefficient));
            total = FIELD.add(total, value);
            for &((var, exponent), _) in &prefixes[..length] {
                let sum = &mut images[var][exponent as usize];
                *sum = FIELD.add(*sum, value);
            }
        }
        for image in &mut images {
            image[0] = image.iter().fold(total, |rest, &value| FIELD.sub(rest, value));
        }
        budget::checkpoint();
        Shadow(images.into_iter().map(poly::trimmed).collect())
    }
}

impl Poly {
    /// The image along the variable at `place`, and whether it has kept its degree.
    fn image(&self, place: usize) -> (&[u64], bool) {
        let Some(memo) = self.memo() else { return (&[], false) };
        let image = &memo.shadow.get_or_init(|| Shadow::new(self)).0[place];
        (image, image.len() > self.degrees()[place] as usize)
    }

    /// An upper bound on the degree of the gcd with `other` in the variable at `place`.
    pub(crate) fn common_degree_bound(&self, place: usize, other: &Poly) -> u32 {
        let Some(other_place) = other.place_of(&self.vars()[place]) else { return 0 };
        let ((a, a_kept), (b, b_kept)) = (self.image(place), other.image(other_place));
        let trivial = self.degrees()[place].min(other.degrees()[other_place]);
        if !a_kept && !b_kept {
            return trivial;
        }
        trivial.min(poly::gcd_up_to_unit(FIELD, a.to_vec(), b.to_vec()).len() as u32 - 1)
    }

    /// True only if no repeated factor involves the variable at `place`.
    pub(crate) fn is_surely_square_free_in(&self, place: usize) -> bool {
        self.degrees()[place] == 1 || {
            let (image, kept) = self.image(place);
            kept && poly::is_square_free(FIELD, image)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Int, Var};

    #[test]
    fn the_modulus_is_prime() {
        assert!(crate::modular::is_prime(FIELD.prime()));
    }

    #[test]
    fn a_factor_that_vanishes_from_the_images_is_still_found() {
        let x = Poly::var(&Var::new(0, "x"));
        let hidden = x.scale(&FIELD.prime().into()) + Poly::one();
        let (a, b) = (&hidden * (&x + Poly::one()), &hidden * (&x + Poly::constant(Int::from(2))));
        assert_eq!(a.gcd(&b).0, hidden);
        assert_eq!(hidden.pow(2).square_free().1, [(hidden, 2)]);
    }
}
