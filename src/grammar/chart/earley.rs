//! Earley's algorithm with one token of lookahead, building a forest as it goes.

use std::collections::HashMap;
use std::ops::Range;

use super::forest::{Kind, Vertex, Way};
use super::slots::Slots;
use crate::grammar::bnf::Symbol;
use crate::grammar::combinator::Room;

/// The Earley set for one position in the input.
#[derive(Default)]
struct Column {
    /// The items whose next terminal ends at this position, each with that terminal.
    arrivals: Vec<(usize, usize)>,
    /// For each rule predicted here, the items that wait for it to complete.
    waiting: HashMap<usize, Vec<usize>>,
    first_vertex: usize,
}

pub(super) struct Chart {
    pub(super) forest: Vec<Vertex>,
    columns: Vec<Column>,
    /// How much of the [`Room`] this chart uses.
    pub(super) size: usize,
}

impl Chart {
    /// Reads as far as the grammar allows. `length_at(position, terminal)` is the number of tokens
    /// that the terminal matches there, if it does.
    pub(super) fn new(
        grammar: &Slots,
        length_at: impl Fn(usize, usize) -> Option<usize>,
        room: &mut Room,
    ) -> Self {
        let mut chart = Self {
            forest: Vec::new(),
            columns: vec![Column::default()],
            size: 0,
        };
        let mut live_sets = LiveSets::default();
        let mut at = 0;
        while at < chart.columns.len() && !room.is_exceeded() {
            chart.columns[at].first_vertex = chart.forest.len();
            if at == 0 || !chart.columns[at].arrivals.is_empty() {
                let ahead = (0..grammar.terminals.len()).filter(|&t| length_at(at, t).is_some());
                let live = live_sets.before(grammar, ahead.collect());
                Filling::new(&mut chart, grammar, at, live, room).run(|t| length_at(at, t));
            }
            at += 1;
        }
        chart
    }

    /// The last position that a terminal has reached.
    pub(super) fn reach(&self) -> usize {
        self.columns.len() - 1
    }

    /// Truncates the chart at `end`, and returns the start symbol's vertex if a sentence ends
    /// there.
    pub(super) fn end_at(&mut self, grammar: &Slots, end: usize, room: &mut Room) -> Option<usize> {
        self.columns.truncate(end + 1);
        self.columns[end].waiting.clear();
        let forgotten = self.forest.drain(self.columns[end].first_vertex..);
        let freed: usize = forgotten.map(|vertex| vertex.ways.len()).sum();
        self.size -= freed;
        room.used -= freed;
        Filling::new(self, grammar, end, &grammar.at_end, room).run(|_| None)
    }
}

/// A cache from each set of lookahead terminals to the slots that are live before it.
#[derive(Default)]
struct LiveSets(HashMap<Vec<usize>, Vec<bool>>);

impl LiveSets {
    const MOST_FLAGS: usize = 1 << 24;

    fn before(&mut self, grammar: &Slots, terminals: Vec<usize>) -> &[bool] {
        if self.0.len() * grammar.slots.len() > Self::MOST_FLAGS {
            self.0.clear();
        }
        let entry = self.0.entry(terminals);
        entry.or_insert_with_key(|terminals| grammar.live_before(terminals))
    }
}

/// The state for filling one column. The column's unprocessed vertices serve as the agenda.
struct Filling<'a> {
    chart: &'a mut Chart,
    grammar: &'a Slots,
    at: usize,
    live: &'a [bool],
    room: &'a mut Room,
    /// The vertices that end here, by kind and start.
    found: HashMap<(Kind, usize), usize>,
}

impl<'a> Filling<'a> {
    fn new(
        chart: &'a mut Chart,
        grammar: &'a Slots,
        at: usize,
        live: &'a [bool],
        room: &'a mut Room,
    ) -> Self {
        Self {
            chart,
            grammar,
            at,
            live,
            room,
            found: HashMap::new(),
        }
    }

    /// Fills the column, and returns the start symbol's vertex for all the input so far, if there
    /// is one.
    fn run(mut self, length_of: impl Fn(usize) -> Option<usize>) -> Option<usize> {
        let at = self.at;
        let mut next = self.chart.forest.len();
        if at == 0 {
            self.predict(0);
        }
        for (item, terminal) in self.chart.columns[at].arrivals.clone() {
            let start = self.chart.forest[item].span.end;
            let leaf = self.push(Kind::Terminal(terminal), start..at, [None, None]);
            self.advance(item, leaf);
        }
        while next < self.chart.forest.len() && !self.room.is_exceeded() {
            let Vertex { kind, span, .. } = &self.chart.forest[next];
            let start = span.start;
            match *kind {
                Kind::Terminal(_) => {}
                Kind::Rule(rule) => self.complete(next, rule, start),
                Kind::Item(slot) => match self.grammar.slots[slot].next {
                    None => {
                        let rule = Kind::Rule(self.grammar.slots[slot].rule);
                        self.add(rule, start, [Some(next), None]);
                    }
                    Some(Symbol::Nonterminal(rule)) => self.wait(next, rule),
                    Some(Symbol::Terminal(terminal)) => {
                        if let Some(length) = length_of(terminal) {
                            self.scan(next, terminal, at + length);
                        }
                    }
                },
            }
            next += 1;
        }
        self.found.get(&(Kind::Rule(0), 0)).copied()
    }

    fn scan(&mut self, item: usize, terminal: usize, end: usize) {
        let columns = &mut self.chart.columns;
        columns.resize_with(columns.len().max(end + 1), Column::default);
        columns[end].arrivals.push((item, terminal));
    }

    fn predict(&mut self, rule: usize) {
        self.chart.columns[self.at].waiting.insert(rule, Vec::new());
        for &slot in &self.grammar.starts[rule] {
            if self.live[slot] {
                self.add(Kind::Item(slot), self.at, [None, None]);
            }
        }
    }

    fn wait(&mut self, item: usize, rule: usize) {
        if !self.chart.columns[self.at].waiting.contains_key(&rule) {
            self.predict(rule);
        }
        let waiting = &mut self.chart.columns[self.at].waiting;
        waiting.entry(rule).or_default().push(item);
        // If the rule has already completed here with the empty string, this item missed that, so
        // advance it now.
        match self.found.get(&(Kind::Rule(rule), self.at)) {
            Some(&empty) if empty < item => self.advance(item, empty),
            _ => {}
        }
    }

    fn complete(&mut self, vertex: usize, rule: usize, start: usize) {
        for item in self.chart.columns[start].waiting[&rule].clone() {
            self.advance(item, vertex);
        }
    }

    fn advance(&mut self, item: usize, over: usize) {
        let Vertex { kind, span, .. } = &self.chart.forest[item];
        let Kind::Item(slot) = *kind else {
            unreachable!("only items wait for a symbol")
        };
        let stalls = self.grammar.slots[slot].must_move && span.end == self.at;
        if self.live[slot + 1] && !stalls {
            self.add(Kind::Item(slot + 1), span.start, [Some(item), Some(over)]);
        }
    }

    fn add(&mut self, kind: Kind, start: usize, way: Way) {
        if let Some(&known) = self.found.get(&(kind, start)) {
            self.charge();
            self.chart.forest[known].ways.push(way);
        } else {
            let new = self.push(kind, start..self.at, way);
            self.found.insert((kind, start), new);
        }
    }

    fn push(&mut self, kind: Kind, span: Range<usize>, way: Way) -> usize {
        self.charge();
        let ways = vec![way];
        self.chart.forest.push(Vertex { kind, span, ways });
        self.chart.forest.len() - 1
    }

    fn charge(&mut self) {
        self.chart.size += 1;
        self.room.used += 1;
    }
}
