//! The variables of polynomials.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A variable, identified and ordered by its rank and then its key (`x2` before `x10`).
#[derive(Clone)]
pub struct Var(Arc<Identity>);

struct Identity {
    rank: u8,
    key: Box<str>,
    collation: Box<[u8]>,
    digest: u64,
    payload: Option<Arc<dyn Any + Send + Sync>>,
}

/// Bytes whose plain order is the natural order of keys: a number is preceded by its length.
fn collation(key: &str) -> Box<[u8]> {
    let mut bytes = Vec::with_capacity(key.len() + 8);
    for run in key.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let mut run = run;
        if run[0].is_ascii_digit() {
            run = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            bytes.push(b'0');
            bytes.extend((run.len() as u32).to_be_bytes());
        }
        bytes.extend(run);
    }
    bytes.into()
}

impl Var {
    /// The variable with this rank and key.
    pub fn new(rank: u8, key: &str) -> Var {
        Var::build(rank, key, None)
    }

    /// A variable that carries what it stands for. The payload is no part of its identity.
    pub fn with_payload(rank: u8, key: &str, payload: Arc<dyn Any + Send + Sync>) -> Var {
        Var::build(rank, key, Some(payload))
    }

    fn build(rank: u8, key: &str, payload: Option<Arc<dyn Any + Send + Sync>>) -> Var {
        let digest = key.bytes().fold(scramble(rank.into()), |h, b| scramble(h ^ u64::from(b)));
        Var(Arc::new(Identity {
            rank,
            key: key.into(),
            collation: collation(key),
            digest,
            payload,
        }))
    }

    /// The class of the variable; lower ranks come first.
    pub fn rank(&self) -> u8 {
        self.0.rank
    }

    /// The name of the variable.
    pub fn key(&self) -> &str {
        &self.0.key
    }

    /// The payload, if there is one of this type.
    pub fn payload<T: Any>(&self) -> Option<&T> {
        self.0.payload.as_deref()?.downcast_ref()
    }

    /// A hash of the identity, the same on every run.
    pub(crate) fn digest(&self) -> u64 {
        self.0.digest
    }
}

/// One step of SplitMix64 (Steele, Lea and Flood).
pub(crate) fn scramble(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b) || (a.digest == b.digest && a.rank == b.rank && a.key == b.key)
    }
}

impl Eq for Var {}

impl Ord for Var {
    fn cmp(&self, other: &Var) -> Ordering {
        let (a, b) = (&self.0, &other.0);
        if Arc::ptr_eq(a, b) {
            return Ordering::Equal;
        }
        (a.rank, &a.collation, &a.key).cmp(&(b.rank, &b.collation, &b.key))
    }
}

impl PartialOrd for Var {
    fn partial_cmp(&self, other: &Var) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.digest);
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key())
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_in_natural_order_within_a_rank() {
        let keys = ["a", "x", "x02", "x2", "x2y3", "x2y11", "x10", "xa"];
        let mut vars = vec![Var::new(0, "z")];
        vars.extend(keys.map(|key| Var::new(1, key)));
        assert!(vars.windows(2).all(|pair| pair[0] < pair[1] && pair[0] != pair[1]));
    }

    #[test]
    fn a_payload_is_no_part_of_the_identity() {
        let var = Var::with_payload(2, "b", Arc::new(7u32));
        assert_eq!(var, Var::new(2, "b"));
        assert_eq!((var.payload::<u32>(), var.payload::<u8>()), (Some(&7), None));
    }
}
