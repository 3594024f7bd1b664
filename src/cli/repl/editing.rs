//! The line editor's tab completion, and its detection of unfinished input.

use std::collections::BTreeSet;
use std::marker::PhantomData;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::shell::{COMMANDS, goes_on};
use crate::State;
use crate::cli::Supported;

pub(super) struct Editing<L> {
    /// The state's variables and the language's keywords.
    words: Vec<String>,
    language: PhantomData<L>,
}

impl<L: Supported> Editing<L> {
    pub(super) fn new(state: &State) -> Self {
        let items = (0..L::RULES).flat_map(|index| L::rule(index).items);
        let tokens = BTreeSet::from_iter(items.filter_map(|item| item.token()));
        let keywords = tokens
            .into_iter()
            .filter(|token| token.starts_with(char::is_alphabetic));
        let variables = state.values().map(|(var, _)| var.as_str());
        Self {
            words: variables.chain(keywords).map(str::to_owned).collect(),
            language: PhantomData,
        }
    }
}

impl<L: Supported> Completer for Editing<L> {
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
                self.words.iter().map(String::as_str).collect(),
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

impl<L: Supported> Validator for Editing<L> {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(if goes_on::<L>(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl<L: Supported> Hinter for Editing<L> {
    type Hint = String;
}

impl<L: Supported> Highlighter for Editing<L> {}

impl<L: Supported> Helper for Editing<L> {}
