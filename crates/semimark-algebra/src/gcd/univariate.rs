//! The modular gcd in one variable.
//!
//! Of the gcd and its two cofactors, the one of least degree is rebuilt from monic images by
//! rational reconstruction, and the others follow by division. So the work follows the size of the
//! smallest part: a high power and its derivative are settled by a prime or two.

use crate::modular::crt::Remainders;
use crate::modular::{poly, word_fields};
use crate::poly::dense;
use crate::{Int, integer};

/// The gcd and cofactors of primitive polynomials with positive leading coefficients.
pub(super) fn gcd(a: &[Int], b: &[Int]) -> [Vec<Int>; 3] {
    if a.len() > b.len() {
        let [common, b, a] = gcd(b, a);
        return [common, a, b];
    }
    let mut length = usize::MAX;
    let mut remainders = Remainders::new(0);
    let mut next_attempt = 1;
    for field in word_fields() {
        let (x, y) = (poly::reduce(field, a), poly::reduce(field, b));
        if x.len() < a.len() || y.len() < b.len() {
            continue;
        }
        let mut image = poly::gcd(field, &x, &y);
        // An image of too high a degree comes from an unlucky prime.
        if image.len() > length {
            continue;
        }
        let restart = std::mem::replace(&mut length, image.len()) > image.len();
        let seek_cofactor = 2 * length > a.len() + 1;
        if seek_cofactor {
            image = poly::monic(field, poly::divide(field, x, &image).0);
        }
        if restart {
            (remainders, next_attempt) = (Remainders::new(image.len()), 1);
        }
        remainders.extend(field, &image);
        if remainders.primes < next_attempt {
            continue;
        }
        next_attempt += next_attempt.div_ceil(3);
        // A common divisor with the degree of an image is the greatest.
        let attempt = || {
            let guess =
                dense::primitive(integer::reconstruct(&remainders.values, &remainders.modulus)?.0);
            let other = dense::divide_exact(a, &guess)?;
            let (common, rest) = if seek_cofactor { (other, guess) } else { (guess, other) };
            let rest_of_b = dense::divide_exact(b, &common)?;
            Some([common, rest, rest_of_b])
        };
        if let Some(parts) = attempt() {
            return parts;
        }
    }
    unreachable!("only finitely many primes are unlucky")
}
