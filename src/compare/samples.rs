//! Generates small states to test a program on, and shrinks them.

use std::collections::BTreeSet;

use crate::effect::Dice;
use crate::runtime::{Int, State, Var};
use crate::scheme::{Fix, Has};
use crate::syntax::fragments::Numeral;

/// A source of values that start at 0 and grow with each round. Some are near the term's numerals.
pub(crate) struct Samples {
    numerals: Vec<Int>,
    pub(crate) dice: Dice,
}

impl Samples {
    #[cfg(feature = "logic")]
    pub(crate) fn new<L: Has<Numeral>>(term: &Fix<L>) -> Self {
        Self::around(numerals(term))
    }

    /// From the [`numerals`] of some terms.
    pub(crate) fn around(numerals: BTreeSet<Int>) -> Self {
        Self {
            numerals: Vec::from_iter(numerals),
            dice: Dice(0),
        }
    }

    pub(crate) fn value(&mut self, round: usize) -> Int {
        let Self { numerals, dice } = self;
        let (centre, reach) = match dice.below(3) {
            0 if round > 10 => (numerals[dice.below(numerals.len())].clone(), 1),
            _ => (Int::ZERO, round.div_ceil(10)),
        };
        centre + dice.below(2 * reach + 1) - reach
    }

    pub(crate) fn state(&mut self, variables: &BTreeSet<Var>, round: usize) -> State {
        variables
            .iter()
            .map(|var| (var, self.value(round)))
            .collect()
    }
}

/// The numerals in the term, and 0.
pub(crate) fn numerals<L: Has<Numeral>>(term: &Fix<L>) -> BTreeSet<Int> {
    let mut numerals = BTreeSet::from([Int::ZERO]);
    numerals.extend(
        term.shapes()
            .filter_map(|layer| L::project::<()>(layer).ok().map(|Numeral(n)| n)),
    );
    numerals
}

/// The states that have one variable nearer to 0, or made positive.
pub(crate) fn simpler(state: &State) -> Vec<State> {
    let nearer = |value: &Int| {
        let (magnitude, toward_zero) = if *value < 0 {
            (-value, 1)
        } else {
            (value.clone(), -1)
        };
        let halves = value.div_floor(&2.into()).filter(|_| magnitude > 2);
        let steps = (magnitude.bits() <= 10).then(|| value.clone() + toward_zero);
        [
            Some(Int::ZERO),
            (*value < 0).then_some(magnitude),
            halves,
            steps,
        ]
    };
    let nonzero = state.iter().filter(|(_, value)| !value.is_zero());
    nonzero
        .flat_map(|(var, value)| {
            nearer(value)
                .into_iter()
                .flatten()
                .map(move |value| state.clone().with(var, value))
        })
        .collect()
}
