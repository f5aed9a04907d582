//! Directed graphs, given as lists of successors.

/// The strongly connected components, successors before predecessors, each in ascending order.
pub fn components(adjacency: &[Vec<usize>]) -> Vec<Vec<usize>> {
    // Tarjan's algorithm. A node's number is its place on the stack of open nodes.
    const UNSEEN: usize = usize::MAX;
    const CLOSED: usize = usize::MAX - 1;
    let mut low = vec![UNSEEN; adjacency.len()];
    let (mut open, mut path, mut found) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..adjacency.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low[node] = open.len();
                path.push((node, open.len(), adjacency[node].iter().peekable()));
                open.push(node);
            }
            let Some((node, place, successors)) = path.last_mut() else { break };
            match successors.peek() {
                Some(&&next) if low[next] == UNSEEN => entering = Some(next),
                Some(&&next) => {
                    low[*node] = low[*node].min(low[next]);
                    successors.next();
                }
                None => {
                    if low[*node] == *place {
                        let mut component = open.split_off(*place);
                        component.iter().for_each(|&member| low[member] = CLOSED);
                        component.sort_unstable();
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

/// Which nodes can be reached from the given ones, these included.
pub fn reachable(adjacency: &[Vec<usize>], from: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; adjacency.len()];
    let mut pending: Vec<usize> = from.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(&adjacency[node]);
        }
    }
    seen
}

/// The graph with every edge turned round.
pub fn reversed(adjacency: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); adjacency.len()];
    for (node, successors) in adjacency.iter().enumerate() {
        successors.iter().for_each(|&next| predecessors[next].push(node));
    }
    predecessors
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn components_are_the_classes_of_mutual_reachability_in_order() {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        for size in 1..60 {
            let mut successors =
                || (0..rng.random_range(0..4)).map(|_| rng.random_range(0..size)).collect();
            let graph: Vec<Vec<usize>> = (0..size).map(|_| successors()).collect();
            let found = components(&graph);
            assert_eq!(found.concat().len(), size);
            let place = |node| found.iter().position(|c| c.contains(&node)).unwrap();
            for i in 0..size {
                let (ahead, behind) = (reachable(&graph, [i]), reachable(&reversed(&graph), [i]));
                for j in 0..size {
                    assert_eq!(place(i) == place(j), ahead[j] && behind[j]);
                    assert!(!ahead[j] || place(j) <= place(i));
                }
            }
        }
    }

    #[test]
    fn a_long_cycle_needs_no_deep_stack() {
        let cycle: Vec<Vec<usize>> = (0..300_000).map(|i| vec![(i + 1) % 300_000]).collect();
        assert_eq!(components(&cycle).len(), 1);
    }
}
