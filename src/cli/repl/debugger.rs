//! A loaded program that stops at breakpoints.

use std::collections::BTreeSet;

use crate::cli::text::Text;
use crate::host::{PauseError, Progress, Run};
use crate::scheme::Span;
use crate::{RunError, State, Stm, Syntax, Value};

pub(super) struct Debugger<L: Syntax> {
    pub(super) program: Stm<L>,
    pub(super) text: Text,
    pub(super) start: State,
    run: Run,
    /// The offset at which each line of the text starts.
    lines: Vec<usize>,
    /// The line and byte offset of the construct that the run reached most recently.
    latest: Option<(usize, usize)>,
}

impl<L: Syntax> Debugger<L> {
    pub(super) fn new(program: Stm<L>, text: Text, start: State, run: Run) -> Self {
        let content = &text.content;
        let breaks = (content.match_indices(['\n', '\r']))
            .filter(|&(at, _)| !content[at..].starts_with("\r\n"))
            .map(|(at, _)| at + 1);
        Self {
            lines: [0].into_iter().chain(breaks).collect(),
            program,
            text,
            start,
            run,
            latest: None,
        }
    }

    /// Runs one step at a time. Returns the final state, or `None` on reaching a breakpoint.
    /// `resume` advances the run by the given number of steps.
    pub(super) fn advance(
        &mut self,
        breakpoints: &BTreeSet<usize>,
        mut resume: impl FnMut(&mut Run, u64) -> Result<Progress, RunError>,
    ) -> Result<Option<State>, RunError> {
        // The first statement may be on a breakpoint too, so a new run first takes no step.
        let mut steps = u64::from(self.latest.is_some());
        loop {
            match resume(&mut self.run, steps)? {
                Progress::Finished(end) => return Ok(Some(end)),
                // `resume` supplies standard input, so a request for more means end of input.
                Progress::NeedsInput => _ = self.run.answer(()),
                _ if self
                    .has_entered()
                    .is_some_and(|line| breakpoints.contains(&line)) =>
                {
                    return Ok(None);
                }
                _ => {}
            }
            steps = 1;
        }
    }

    /// The current line, if the run has just entered it or jumped backwards within it.
    fn has_entered(&mut self) -> Option<usize> {
        let span = self.run.span()?;
        let (line, offset) = (self.line(span), span.bytes().start);
        let before = self.latest.replace((line, offset));
        before
            .is_none_or(|(other, earlier)| other != line || offset < earlier)
            .then_some(line)
    }

    fn line(&self, span: Span) -> usize {
        self.lines
            .partition_point(|&start| start <= span.bytes().start)
    }

    pub(super) fn variables(&self) -> State {
        self.run.variables()
    }

    /// Gives the run's variables the values that they have in `state`.
    pub(super) fn adopt(&mut self, state: &State) -> Result<(), PauseError> {
        let own = self.run.variables();
        for (name, value) in state.values().filter(|(x, value)| own.value(x) != *value) {
            match value {
                Value::Array(array) => self.run.set_array(name, array)?,
                _ => self.run.set(name, &state[name])?,
            }
        }
        Ok(())
    }

    /// Describes where the run is paused: the source line, then the innermost active calls.
    pub(super) fn position(&self) -> Vec<String> {
        const MOST_CALLS: usize = 10;
        let (line, _) = self.latest.unwrap_or((1, 0));
        let source = self.text.content[self.lines[line - 1]..]
            .split(['\n', '\r'])
            .next();
        let source = source.unwrap_or_default().trim();
        let calls = self.run.calls();
        let shown = calls.iter().take(MOST_CALLS).map(|call| {
            let place = call
                .span
                .map(|span| format!(", called at line {}", self.line(span)));
            format!("  in {}{}", call.routine, place.unwrap_or_default())
        });
        let hidden = calls.len().checked_sub(MOST_CALLS).filter(|&more| more > 0);
        [format!("paused at line {line}: {source:.100}")]
            .into_iter()
            .chain(shown)
            .chain(hidden.map(|more| format!("  and {more} more")))
            .collect()
    }
}
