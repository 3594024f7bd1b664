use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use super::{Int, Var};

/// The value of every variable. One that was never set is 0.
///
/// A state *lists* the variables that were set, and prints those. Two states that differ only in
/// listed zeros are equal. Clones cost O(1), and share their values until one is changed.
///
/// The state at the end of a run lists the variables of the start, and each global one that the run
/// assigned. An engine may list other names of the program too, as 0.
///
/// ```
/// use catawhile::State;
///
/// let state = State::from([("x", 3)]).with("y", 0);
/// assert_eq!(state["x"], 3);
/// assert_eq!(state["never_set"], 0);
/// assert_eq!(state.to_string(), "[x ↦ 3, y ↦ 0]");
/// assert_eq!(state, State::from([("x", 3)]));
/// ```
#[derive(Clone, Default)]
pub struct State(Arc<BTreeMap<Var, Int>>);

impl State {
    /// The state in which every variable is 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a variable a value.
    pub fn set(&mut self, name: impl Into<Var>, value: impl Into<Int>) {
        Arc::make_mut(&mut self.0).insert(name.into(), value.into());
    }

    /// The update `s[name ↦ value]`.
    #[must_use]
    pub fn with(mut self, name: impl Into<Var>, value: impl Into<Int>) -> Self {
        self.set(name, value);
        self
    }

    /// Whether the variable is listed, if only as 0.
    pub fn lists(&self, name: impl AsRef<str>) -> bool {
        self.0.contains_key(name.as_ref())
    }

    /// The listed variables and their values, sorted by name.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Var, &Int)> {
        self.0.iter()
    }

    /// Takes the values that a run has reached. A [fresh](Var::is_fresh) variable is 0 outside its
    /// scope, and is not listed there.
    pub(crate) fn record<'v>(&mut self, values: impl IntoIterator<Item = (&'v Var, Int)>) {
        for (var, value) in values {
            if Self::shows(var, &value) {
                self.set(var, value);
            } else if self.lists(var) {
                Arc::make_mut(&mut self.0).remove(var);
            }
        }
    }

    pub(super) fn shows(var: &Var, value: &Int) -> bool {
        !(value.is_zero() && var.is_fresh())
    }

    /// Whether one is a clone of the other, which takes no time to tell.
    pub(crate) fn shares(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Roughly the bytes of a copy. Its large integers are shared, and have a limit of their own.
    pub(crate) fn memory(&self) -> usize {
        Self::memory_for(self.0.len())
    }

    pub(crate) fn memory_for(variables: usize) -> usize {
        384 + 64 * variables
    }

    fn nonzero(&self) -> impl Iterator<Item = (&Var, &Int)> {
        self.iter().filter(|(_, value)| !value.is_zero())
    }
}

impl<Name: AsRef<str>> Index<Name> for State {
    type Output = Int;

    fn index(&self, name: Name) -> &Int {
        self.0.get(name.as_ref()).unwrap_or(&Int::ZERO)
    }
}

impl<Name: Into<Var>, Value: Into<Int>> Extend<(Name, Value)> for State {
    fn extend<I: IntoIterator<Item = (Name, Value)>>(&mut self, pairs: I) {
        for (name, value) in pairs {
            self.set(name, value);
        }
    }
}

/// A name that comes twice has its last value.
impl<Name: Into<Var>, Value: Into<Int>> FromIterator<(Name, Value)> for State {
    fn from_iter<I: IntoIterator<Item = (Name, Value)>>(pairs: I) -> Self {
        let pairs = pairs.into_iter();
        let mut values = Vec::from_iter(pairs.map(|(name, value)| (name.into(), value.into())));
        // A map is built fastest all at once, but then does not promise which of equal keys it keeps.
        values.reverse();
        values.sort_by(|(a, _): &(Var, Int), (b, _)| a.cmp(b));
        values.dedup_by(|(a, _), (b, _)| a == b);
        Self(Arc::new(BTreeMap::from_iter(values)))
    }
}

impl<Name: Into<Var>, Value: Into<Int>, const N: usize> From<[(Name, Value); N]> for State {
    fn from(pairs: [(Name, Value); N]) -> Self {
        Self::from_iter(pairs)
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.shares(other) || self.nonzero().eq(other.nonzero())
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_usize(self.nonzero().count());
        self.nonzero().for_each(|pair| pair.hash(hasher));
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, (name, value)) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { ", " };
            write!(f, "{separator}{name} ↦ {value}")?;
        }
        f.write_str("]")
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
