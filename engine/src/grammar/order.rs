//! Puts rules in an order in which each comes after those that it uses.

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
