//! States, which map variables to values.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use super::{Array, Int, Value, Var};

/// The value of every variable. One that was never set is 0.
///
/// A variable may hold an [`Array`] instead of an integer. Only the methods with `array` in their
/// names see arrays; the other methods treat such a variable as 0 and unlisted.
///
/// A state *lists* the variables that were set, and prints those. Two states that differ only in
/// listed zeros and empty arrays are equal. Clones cost O(1), and share their values until one is changed.
///
/// The state at the end of a run lists the variables of the start state, and each global variable
/// that the run assigned. An engine may list other variables of the program too, as 0.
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
pub struct State(Arc<Variables>);

/// No name is in both maps.
#[derive(Clone, Default)]
struct Variables {
    integers: BTreeMap<Var, Int>,
    arrays: BTreeMap<Var, Array>,
}

impl State {
    /// The state in which every variable is 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a variable a value.
    pub fn set(&mut self, name: impl Into<Var>, value: impl Into<Int>) {
        let (variables, name) = (Arc::make_mut(&mut self.0), name.into());
        variables.arrays.remove(&name);
        variables.integers.insert(name, value.into());
    }

    /// Gives a variable an array.
    pub fn set_array(&mut self, name: impl Into<Var>, cells: impl Into<Array>) {
        let (variables, name) = (Arc::make_mut(&mut self.0), name.into());
        variables.integers.remove(&name);
        variables.arrays.insert(name, cells.into());
    }

    /// The update `s[name ↦ cells]`.
    #[must_use]
    pub fn with_array(mut self, name: impl Into<Var>, cells: impl Into<Array>) -> Self {
        self.set_array(name, cells);
        self
    }

    /// The variable's array, which is empty if it has none.
    pub fn array(&self, name: impl AsRef<str>) -> &Array {
        self.find_array(name).unwrap_or_else(|| Array::empty())
    }

    /// The variables that hold arrays, sorted by name.
    pub fn arrays(&self) -> impl ExactSizeIterator<Item = (&Var, &Array)> {
        self.0.arrays.iter()
    }

    /// The variable's integer, if it is listed.
    #[inline]
    pub(crate) fn integer(&self, name: &Var) -> Option<&Int> {
        self.0.integers.get(name)
    }

    #[inline]
    pub(crate) fn integer_mut(&mut self, name: &Var) -> Option<&mut Int> {
        Arc::make_mut(&mut self.0).integers.get_mut(name)
    }

    pub(crate) fn find_array(&self, name: impl AsRef<str>) -> Option<&Array> {
        self.0.arrays.get(name.as_ref())
    }

    pub(crate) fn array_mut(&mut self, name: &Var) -> Option<&mut Array> {
        Arc::make_mut(&mut self.0).arrays.get_mut(name)
    }

    /// Gives a variable an array or an integer, and lists it.
    pub(crate) fn assign(&mut self, name: impl Into<Var>, value: Value) {
        match value {
            Value::Array(array) => self.set_array(name, array),
            other => self.set(name, Int::try_from(other).unwrap_or_default()),
        }
    }

    /// The variable's array, or else its integer.
    pub(crate) fn value(&self, name: &Var) -> Value {
        (self.find_array(name).cloned()).map_or_else(|| self[name].clone().into(), Value::Array)
    }

    /// The listed variables of both kinds, sorted by name.
    pub(crate) fn values(&self) -> impl Iterator<Item = (&Var, Value)> {
        let (mut integers, mut arrays) = (self.iter().peekable(), self.arrays().peekable());
        std::iter::from_fn(move || {
            let is_next = |(name, _): &(&Var, _)| arrays.peek().is_none_or(|(next, _)| name < next);
            match integers.next_if(is_next) {
                Some((name, int)) => Some((name, int.clone().into())),
                None => arrays
                    .next()
                    .map(|(name, array)| (name, array.clone().into())),
            }
        })
    }

    /// The update `s[name ↦ value]`.
    #[must_use]
    pub fn with(mut self, name: impl Into<Var>, value: impl Into<Int>) -> Self {
        self.set(name, value);
        self
    }

    /// Whether the variable is listed, even if its value is 0.
    pub fn lists(&self, name: impl AsRef<str>) -> bool {
        self.0.integers.contains_key(name.as_ref())
    }

    /// The listed variables and their values, sorted by name.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Var, &Int)> {
        self.0.integers.iter()
    }

    /// Stores the values that a run has reached. A [fresh](Var::is_fresh) variable is 0 outside its
    /// scope, and is then unlisted.
    pub(crate) fn record<'v>(&mut self, values: impl IntoIterator<Item = (&'v Var, Value)>) {
        for (var, value) in values {
            match value {
                Value::Array(array) => self.set_array(var, array),
                Value::Int(int) if Self::shows(var, &int) => self.set(var, int),
                _ if self.lists(var) || self.find_array(var).is_some() => {
                    let variables = Arc::make_mut(&mut self.0);
                    variables.integers.remove(var);
                    variables.arrays.remove(var);
                }
                _ => {}
            }
        }
    }

    pub(super) fn shows(var: &Var, value: &Int) -> bool {
        !(value.is_zero() && var.is_fresh())
    }

    /// Whether the two share one allocation, which is an O(1) test that implies equality.
    pub(crate) fn shares(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Estimates the bytes of a copy. Large integers and arrays are shared, and are counted
    /// separately.
    pub(crate) fn memory(&self) -> usize {
        Self::memory_for(self.iter().len() + self.arrays().len())
    }

    pub(crate) fn memory_for(variables: usize) -> usize {
        384 + 64 * variables
    }

    fn nonzero(&self) -> impl Iterator<Item = (&Var, &Int)> {
        self.iter().filter(|(_, value)| !value.is_zero())
    }

    fn nonempty(&self) -> impl Iterator<Item = (&Var, &Array)> {
        self.arrays().filter(|(_, array)| !array.is_empty())
    }
}

impl<Name: AsRef<str>> Index<Name> for State {
    type Output = Int;

    fn index(&self, name: Name) -> &Int {
        self.0.integers.get(name.as_ref()).unwrap_or(&Int::ZERO)
    }
}

impl<Name: Into<Var>, Number: Into<Int>> Extend<(Name, Number)> for State {
    fn extend<I: IntoIterator<Item = (Name, Number)>>(&mut self, pairs: I) {
        for (name, value) in pairs {
            self.set(name, value);
        }
    }
}

/// If a name occurs twice, its last value wins.
impl<Name: Into<Var>, Number: Into<Int>> FromIterator<(Name, Number)> for State {
    fn from_iter<I: IntoIterator<Item = (Name, Number)>>(pairs: I) -> Self {
        let pairs = pairs.into_iter();
        Self::from_pairs(Vec::from_iter(
            pairs.map(|(name, value)| (name.into(), value.into())),
        ))
    }
}

impl State {
    /// This is not generic, so that the sort is compiled only once.
    fn from_pairs(mut values: Vec<(Var, Int)>) -> Self {
        // `BTreeMap::from_iter` is fastest, but does not promise which duplicate it keeps, so
        // remove them first.
        values.reverse();
        values.sort_by(|(a, _), (b, _)| a.cmp(b));
        values.dedup_by(|(a, _), (b, _)| a == b);
        Self(Arc::new(Variables {
            integers: BTreeMap::from_iter(values),
            arrays: BTreeMap::new(),
        }))
    }
}

impl<Name: Into<Var>, Number: Into<Int>, const N: usize> From<[(Name, Number); N]> for State {
    fn from(pairs: [(Name, Number); N]) -> Self {
        Self::from_iter(pairs)
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.shares(other)
            || (self.nonzero().eq(other.nonzero()) && self.nonempty().eq(other.nonempty()))
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_usize(self.nonzero().count());
        self.nonzero().for_each(|pair| pair.hash(hasher));
        self.nonempty().for_each(|pair| pair.hash(hasher));
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, (name, value)) in self.values().enumerate() {
            let separator = if index == 0 { "" } else { ", " };
            write!(f, "{separator}{name} ↦ {value}")?;
        }
        f.write_str("]")
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entries(self.iter())
            .entries(self.arrays())
            .finish()
    }
}
