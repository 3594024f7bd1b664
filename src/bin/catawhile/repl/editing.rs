//! Completion, and knowing when the input is not finished.

use catawhile::State;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::shell::{COMMANDS, goes_on};

const KEYWORDS: &str = "abort assert before begin call catch do else end false for handle if is or par print proc \
                        protect raise read repeat skip then to true try until var while write writeln";

pub(super) struct Editing {
    variables: Vec<String>,
}

impl Editing {
    pub(super) fn new(state: &State) -> Self {
        Self {
            variables: state.iter().map(|(var, _)| var.to_string()).collect(),
        }
    }
}

impl Completer for Editing {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        context: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.starts_with(":load ") {
            return FilenameCompleter::new().complete(line, at, context);
        }
        let before = line[..at].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let (start, words): (_, Vec<&str>) = match before {
            ":" => (
                0,
                COMMANDS
                    .iter()
                    .filter_map(|(usage, _)| usage.split(' ').next())
                    .collect(),
            ),
            _ => (
                before.len(),
                self.variables
                    .iter()
                    .map(String::as_str)
                    .chain(KEYWORDS.split_whitespace())
                    .collect(),
            ),
        };
        let fitting = words
            .into_iter()
            .filter(|word| word.starts_with(&line[start..at]));
        Ok((
            start,
            fitting
                .map(|word| Pair {
                    display: word.to_owned(),
                    replacement: word.to_owned(),
                })
                .collect(),
        ))
    }
}

impl Validator for Editing {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(if goes_on(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Hinter for Editing {
    type Hint = String;
}

impl Highlighter for Editing {}

impl Helper for Editing {}
