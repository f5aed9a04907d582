//! Vector kernels.

/// The columns that [`combine_rows`] handles at once.
pub(crate) const BLOCK: usize = 32;

/// `sum of weights[i] * rows[i * stride + j]` for each `j` in a block.
pub(crate) fn combine_rows(weights: &[u32], rows: &[u32], stride: usize) -> [u64; BLOCK] {
    let mut sums = [0; BLOCK];
    for (i, &weight) in weights.iter().enumerate() {
        let row = &rows[i * stride..][..BLOCK];
        sums.iter_mut().zip(row).for_each(|(sum, &x)| *sum += u64::from(weight) * u64::from(x));
    }
    sums
}
