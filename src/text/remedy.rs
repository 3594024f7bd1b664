//! Help messages for common syntax errors.

use super::cursor::Cursor;
use super::spelling::{BECOMES, BRACKETS, OPENERS, SEPARATOR};
use crate::syntax::Sort;

/// Tokens of constructs that people expect, for a language that has no such token.
const MISSING: [(&str, &str); 3] = [
    ("[", "this language has no arrays"),
    (
        "?",
        "this language has no conditional expression `c ? a : b`: use `if`",
    ),
    (
        ".",
        "this language has only integers: no fractions, and no fields",
    ),
];

/// The help for finding the current token instead of `expected`.
pub(super) fn for_token(cursor: &Cursor<'_>, expected: &str) -> Option<String> {
    let (found, previous) = (&cursor.token, &cursor.previous);
    let wants = |token: &str| expected.contains(&format!("`{token}`"));
    let opener = OPENERS[..2].iter().find(|opener| wants(opener.keyword));

    if let Some(help) = missing_construct(cursor) {
        Some(help)
    } else if found.text == BRACKETS.0
        && !cursor.grammar().is_extended
        && cursor.is_name(previous)
        && !cursor.grammar().has_word(previous.text)
    {
        Some("procedures have no parameters here, and there are no functions: pass values in variables".to_owned())
    } else if found.text == BECOMES && !wants(SEPARATOR) {
        Some("a condition compares with `=`; `:=` assigns".to_owned())
    } else if cursor.written(found) == "==" && wants(BECOMES) {
        Some("a statement assigns with `:=`; `==` compares".to_owned())
    } else if let Some(opener) = opener {
        Some(format!(
            "put `{}` before the body, or put the body in braces",
            opener.keyword
        ))
    } else if cursor.grammar().is_closer(found.text) && !cursor.is_assigned(0) && wants(SEPARATOR) {
        Some(format!(
            "`{}` closes nothing here; if one body of a kind has such a closer, all need one",
            found.text
        ))
    } else if expected.contains("to close") {
        Some("close it where its last statement or operand ends".to_owned())
    } else if wants(SEPARATOR) && cursor.is_assigned(0) {
        Some("put `;` or a line break between statements".to_owned())
    } else {
        None
    }
}

/// The help for a phrase of the wrong sort, which ends at the cursor.
pub(super) fn for_sort(cursor: &Cursor<'_>, expected: Sort, found: Sort) -> Option<String> {
    missing_construct(cursor).or_else(|| match (expected, found) {
        (Sort::Bexp, Sort::Aexp) => {
            Some("an integer is not a condition: compare it, as in `x != 0`".to_owned())
        }
        (Sort::Aexp, Sort::Bexp) => Some(
            "variables and arithmetic hold only integers: use `if`, or join comparisons with `&&`"
                .to_owned(),
        ),
        _ => None,
    })
}

fn missing_construct(cursor: &Cursor<'_>) -> Option<String> {
    let written = cursor.written(&cursor.token);
    let (symbol, help) = MISSING
        .into_iter()
        .find(|(symbol, _)| written.starts_with(symbol))?;
    (!cursor.grammar().has_token(symbol)).then(|| help.to_owned())
}
