//! The fair search for derivations.
//!
//! Attempts take turns, so an endless one does not block the others. Every second turn goes to the
//! oldest, so a program whose first attempt succeeds takes at most twice that attempt's time.

use std::collections::{HashMap, HashSet, VecDeque};
use std::mem;

use rpds::List;

use super::Inference;
use super::attempt::{Attempt, Shared, Sides, Task};
use crate::runtime::{Catches, Contents, HeldOutput, Limit, Options, Schedule, State, Stop};
use crate::scheme::{Fix, Signature};
use crate::semantics::operational::Program;
use crate::semantics::operational::interner::Interner;
use crate::semantics::operational::world::address;
use crate::semantics::scopes::{Height, Scopes};
use crate::syntax::Syntax;

const TASKS_A_TURN: usize = 1024;

/// The most alternatives that a search for one derivation keeps, so that a loop that makes choices
/// runs in constant memory. If the search drops some and then finds no derivation, it reports a
/// limit.
const MAX_RIVALS: usize = 4096;

pub(super) struct Search<'io, L: Signature> {
    pub(super) shared: Shared<'io, L>,
    waiting: VecDeque<Parked<L>>,
    /// Estimates of the bytes of the waiting attempts, and of the results that the caller keeps.
    waiting_memory: usize,
    pub(super) found_memory: usize,
    is_oldest_s_turn: bool,
    /// How many choices the schedule still fixes.
    scheduled: usize,
    /// Which side to try first: the one that the other engines take.
    prefers_left: Box<dyn FnMut() -> bool>,
    /// When exploring, the points already visited. An attempt that reaches one again is dropped.
    passed: Option<(Interner<L>, HashSet<Point>)>,
    visited: u64,
    /// The limit that caused an attempt to be dropped, if any.
    pub(super) gave_up: Option<Limit>,
}

/// A suspended attempt, with its variables, input position and output.
pub(super) struct Parked<L: Signature> {
    pub(super) attempt: Attempt<L>,
    values: Contents,
    read: usize,
    /// The output that it has buffered since the first choice.
    output: HeldOutput,
}

/// Everything that determines an attempt's future: tasks, variables, scopes and input position.
type Point = (Vec<Pending>, Contents, Scopes, usize);

#[derive(PartialEq, Eq, Hash)]
enum Pending {
    Derive(usize),
    Catch(Catches, Option<usize>),
    Leave(Height),
    Return,
}

impl<'io, L: Syntax> Search<'io, L> {
    pub(super) fn new(
        program: &Program<L, Inference<L>>,
        start: &State,
        mut options: Options<'io>,
    ) -> Self {
        let attempt = Attempt::new(program.tree.clone(), options.scope);
        let schedule = mem::take(&mut options.schedule);
        let world = program.world(start, options);
        let first = Parked {
            attempt,
            values: world.store.contents.clone(),
            read: 0,
            output: HeldOutput::default(),
        };
        let shared = Shared {
            world,
            rules: program.rules,
            recording: None,
            memory: 0,
            bodies: HashMap::new(),
            callees: HashMap::new(),
            calls_directly: program.calls_directly,
        };
        Self {
            shared,
            waiting_memory: first.memory(),
            found_memory: 0,
            waiting: VecDeque::from([first]),
            is_oldest_s_turn: false,
            scheduled: schedule.choices().len(),
            prefers_left: Box::new(schedule.into_chooser()),
            passed: None,
            visited: 0,
            gave_up: None,
        }
    }

    pub(super) fn record_trees(&mut self) {
        self.shared.recording = Some(self.shared.world.state());
    }

    pub(super) fn share_work(&mut self) {
        self.passed = Some((Interner::new(), HashSet::new()));
        (self.scheduled, self.prefers_left) = (0, Box::new(|| true));
        self.waiting[0].attempt.choices = Some(List::new());
        self.shared.world.store.console.remember_input();
    }

    /// The first attempt that succeeds. If none does, the first that failed, or the one that was
    /// running at a limit. The world is then that attempt's, and its output has been written.
    pub(super) fn first(&mut self) -> (Attempt<L>, Result<(), Stop>) {
        let mut failed = None;
        let (mut last, ending) = loop {
            match self.next() {
                Some((parked, Err(stop))) if is_its_own(&stop) => {
                    if let Stop::Limit(limit) = stop {
                        self.gave_up = Some(limit);
                    }
                    failed.get_or_insert((parked, stop));
                }
                Some(ended) => break ended,
                None => {
                    let (parked, stop) = failed.expect("some attempt has ended");
                    break (parked, Err(self.gave_up.map_or(stop, Stop::Limit)));
                }
            }
        };
        let written = self.resume(&mut last, true);
        last.attempt.scopes.leave_all(&mut self.shared.world.store);
        self.shared.world.store.blamed = last.attempt.span;
        (last.attempt, ending.and(written))
    }

    /// The next attempt to end, and how.
    pub(super) fn next(&mut self) -> Option<(Parked<L>, Result<(), Stop>)> {
        loop {
            self.is_oldest_s_turn ^= true;
            let is_oldest = self.is_oldest_s_turn || self.waiting.len() == 1;
            let mut parked = self.waiting.remove(usize::from(!is_oldest))?;
            self.waiting_memory -= parked.memory();
            let ending = self
                .resume(&mut parked, false)
                .and_then(|()| self.turn(&mut parked));
            let store = &mut self.shared.world.store;
            (parked.values, parked.read) = (store.contents.clone(), store.console.position());
            if self.passed.is_none() {
                parked.output.append(store.console.take_held());
            }
            match ending.and_then(|turn| self.make_room(turn, &parked)) {
                Ok(Turn::Unfinished) if is_oldest => self.waiting.push_front(parked),
                Ok(Turn::Unfinished) => self.waiting.push_back(parked),
                Ok(Turn::Redundant) => {}
                ending => return Some((parked, ending.map(drop))),
            }
        }
    }

    /// If the attempt is unfinished, checks that it fits in memory and counts it as waiting again.
    fn make_room(&mut self, turn: Turn, parked: &Parked<L>) -> Result<Turn, Stop> {
        if let Turn::Unfinished = turn {
            self.admit(parked.memory())?;
            self.waiting_memory += parked.memory();
        }
        Ok(turn)
    }

    /// Checks that `more` further bytes fit within the memory limit.
    fn admit(&self, more: usize) -> Result<(), Limit> {
        let terms = self.passed.as_ref().map_or(0, |(terms, _)| terms.memory());
        let kept = self.shared.memory + terms + self.waiting_memory + self.found_memory;
        self.shared.world.meter().admit_memory(kept + more)
    }

    /// Loads the attempt into the world. If `is_chosen`, also writes its buffered output.
    fn resume(&mut self, parked: &mut Parked<L>, is_chosen: bool) -> Result<(), Stop> {
        self.shared.world.restore(&parked.values);
        // Drop this copy's arrays. While they are shared, a write to one would copy part of it.
        parked.values.keep_only_integers();
        let console = &mut self.shared.world.store.console;
        console.seek(parked.read);
        console.take_held();
        if is_chosen {
            return console.release_output(mem::take(&mut parked.output));
        }
        if self.passed.is_some() {
            console.hold_output();
        }
        Ok(())
    }

    fn turn(&mut self, parked: &mut Parked<L>) -> Result<Turn, Stop> {
        // Suspending an attempt copies every variable, so a turn runs at least that many tasks to
        // amortise the copy.
        for _ in 0..TASKS_A_TURN.max(parked.values.len()) {
            if parked.attempt.tasks.is_empty() {
                return Ok(Turn::Finished);
            }
            if self.has_been_here(&mut parked.attempt)? {
                return Ok(Turn::Redundant);
            }
            if let Some(sides) = parked.attempt.advance(&mut self.shared)? {
                let is_left = (self.prefers_left)();
                match self.scheduled.checked_sub(1) {
                    Some(fewer) => self.scheduled = fewer,
                    None => self.put_aside(parked, &sides, !is_left),
                }
                parked.attempt.choose(&sides, is_left);
            }
        }
        Ok(Turn::Unfinished)
    }

    /// Queues a copy of `rival` that takes this side. From the first choice on, input is recorded
    /// for replay, and output is buffered until one attempt wins.
    fn put_aside(&mut self, rival: &mut Parked<L>, sides: &Sides<L>, is_left: bool) {
        if self.passed.is_none() && self.waiting.len() >= MAX_RIVALS {
            self.gave_up = Some(Limit::States(MAX_RIVALS as u64));
            return;
        }
        let store = &mut self.shared.world.store;
        store.console.remember_input();
        store.console.hold_output();
        if self.passed.is_none() {
            rival.output.append(store.console.take_held());
        }
        let admitted = store.meter().admit_states(self.waiting.len() as u64 + 1);
        // Count the attempts twice, to leave the waiting ones room to grow.
        let more = self.waiting_memory + 2 * rival.memory();
        if let Err(limit) = admitted.and_then(|()| self.admit(more)) {
            self.gave_up = Some(limit);
            return;
        }
        let store = &self.shared.world.store;
        let mut other = Parked {
            attempt: rival.attempt.clone(),
            values: store.contents.clone(),
            read: store.console.position(),
            output: rival.output.clone(),
        };
        other.attempt.choose(sides, is_left);
        self.waiting_memory += other.memory();
        self.waiting.push_back(other);
    }

    fn has_been_here(&mut self, attempt: &mut Attempt<L>) -> Result<bool, Limit> {
        /// Deeper attempts are not compared, which would take quadratic space.
        const MAX_TASKS: usize = 64;
        let Some((terms, passed)) = &mut self.passed else {
            return Ok(false);
        };
        let store = &self.shared.world.store;
        // Keep the interned terms in the attempt, so that their parts need no interning again.
        let mut identity = |term: &mut Fix<L>| {
            *term = terms.intern(term);
            address(term)
        };
        let mut pending = |task: &mut Task<L>| match task {
            Task::Derive(statement) => Some(Pending::Derive(identity(statement))),
            Task::Catch(_, catches, handler) => Some(Pending::Catch(
                catches.clone(),
                handler.as_mut().map(&mut identity),
            )),
            Task::Leave(height) => Some(Pending::Leave(*height)),
            Task::Return(_) => Some(Pending::Return),
            _ => None,
        };
        self.visited += 1;
        store.meter().admit_states(self.visited)?;
        let tasks = (attempt.tasks.len() <= MAX_TASKS)
            .then(|| attempt.tasks.iter_mut().map(&mut pending).collect());
        let Some(Some::<Vec<_>>(tasks)) = tasks else {
            return Ok(false);
        };
        let held = store.contents.memory() + size_of_val(&tasks[..]) + attempt.scopes.memory();
        let (values, read) = (store.contents.clone(), store.console.position());
        let point = (tasks, values, attempt.scopes.clone(), read);
        // While a hash table grows, the old allocation and one of twice its size are both live.
        self.shared.memory += 3 * size_of_val(&point) + held;
        let is_new = passed.insert(point);
        self.admit(0).map(|()| !is_new)
    }
}

enum Turn {
    Finished,
    Unfinished,
    Redundant,
}

/// Whether this stop ends only the current attempt, rather than the whole search.
pub(super) fn is_its_own(stop: &Stop) -> bool {
    matches!(
        stop,
        Stop::Failure(_) | Stop::Discarded | Stop::Limit(Limit::Bits(_) | Limit::Depth(_))
    )
}

impl<L: Syntax> Parked<L> {
    pub(super) fn schedule(&self) -> Schedule {
        let choices = self.attempt.choices.as_ref();
        choices.map(Schedule::of_path).unwrap_or_default()
    }

    /// An estimate of its size in bytes.
    fn memory(&self) -> usize {
        512 + self.attempt.memory() + self.values.memory() + 2 * self.output.bytes
    }
}
