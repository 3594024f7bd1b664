//! The alternative spellings that the reader accepts, as data. They apply to every language that
//! has the tokens they stand for. A token that a fragment declares always keeps its own meaning.

use crate::runtime::Passing;

/// Words that never name a variable.
pub(super) const RESERVED: [&str; 11] = [
    "skip", "if", "then", "else", "while", "do", "true", "false", "not", "and", "or",
];

/// Each row lists the spellings of one token. They all mean the first one that the language
/// declares.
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
/// Also means assignment, in a text that has no [`BECOMES`].
pub(super) const EQUALS: &str = "=";
/// Compound assignments, each with its operator.
pub(super) const COMPOUNDS: [(&str, &str); 3] = [("+=", "+"), ("-=", MINUS), ("*=", "*")];

pub(super) const UNEQUAL: &str = "!=";
/// Means [`UNEQUAL`] between the operands of a condition, and starts a comment anywhere else.
pub(super) const HASH: &str = "#";
pub(super) const DISJUNCTION: &str = "||";
/// Joins statements, but means [`DISJUNCTION`] inside a condition.
pub(super) const CHOICE: &str = "or";
/// At the start of an operand, it is the sign of a numeral that follows it.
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

/// It may also follow the last statement of a group, and may be left out at a line break or after
/// `}`.
pub(super) const SEPARATOR: &str = ";";
/// What an empty group means.
pub(super) const EMPTY: &str = "skip";

/// A keyword that starts a body, and may be left out before a brace.
pub(super) struct Opener {
    pub(super) keyword: &'static str,
    /// The closing keywords. If a text closes one such body, it must close them all, and each body
    /// is then a whole sequence.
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

/// `elif` is short for `else if`, and shares the closing keyword of the `if` before it.
pub(super) const ELSE_IF: (&str, &str, &str) = ("elif", "else", "if");

/// Starts `int x, y;`, which makes those variables local within braces, and elsewhere has no effect.
pub(super) const DECLARATION: &str = "int";
/// The keywords that start a header, which lists names, as in `program Name(x, y);`.
pub(super) const HEADERS: [&str; 2] = ["program", DECLARATION];
/// Starts a local variable in a [`BLOCK`].
pub(super) const LOCAL: &str = "var";

// What follows is only for triples.

/// May stand between two assertions in a row.
pub(super) const SO: &str = "->>";
/// An implication, unless it ends the guard of a guarded command.
pub(super) const ARROW: &str = "->";
/// The spellings of equivalence. The first is canonical.
pub(super) const EQUIVALENCES: [&str; 5] = ["<==>", "<=>", "<->", "⇔", "↔"];
/// The operators allowed in a chain such as `0 <= r < y`.
pub(super) const COMPARISONS: [&str; 6] = [EQUALS, UNEQUAL, "<", "<=", ">", ">="];
/// The keywords that start a loop.
pub(super) const LOOP_WORDS: [&str; 5] = [WHILE, "for", "repeat", "do", "loop"];
pub(super) const LOOP_CLAUSES: [&str; 3] = ["invariant", "variant", "decreases"];
pub(super) const CONTRACT_CLAUSES: [&str; 4] = ["requires", "ensures", "variant", "decreases"];

// What follows is only for a language that has arrays or routines.

/// More rows of [`SYNONYMS`].
pub(super) const EXTENDED_SYNONYMS: [&[&str]; 2] = [&[UNEQUAL, "/="], &[POWER, "^"]];
/// Words that stand for a token wherever no rule uses the word itself. They are not reserved.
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
/// Type names. One may start a declaration of variables, as [`LOCAL`] does, or end it after a
/// colon.
pub(super) const TYPES: [&str; 2] = [DECLARATION, "nat"];
/// What [`LOCAL`] means before `x := a in`.
pub(super) const LET: &str = "let";
pub(super) const FUNCTIONS: [&str; 2] = ["fun", "function"];
pub(super) const PROCEDURES: [&str; 2] = ["proc", "procedure"];
pub(super) const IS: &str = "is";
/// Starts a list of a routine's variables, before its body.
pub(super) const LOCALS: &str = "local";
/// The keywords for passing modes. The first for each mode is canonical.
pub(super) const PASSING: [(&str, Passing); 4] = [
    ("val", Passing::Value),
    ("var", Passing::Reference),
    ("ref", Passing::Reference),
    ("res", Passing::Result),
];
/// The routine that is called if a text has only declarations.
pub(super) const MAIN: &str = "main";
/// The output keywords that take several operands in brackets, each with whether it ends the line.
pub(super) const OUTPUTS: [(&str, bool); 3] = [("print", true), ("output", true), ("write", false)];
/// Starts a body whose closers are those of `do`.
pub(super) const TIMES: &str = "times";
pub(super) const WHILE: &str = "while";
/// The tokens after `while b` that show that it starts a loop, and does not end a `do … while b`.
pub(super) const AFTER_A_LOOP_HEAD: [&str; 5] =
    ["do", BRACES.0, "invariant", "variant", "decreases"];
/// The keywords at which a lookahead for the end of an expression stops.
pub(super) const NEVER_IN_EXPRESSIONS: [&str; 3] = ["do", "repeat", WHILE];
/// The operator that replaces `-` under the option `naturals`.
pub(super) const NATURAL: [(&str, &str); 1] = [(MINUS, "∸")];
/// The operators that replace `/` and `%` when division truncates.
pub(super) const TRUNCATING: [(&str, &str); 2] = [("/", "quot"), (REMAINDER, "rem")];

/// Words that are keywords in other dialects and variables here, with help on what to write
/// instead.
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
/// Applies only to a text that does not parse with braces as groups.
pub(super) const BRACE_COMMENT: Comment = comment(BRACES.0, Some(BRACES.1), false);

/// The quotes around a string. The first pair is canonical.
pub(super) const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// The keywords that every language shares.
pub(super) fn words() -> impl Iterator<Item = &'static str> {
    let closers = OPENERS.iter().flat_map(|opener| opener.closers).copied();
    (RESERVED.into_iter().chain(closers).chain(HEADERS)).chain([ELSE_IF.0, BLOCK.0, BLOCK.1])
}

/// The further keywords of the extended language, which may appear in none of its rules.
pub(super) fn extended_words() -> impl Iterator<Item = &'static str> {
    let marks = PASSING
        .map(|(word, _)| word)
        .into_iter()
        .chain(ALIASES.map(|(word, _)| word));
    marks.chain(FUNCTIONS).chain(PROCEDURES).chain(TYPES)
}
