//! Explores every run of a computation, giving the runs turns.

use std::collections::VecDeque;
use std::rc::{Rc, Weak};

use rpds::List;

use super::memory::{Cells, Own};
use super::{LoopRun, Memory, Step, WhileRow};
use crate::effect::{Alt, Free, Input, Output, Reply, Row, Suspended};
use crate::runtime::{Console, Int, Limit, Meter, Options, RunError, Schedule, State, Stop};
use crate::scheme::{Coproduct, Either};
use crate::semantics::Exploration;

type Open = Row![Memory, Step, Alt, Input<Int>];
type Ending = Result<(), Stop>;

impl Free<WhileRow, ()> {
    /// Follows every choice, fairly, and reports how the runs end. Each reads the same input, and
    /// their output is dropped. It fails only if that input breaks.
    ///
    /// Computations cannot be compared, so runs that reach the same configuration are still
    /// followed separately, and each step counts toward [`max_states`](crate::Limits::max_states).
    /// For the same reason, a run is proved to loop only when a loop returns to the same variables
    /// with no choice or input in between. Any other endless run leaves the exploration incomplete.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// let program = stm! { (while true do skip) or x := 4 };
    /// let found = program.computation().explore(&State::new(), Options::new())?;
    /// assert!(found.finals().map(|(end, _)| &end["x"]).eq([&Int::from(4)]));
    /// assert_eq!(found.looping().unwrap().to_string(), "L");
    /// assert_eq!(found.limit(), None);
    /// # Ok::<(), catawhile::RunError>(())
    /// ```
    pub fn explore<'io>(
        self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<Exploration, RunError> {
        let Options {
            limits,
            mut console,
            ..
        } = options.into();
        console.remember_input();
        let rest = self
            .starting_from(start)
            .intercept_with(
                Own,
                |(), Own| Free::pure(()),
                |operation: Memory, Own| Reply::forward(operation),
            )
            .alone()
            .handle(Free::pure, |Output::Write(_, k)| k.resume(()))
            .ending();
        let path = Path {
            cells: Rc::new(Cells::new(start)),
            choices: List::new(),
            read: 0,
            watch: Watch::default(),
        };
        let mut explorer = Explorer {
            agenda: VecDeque::from([(rest, path)]),
            found: Exploration::default(),
            visited: 0,
            handlers: 0,
            meter: Meter::new(limits),
            console,
        };
        while let Some((rest, path)) = explorer.agenda.pop_front() {
            match explorer.turn(rest, path) {
                Ok(()) => {}
                Err(Stop::Limit(limit)) => {
                    explorer.found.note_limit(limit);
                    break;
                }
                Err(stop) => return Err(RunError::new(stop, start.clone())),
            }
        }
        Ok(explorer.found)
    }
}

struct Explorer<'io> {
    agenda: VecDeque<(Free<Open, Ending>, Path)>,
    found: Exploration,
    visited: u64,
    /// The most handlers seen at any choice. Each queued run may hold its own copy of that many.
    handlers: usize,
    meter: Meter,
    console: Console<'io>,
}

/// What one run has done so far.
#[derive(Clone)]
struct Path {
    cells: Rc<Cells>,
    /// The latest first.
    choices: List<bool>,
    read: usize,
    watch: Watch,
}

impl Path {
    fn schedule(&self) -> Schedule {
        Schedule::of_path(&self.choices)
    }
}

impl Explorer<'_> {
    /// Follows one run for a while. An error ends the whole exploration.
    fn turn(&mut self, mut run: Free<Open, Ending>, mut path: Path) -> Result<(), Stop> {
        use Coproduct::{Inl, Inr};
        const OPERATIONS: usize = 256;
        for _ in 0..OPERATIONS {
            let (operation, rest): (Open, Suspended<_, _>) = match run.view() {
                Either::Left(ending) => return self.end(ending, &path),
                Either::Right(suspended) => suspended,
            };
            run = match operation {
                Inl(Memory::Get(place, k)) => rest.resume(k, path.cells.get(&place)),
                Inl(Memory::Put(place, value, k)) => {
                    Rc::make_mut(&mut path.cells).put(place, value);
                    rest.resume(k, ())
                }
                Inr(Inl(Step::Take(_, k))) => {
                    self.visit()?;
                    rest.resume(k, ())
                }
                Inr(Inl(Step::Begin(k))) => rest.resume(k, self.meter.limits().clone()),
                Inr(Inl(Step::Host(call, k))) => {
                    rest.resume(k, self.console.call_host(&call.name, &call.arguments))
                }
                Inr(Inl(Step::Blame(_, k) | Step::At(_, k))) => rest.resume(k, ()),
                Inr(Inl(Step::Turn(turning, k))) => {
                    if path.watch.sees_again(&turning, &path.cells) {
                        self.found.note_loop(|| path.schedule());
                        return Ok(());
                    }
                    rest.resume(k, ())
                }
                Inr(Inr(Inl(Alt::Flip(k)))) => {
                    self.admit_fork(&path, rest.handlers())?;
                    for left in [true, false] {
                        let (choices, watch) = (path.choices.push_front(left), Watch::default());
                        self.agenda.push_back((
                            rest.clone().resume(k.clone(), left),
                            Path {
                                choices,
                                watch,
                                ..path.clone()
                            },
                        ));
                    }
                    return Ok(());
                }
                Inr(Inr(Inr(input))) => {
                    let Input::Read(k) = input.extract();
                    self.console.seek(path.read);
                    (path.read, path.watch) = (path.read + 1, Watch::default());
                    match self.console.read(&self.meter) {
                        Ok(next) => rest.resume(k, next),
                        Err(stop) => return self.end(Err(stop), &path),
                    }
                }
            };
        }
        self.agenda.push_back((run, path));
        Ok(())
    }

    fn visit(&mut self) -> Result<(), Limit> {
        self.visited += 1;
        self.meter.admit_states(self.visited)?;
        self.meter.step()
    }

    /// Checks a fork against the limits. Each call, local variable and `par` installs a handler, so
    /// a choice deep in a recursion is charged as many steps.
    fn admit_fork(&mut self, path: &Path, handlers: usize) -> Result<(), Limit> {
        self.visited += handlers as u64 / 32;
        self.handlers = self.handlers.max(handlers);
        let each = 256 * self.handlers + path.cells.memory();
        self.meter
            .admit_memory(self.agenda.len() * each + self.found.memory())
    }

    fn end(&mut self, ending: Ending, path: &Path) -> Result<(), Stop> {
        match ending {
            Ok(()) => self
                .found
                .note_final(path.cells.globals.clone(), || path.schedule()),
            Err(Stop::Failure(failure)) => self.found.note_failure(failure, || path.schedule()),
            Err(Stop::Discarded) => {}
            Err(Stop::Limit(limit @ (Limit::Bits(_) | Limit::Depth(_)))) => {
                self.found.note_limit(limit)
            }
            Err(stop) => return Err(stop),
        }
        Ok(())
    }
}

/// Brent's cycle detection. Each loop iteration is compared with one saved iteration, which is
/// replaced at doubling intervals, or when its loop has ended.
#[derive(Clone, Default)]
struct Watch {
    earlier: Option<(Weak<()>, Rc<Cells>)>,
    turns: u64,
}

impl Watch {
    fn sees_again(&mut self, LoopRun(run): &LoopRun, cells: &Rc<Cells>) -> bool {
        let live = self
            .earlier
            .as_ref()
            .filter(|(earlier, _)| earlier.strong_count() > 0);
        if live.is_some_and(|(earlier, then)| {
            earlier.as_ptr() == Rc::as_ptr(run) && cells.repeats(then)
        }) {
            return true;
        }
        self.turns += 1;
        if live.is_none() || self.turns.is_power_of_two() {
            self.earlier = Some((Rc::downgrade(run), cells.clone()));
        }
        false
    }
}
