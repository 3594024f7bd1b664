//! Finding a run that never ends.

use std::collections::{HashMap, VecDeque};

use super::StateGraph;
use crate::syntax::Syntax;

/// The lowest-numbered node that lies on a cycle, and the edges of a shortest cycle through it.
pub(super) fn nearest<L: Syntax>(graph: &StateGraph<'_, L>) -> Option<(usize, Vec<usize>)> {
    let start = first_on_a_cycle(graph)?;
    let (mut came_by, mut queue) = (HashMap::new(), VecDeque::from([start]));
    while !came_by.contains_key(&start) {
        let node = queue.pop_front()?;
        for edge in graph.edges_from(node) {
            let to = graph.edges[edge].to as usize;
            came_by.entry(to).or_insert_with(|| {
                queue.push_back(to);
                (node, edge)
            });
        }
    }
    let back = std::iter::successors(Some(came_by[&start]), |(node, _)| {
        (*node != start).then(|| came_by[node])
    });
    let mut round = Vec::from_iter(back.map(|(_, edge)| edge));
    round.reverse();
    Some((start, round))
}

/// Tarjan's strongly connected components, with the recursion on the heap.
fn first_on_a_cycle<L: Syntax>(graph: &StateGraph<'_, L>) -> Option<usize> {
    const DONE: usize = usize::MAX;
    // Each node's low-link: 0 if unvisited, or else the lowest position in `open` (counted from 1)
    // that it can reach.
    let mut lowest = vec![0; graph.len()];
    *lowest.first_mut()? = 1;
    let (mut open, mut path) = (vec![0], vec![(0, 1, graph.edges_from(0))]);
    let mut first = DONE;
    while let Some((node, place, edges)) = path.last_mut() {
        let (node, place) = (*node, *place);
        if let Some(edge) = edges.next() {
            let to = graph.edges[edge].to as usize;
            if to == node {
                first = first.min(node);
            } else if lowest[to] == 0 {
                open.push(to);
                lowest[to] = open.len();
                path.push((to, open.len(), graph.edges_from(to)));
            } else {
                lowest[node] = lowest[node].min(lowest[to]);
            }
            continue;
        }
        path.pop();
        if lowest[node] == place {
            let is_cyclic = open.len() > place;
            for member in open.drain(place - 1..) {
                lowest[member] = DONE;
                first = if is_cyclic { first.min(member) } else { first };
            }
        } else if let Some((parent, ..)) = path.last() {
            lowest[*parent] = lowest[*parent].min(lowest[node]);
        }
    }
    (first != DONE).then_some(first)
}
