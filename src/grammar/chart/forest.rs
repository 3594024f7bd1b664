//! The shared packed parse forest, and the extraction of its trees that have no cycle.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use rpds::RedBlackTreeSet;

use super::slots::Slots;
use super::{Node, Tree};
use crate::grammar::combinator::Room;
use crate::grammar::graph::consequences;
use crate::scheme::Fix;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Terminal(usize),
    Rule(usize),
    /// The part of a production before this slot.
    Item(usize),
}

/// One derivation step of a vertex: up to two children, from left to right.
pub(super) type Way = [Option<usize>; 2];

/// A symbol or an item that derives a span of the input. Its first way refers only to older
/// vertices, and so has no cycle.
pub(super) struct Vertex {
    pub(super) kind: Kind,
    pub(super) span: Range<usize>,
    pub(super) ways: Vec<Way>,
}

/// The current vertex's ancestors that have the same span and belong to cyclic rules of the user's.
/// Visiting one again would make a cycle.
type Above = RedBlackTreeSet<usize>;

/// Enumerates the trees of one vertex like an odometer, with a wheel for each choice between ways.
pub(super) struct Trees {
    root: usize,
    /// The remaining ways at each choice in the next tree, in pre-order. `None` after the last
    /// tree.
    wheels: Option<Vec<Range<usize>>>,
}

enum Task<'a> {
    Visit(usize, Above),
    /// Makes the trees from this index on into the children of a node with this name.
    Close(&'a Arc<str>, usize),
}

impl Trees {
    pub(super) fn new(root: usize) -> Self {
        let wheels = Some(Vec::new());
        Self { root, wheels }
    }

    pub(super) fn next<L: Clone>(
        &mut self,
        forest: &[Vertex],
        grammar: &Slots,
        leaf: impl Fn(usize, usize) -> L,
        room: &mut Room,
    ) -> Option<Tree<L>> {
        let mut wheels = self.wheels.take()?;
        let mut wheel = 0;
        let mut trees = Vec::new();
        let mut tasks = vec![Task::Visit(self.root, Above::new())];
        let used_before = room.used;
        while let Some(task) = tasks.pop() {
            let (id, mut above) = match task {
                Task::Visit(id, above) => (id, above),
                Task::Close(name, first) => {
                    let children = trees.split_off(first);
                    trees.push(Fix::wrap(Node::Branch(name.clone(), children)));
                    continue;
                }
            };
            // Count the tree's nodes against the limit, since a small forest can hold a huge tree
            // for the empty string.
            room.used += usize::from(!matches!(forest[id].kind, Kind::Item(_)));
            if room.is_exceeded() {
                return None;
            }
            let Vertex { kind, span, ways } = &forest[id];
            match *kind {
                Kind::Terminal(t) => trees.push(Fix::wrap(Node::Leaf(leaf(t, span.start)))),
                Kind::Rule(rule) if rule < grammar.names.len() => {
                    tasks.push(Task::Close(&grammar.names[rule], trees.len()));
                    if grammar.cyclic[rule] {
                        above.insert_mut(id);
                    }
                }
                Kind::Rule(_) | Kind::Item(_) => {}
            }
            let mut way = &ways[0];
            if ways.len() > 1 {
                let open =
                    |&part: &usize| forest[part].span != *span || avoids(forest, part, &above);
                let ways = ways.iter().filter(|way| way.iter().flatten().all(open));
                let ways: Vec<_> = ways.collect();
                if wheel == wheels.len() {
                    wheels.push(0..ways.len());
                }
                way = ways[wheels[wheel].start];
                wheel += 1;
            }
            for &part in way.iter().rev().flatten() {
                let same_span = forest[part].span == *span;
                let above = if same_span {
                    above.clone()
                } else {
                    Above::new()
                };
                tasks.push(Task::Visit(part, above));
            }
        }
        room.used = used_before;
        self.wheels = turn(wheels);
        trees.pop()
    }
}

fn turn(mut wheels: Vec<Range<usize>>) -> Option<Vec<Range<usize>>> {
    while wheels.last()?.len() == 1 {
        wheels.pop();
    }
    wheels.last_mut()?.start += 1;
    Some(wheels)
}

/// Whether `root` has a derivation that avoids the vertices in `above`. Checking this before each
/// choice means that extraction never has to backtrack.
fn avoids(forest: &[Vertex], root: usize, above: &Above) -> bool {
    let Some(&oldest) = above.first() else {
        return true;
    };
    let in_doubt = |&id: &usize| id >= oldest && forest[id].span == forest[root].span;
    if !in_doubt(&root) {
        return true;
    }
    let mut numbers = HashMap::from([(root, 0)]);
    let mut pending = vec![root];
    let mut clauses = Vec::new();
    while let Some(id) = pending.pop() {
        if above.contains(&id) {
            continue;
        }
        for way in &forest[id].ways {
            let parts = way.iter().flatten().copied().filter(in_doubt);
            let number = |part| {
                let next = numbers.len();
                *numbers.entry(part).or_insert_with(|| {
                    pending.push(part);
                    next
                })
            };
            let premises: Vec<_> = parts.map(number).collect();
            clauses.push((numbers[&id], premises));
        }
    }
    consequences(numbers.len(), clauses)[0]
}
