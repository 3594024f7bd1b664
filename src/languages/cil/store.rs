use std::fmt;

use catawhile::prelude::*;

/// A vector of integers, whose length never changes. Locations count from 1.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Store(Vec<Int>);

impl Store {
    /// The contents; that of `loc1` is first.
    pub fn values(&self) -> &[Int] {
        &self.0
    }

    /// A store of this length, with the contents that `state` has for its locations.
    #[must_use]
    pub fn updated(&self, state: &State) -> Self {
        (1..=self.0.len())
            .map(|number| &state[name(number)])
            .collect()
    }
}

fn name(number: usize) -> String {
    format!("loc{number}")
}

/// Parses a location's number. One that overflows becomes `usize::MAX`, past every store's end.
pub(super) fn number(location: &str) -> Option<usize> {
    let digits = location.strip_prefix("loc")?;
    let is_number = digits.starts_with(|c| c != '0') && digits.bytes().all(|c| c.is_ascii_digit());
    is_number.then(|| digits.parse().unwrap_or(usize::MAX))
}

impl<T: Into<Int>> FromIterator<T> for Store {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().map(T::into).collect())
    }
}

/// The state whose variables are exactly the store's locations.
impl From<&Store> for State {
    fn from(store: &Store) -> Self {
        (1..).map(name).zip(&store.0).collect()
    }
}

impl fmt::Display for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "⟨{}⟩",
            Vec::from_iter(self.0.iter().map(Int::to_string)).join(",")
        )
    }
}
