//! The spellings that every language shares, as data.

/// Words that never name a variable.
pub(super) const RESERVED: [&str; 11] = [
    "skip", "if", "then", "else", "while", "do", "true", "false", "not", "and", "or",
];

/// Other ways to write a symbol, each with the clean one. A fragment may claim one for itself.
pub(super) const ALIASES: [(&str, &str); 12] = [
    ("≔", ":="),
    ("←", ":="),
    ("==", "="),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("¬", "!"),
    ("∧", "&&"),
    ("∨", "||"),
    ("×", "*"),
    ("⋆", "*"),
    ("−", "-"),
];

/// What groups expressions and statements.
pub(super) const BRACKETS: (&str, &str) = ("(", ")");
/// What groups statements only.
pub(super) const BRACES: (&str, &str) = ("{", "}");

/// May also end the last statement of a group.
pub(super) const SEPARATOR: &str = ";";
/// What an empty group means.
pub(super) const EMPTY: &str = "skip";
/// Belongs to a numeral that follows it where an operand starts.
pub(super) const MINUS: &str = "-";

pub(super) const LINE_COMMENT: &str = "//";
pub(super) const BLOCK_COMMENT: (&str, &str) = ("/*", "*/");
