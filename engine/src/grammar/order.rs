//! Walks the graph of which rules use which.

/// The groups of rules that use each other through `uses`, each sorted and after the groups that it uses.
pub(super) fn components(
    count: usize,
    mut uses: impl FnMut(usize, &mut dyn FnMut(usize)),
) -> Vec<Vec<usize>> {
    let mut graph = petgraph::graph::DiGraph::<(), ()>::new();
    let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
    for rule in 0..count {
        uses(rule, &mut |used| _ = graph.add_edge(nodes[rule], nodes[used], ()));
    }
    // Unlike petgraph's Tarjan, this does not recurse.
    let components = petgraph::algo::kosaraju_scc(&graph).into_iter().map(|mut component| {
        component.sort_unstable();
        component.into_iter().map(|node| node.index()).collect()
    });
    components.collect()
}

/// Per rule: whether it is one of `rules` or leads to one, given the `users` of each.
pub(super) fn with_users(users: &[Vec<usize>], mut rules: Vec<usize>) -> Vec<bool> {
    let mut marked = vec![false; users.len()];
    while let Some(rule) = rules.pop() {
        if !std::mem::replace(&mut marked[rule], true) {
            rules.extend(&users[rule]);
        }
    }
    marked
}
