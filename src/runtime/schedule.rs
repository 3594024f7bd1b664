//! The choices that a nondeterministic run makes.

use std::fmt;
use std::str::FromStr;

use rpds::List;

use crate::effect::Dice;

/// The side that a run takes at each `or`, and at each step of a `par` whose sides can both move.
///
/// It prints as a string of `L` and `R`, and `parse` reads that back.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Schedule(pub(crate) Vec<bool>);

impl Schedule {
    /// The choices in order, with `true` for the left side, as [`Alt`](crate::effect::Alt) answers.
    pub fn choices(&self) -> &[bool] {
        &self.0
    }

    /// Builds a schedule from a list that has the latest choice first.
    pub(crate) fn of_path(choices: &List<bool>) -> Self {
        let mut choices = Vec::from_iter(choices.iter().copied());
        choices.reverse();
        Self(choices)
    }

    /// Returns a function that gives these choices and then pseudo-random ones, so that no thread
    /// starves.
    pub(crate) fn into_chooser(self) -> impl FnMut() -> bool + 'static {
        let (mut given, mut dice) = (self.0.into_iter(), Dice(0));
        move || given.next().unwrap_or_else(|| dice.below(2) == 0)
    }
}

/// Collects choices, with `true` for the left side.
impl FromIterator<bool> for Schedule {
    fn from_iter<I: IntoIterator<Item = bool>>(choices: I) -> Self {
        Self(Vec::from_iter(choices))
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_iter(
            self.0.iter().map(|&left| if left { 'L' } else { 'R' }),
        ))
    }
}

/// Text is not a [`Schedule`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a schedule is made of `L` and `R`, not {0:?}")]
pub struct ParseScheduleError(char);

impl FromStr for Schedule {
    type Err = ParseScheduleError;

    fn from_str(text: &str) -> Result<Self, ParseScheduleError> {
        let side = |letter: char| match letter.to_ascii_uppercase() {
            'L' => Ok(true),
            'R' => Ok(false),
            _ => Err(ParseScheduleError(letter)),
        };
        text.chars().map(side).collect::<Result<_, _>>().map(Self)
    }
}
