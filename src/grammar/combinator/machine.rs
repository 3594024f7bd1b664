//! The backtracking interpreter for plans. It searches depth first, and pauses at each success.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::plan::{Label, Plan, Room, Step};
use super::recipe::{Erased, Make, Recipe, evaluate, recover};
use super::recursion::{Answer, Call, Cover, Tables};
use super::thread::{Frame, Task, Thread};
use crate::scheme::Fix;

const DEFAULT_LIMIT: usize = 5_000_000;

pub(super) struct ParserMachine<'a, T: Clone + 'static> {
    tokens: Cow<'a, [T]>,
    /// The stack of pending work.
    tasks: Vec<Task<T>>,
    bodies: HashMap<Label, Plan<T>>,
    calls: Tables<Thread<T>>,
    pub(super) room: Room,
}

impl<'a, T: Clone + 'static> ParserMachine<'a, T> {
    pub(super) fn new(plan: Plan<T>, tokens: Cow<'a, [T]>, to_end: bool) -> Self {
        Self {
            tokens,
            tasks: vec![Task::Run(plan, Thread::new(0, to_end))],
            bodies: HashMap::new(),
            calls: Tables::new(),
            room: Room {
                used: 0,
                limit: DEFAULT_LIMIT,
            },
        }
    }

    /// The next value, and where its parse ended.
    pub(super) fn next_success(&mut self) -> Option<(Erased, usize)> {
        while !self.room.is_exceeded() {
            match self.tasks.pop()? {
                Task::Run(plan, thread) => self.run(&plan, thread),
                Task::Finish(_, thread) if thread.to_end && thread.at < self.tokens.len() => {}
                Task::Finish(value, mut thread) | Task::Give(value, mut thread) => {
                    let Some(frame) = thread.frames.first().cloned() else {
                        return Some((evaluate(&value, &self.tokens), thread.at));
                    };
                    thread.frames.drop_first_mut();
                    self.give(value, frame, thread);
                }
                Task::Resume(mut search, mut thread) => {
                    let rest = &self.tokens[thread.at..];
                    if let Some((value, length)) = search.next(rest, &mut self.room) {
                        self.tasks.push(Task::Resume(search, thread.clone()));
                        thread.at += length;
                        self.tasks.push(Task::Finish(value, thread));
                    }
                }
                Task::Deliver {
                    table,
                    callers,
                    answers,
                } => self.deliver(table, callers, answers),
            }
        }
        None
    }

    fn run(&mut self, plan: &Plan<T>, mut thread: Thread<T>) {
        let at = thread.at;
        let task = match plan.layer() {
            Step::Pure(value) => Task::Finish(value.clone(), thread),
            Step::Look => Task::Finish(Fix::wrap(Make::TokensFrom(at)), thread),
            Step::Satisfy(test) if self.tokens.get(at).is_some_and(&**test) => {
                thread.at += 1;
                Task::Finish(Fix::wrap(Make::TokenAt(at)), thread)
            }
            Step::Satisfy(_) => return,
            Step::Map(f, inner) => Task::Run(inner.clone(), thread.under(Frame::Map(f.clone()))),
            Step::Then(f, first, second) => {
                let frame = |to_end| Frame::Then(f.clone(), second.clone(), to_end);
                Task::Run(first.clone(), thread.before(frame))
            }
            Step::Bind(first, sequel) => {
                let frame = |to_end| Frame::Bind(sequel.clone(), to_end);
                Task::Run(first.clone(), thread.before(frame))
            }
            Step::Repeat(f, first, round) => {
                let frame = |to_end| Frame::Repeat(f.clone(), round.clone(), to_end);
                Task::Run(first.clone(), thread.before(frame))
            }
            Step::Choice(plans) => {
                let run = |plan: &Plan<T>| Task::Run(plan.clone(), thread.clone());
                return self.tasks.extend(plans.iter().rev().map(run));
            }
            Step::Define(label, body) => {
                self.bodies.entry(*label).or_insert_with(|| body.clone());
                return self.call(*label, thread);
            }
            Step::Call(label) => return self.call(*label, thread),
            Step::Search(start) => Task::Resume(start(thread.to_end), thread),
        };
        self.tasks.push(task);
    }

    fn give(&mut self, value: Recipe, frame: Frame<T>, mut thread: Thread<T>) {
        let at = thread.at;
        let task = match frame {
            Frame::Map(f) => Task::Give(Fix::wrap(Make::Map(f, value)), thread),
            Frame::Combine(f, left) => Task::Give(Fix::wrap(Make::Combine(f, left, value)), thread),
            Frame::Then(f, second, to_end) => {
                thread.to_end = to_end;
                Task::Run(second, thread.under(Frame::Combine(f, value)))
            }
            Frame::Bind(sequel, to_end) => {
                thread.to_end = to_end;
                Task::Run(recover(sequel(evaluate(&value, &self.tokens))), thread)
            }
            Frame::Repeat(f, round, to_end) => {
                thread.to_end = to_end;
                self.tasks.push(Task::Finish(value.clone(), thread.clone()));
                let thread = thread
                    .before(|to_end| Frame::Repeat(f.clone(), round.clone(), to_end))
                    .under(Frame::Combine(f, value))
                    .under(Frame::MovedFrom(at));
                Task::Run(round, thread)
            }
            Frame::MovedFrom(start) if start == at => return,
            Frame::MovedFrom(_) => Task::Give(value, thread),
            Frame::Return(label, caller) => {
                let Some(cover) = thread.cover.close(label, at) else {
                    return;
                };
                thread.cover = caller.after(&cover);
                Task::Give(value, thread)
            }
            Frame::Record(label, table) => {
                let Some(cover) = thread.cover.close(label, at) else {
                    return;
                };
                self.room.used += 1;
                let entries = &mut self.calls.tables[table];
                entries.answers.push(Answer { value, cover });
                Task::Deliver {
                    table,
                    callers: 0..entries.callers.len(),
                    answers: entries.answers.len() - 1..entries.answers.len(),
                }
            }
        };
        self.tasks.push(task);
    }

    fn call(&mut self, label: Label, mut thread: Thread<T>) {
        let Some(body) = self.bodies.get(&label).cloned() else {
            return;
        };
        let Thread { at, to_end, .. } = thread;
        let Some(table) = self.calls.visit(Call { label, at, to_end }) else {
            let caller = std::mem::replace(&mut thread.cover, Cover::at(at));
            let thread = thread.under(Frame::Return(label, caller));
            return self.tasks.push(Task::Run(body, thread));
        };
        self.room.used += 1;
        let entries = &mut self.calls.tables[table];
        entries.callers.push(thread);
        self.tasks.push(match entries.callers.len() {
            1 => Task::Run(
                body,
                Thread::new(at, to_end).under(Frame::Record(label, table)),
            ),
            callers => Task::Deliver {
                table,
                callers: callers - 1..callers,
                answers: 0..entries.answers.len(),
            },
        });
    }

    fn deliver(&mut self, table: usize, mut callers: Range<usize>, mut answers: Range<usize>) {
        if callers.is_empty() || answers.is_empty() {
            return;
        }
        let entries = &self.calls.tables[table];
        let Answer { value, cover } = &entries.answers[answers.start];
        let mut thread = entries.callers[callers.start].clone();
        thread.at = cover.end;
        thread.cover = thread.cover.after(cover);
        match callers.len() {
            1 => answers.start += 1,
            _ => callers.start += 1,
        }
        self.tasks.push(Task::Deliver {
            table,
            callers,
            answers,
        });
        self.tasks.push(Task::Give(value.clone(), thread));
    }
}
