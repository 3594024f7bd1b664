//! Graph algorithms and fixed points over numbered nodes, in linear time and without recursion.

/// Solves Horn clauses, each a conclusion and its premises, and returns which of `count` facts
/// hold.
pub(super) fn consequences<Premises: IntoIterator<Item = usize>>(
    count: usize,
    clauses: impl IntoIterator<Item = (usize, Premises)>,
) -> Vec<bool> {
    let mut needed_by = vec![Vec::new(); count];
    let mut open = Vec::new();
    let mut proved = Vec::new();
    for (conclusion, premises) in clauses {
        let mut missing = 0_usize;
        for premise in premises {
            needed_by[premise].push(open.len());
            missing += 1;
        }
        open.push((conclusion, missing));
        if missing == 0 {
            proved.push(conclusion);
        }
    }
    let mut holds = vec![false; count];
    while let Some(fact) = proved.pop() {
        holds[fact] = true;
        for clause in std::mem::take(&mut needed_by[fact]) {
            let (conclusion, missing) = &mut open[clause];
            *missing -= 1;
            if *missing == 0 {
                proved.push(*conclusion);
            }
        }
    }
    holds
}

/// Marks the unmarked nodes that are reachable from the roots, and returns them in post-order.
pub(super) fn explore(
    edges: &[Vec<usize>],
    roots: impl IntoIterator<Item = usize>,
    marked: &mut [bool],
) -> Vec<usize> {
    let mut finished = Vec::new();
    let mut pending: Vec<_> = roots.into_iter().map(|root| (root, false)).collect();
    while let Some((node, leaving)) = pending.pop() {
        if leaving {
            finished.push(node);
        } else if !std::mem::replace(&mut marked[node], true) {
            pending.push((node, true));
            pending.extend(edges[node].iter().map(|&next| (next, false)));
        }
    }
    finished
}

/// The strongly connected components that contain a cycle, each sorted. This is Kosaraju's
/// algorithm.
pub(super) fn cycles(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&to| reversed[to].push(from));
    }
    let order = explore(edges, 0..edges.len(), &mut vec![false; edges.len()]);
    let mut marked = vec![false; edges.len()];
    let mut components = Vec::new();
    for root in order.into_iter().rev() {
        let mut component = explore(&reversed, [root], &mut marked);
        if component.len() > 1 || (component.len() == 1 && edges[root].contains(&root)) {
            component.sort_unstable();
            components.push(component);
        }
    }
    components
}
