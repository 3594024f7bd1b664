//! Any text is refused at a place inside it, or is a grammar that prints, transforms and parses.

#![no_main]

use catawhile::grammar::{Grammar, GrammarError};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let grammar = match text.parse::<Grammar>() {
        Ok(grammar) => grammar,
        Err(error) => {
            assert!((1..=text.len() + 1).contains(&error.line()));
            assert!((1..=text.len() + 1).contains(&error.column()));
            return;
        }
    };
    assert_eq!(grammar.to_string().parse().as_ref(), Ok(&grammar));

    let transformed = match grammar.without_left_recursion() {
        Ok(transformed) => transformed,
        Err(error) => return assert_eq!(error, GrammarError::TooLarge),
    };
    assert!(!transformed.is_left_recursive());
    for sentence in ["", "a", "aab"] {
        if let (Some(before), Some(after)) =
            (accepts(&grammar, sentence), accepts(&transformed, sentence))
        {
            assert_eq!(before, after);
        }
    }
});

fn accepts(grammar: &Grammar, sentence: &str) -> Option<bool> {
    let mut trees = grammar.trees(sentence).with_limit(10_000);
    let found = trees.by_ref().take(3).count();
    (!trees.is_cut_short()).then_some(found > 0)
}
