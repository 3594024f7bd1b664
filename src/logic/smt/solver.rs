//! Races several encodings of one question, each in its own solver process.

use std::cell::RefCell;
use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use super::Sexp;
use super::process::{Process, REMEDY};
use crate::logic::budget::Budget;

/// The delay before the next query of a race starts, for each query that is already running.
const HEAD_START: Duration = Duration::from_millis(60);
const PATIENCE: Duration = Duration::from_millis(2);

/// A script that ends by checking satisfiability.
pub(in crate::logic) struct Query {
    pub(in crate::logic) script: String,
    /// Whether the script sets options. They survive a `reset`, so its process cannot be reused.
    pub(in crate::logic) sets_options: bool,
}

pub(in crate::logic) enum Reply {
    Unsat,
    /// Holds the model, if one was requested and could be parsed.
    Sat(Option<Sexp>),
    Unknown(String),
}

pub(in crate::logic) struct Solver {
    program: PathBuf,
    lifetime: Duration,
    /// A pool of processes to reuse, since starting one takes longer than most queries do.
    idle: RefCell<Vec<Process>>,
    /// A cache of the scripts that were `unsat`. An obligation is often checked twice: during
    /// inference, and again after it.
    settled: RefCell<HashSet<String>>,
}

struct Attempt {
    process: Process,
    is_reusable: bool,
    awaits_model: bool,
}

impl Solver {
    pub(in crate::logic) fn new(program: &Path, budget: &Budget) -> Self {
        Self {
            program: program.to_owned(),
            lifetime: budget.left(),
            idle: RefCell::default(),
            settled: RefCell::default(),
        }
    }

    /// Returns the first `sat` or `unsat` that any of the queries gets. A solver that answers `sat`
    /// is then sent `request`, which asks for its model.
    pub(in crate::logic) fn race(
        &self,
        queries: &[Query],
        request: &str,
        budget: &Budget,
    ) -> Reply {
        let question = &queries[0].script;
        if self.settled.borrow().contains(question) {
            return Reply::Unsat;
        }
        let reply = self.first_answer(queries, request, budget);
        if matches!(reply, Reply::Unsat) {
            self.settled.borrow_mut().insert(question.clone());
        }
        reply
    }

    fn first_answer(&self, queries: &[Query], request: &str, budget: &Budget) -> Reply {
        let (mut waiting, mut running, mut next_start) = (
            queries.iter().peekable(),
            Vec::<Attempt>::new(),
            Instant::now(),
        );
        let mut reason = String::from("the solver could not decide it");
        while !running.is_empty() || waiting.peek().is_some() {
            if let Err(why) = budget.poll() {
                return Reply::Unknown(why);
            }
            if let Some(query) =
                waiting.next_if(|_| running.is_empty() || Instant::now() >= next_start)
            {
                match self.start(query) {
                    Ok(attempt) => running.push(attempt),
                    Err(why) => return Reply::Unknown(why),
                }
                next_start = Instant::now() + HEAD_START * running.len() as u32;
            }
            let mut attempt = running.remove(0);
            let reply = match attempt.process.receive(PATIENCE).as_deref() {
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => {
                    reason = "the solver stopped with no answer".to_owned();
                    if let Some(complaint) = attempt.process.complaint(budget) {
                        reason += &format!(", and said: {complaint}");
                    }
                    continue;
                }
                // The solver continues after an error, so its later answers cannot be trusted.
                Ok(error) if error.starts_with("(error") => {
                    reason = format!("the solver failed: {error}");
                    continue;
                }
                Ok(model) if attempt.awaits_model => Some(Reply::Sat(Sexp::parse(model))),
                Ok("unsat") => Some(Reply::Unsat),
                Ok("sat") if request.is_empty() => Some(Reply::Sat(None)),
                Ok("sat") => {
                    attempt.process.send(request);
                    attempt.awaits_model = true;
                    None
                }
                Ok(_) => continue,
            };
            match reply {
                Some(reply) => {
                    self.idle
                        .borrow_mut()
                        .extend(attempt.is_reusable.then_some(attempt.process));
                    return reply;
                }
                None => running.push(attempt),
            }
        }
        Reply::Unknown(reason)
    }

    fn start(&self, query: &Query) -> Result<Attempt, String> {
        let idle = if query.sets_options {
            None
        } else {
            self.idle.borrow_mut().pop()
        };
        let process = idle.map_or_else(|| self.spawn(), Ok)?;
        process.send("(reset)");
        process.send(&query.script);
        Ok(Attempt {
            process,
            is_reusable: !query.sets_options,
            awaits_model: false,
        })
    }

    fn spawn(&self) -> Result<Process, String> {
        Process::spawn(&self.program, self.lifetime).map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::NotFound => "was not found".to_owned(),
                _ => format!("cannot be run ({error})"),
            };
            format!("the solver `{}` {cause}: {REMEDY}", self.program.display())
        })
    }
}
