//! The double exponential rule (Takahasi and Mori, 1974), for singular and infinite ends.

use semimark_algebra::ball::Ball;
use semimark_algebra::budget;

use super::super::{at_most, sum};
use super::Node;

/// The parameter runs this far at most: to within `exp(-1.7e6)` of an end.
const MAX_REACH: i64 = 14;

/// Nodes for a finite range, and the estimated error.
pub(super) fn between(
    function: &dyn Fn(&Ball) -> Ball,
    from: &Ball,
    to: &Ball,
    tolerance: &Ball,
    bits: u32,
) -> (Vec<Node>, Ball) {
    let width = to - from;
    let place = |below: Ball, above: Ball, upper: bool| {
        let (end, offset) = if upper { (to, -(&width * above)) } else { (from, &width * below) };
        // Near an end other than zero, the point takes more bits to stay off it.
        let depth = (end.log2_abs() - offset.log2_abs()).max(0.0);
        let x = end.centre().with_bits(bits + depth.min(8.0 * f64::from(bits)) as u32) + offset;
        Node { mass: function(&x) * &width, x }
    };
    refine(&place, tolerance, bits)
}

/// Nodes for the range from a positive point on, by the substitution `x = from / u`.
pub(super) fn beyond(
    function: &dyn Fn(&Ball) -> Ball,
    from: &Ball,
    tolerance: &Ball,
    bits: u32,
) -> (Vec<Node>, Ball) {
    let place = |u: Ball, _: Ball, _: bool| {
        let x = from / &u;
        Node { mass: function(&x) * &x / u, x }
    };
    refine(&place, tolerance, bits)
}

/// Halves the step until two sums agree. `place` maps a point of (0, 1), given by its distances
/// from both ends and by whether the upper is nearer, to a node of unit weight.
fn refine(
    place: &dyn Fn(Ball, Ball, bool) -> Node,
    tolerance: &Ball,
    bits: u32,
) -> (Vec<Node>, Ball) {
    let node = |index: i64, level: u32| {
        budget::checkpoint();
        let growth = Ball::from_i64(index, bits + 24).mul_pow2(-i64::from(level)).exp();
        let odds = (&growth - growth.recip()).mul_i64(3).mul_pow2(-1).exp();
        let above = odds.add_i64(1).recip();
        let below = &above * odds;
        let slope = (&growth + growth.recip()).mul_i64(3).mul_pow2(-1) * &above * &below;
        let Node { x, mass } = place(below.with_bits(bits), above.with_bits(bits), index > 0);
        Node { x, mass: (mass * slope).with_bits(bits) }
    };
    let mut nodes = vec![node(0, 0)];
    let mut reach = [0, 0];
    let mut truncation = Ball::zero(bits);
    for (side, sign) in reach.iter_mut().zip([-1, 1]) {
        loop {
            *side += sign;
            let last = node(*side, 0);
            if side.abs() >= 3 && at_most(&last.mass, &tolerance.mul_pow2(-4)) {
                truncation = truncation + last.mass.abs_upper();
                break;
            }
            if side.abs() == MAX_REACH || !last.mass.is_finite() {
                return (Vec::new(), Ball::unbounded(bits));
            }
            nodes.push(last);
        }
    }
    let total = |nodes: &[Node]| sum(nodes.iter().map(|node| node.mass.clone()), bits);
    let mut level = 0;
    let error = loop {
        let coarse = total(&nodes).mul_pow2(-i64::from(level));
        level += 1;
        let fresh = ((reach[0] << level) + 1..reach[1] << level).step_by(2);
        nodes.extend(fresh.map(|index| node(index, level)));
        let difference = total(&nodes).mul_pow2(-i64::from(level)) - coarse;
        let agreed = at_most(&difference.centre(), &(tolerance + difference.radius()));
        if agreed || level + 1 >= bits.ilog2() || !difference.is_finite() {
            // Sums that have not settled may be further from their limit than from each other.
            break difference.abs_upper().mul_pow2(if agreed { 0 } else { 4 }) + truncation;
        }
    };
    nodes.iter_mut().for_each(|node| node.mass = node.mass.mul_pow2(-i64::from(level)));
    (nodes, error)
}
