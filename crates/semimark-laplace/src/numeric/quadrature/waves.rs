//! Sums of sampled waves in fixed point, by the recurrence `x[k+1] = factor*x[k] - x[k-1]`.

use semimark_algebra::Int;

/// The bits of a limb. They leave room in a word for the sign and for carries.
const LIMB: usize = 60;
/// Up to this many binary places, a number is three limbs, which is ten times quicker.
pub(super) const SHORT_PLACES: u32 = 3 * LIMB as u32;

/// The sums at each index so far. Their values, and each wave, stay below `2^(places + 1)`.
pub(super) enum Waves {
    Short(Vec<[i128; 3]>),
    Long(Vec<Int>, usize),
}

fn limbs(value: &Int) -> [i64; 3] {
    let limb = |k: usize| {
        let rest = value >> (k * LIMB);
        let own = if k == 2 { rest } else { rest & Int::from((1_i64 << LIMB) - 1) };
        i64::try_from(own).expect("a wave fits its places")
    };
    [0, 1, 2].map(limb)
}

impl Waves {
    /// For `count` indices, and factors with `places` binary places, at least [`SHORT_PLACES`].
    pub fn new(count: usize, places: u32) -> Waves {
        match places {
            SHORT_PLACES => Waves::Short(vec![[0; 3]; count]),
            _ => Waves::Long(vec![Int::ZERO; count], places as usize),
        }
    }

    /// Adds the wave with these first two values. Each step is off by less than four units.
    pub fn add(&mut self, [mut current, mut next]: [Int; 2], factor: &Int) {
        match self {
            Waves::Long(totals, places) => {
                for total in totals {
                    *total += &current;
                    current = ((&next * factor) >> *places) - current;
                    std::mem::swap(&mut current, &mut next);
                }
            }
            Waves::Short(totals) => {
                let [mut current, mut next, f] = [&current, &next, factor].map(limbs);
                let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
                let limb = |value: i128| value as i64 & ((1 << LIMB) - 1);
                for total in totals {
                    (0..3).for_each(|k| total[k] += i128::from(current[k]));
                    let below =
                        product(next[2], f[0]) + product(next[1], f[1]) + product(next[0], f[2]);
                    let low = product(next[2], f[1]) + product(next[1], f[2]) + (below >> LIMB)
                        - i128::from(current[0]);
                    let high = product(next[2], f[2]) + (low >> LIMB) - i128::from(current[1]);
                    let after = [limb(low), limb(high), (high >> LIMB) as i64 - current[2]];
                    current = std::mem::replace(&mut next, after);
                }
            }
        }
    }

    pub fn totals(self) -> Vec<Int> {
        let join = |limbs: [i128; 3]| {
            limbs.iter().rev().fold(Int::ZERO, |sum, &limb| (sum << LIMB) + limb)
        };
        match self {
            Waves::Short(totals) => totals.into_iter().map(join).collect(),
            Waves::Long(totals, _) => totals,
        }
    }
}

#[cfg(test)]
mod tests {
    use semimark_algebra::ball::Ball;

    use super::*;

    #[test]
    fn short_and_long_waves_follow_the_cosine() {
        for places in [SHORT_PLACES, 250] {
            let cosine = |angle: i64| Ball::from_i64(angle, 400).sin_cos().1;
            let fixed = |value: Ball| value.to_fixed(-i64::from(places));
            let mut waves = Waves::new(500, places);
            for step in [0, 1, 3] {
                waves.add(
                    [cosine(2), cosine(2 + step)].map(fixed),
                    &fixed(cosine(step).mul_pow2(1)),
                );
            }
            for (k, total) in (0..).zip(waves.totals()) {
                let exact = fixed(cosine(2) + cosine(2 + k) + cosine(2 + 3 * k));
                assert!(
                    i64::try_from(total - exact).unwrap().abs() <= 8 * (k + 1) * (k + 1),
                    "{k}"
                );
            }
        }
    }
}
