//! Newton's method on one isolated root.
//!
//! With `p'/p = 1/(z - root) + S`, where the other roots give `|S| <= (n - 1) / clearance`, the
//! Newton step `N` satisfies `z - root = N / (1 - N*S)`. So the new point is within
//! `|N| * q / (1 - q)` of the root, where `q = |N| * (n - 1) / clearance`, and no further
//! evaluation is needed to certify it.

use super::isolate::{Axis, Isolated};
use super::polynomial::Polynomial;
use crate::ball::Complex;
use crate::ball::dyadic::Dyadic;
use crate::ball::horner::{Point, evaluate};
use crate::ball::magnitude::Magnitude;

/// The root with `bits` bits beyond its loss, or as many as noisy coefficients allow.
pub(super) fn refine(polynomial: &Polynomial, root: &Isolated, bits: u32) -> Isolated {
    let mut root = root.clone();
    let size = root.centre.above().max(root.radius).exponent();
    let goal = size - i64::from(root.working_bits(bits)) + 8;
    let mut guard = 16;
    while root.radius.exponent() > goal {
        // The exponent of the radius that one step can reach.
        let spread = i64::from(polynomial.degree().ilog2()) + 1;
        let squared = (root.radius * root.radius / root.clearance).exponent() + spread;
        let reach = squared.max(goal - 4);
        let before = root.radius;
        step(polynomial, &mut root, size, reach, guard);
        if root.radius > before.shifted(-1) {
            if !polynomial.noise(Magnitude::ONE).0.is_zero() {
                break;
            }
            guard *= 2;
        }
    }
    root
}

/// One step for a root below `2^size`, precise enough for a radius of `2^reach`.
fn step(polynomial: &Polynomial, root: &mut Isolated, size: i64, reach: i64, guard: u32) {
    let real = root.axis == Some(Axis::Real);
    let bits_for = |span: i64| span.clamp(32, 1 << 30) as u32 + guard;
    let (full, gained) = (bits_for(size - reach), bits_for(root.radius.exponent() - reach));
    let noise = polynomial.noise(root.centre.above());
    let enclose = |coefficients, bits, noise: Magnitude| {
        let (value, error) = evaluate(coefficients, &root.centre, bits + root.loss);
        value.enclosure(error + noise, real, gained)
    };
    let newton: Complex = enclose(&polynomial.coefficients, full, noise.0)
        / enclose(&polynomial.derivative, gained, noise.1);
    let length = newton.abs().above();
    let pull = (length / root.clearance).times(polynomial.degree() as f64 - 1.0);
    if pull > Magnitude::power_of_two(-1) {
        return;
    }
    let mut centre =
        root.centre.sub(&Point { re: newton.re.mid.clone(), im: newton.im.mid.clone() });
    if root.axis == Some(Axis::Imaginary) {
        centre.re = Dyadic::ZERO;
    }
    let radius = (length * pull).shifted(1) + newton.disc_radius();
    let radius = radius + centre.truncate(radius.exponent().max(reach - i64::from(guard)) - 4);
    if radius < root.radius {
        let clearance = root.clearance.min(Magnitude::power_of_two(size + 64));
        root.clearance = clearance.sub_below(root.centre.sub(&centre).above());
        (root.centre, root.radius) = (centre, radius);
    }
}
