//! Inversion of a transform as a whole, and the search for oscillations beyond the window.

use std::f64::consts::TAU;

use semimark_algebra::Rational;
use semimark_algebra::ball::{Ball, Complex};

use super::series::{Estimate, Scale, octave_of};
use super::{Line, Transform};

/// The inverse at a positive time. Unless `persist`, it gives up early, for a better method is at hand.
pub(super) fn invert(
    transform: &Transform,
    time: &Ball,
    growth: f64,
    accuracy: u32,
    persist: bool,
) -> Estimate {
    let scale = Scale { octave: octave_of(time), growth, accuracy };
    let terms = |line: &Line, time: &Ball| -> Vec<Complex> {
        (transform.sample)(line)
            .iter()
            .enumerate()
            .map(|(index, sample)| {
                let s = line.point(index).with_bits(line.bits + 32);
                let delayed = |delays: &[Rational], values: &[Complex]| {
                    delays.iter().zip(values).fold(
                        Complex::from(Ball::zero(64)),
                        |sum, (delay, value)| {
                            sum + value * s.scale(&-Ball::from_rational(delay, s.bits())).exp()
                        },
                    )
                };
                delayed(&transform.numerator_delays, &sample.numerator) * s.scale(time).exp()
                    / delayed(&transform.denominator_delays, &sample.denominator)
            })
            .collect()
    };
    let at = |halvings: i64, least, most| {
        let earlier = time.mul_pow2(-halvings);
        Scale { octave: scale.octave - halvings, ..scale }.sum(
            &|line| terms(line, &earlier),
            least,
            most,
        )
    };
    let delays = transform.numerator_delays.len() + transform.denominator_delays.len();
    let affordable = scale.most_doublings(transform.reach, 20 * delays);
    let most = if persist { affordable } else { affordable.min(3) };
    let mut estimate = at(0, 0, most);

    // A regular cycle rings at a frequency that the window may not reach, and then the sum looks
    // settled. Ringing only dies away, so each higher octave is examined at an earlier time, where
    // it is cheap, and followed to later times for as long as it is there.
    let highest = transform.shortest_period.map_or(0.0, |period| TAU / period);
    let mut band = estimate.doublings + 1;
    while scale.bandwidth(0) * f64::from(band).exp2() < highest {
        let mut doublings = 0;
        let ringing = loop {
            let found = at((band - doublings).into(), doublings, doublings);
            if found.converged || doublings == band.min(most) {
                break found;
            }
            doublings += 1;
        };
        if !ringing.converged && band <= most {
            estimate = at(0, band, most);
            band = estimate.doublings;
        } else if !ringing.converged {
            estimate.value = estimate.value.widen(&ringing.value.radius());
            estimate.converged = false;
            if !persist {
                estimate.value = Ball::unbounded(accuracy);
                break;
            }
        }
        band += 1;
    }
    estimate
}
