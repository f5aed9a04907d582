//! Orders in which to do many like pieces of work.

use rayon::prelude::*;

use crate::budget;

/// Combines items pairwise in a balanced tree, so that operands stay of like size.
pub(crate) fn balanced<T>(
    items: impl IntoIterator<Item = T>,
    mut combine: impl FnMut(T, T) -> T,
) -> Option<T> {
    let mut stack: Vec<T> = Vec::new();
    for (index, mut item) in items.into_iter().enumerate() {
        for _ in 0..index.trailing_ones() {
            item = combine(stack.pop()?, item);
        }
        if index % 256 == 255 {
            budget::checkpoint();
        }
        stack.push(item);
    }
    stack.into_iter().rev().reduce(|later, earlier| combine(earlier, later))
}

/// `work(0), work(1), ...` under the caller's budget, on the thread pool if that is worthwhile.
pub(crate) fn map_in_parallel<T: Send>(
    count: usize,
    worthwhile: bool,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let work = |index| {
        budget::checkpoint();
        work(index)
    };
    if !worthwhile || count < 2 {
        return (0..count).map(work).collect();
    }
    let shared = budget::share();
    (0..count).into_par_iter().map(|index| shared.enter(|| work(index))).collect()
}
