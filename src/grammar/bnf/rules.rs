//! A grammar, and what makes one well formed.

use std::collections::HashSet;

use super::{Expr, Form, GrammarError, SIZE_LIMIT};

/// A context-free grammar: one rule for each nonterminal, of which the first is the start symbol.
///
/// It is read from BNF text with [`str::parse`], and prints as text that reads back equal.
///
/// | Text | Meaning |
/// |---|---|
/// | `name ::= e` | A rule. It runs up to the next one. |
/// | `name`, `<any name>` | A nonterminal. |
/// | `"text"` | A terminal, with the escapes `\"`, `\\`, `\n`, `\r`, `\t` and `\u{…}`. |
/// | `ε` or `""`; `∅` | The empty string; no string. |
/// | `e*`, `e+`, `[e]`, `(e)` | Any number; at least one; at most one; a group. |
/// | `e1 e2`, `e1 \| e2` | A sequence, and more loosely a choice. |
/// | `# …` | A comment, to the end of the line. |
///
/// ```
/// use catawhile::grammar::{Expr, Grammar};
///
/// let nested = [Expr::terminal("("), Expr::nonterminal("S"), Expr::terminal(")")];
/// let brackets = Grammar::new([("S", Expr::sequence(nested).many())])?;
///
/// assert_eq!(brackets, r#"S ::= ("(" S ")")*"#.parse()?);
/// assert_eq!(brackets.trees("(())()").count(), 1);
/// assert_eq!(brackets.trees("(()").count(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Grammar {
    rules: Vec<(String, Expr)>,
}

impl Grammar {
    /// Builds a grammar. Fails if there are no rules, a nonterminal does not have exactly one, or
    /// they are [too large](GrammarError::TooLarge).
    pub fn new(
        rules: impl IntoIterator<Item = (impl Into<String>, Expr)>,
    ) -> Result<Self, GrammarError> {
        let named = rules.into_iter().map(|(name, body)| (name.into(), body));
        let rules: Vec<(String, Expr)> = named.collect();
        if rules.is_empty() {
            return Err(GrammarError::NoRules);
        }
        let mut defined = HashSet::new();
        if let Some((name, _)) = rules.iter().find(|(name, _)| !defined.insert(&**name)) {
            return Err(GrammarError::Duplicate(name.clone()));
        }
        let mut size = 0;
        for (_, body) in &rules {
            body.0.try_cata(|layer: Form| {
                size += 1;
                match layer {
                    _ if size > SIZE_LIMIT => Err(GrammarError::TooLarge),
                    Form::Nonterminal(name) if !defined.contains(&*name) => {
                        Err(GrammarError::Undefined(name.to_string()))
                    }
                    _ => Ok(()),
                }
            })?;
        }
        Ok(Self { rules })
    }

    /// The start symbol.
    pub fn start(&self) -> &str {
        &self.rules[0].0
    }

    /// Each nonterminal with its right-hand side, in the order given.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = (&str, &Expr)> {
        self.rules.iter().map(|(name, body)| (&**name, body))
    }
}
