//! What the fuzz targets require beyond "no panic".

use semimark_syntax::chain::{Chain, ChainError};

/// Every index of a chain is in range, and an error points at a line that may exist.
pub fn check_chain(read: Result<Chain, ChainError>, text: &str) {
    let chain = match read {
        Ok(chain) => chain,
        Err(error) => return assert!((1..=text.lines().count() + 1).contains(&error.line)),
    };
    let (states, values) = (chain.states, chain.values.len());
    for (from, to, value) in chain.transitions {
        assert!(from < states && to < states && value < values);
    }
    for (state, value, _) in chain.exit_rates {
        assert!(state < states && value < values);
    }
    for (_, members) in chain.labels {
        assert!(members.is_sorted_by(|a, b| a < b) && members.iter().all(|state| *state < states));
    }
}
