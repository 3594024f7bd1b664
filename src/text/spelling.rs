//! The spellings that people use, as data. They serve every language, through the tokens that its
//! fragments declare; a token that a fragment claims for itself is never read as one of these.

use crate::runtime::Passing;

/// Words that never name a variable.
pub(super) const RESERVED: [&str; 11] = [
    "skip", "if", "then", "else", "while", "do", "true", "false", "not", "and", "or",
];

/// Each row is ways to write one token. They all mean the first of them that the language has.
pub(super) const SYNONYMS: [&[&str]; 14] = [
    &[BECOMES, "≔", "←"],
    &[EQUALS, "=="],
    &["<=", "≤"],
    &[">=", "≥"],
    &[UNEQUAL, "≠", "<>"],
    &["!", "¬", "~", "not"],
    &["&&", "&", "∧", "/\\", "and"],
    &[DISJUNCTION, "|", "∨", "\\/"],
    &["*", "×", "⋆"],
    &[MINUS, "−"],
    &[CHOICE, "[]", "□"],
    &["==>", "=>", "⇒", "→"],
    &["forall", "∀"],
    &["exists", "∃"],
];

pub(super) const BECOMES: &str = ":=";
/// Assigns too, in a text that has no [`BECOMES`].
pub(super) const EQUALS: &str = "=";
/// Each assigns the result of its operator.
pub(super) const COMPOUNDS: [(&str, &str); 3] = [("+=", "+"), ("-=", MINUS), ("*=", "*")];

pub(super) const UNEQUAL: &str = "!=";
/// Is [`UNEQUAL`] between the operands of a condition, and starts a comment anywhere else.
pub(super) const HASH: &str = "#";
pub(super) const DISJUNCTION: &str = "||";
/// Is a [`DISJUNCTION`] inside a condition.
pub(super) const CHOICE: &str = "or";
/// Belongs to a numeral that follows it where an operand starts.
pub(super) const MINUS: &str = "-";
/// Starts a comment at the start of a line, and is two signs anywhere else.
pub(super) const TWO_MINUSES: &str = "--";
/// Starts a comment at the start of a line, and is an operator anywhere else.
pub(super) const REMAINDER: &str = "%";

/// What groups expressions and statements, and may stand around a lone name or string.
pub(super) const BRACKETS: (&str, &str) = ("(", ")");
/// What groups statements only.
pub(super) const BRACES: (&str, &str) = ("{", "}");
/// What may stand around an assertion.
pub(crate) const ASSERTION_BRACKETS: [(&str, &str); 4] =
    [("{{", "}}"), BRACES, ("(|", "|)"), ("[", "]")];
pub(super) const BLOCK: (&str, &str) = crate::syntax::rule::GROUPING_WORDS;

/// May also end the last statement of a group, and be left out at a line break or after a brace.
pub(super) const SEPARATOR: &str = ";";
/// What an empty group means.
pub(super) const EMPTY: &str = "skip";

/// A keyword that starts a body, and may be left out before a brace.
pub(super) struct Opener {
    pub(super) keyword: &'static str,
    /// In a text where one of these ends such a body, they all end so, and are whole sequences.
    pub(super) closers: &'static [&'static str],
    /// What may follow the closer `end`, as in `end while`.
    pub(super) heads: &'static [&'static str],
}

pub(super) const OPENERS: [Opener; 3] = [
    Opener {
        keyword: "do",
        closers: &["od", "done", "endwhile", "endfor", "end"],
        heads: &["while", "for", "loop"],
    },
    Opener {
        keyword: "then",
        closers: &["fi", "endif", "end"],
        heads: &["if"],
    },
    // Only a routine of the extended language has a closer.
    Opener {
        keyword: IS,
        closers: &["end"],
        heads: &[],
    },
];

/// The first is short for the other two, and shares the closer of the statement before it.
pub(super) const ELSE_IF: (&str, &str, &str) = ("elif", "else", "if");

/// Starts `int x, y;`, which makes those variables local within braces, and elsewhere has no effect.
pub(super) const DECLARATION: &str = "int";
/// Each starts a line of names, such as `program Name(x, y);`.
pub(super) const HEADERS: [&str; 2] = ["program", DECLARATION];
/// Starts a local variable in a [`BLOCK`].
pub(super) const LOCAL: &str = "var";

// What follows is only for triples.

/// May stand between two assertions in a row.
pub(super) const SO: &str = "->>";
/// An implication, unless it ends the guard of a guarded command.
pub(super) const ARROW: &str = "->";
/// The first is the clean one.
pub(super) const EQUIVALENCES: [&str; 5] = ["<==>", "<=>", "<->", "⇔", "↔"];
/// What a chain such as `0 <= r < y` may have.
pub(super) const COMPARISONS: [&str; 6] = [EQUALS, UNEQUAL, "<", "<=", ">", ">="];
/// Each starts a loop.
pub(super) const LOOP_WORDS: [&str; 5] = [WHILE, "for", "repeat", "do", "loop"];
pub(super) const LOOP_CLAUSES: [&str; 3] = ["invariant", "variant", "decreases"];
pub(super) const CONTRACT_CLAUSES: [&str; 4] = ["requires", "ensures", "variant", "decreases"];

// What follows is only for a language that has arrays or routines.

/// More rows of [`SYNONYMS`].
pub(super) const EXTENDED_SYNONYMS: [&[&str]; 2] = [&[UNEQUAL, "/="], &[POWER, "^"]];
/// Each word may stand for the token wherever no rule has a use for it. None is reserved.
pub(super) const ALIASES: [(&str, &str); 5] = [
    ("upto", "to"),
    ("output", "print"),
    ("input", "read"),
    ("mod", REMAINDER),
    ("div", "/"),
];
/// Binds more tightly than the sign of a numeral.
pub(super) const POWER: &str = "**";
pub(super) const INDEX: (&str, &str) = ("[", "]");
/// An empty array, the bar between guarded commands, and elsewhere a [`CHOICE`].
pub(super) const NO_CELLS: &str = "[]";
/// Each starts a declaration of variables, as [`LOCAL`] does, or ends one after a colon.
pub(super) const TYPES: [&str; 2] = [DECLARATION, "nat"];
/// What [`LOCAL`] means before `x := a in`.
pub(super) const LET: &str = "let";
pub(super) const FUNCTIONS: [&str; 2] = ["fun", "function"];
pub(super) const PROCEDURES: [&str; 2] = ["proc", "procedure"];
pub(super) const IS: &str = "is";
/// Starts a list of a routine's variables, before its body.
pub(super) const LOCALS: &str = "local";
/// The marks of parameters. The first for each way is the clean one.
pub(super) const PASSING: [(&str, Passing); 4] = [
    ("val", Passing::Value),
    ("var", Passing::Reference),
    ("ref", Passing::Reference),
    ("res", Passing::Result),
];
/// What a text that has only declarations runs.
pub(super) const MAIN: &str = "main";
/// Each takes several operands in brackets, and says whether it then ends the line.
pub(super) const OUTPUTS: [(&str, bool); 3] = [("print", true), ("output", true), ("write", false)];
/// Starts a body whose closers are those of `do`.
pub(super) const TIMES: &str = "times";
pub(super) const WHILE: &str = "while";
/// What shows that a [`WHILE`] and its condition start a loop, and do not end one.
pub(super) const AFTER_A_LOOP_HEAD: [&str; 5] =
    ["do", BRACES.0, "invariant", "variant", "decreases"];
/// Where a search for the end of an expression gives up.
pub(super) const NEVER_IN_EXPRESSIONS: [&str; 3] = ["do", "repeat", WHILE];
/// The operators that take the place of `-` among natural numbers.
pub(super) const NATURAL: [(&str, &str); 1] = [(MINUS, "∸")];
/// Those that take the place of `/` and `%` where division truncates.
pub(super) const TRUNCATING: [(&str, &str); 2] = [("/", "quot"), (REMAINDER, "rem")];

/// Words that are keywords in other courses and variables here, with what to write for them.
pub(super) const FOREIGN_KEYWORDS: [(&[&str], &str); 2] = [
    (
        &["True", "False", "TRUE", "FALSE", "tt", "ff"],
        "variables hold only integers: write 1 or 0, or `true` or `false` as a condition",
    ),
    (
        &["read", "input"],
        "to take an integer of the input, write the statement `read x`",
    ),
];

pub(super) struct Comment {
    pub(super) open: &'static str,
    /// `None` for the end of the line.
    pub(super) close: Option<&'static str>,
    pub(super) only_starts_a_line: bool,
}

const fn comment(
    open: &'static str,
    close: Option<&'static str>,
    only_starts_a_line: bool,
) -> Comment {
    Comment {
        open,
        close,
        only_starts_a_line,
    }
}

pub(super) const LINE_COMMENT: Comment = comment("//", None, false);
pub(super) const BLOCK_COMMENT: Comment = comment("/*", Some("*/"), false);
pub(super) const COMMENTS: [Comment; 6] = [
    LINE_COMMENT,
    BLOCK_COMMENT,
    comment("(*", Some("*)"), false),
    comment(HASH, None, false),
    comment(REMAINDER, None, true),
    comment(TWO_MINUSES, None, true),
];
/// Only in a text that cannot be read with braces as groups.
pub(super) const BRACE_COMMENT: Comment = comment(BRACES.0, Some(BRACES.1), false);

/// The quotes around a string. The first pair is the clean one.
pub(super) const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// Every word that has a meaning here, whatever the language.
pub(super) fn words() -> impl Iterator<Item = &'static str> {
    let closers = OPENERS.iter().flat_map(|opener| opener.closers).copied();
    (RESERVED.into_iter().chain(closers).chain(HEADERS)).chain([ELSE_IF.0, BLOCK.0, BLOCK.1])
}

/// Those that have one in the extended language, though no rule may have them.
pub(super) fn extended_words() -> impl Iterator<Item = &'static str> {
    let marks = PASSING
        .map(|(word, _)| word)
        .into_iter()
        .chain(ALIASES.map(|(word, _)| word));
    marks.chain(FUNCTIONS).chain(PROCEDURES).chain(TYPES)
}
