//! What each input does to the lasting state.

use std::io::BufReader;
use std::path::Path;

use catawhile::prelude::*;
use catawhile::render::{Format, Tree};
use catawhile::small_step::Steps;
use catawhile::{Ending, ReadError, Scope};

use crate::engine::refusal;
use crate::options::{self, RunLimits, STEPS_DRAWN};
use crate::report::{Result, print, print_lines, refuse};
use crate::run::runner;
use crate::setup::without_locals;
use crate::source::{Program, load, misread};
use crate::trace::small_step;
use crate::transcript::Transcript;
use crate::watch::Watch;

pub(super) const COMMANDS: [(&str, &str); 8] = [
    (":load FILE", "run a program from the state"),
    (":state", "show the state"),
    (":reset", "make every variable 0"),
    (
        ":step [S]",
        "take the first structural step of S; with no S, the next",
    ),
    (
        ":tree [S]",
        "show the derivation tree of S from the state, or of the last program",
    ),
    (
        ":am [S]",
        "show the machine code of S, or of the last program",
    ),
    (":help", "show this"),
    (
        ":quit",
        "leave, as Ctrl-D does; Ctrl-C only stops a run or drops a line",
    ),
];

const INPUT: &str = "<input>";

pub(super) struct Shell {
    state: State,
    scope: Scope,
    limits: RunLimits,
    watch: Watch,
    /// The last program that ran, and the state that it ran from.
    last: Option<(Stm, State)>,
    stepping: Option<Steps<'static>>,
}

enum Entry {
    Statement(Stm),
    Integer(Aexp),
    Condition(Bexp),
}

impl Shell {
    pub(super) fn new(scope: Scope, limits: RunLimits) -> Self {
        Self {
            state: State::new(),
            scope,
            limits,
            watch: Watch::new(),
            last: None,
            stepping: None,
        }
    }

    pub(super) fn state(&self) -> &State {
        &self.state
    }

    pub(super) fn enter(&mut self, line: &str) -> Result<()> {
        self.watch = Watch::new();
        match split(line) {
            ("", "") => Ok(()),
            ("", text) => self.evaluate(text),
            (":load", "") => Err(refuse("`:load` needs a file")),
            (":load", path) => {
                let (name, text) = load(Path::new(path))?;
                self.run(
                    Stm::parse_with(&text, &self.limits.get())
                        .map_err(|error| misread(&name, &error))?,
                )
            }
            (":state", "") => print_lines([&self.state]),
            (":reset", "") => {
                (self.state, self.last, self.stepping) = (State::new(), None, None);
                Ok(())
            }
            (":step", text) => self.step(text),
            (":tree", text) => {
                let (program, start) = self.subject(text)?;
                let rules = program.natural().map_err(|why| refusal(&program, &why))?;
                let options = self
                    .options(self.limits.with_default_steps(STEPS_DRAWN))
                    .output(std::io::sink());
                print(
                    self.watch
                        .during(|| Tree::derivation(&rules.derive(&start, options)))
                        .render(Format::Text),
                )
            }
            (":am", text) => print_lines([Program::While(self.subject(text)?.0).code()?]),
            (":help", _) => print_lines(COMMANDS.map(|(usage, does)| format!("{usage:12} {does}"))),
            _ => Err(refuse(format!(
                "there is no command `{}`; `:help` lists them",
                line.trim()
            ))),
        }
    }

    fn evaluate(&mut self, text: &str) -> Result<()> {
        let limits = self.watch.limits(self.limits.get());
        let value = match read(text, &limits).map_err(|error| misread(INPUT, &error))? {
            Entry::Statement(program) => return self.run(program),
            Entry::Integer(a) => self
                .watch
                .during(|| a.eval_with(&self.state, limits))
                .map(|n| n.to_string()),
            Entry::Condition(b) => self
                .watch
                .during(|| b.eval_with(&self.state, limits))
                .map(|t| t.to_string()),
        };
        print_lines([value.map_err(refuse)?])
    }

    /// Shows the variables that changed. A run that stops early keeps the state that it reached.
    fn run(&mut self, program: Stm) -> Result<()> {
        let runner = runner(&Program::While(program.clone()), None)?;
        let mut start = State::from_iter(program.free_vars().into_iter().map(|var| (var, 0)));
        start.extend(self.state.iter());
        let mut transcript = Transcript::begin(options::Format::Text, &self.watch)?;
        let options = self.options(self.limits.get()).output(&mut transcript);
        let result = self.watch.during(|| runner(&start, options));

        self.state = without_locals(
            result.as_ref().unwrap_or_else(|error| error.state()),
            &start,
        );
        transcript.end_line()?;
        transcript.end(
            &self
                .state
                .iter()
                .filter(|(var, value)| start[var] != **value)
                .collect(),
            &[],
        )?;
        (self.last, self.stepping) = (Some((program, start)), None);
        result.map(drop).map_err(refuse)
    }

    fn step(&mut self, text: &str) -> Result<()> {
        if !text.is_empty() {
            let (program, start) = self.subject(text)?;
            // A `protect` that never ends must not hang the one step that it is.
            let options = self.options(self.limits.with_default_steps(STEPS_DRAWN));
            let steps = self
                .stepping
                .insert(small_step(&program, None)?.steps(&start, options));
            print_lines([format!("  {}", steps.configuration())])?;
            self.last = Some((program, start));
        }
        let steps = self
            .stepping
            .as_mut()
            .ok_or_else(|| refuse("nothing is being stepped: type `:step S`"))?;
        if let Some(step) = steps.next() {
            let rules = String::from_iter(
                step.proof()
                    .iter()
                    .map(|judgement| format!(" [{}]", judgement.rule)),
            );
            let output =
                (!step.output().is_empty()).then(|| format!("  writes {:?}", step.output()));
            print_lines(
                [format!("⇒ {} {rules}", step.to())]
                    .into_iter()
                    .chain(output),
            )?;
            self.state = step.to().state().clone();
        }
        let ending = steps.ending().cloned();
        self.stepping.take_if(|_| ending.is_some());
        match ending {
            Some(Ending::Loops) => {
                print_lines(["this configuration came before, so the run can go on for ever"])
            }
            Some(Ending::Stopped(stop)) => Err(refuse(stop)),
            _ => Ok(()),
        }
    }

    /// The statement that follows a command, from the state; or else the last run.
    fn subject(&self, text: &str) -> Result<(Stm, State)> {
        match text {
            "" => self
                .last
                .clone()
                .ok_or_else(|| refuse("no program has run yet: give a statement")),
            _ => Ok((
                Stm::parse_with(text, &self.limits.get())
                    .map_err(|error| misread(INPUT, &error))?,
                self.state.clone(),
            )),
        }
    }

    fn options<'io>(&self, limits: Limits) -> Options<'io> {
        // A byte at a time, so that `read` leaves the lines after its integer to the prompt.
        let input = BufReader::with_capacity(1, self.watch.input());
        Options::new()
            .limits(self.watch.limits(limits))
            .scope(self.scope)
            .input(input)
    }
}

/// The command, if there is one, and the rest.
fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    match line.starts_with(':') {
        true => line
            .split_once(char::is_whitespace)
            .map_or((line, ""), |(command, rest)| (command, rest.trim())),
        false => ("", line),
    }
}

/// If it is none of the three, the error of the reading that got furthest.
fn read(text: &str, limits: &Limits) -> std::result::Result<Entry, ReadError> {
    let further = |a: ReadError, b: ReadError| {
        if b.span().start > a.span().start {
            b
        } else {
            a
        }
    };
    (Stm::parse_with(text, limits).map(Entry::Statement))
        .or_else(|first| {
            Aexp::parse_with(text, limits)
                .map(Entry::Integer)
                .map_err(|error| further(first, error))
        })
        .or_else(|first| {
            Bexp::parse_with(text, limits)
                .map(Entry::Condition)
                .map_err(|error| further(first, error))
        })
}

/// Whether more lines could make it whole. A last `;` asks for more too, and an empty line hands
/// in whatever there is.
pub(super) fn goes_on(input: &str) -> bool {
    let (command, text) = split(input);
    let takes_program = matches!(command, "" | ":step" | ":tree" | ":am");
    takes_program
        && !input.trim_end_matches('\r').ends_with('\n')
        && (text.ends_with(';')
            || read(text, &Limits::new()).is_err_and(|error| error.span().is_empty()))
}
