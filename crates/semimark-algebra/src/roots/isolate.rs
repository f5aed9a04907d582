//! Isolation of all roots at once.
//!
//! With Weierstrass corrections `w_i` at `n` distinct nodes, the discs of radius `n * |w_i|` around
//! the nodes hold all roots, and a disc that meets no other holds exactly one (Gershgorin's
//! theorem; Carstensen, 1991).

use super::polynomial::Polynomial;
use super::secular::{self, Differences};
use super::start::first_approximations;
use super::wide::Wide;
use crate::ball::dyadic::Dyadic;
use crate::ball::horner::{Point, evaluate};
use crate::ball::magnitude::Magnitude;
use crate::budget::{self, Size};

/// A value is wanted to this many bits.
const VALUE_BITS: i64 = 52;
/// A disc is isolated when it is smaller than the gap to the next node by so many bits, and by the
/// degree: room enough for Newton's method to converge at once.
const MARGIN_BITS: i64 = 8;
/// A node whose disc is this much smaller still is left alone.
const RESTING_BITS: i64 = 12;
/// With noisy coefficients, the search ends after so many rounds in which no node could improve.
const MAX_IDLE_ROUNDS: u32 = 2;

/// A line of symmetry that a root is known to lie on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Axis {
    Real,
    Imaginary,
}

/// A disc that holds one root.
#[derive(Clone, Debug)]
pub(super) struct Isolated {
    pub centre: Point,
    pub radius: Magnitude,
    /// No other root is this near the centre.
    pub clearance: Magnitude,
    pub axis: Option<Axis>,
    /// The bits that cancel when the derivative is evaluated here.
    pub loss: u32,
}

impl Isolated {
    /// The precision that leaves `bits` bits after the cancellation.
    pub fn working_bits(&self, bits: u32) -> u32 {
        bits.saturating_add(self.loss + 16)
    }
}

#[derive(Clone)]
struct Node {
    point: Point,
    /// The polynomial's value and a bound on its error, if the point has not moved since.
    value: Option<(Wide, Magnitude)>,
    bits: u32,
}

/// What one round finds out about a node.
struct Survey {
    node: Node,
    weight: Wide,
    radius: Magnitude,
    /// The distance to the nearest other node, or to zero for an exact polynomial.
    gap: Magnitude,
    /// About the size of the derivative.
    slope: Magnitude,
    /// The value is below the noise of the coefficients.
    drowned: bool,
}

/// The real roots and those above the axis, by falling real part; none if noise hides them.
pub(super) fn isolate(polynomial: &Polynomial) -> Option<Vec<Isolated>> {
    let degree = polynomial.degree();
    if degree == 0 {
        return Some(Vec::new());
    }
    let stage = budget::stage("isolating roots");
    let margin = MARGIN_BITS + i64::from(degree.ilog2());
    let fresh = |point| Node { point, value: None, bits: 64 };
    let mut nodes: Vec<Node> = first_approximations(polynomial).into_iter().map(fresh).collect();
    let mut idle_rounds = 0;
    loop {
        let differences = Differences::new(&nodes.iter().map(|n| &n.point).collect::<Vec<_>>());
        let surveys =
            super::map(&nodes, |i, node| survey(polynomial, node, i, &differences.row(i)));
        let within = |s: &Survey, bits: i64| s.radius < s.gap.shifted(-bits);
        let isolated = surveys.iter().filter(|s| within(s, margin)).count();
        stage.advance(isolated as u64, Some(degree as u64));
        if isolated == degree {
            return Some(classify(polynomial, surveys));
        }
        idle_rounds += u32::from(surveys.iter().all(|s| s.drowned || within(s, margin)));
        if idle_rounds > MAX_IDLE_ROUNDS {
            return None;
        }
        let weights: Vec<Wide> = surveys.iter().map(|s| s.weight).collect();
        let restless = |&i: &usize| !within(&surveys[i], margin + RESTING_BITS);
        let moving: Vec<usize> = (0..degree).filter(restless).collect();
        let offsets = secular::solve(&differences, &weights, &moving);
        nodes = surveys.into_iter().map(|s| s.node).collect();
        for i in moving {
            advance(&mut nodes[i], offsets[i], i);
        }
    }
}

/// Moves a node by its offset. One without any is nudged: it coincides with another node, or sits
/// where the iteration is singular.
fn advance(node: &mut Node, offset: Wide, index: usize) {
    let offset = if offset.is_zero() {
        let (sin, cos) = (index as f64 + 1.0).sin_cos();
        let parts = [&node.point.re, &node.point.im];
        let last_place =
            parts.iter().filter(|part| !part.is_zero()).map(|part| part.exponent).min();
        let depth = node.point.above().exponent() - VALUE_BITS;
        Wide::new(cos, sin, last_place.map_or(0, |place| place.min(depth)))
    } else {
        offset
    };
    node.point = node.point.sub(&(-offset).to_point());
    node.point.truncate(offset.size().exponent() - VALUE_BITS - 4);
    node.value = None;
}

fn survey(polynomial: &Polynomial, node: &Node, index: usize, row: &[Wide]) -> Survey {
    let degree = polynomial.degree();
    let modulus = node.point.above();
    let noise = polynomial.noise(modulus).0;
    let leading =
        Point { re: Dyadic::new(polynomial.coefficients[degree].clone(), 0), im: Dyadic::ZERO };
    let others = || row.iter().enumerate().filter(|&(j, _)| j != index).map(|(_, &d)| d);
    let product = others().fold(Wide::ONE, |product, difference| product * difference);
    let own_scale = if noise.is_zero() { modulus } else { Magnitude::INFINITE };
    let gap = others().map(Wide::size).fold(own_scale, Magnitude::min);
    // Halving covers the rounding of the differences and of their product many times over.
    let slope = product.size().mul_below(polynomial.leading_below()).shifted(-1);
    let mut node = node.clone();
    if slope.is_zero() {
        let radius = Magnitude::INFINITE;
        return Survey { node, weight: Wide::ZERO, radius, gap, slope, drowned: false };
    }
    // An error below this cannot matter, which ends the search at a node that is exactly a root.
    let harmless = (slope * gap.min(modulus)).shifted(-2 * VALUE_BITS).max(noise.shifted(-8));
    let (value, error) = loop {
        if let Some((value, error)) = node.value {
            let allowed = value.size().shifted(-VALUE_BITS).max(harmless);
            if error <= allowed {
                break (value, error);
            }
            let missing = (error.exponent() - allowed.exponent()).min(i64::from(node.bits));
            node.bits += missing as u32 + 48;
            budget::require(Size::Precision, u64::from(node.bits) * 3 / 10);
        }
        let (value, error) = evaluate(&polynomial.coefficients, &node.point, node.bits);
        node.value = Some((Wide::from_point(&value), error));
    };
    let radius = ((value.size() + error + noise) / slope).times(degree as f64);
    let weight = value * (product * Wide::from_point(&leading)).recip();
    Survey { node, weight, radius, gap, slope, drowned: value.size() < noise }
}

/// Keeps one root of each conjugate pair. A disc that meets a line of symmetry has its mirror
/// image within the clearance, so its root is its own image and lies on the line.
fn classify(polynomial: &Polynomial, surveys: Vec<Survey>) -> Vec<Isolated> {
    let even = polynomial.is_even();
    let mut roots = Vec::new();
    for Survey { node: Node { point: mut centre, .. }, radius, gap, slope, .. } in surveys {
        let mut axis = None;
        if centre.im.below() <= radius {
            (axis, centre.im) = (Some(Axis::Real), Dyadic::ZERO);
        } else if centre.im.is_negative() {
            continue;
        } else if even && centre.re.below() <= radius {
            (axis, centre.re) = (Some(Axis::Imaginary), Dyadic::ZERO);
        }
        let modulus = centre.above() + radius;
        let cancelled = polynomial.scale(modulus).exponent() - (slope * modulus).exponent();
        let loss = cancelled.clamp(0, 1 << 30) as u32 + polynomial.degree().ilog2();
        roots.push(Isolated { centre, radius, clearance: gap.shifted(-1), axis, loss });
    }
    roots.sort_by(|a, b| {
        let difference = b.centre.sub(&a.centre);
        let sign = |part: Dyadic| part.mantissa.cmp(&crate::number::Int::ZERO);
        sign(difference.re).then(sign(difference.im))
    });
    roots
}
