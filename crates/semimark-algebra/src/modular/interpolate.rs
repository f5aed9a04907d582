//! Zippel's sparse interpolation of a polynomial that can only be probed.
//!
//! A probe gives, for a prime and values of all variables but the main one, the coefficients in
//! the main variable. The result is right with high probability; callers verify it by division.

use super::crt::Remainders;
use super::{Field, Points, poly, word_fields};
use crate::{Poly, Var, budget};

/// The image at a point, or nothing where the point is unlucky.
pub(crate) trait Probe: Fn(&[u64]) -> Option<Vec<u64>> {}

impl<F: Fn(&[u64]) -> Option<Vec<u64>>> Probe for F {}

/// The monomials found so far, for each power of the main variable.
type Skeleton = Vec<Vec<Vec<(usize, u32)>>>;

/// Rebuilds a polynomial in `main` and `others`, with degrees in `others` of at most `bounds`.
/// Gives up at the first unlucky prime or point; `attempt` selects other primes.
pub(crate) fn interpolate<P: Probe>(
    (main, others): (&Var, &[Var]),
    bounds: &[u32],
    (attempt, points): (usize, &mut Points),
    probe_in: impl Fn(Field) -> Option<P>,
) -> Option<Poly> {
    let mut fields = word_fields().skip(attempt);
    let field = fields.next()?;
    let (skeleton, residues) = discover(field, bounds, points, &probe_in(field)?)?;
    let mut remainders = Remainders::new(residues.len());
    remainders.extend(field, &residues);
    for field in fields {
        let ratios = points.draw(field, others.len());
        let system = Vandermonde::new(field, &skeleton, &ratios)?;
        if !remainders.extend(field, &system.solve(&ratios, &[], &probe_in(field)?)?) {
            break;
        }
    }
    let main_place = others.partition_point(|var| var < main);
    let mut vars = others.to_vec();
    vars.insert(main_place, main.clone());
    let monomials = skeleton.iter().zip(0..).flat_map(|(monomials, main_power)| {
        monomials.iter().map(move |monomial| {
            let powers = monomial.iter().map(|&(var, e)| (var + usize::from(var >= main_place), e));
            powers.chain([(main_place, main_power)]).collect()
        })
    });
    Some(Poly::from_indexed_terms(&vars, remainders.values.into_iter().zip(monomials).collect()))
}

/// Finds the monomials and their residues, freeing one variable after another.
fn discover(
    field: Field,
    bounds: &[u32],
    points: &mut Points,
    probe: &impl Probe,
) -> Option<(Skeleton, Vec<u64>)> {
    let anchor = points.draw(field, bounds.len());
    let mut residues = probe(&anchor)?;
    let mut skeleton: Skeleton =
        residues.iter().map(|&r| vec![vec![]; usize::from(r != 0)]).collect();
    residues.retain(|&residue| residue != 0);
    for (var, &bound) in bounds.iter().enumerate().filter(|(_, bound)| **bound > 0) {
        let ratios = points.draw(field, var);
        let system = Vandermonde::new(field, &skeleton, &ratios)?;
        // Newton's interpolation in the freed variable, until a new point changes nothing.
        let mut curves: Vec<Vec<u64>> = residues.iter().map(|&residue| vec![residue]).collect();
        let mut vanishing = vec![field.neg(anchor[var]), 1];
        let mut fixed = anchor[var..].to_vec();
        for _ in 0..bound {
            fixed[0] = points.below(field.prime());
            let weight = field.inv(poly::evaluate(field, &vanishing, fixed[0]));
            let mut changed = false;
            for (curve, value) in curves.iter_mut().zip(system.solve(&ratios, &fixed, probe)?) {
                let error = field.sub(value, poly::evaluate(field, curve, fixed[0]));
                curve.push(0);
                field.add_multiple(curve, field.mul(error, weight), &vanishing);
                changed |= error != 0;
            }
            if !changed {
                break;
            }
            vanishing = poly::multiply(field, &vanishing, &[field.neg(fixed[0]), 1]);
        }
        residues.clear();
        let mut curves = curves.into_iter();
        for monomials in &mut skeleton {
            for (monomial, curve) in std::mem::take(monomials).into_iter().zip(&mut curves) {
                for (residue, exponent) in curve.into_iter().zip(0..).filter(|(r, _)| *r != 0) {
                    let power = (exponent > 0).then_some((var, exponent));
                    monomials.push(monomial.iter().copied().chain(power).collect());
                    residues.push(residue);
                }
            }
        }
    }
    Some((skeleton, residues))
}

/// The transposed Vandermonde systems that probes along a geometric sequence give.
struct Vandermonde {
    field: Field,
    blocks: Vec<Block>,
}

struct Block {
    nodes: Vec<u64>,
    /// The product of `z - node`.
    master: Vec<u64>,
    /// The inverse of `node * master'(node)`.
    weights: Vec<u64>,
}

impl Vandermonde {
    fn new(field: Field, skeleton: &Skeleton, ratios: &[u64]) -> Option<Vandermonde> {
        let node = |monomial: &Vec<(usize, u32)>| {
            monomial.iter().fold(1, |v, &(var, e)| field.mul(v, field.pow(ratios[var], e.into())))
        };
        let mut blocks = Vec::new();
        for monomials in skeleton {
            budget::checkpoint();
            let nodes: Vec<u64> = monomials.iter().map(node).collect();
            let master =
                nodes.iter().fold(vec![1], |m, &n| poly::multiply(field, &m, &[field.neg(n), 1]));
            let slope = poly::derivative(field, &master);
            let mut weights: Vec<u64> =
                nodes.iter().map(|&n| field.mul(n, poly::evaluate(field, &slope, n))).collect();
            if weights.contains(&0) {
                return None;
            }
            field.invert_all(&mut weights);
            blocks.push(Block { nodes, master, weights });
        }
        Some(Vandermonde { field, blocks })
    }

    /// The residues of the skeleton's monomials when the later variables are `fixed`. A whole
    /// solve (nothing fixed) takes one more probe, which exposes a wrong skeleton.
    fn solve(&self, ratios: &[u64], fixed: &[u64], probe: &impl Probe) -> Option<Vec<u64>> {
        let field = self.field;
        let longest = self.blocks.iter().map(|block| block.nodes.len()).max()?;
        let mut point = [ratios, fixed].concat();
        let mut images = Vec::new();
        for _ in 0..longest + usize::from(fixed.is_empty()) {
            budget::checkpoint();
            images.push(probe(&point).filter(|image| image.len() == self.blocks.len())?);
            point.iter_mut().zip(ratios).for_each(|(x, &ratio)| *x = field.mul(*x, ratio));
        }
        let mut residues = Vec::new();
        for (power, Block { nodes, master, weights }) in self.blocks.iter().enumerate() {
            budget::checkpoint();
            let values = || images.iter().map(|image| image[power]);
            let correlation =
                |shift: usize| field.dot(master[shift..].iter().copied().zip(values()));
            if images.len() > nodes.len() && correlation(0) != 0 {
                return None;
            }
            let numerator: Vec<u64> = (1..master.len()).map(correlation).collect();
            let at_nodes = nodes.iter().map(|&node| poly::evaluate(field, &numerator, node));
            residues.extend(at_nodes.zip(weights).map(|(value, &weight)| field.mul(value, weight)));
        }
        Some(residues)
    }
}
