//! Executes the REPL's inputs against a state that persists between them.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::BufReader;
use std::num::NonZeroUsize;
use std::path::Path;

use super::debugger::Debugger;
use super::routines::Remembered;
use crate::cli::Supported;
use crate::cli::encoding::Decoder;
use crate::cli::engine::{refusal, small_step};
use crate::cli::failure::reason;
use crate::cli::input::Input;
use crate::cli::options::{self, ReadRules, RunLimits, STEPS_DRAWN};
use crate::cli::program::Program;
use crate::cli::report::{Result, print, print_lines, refuse};
use crate::cli::run::Line;
use crate::cli::setup::{listing, without_locals};
use crate::cli::text::Text;
use crate::cli::transcript::Transcript;
use crate::cli::watch::Watch;
use crate::prelude::*;
use crate::render::{Format, Tree};
use crate::small_step::Steps;
use crate::{Ending, Engine, ReadError, ReadOptions, RunError, Scope, Value};

pub(super) const COMMANDS: [(&str, &str); 10] = [
    (":load FILE", "run a program from the state"),
    (
        ":break [LINE]",
        "make `:load` pause at that line, or no longer; with no LINE, list those",
    ),
    (
        ":continue",
        "go on from a pause, with the variables as they are now",
    ),
    (":state", "show the state"),
    (":reset", "make every variable 0, and forget the routines"),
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

pub(super) struct Shell<L: Supported> {
    state: State,
    routines: Remembered<L>,
    scope: Scope,
    decoder: Decoder,
    rules: ReadRules,
    limits: RunLimits,
    watch: Watch,
    /// The last program that ran, and the state that it ran from.
    last: Option<(Stm<L>, State)>,
    /// The derivation sequence that `:step` follows, and the `Watch` that lets Ctrl-C cancel it.
    stepping: Option<(Steps<'static, L>, Watch)>,
    breakpoints: BTreeSet<usize>,
    /// The program that is paused at a breakpoint. While there is one, `state` holds the variables
    /// that are visible at that point.
    paused: Option<Debugger<L>>,
}

impl<L: Supported> Shell<L> {
    pub(super) fn new(scope: Scope, decoder: Decoder, rules: ReadRules, limits: RunLimits) -> Self {
        Self {
            state: State::new(),
            scope,
            decoder,
            rules,
            routines: Remembered::new(),
            limits,
            watch: Watch::new(),
            last: None,
            stepping: None,
            breakpoints: BTreeSet::new(),
            paused: None,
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
                let text = Text::load(Path::new(path), self.decoder)?;
                let program = self.statement(&text)?;
                self.paused = None;
                match self.breakpoints.is_empty() {
                    true => self.run(program, &text),
                    false => self.debug(program, text),
                }
            }
            (":break", line) => self.toggle_breakpoint(line),
            (":continue", "") => {
                let paused = self.paused.take();
                let mut debugger = paused.ok_or_else(|| {
                    refuse("nothing is paused: type `:break LINE`, and then `:load FILE`")
                })?;
                debugger.adopt(&self.state).map_err(refuse)?;
                self.resume(debugger)
            }
            (":state", "") => print_lines([&self.state]),
            (":reset", "") => {
                (self.state, self.last, self.stepping) = (State::new(), None, None);
                (self.routines, self.paused) = (Remembered::new(), None);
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
            (":am", text) => print_lines([Program::While(self.subject(text)?.0).am_code()?]),
            (":help", _) => print_lines(COMMANDS.map(|(usage, does)| format!("{usage:14} {does}"))),
            _ => Err(refuse(format!(
                "there is no command `{}`; `:help` lists them",
                line.trim()
            ))),
        }
    }

    fn read<T: Display>(
        &self,
        text: &Text,
        reader: impl Fn(&str, ReadOptions) -> std::result::Result<T, ReadError>,
    ) -> Result<T> {
        let mut options = self.rules.options(&self.limits.get()).given(&self.state);
        options.routines.extend(self.routines.names().cloned());
        text.read_and_warn(options, self.rules.warnings, reader)
    }

    /// Parses a statement, with the routines of earlier inputs in scope.
    fn statement(&self, text: &Text) -> Result<Stm<L>> {
        let program: Stm<L> = self.read(text, Stm::parse_with)?;
        Ok((self.routines.complete(program.clone().into())).unwrap_or(program))
    }

    fn evaluate(&mut self, text: &str) -> Result<()> {
        let limits = self.watch.limits(self.limits.get());
        let text = Text::new(INPUT, text);
        let phrase: Phrase<L> = self.read(&text, |text, options| {
            // Try a Boolean expression first, so that `x = 1` is a comparison, not an assignment.
            Bexp::parse_with(text, &options)
                .map(Phrase::from)
                .or_else(|_| Phrase::parse_any(text, &options))
        })?;
        let phrase = match self.routines.complete(phrase) {
            Ok(program) => return self.run(program, &text),
            Err(expression) => expression,
        };
        match self
            .watch
            .during(|| phrase.eval_with(&self.state, limits))
            .map_err(|error| text.blame(error.span(), error))?
        {
            Value::Bool(truth) => print_lines([truth]),
            value => print_lines([value]),
        }
    }

    /// Checks a program and remembers its routines. Returns the state to run it from.
    fn admit(&mut self, program: &Stm<L>, text: &Text) -> Result<State> {
        // A name may be an integer in one input and an array in the next, so check against an empty
        // state.
        (program.check(&State::new(), self.scope))
            .map_err(|error| text.blame(error.span(), error))?;
        self.routines.learn(program);
        Ok(listing(program.free_vars(), &self.state))
    }

    fn run(&mut self, program: Stm<L>, text: &Text) -> Result<()> {
        let (start, prepared) = (self.admit(&program, text)?, program.prepare());
        let mut transcript = Transcript::begin(options::Format::Text)?;
        let options = self.options(self.limits.get()).output(&mut transcript);
        let result = self.watch.during(|| prepared.run_with(&start, options));
        self.conclude((program, start), text, result, transcript)
    }

    fn toggle_breakpoint(&mut self, line: &str) -> Result<()> {
        if !line.is_empty() {
            let number = line.parse().map(NonZeroUsize::get);
            let number = number
                .map_err(|_| refuse(format!("`:break` needs a line number, not `{line}`")))?;
            if !self.breakpoints.remove(&number) {
                self.breakpoints.insert(number);
            }
        }
        let lines = Vec::from_iter(self.breakpoints.iter().map(usize::to_string));
        match lines.is_empty() {
            true => print_lines(["no breakpoints"]),
            false => print_lines([format!("breakpoints: {}", lines.join(", "))]),
        }
    }

    fn debug(&mut self, program: Stm<L>, text: Text) -> Result<()> {
        let start = self.admit(&program, &text)?;
        let run = (program.prepare().start_with(&start, self.scope))
            .map_err(|why| refuse(format!("this program cannot pause at a breakpoint: {why}")))?;
        self.resume(Debugger::new(program, text, start, run))
    }

    /// Runs to the next breakpoint or to the end.
    fn resume(&mut self, mut debugger: Debugger<L>) -> Result<()> {
        let mut transcript = Transcript::begin(options::Format::Text)?;
        let outcome = self.watch.during(|| {
            debugger.advance(&self.breakpoints, |run, steps| {
                run.resume_with(
                    steps,
                    self.options(self.limits.get()).output(&mut transcript),
                )
            })
        });
        if let Some(result) = outcome.transpose() {
            let Debugger {
                program,
                text,
                start,
                ..
            } = debugger;
            return self.conclude((program, start), &text, result, transcript);
        }
        transcript.end(&debugger.position(), &[])?;
        (self.state, self.paused) = (debugger.variables(), Some(debugger));
        Ok(())
    }

    /// Shows the variables that changed. A run that stops early keeps the state that it reached.
    fn conclude(
        &mut self,
        (program, start): (Stm<L>, State),
        text: &Text,
        result: std::result::Result<State, RunError>,
        mut transcript: Transcript,
    ) -> Result<()> {
        self.state = without_locals(
            result.as_ref().unwrap_or_else(|error| error.state()),
            &start,
        );
        transcript.end_line()?;
        let changed = self
            .state
            .values()
            .filter(|(var, value)| start.value(var) != *value);
        let lines = Vec::from_iter(changed.map(|(var, value)| Line::Binding(var.clone(), value)));
        transcript.end(&lines, &[])?;
        let ending = result.map_err(|error| text.blame(error.span(), reason(&program, &error)));
        (self.last, self.stepping) = (Some((program, start)), None);
        ending.map(drop)
    }

    fn step(&mut self, text: &str) -> Result<()> {
        if !text.is_empty() {
            let (program, start) = self.subject(text)?;
            // A whole `protect` is a single step, so limit the steps in case its body loops.
            let options = self.options(self.limits.with_default_steps(STEPS_DRAWN));
            let steps = small_step(&program, Engine::Structural)?.steps(&start, options);
            print_lines([format!("  {}", steps.configuration())])?;
            self.stepping = Some((steps, self.watch.clone()));
            self.last = Some((program, start));
        }
        let (steps, watch) = self
            .stepping
            .as_mut()
            .ok_or_else(|| refuse("nothing is being stepped: type `:step S`"))?;
        if let Some(step) = watch.during(|| steps.next()) {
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

    /// The program and start state for a command: its argument and the current state or, with no
    /// argument, those of the last run.
    fn subject(&self, text: &str) -> Result<(Stm<L>, State)> {
        match text {
            "" => self
                .last
                .clone()
                .ok_or_else(|| refuse("no program has run yet: give a statement")),
            _ => Ok((self.statement(&Text::new(INPUT, text))?, self.state.clone())),
        }
    }

    fn options<'io>(&self, limits: Limits) -> Options<'io> {
        // Read a byte at a time, so that `read` does not consume lines meant for the prompt.
        let input = BufReader::with_capacity(1, Input);
        Options::new()
            .limits(self.watch.limits(limits))
            .scope(self.scope)
            .naturals(self.rules.naturals)
            .input(input)
    }
}

/// Splits a line into its `:command`, which is empty if there is none, and the rest.
fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    match line.starts_with(':') {
        true => line
            .split_once(char::is_whitespace)
            .map_or((line, ""), |(command, rest)| (command, rest.trim())),
        false => ("", line),
    }
}

/// Whether to read another line, because the input is incomplete or ends in `;`. An empty line
/// always submits the input as it is.
pub(super) fn goes_on<L: Supported>(input: &str) -> bool {
    let (command, text) = split(input);
    let takes_program = matches!(command, "" | ":step" | ":tree" | ":am");
    takes_program
        && !input.trim_end_matches('\r').ends_with('\n')
        && (text.ends_with(';')
            || <Phrase<L>>::parse_any(text, Limits::new())
                .is_err_and(|error| error.bytes().is_empty()))
}
