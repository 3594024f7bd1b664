//! Detecting left recursion, and the entry point for removing it.

use super::restore::restore;
use super::{Grammar, GrammarError, Plain, paull};
use crate::grammar::graph::cycles;

impl Grammar {
    /// Whether some nonterminal derives a sentential form that starts with itself: directly,
    /// through other nonterminals, or after symbols that derive the empty string.
    pub fn is_left_recursive(&self) -> bool {
        !left_recursive_groups(&Plain::new(self)).is_empty()
    }

    /// A grammar that is not [left-recursive](Self::is_left_recursive), and in which each of this
    /// one's nonterminals derives the same strings, by Paull's algorithm.
    ///
    /// Rules that take no part in left recursion stay as they are. New nonterminals are named
    /// after old ones: `E'`, `E'2` and so on. The result can be exponentially larger, so the
    /// algorithm stops with [`GrammarError::TooLarge`] once it has written a million symbols.
    ///
    /// ```
    /// use catawhile::grammar::Grammar;
    ///
    /// let left: Grammar = r#"E ::= E "+" "a" | "a""#.parse()?;
    /// let right: Grammar = r#"
    ///     E  ::= "a" E'
    ///     E' ::= "+" "a" E' | ε
    /// "#.parse()?;
    /// assert_eq!(left.without_left_recursion()?, right);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn without_left_recursion(&self) -> Result<Self, GrammarError> {
        let plain = Plain::new(self);
        let groups = left_recursive_groups(&plain);
        restore(paull::transform(plain, &groups)?)
    }
}

/// The groups of mutually left-recursive rules.
fn left_recursive_groups(plain: &Plain) -> Vec<Vec<usize>> {
    let nullable = plain.nullable();
    let mut starts_with = vec![Vec::new(); plain.rules.len()];
    for (rule, production) in plain.productions() {
        let is_round = plain.is_round(rule, production);
        let leading = production.iter().map_while(|symbol| symbol.nonterminal());
        for first in leading {
            if !(is_round && first == rule) {
                starts_with[rule].push(first);
            }
            if !nullable[first] {
                break;
            }
        }
    }
    cycles(&starts_with)
}
