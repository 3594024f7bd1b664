//! The graph of all configurations that can be reached.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use super::Configuration;
use super::choices::Choices;
use super::cycle;
use super::stepper::Stepper;
use crate::runtime::{Contents, Failure, Limit, Schedule, Stop};
use crate::scheme::{Fix, Signature};
use crate::semantics::Exploration;
use crate::semantics::operational::interner::Interner;
use crate::semantics::operational::world::address;
use crate::syntax::{Syntax, While};

const USUAL_DEPTH: usize = 64;

/// Every configuration that a program can reach, each once, and the steps between them.
///
/// They are numbered breadth first from 0, the start, so each schedule found is a shortest one.
pub struct StateGraph<'io, L: Signature = While> {
    stepper: Stepper<'io, L>,
    nodes: Vec<GraphNode<L>>,
    pub(super) edges: Vec<Edge>,
    /// The choices of all edges, concatenated. Each edge holds a range of them.
    choices: Vec<bool>,
    failures: HashMap<usize, Failure>,
    found: Exploration,
}

struct GraphNode<L: Signature> {
    term: Option<Fix<L>>,
    key: Key,
    /// The last edge with a choice on the path that first reached this node.
    chosen_by: Option<u32>,
    edges: Range<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    term: usize,
    values: Rc<Contents>,
    read: usize,
    /// In the middle of an atomic step, the choices that lead back into it.
    lock: Option<Rc<[bool]>>,
}

pub(super) struct Edge {
    from: u32,
    pub(super) to: u32,
    rule: &'static str,
    choices: Range<u32>,
}

impl<'io, L: Syntax> StateGraph<'io, L> {
    /// Builds the graph. It fails only if reading the input fails.
    pub(super) fn explore(mut stepper: Stepper<'io, L>) -> Result<Self, Stop> {
        stepper.world.store.console.remember_input();
        stepper.world.store.console.hold_output();
        let (nodes, edges, choices, failures, found) = Default::default();
        let mut graph = Self {
            stepper,
            nodes,
            edges,
            choices,
            failures,
            found,
        };
        let mut index = Index {
            terms: Interner::new(),
            numbers: HashMap::new(),
            memory: 0,
        };
        let mut search = || {
            graph.enter(&mut index, None)?;
            let mut next = 0;
            while next < graph.nodes.len() {
                graph.expand(next, &mut index)?;
                next += 1;
            }
            Ok(())
        };
        match search() {
            Err(Stop::Limit(limit)) => graph.found.note_limit(limit),
            other => other?,
        }
        drop(index);
        graph.summarise();
        Ok(graph)
    }

    /// What was found.
    pub fn summary(&self) -> &Exploration {
        &self.found
    }

    /// The configuration with this number, if there is one. Configurations in the middle of an
    /// atomic step have numbers too, but are never listed as [successors](Self::successors).
    pub fn configuration(&self, number: usize) -> Option<Configuration<L>> {
        let GraphNode { term, key, .. } = self.nodes.get(number)?;
        let state = self.stepper.world.state_of(&key.values);
        Some(Configuration {
            term: term.clone(),
            value: None,
            state,
        })
    }

    /// The number of each configuration that this one can step to, with the step's axiom.
    pub fn successors(&self, number: usize) -> Vec<(usize, &'static str)> {
        let steps = self.whole_steps(number).0.into_iter();
        steps
            .map(|(first, to)| {
                (
                    to,
                    if self.edges[first].to as usize == to {
                        self.edges[first].rule
                    } else {
                        "protect"
                    },
                )
            })
            .collect()
    }

    /// Why a step from this configuration fails, if one does.
    pub fn failure(&self, number: usize) -> Option<&Failure> {
        self.whole_steps(number).1
    }

    /// Whether an atomic step from this configuration may never end.
    pub(crate) fn can_hang(&self, number: usize) -> bool {
        let inside = |node: usize| {
            self.edges_from(node)
                .map(|edge| self.edges[edge].to as usize)
                .filter(|&to| self.nodes[to].key.lock.is_some())
        };
        // Look for a cycle by depth-first search. A node is open while it is on the current path.
        let (mut is_open, mut path) = (HashMap::new(), vec![(number, inside(number))]);
        while let Some((node, onward)) = path.last_mut() {
            let Some(next) = onward.next() else {
                is_open.insert(*node, false);
                path.pop();
                continue;
            };
            match is_open.entry(next) {
                Entry::Occupied(known) if *known.get() => return true,
                Entry::Occupied(_) => {}
                Entry::Vacant(new) => {
                    new.insert(true);
                    path.push((next, inside(next)));
                }
            }
        }
        false
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn edges_from(&self, number: usize) -> Range<usize> {
        self.nodes.get(number).map_or(0..0, |node| {
            node.edges.start as usize..node.edges.end as usize
        })
    }

    /// Each successor with the first edge toward it, skipping the nodes inside atomic steps, and
    /// any failure on the way.
    fn whole_steps(&self, number: usize) -> (Vec<(usize, usize)>, Option<&Failure>) {
        let mut pending = Vec::from_iter(self.edges_from(number).rev().map(|edge| (edge, edge)));
        let (mut seen, mut steps, mut failure) =
            (HashSet::new(), Vec::new(), self.failures.get(&number));
        while let Some((first, edge)) = pending.pop() {
            let to = self.edges[edge].to as usize;
            if !seen.insert(to) {
                continue;
            }
            if self.nodes[to].key.lock.is_none() {
                steps.push((first, to));
            } else {
                failure = failure.or(self.failures.get(&to));
                pending.extend(self.edges_from(to).map(|edge| (first, edge)));
            }
        }
        (steps, failure)
    }

    /// Takes every step from a node.
    fn expand(&mut self, number: usize, index: &mut Index<L>) -> Result<(), Stop> {
        let GraphNode {
            term: Some(term),
            key,
            ..
        } = &self.nodes[number]
        else {
            return Ok(());
        };
        let (term, key, first) = (term.clone(), key.clone(), self.edges.len() as u32);
        let forced = key.lock.as_deref().unwrap_or_default();
        let mut choices = Choices::after(forced);
        loop {
            self.stepper.load(term.clone(), &key.values);
            self.stepper.world.store.console.seek(key.read);
            let step = self.stepper.step(&mut choices.chooser());
            self.stepper.world.store.console.take_held();
            match step {
                Ok(rule) => {
                    let choice = (!choices.free().is_empty()).then_some(self.edges.len() as u32);
                    let to = self.enter(index, choice.or(self.nodes[number].chosen_by))?;
                    let start = self.choices.len() as u32;
                    self.choices.extend(choices.free());
                    self.edges.push(Edge {
                        from: number as u32,
                        to,
                        rule,
                        choices: start..self.choices.len() as u32,
                    });
                    self.nodes[number].edges = first..self.edges.len() as u32;
                    if self.stepper.has_ended() {
                        self.note_final(to as usize);
                    }
                }
                Err(Stop::Failure(failure)) => {
                    if self.found.failure().is_none() {
                        let schedule =
                            Schedule([&self.schedule(number, &[]).0, choices.free()].concat());
                        self.found.note_failure(failure.clone(), || schedule);
                    }
                    self.failures.entry(number).or_insert(failure);
                }
                Err(Stop::Discarded) => {}
                Err(Stop::Limit(limit @ Limit::Bits(_))) => self.found.note_limit(limit),
                Err(stop) => return Err(stop),
            }
            if !choices.advance() {
                return Ok(());
            }
        }
    }

    /// Returns the number of the stepper's configuration, adding a node if it is new.
    fn enter(&mut self, index: &mut Index<L>, chosen_by: Option<u32>) -> Result<u32, Stop> {
        // Rebuilding a very deep term is slow but allocates little that lasts. Charge for the
        // stepper's frames anyway, so that the memory limit also bounds the time.
        index.memory += 512 * self.stepper.depth.saturating_sub(USUAL_DEPTH);
        let (term, lock) = self.stepper.close();
        let (term, store) = (
            term.map(|term| index.terms.intern(&term)),
            &self.stepper.world.store,
        );
        let key = Key {
            term: term.as_ref().map_or(0, address),
            values: Rc::new(store.contents.clone()),
            read: store.console.position(),
            lock: lock.map(Rc::from),
        };
        index.memory += 2 * size_of::<Edge>();
        let kept = index.memory + index.terms.memory() + self.found.memory();
        store.meter().admit_memory(kept)?;
        let entry = match index.numbers.entry(key) {
            Entry::Occupied(known) => return Ok(*known.get()),
            Entry::Vacant(entry) => entry,
        };
        index.memory += size_of::<Contents>()
            + entry.key().values.memory()
            + size_of::<GraphNode<L>>()
            + 2 * size_of::<Key>();
        store.meter().admit_states(self.nodes.len() as u64 + 1)?;
        // Numbers are 32 bits, to keep the graph small.
        if self.edges.len().max(self.choices.len()) > u32::MAX as usize / 2 {
            return Err(Limit::States(self.nodes.len() as u64).into());
        }
        self.nodes.push(GraphNode {
            term,
            key: entry.key().clone(),
            chosen_by,
            edges: 0..0,
        });
        Ok(*entry.insert(self.nodes.len() as u32 - 1))
    }

    fn note_final(&mut self, number: usize) {
        let mut found = std::mem::take(&mut self.found);
        found.note_final(self.stepper.world.state(), || self.schedule(number, &[]));
        self.found = found;
    }

    fn summarise(&mut self) {
        let mut found = std::mem::take(&mut self.found);
        if let Some((number, round)) = cycle::nearest(self) {
            found.note_loop(|| self.schedule(number, &round));
        }
        let forks = |&number: &usize| {
            self.nodes[number].key.lock.is_none() && self.whole_steps(number).0.len() > 1
        };
        let fork = (0..self.nodes.len()).find(forks);
        found.note_graph(
            self.nodes.len(),
            fork.map(|number| self.schedule(number, &[])),
        );
        self.found = found;
    }

    /// The schedule of the shortest path to a node, followed by the edges `onward`.
    fn schedule(&self, number: usize, onward: &[usize]) -> Schedule {
        let back = |node: usize| {
            self.nodes[node]
                .chosen_by
                .map(|edge| &self.edges[edge as usize])
        };
        let way = Vec::from_iter(std::iter::successors(back(number), |edge| {
            back(edge.from as usize)
        }));
        let edges = way
            .into_iter()
            .rev()
            .chain(onward.iter().map(|&edge| &self.edges[edge]));
        Schedule(
            edges
                .flat_map(|edge| {
                    &self.choices[edge.choices.start as usize..edge.choices.end as usize]
                })
                .copied()
                .collect(),
        )
    }
}

/// The lookup tables that are needed only while the graph is built.
struct Index<L: Signature> {
    terms: Interner<L>,
    numbers: HashMap<Key, u32>,
    memory: usize,
}
