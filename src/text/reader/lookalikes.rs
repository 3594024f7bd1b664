//! Code that looks like a comment or a keyword, and comments that look like code.

use super::Reader;
use super::goal::Partial;
use crate::runtime::Var;
use crate::syntax::rule::Field;
use crate::text::blank::is_break;
use crate::text::doubt::Doubt;
use crate::text::grammar::Class;
use crate::text::lexer::{After, Kind, Lexer};
use crate::text::name;
use crate::text::spelling::{
    BRACES, BRACKETS, FOREIGN_KEYWORDS, MINUS, REMAINDER, SEPARATOR, TWO_MINUSES, UNEQUAL,
};

/// A shorter word after `%` is more likely a variable than a comment.
const SHORTEST_COMMENT: usize = 3;
const SPACES: [char; 2] = [' ', '\t'];

impl Reader<'_> {
    /// Warns if the token about to be consumed starts `--`, as in `10 -- k` and `--k` but not
    /// `10--1`.
    #[inline]
    pub(super) fn doubt_minus(&mut self) {
        let token = &self.cursor.token;
        if let Some(doubts) = &mut self.doubts
            && name::is_same(token.text, MINUS)
            && let Some(rest) =
                self.cursor.lexer.source[token.span.start..].strip_prefix(TWO_MINUSES)
            && !rest.starts_with(|letter: char| letter.is_ascii_digit())
        {
            let start = token.span.start;
            doubts.note(start..start + TWO_MINUSES.len(), Doubt::TwoMinusSigns);
        }
    }

    /// Records a doubt if the variable just read looks like a keyword (`True`) or a comment
    /// (`5 % init`).
    pub(super) fn doubt_variable(&mut self, rule: Partial) {
        let (Some(doubts), [Field::Var(variable)]) =
            (&mut self.doubts, &self.fields[rule.fields..])
        else {
            return;
        };
        let (source, word) = (self.cursor.lexer.source, variable.as_str());
        let bytes = rule.start..self.cursor.consumed();
        if bytes.len() != word.len() {
            return;
        }
        let is_like_a_comment = || {
            let before = source[..bytes.start].trim_end_matches(SPACES);
            let after = source[bytes.end..].trim_start_matches(SPACES);
            before
                .strip_suffix(REMAINDER)
                .is_some_and(|code| code.ends_with(SPACES))
                && after.chars().next().is_none_or(is_break)
                && word.chars().all(char::is_alphabetic)
        };
        let foreign = FOREIGN_KEYWORDS
            .iter()
            .find(|(words, _)| words.iter().any(|foreign| name::is_same(foreign, word)));
        let doubt = match foreign {
            _ if word.len() >= SHORTEST_COMMENT && is_like_a_comment() => Doubt::RemainderByAWord,
            Some((_, help)) => Doubt::ForeignKeyword(help),
            None => return,
        };
        doubts.note_unless_known(variable.clone(), bytes, doubt);
    }

    /// Records doubts about comments before the current token that look like code: `--x;`, or `% 4`
    /// after an operand.
    #[inline]
    pub(super) fn doubt_comments(&mut self) {
        let token = &self.cursor.token;
        if self.doubts.is_some() && token.indent.is_some() {
            self.doubt_lines_of_comment();
        }
    }

    fn doubt_lines_of_comment(&mut self) {
        let (mut lexer, start) = (self.cursor.lexer, self.cursor.consumed());
        if self.cursor.token.kind != Kind::End {
            lexer.source = &lexer.source[..self.cursor.token.span.start];
        }
        if lexer.source[start..].trim_ascii_start().is_empty() {
            return;
        }
        let previous = &self.cursor.previous;
        let follows_operand = previous.kind == Kind::Numeral
            || previous.text == BRACKETS.1
            || (self.cursor.is_name(previous) && !self.grammar.has_word(previous.text));
        lexer.token(start, After::Anything, |remark| {
            let written = lexer.source[remark.span.clone()].trim_end();
            let found = if let Some(content) = written.strip_prefix(TWO_MINUSES) {
                as_decrement(content).map(|name| (name, Doubt::DecrementInAComment))
            } else if let Some(content) =
                written.strip_prefix(REMAINDER).filter(|_| follows_operand)
            {
                self.as_divisor(content)
                    .map(|name| (name, Doubt::RemainderInAComment))
            } else {
                None
            };
            let bytes = remark.span.start..remark.span.start + written.len();
            match (found, &mut self.doubts) {
                (Some((Some(name), doubt)), Some(doubts)) => {
                    doubts.note_if_known(name, bytes, doubt)
                }
                (Some((None, doubt)), Some(doubts)) => doubts.note(bytes, doubt),
                _ => {}
            }
        });
    }

    /// Returns `Some` if the comment's `content` could be a divisor that ends a statement. The
    /// inner option is its first name, which must be a variable for the warning to apply.
    fn as_divisor(&self, content: &str) -> Option<Option<Var>> {
        let level = |token| Some(self.grammar.infix(Class::Expression, token)?.0);
        level(REMAINDER)?;
        // The bracket keeps a second `%` from starting a line, and so a comment.
        let source = &format!("{}{content}", BRACKETS.0);
        let lexer = Lexer {
            source,
            ..self.cursor.lexer
        };
        let (mut offset, mut first_name, mut wants_operand) = (0, None, true);
        loop {
            let token = lexer.token(offset, After::Anything, drop);
            offset = token.span.end;
            match (wants_operand, token.kind) {
                (true, Kind::Numeral) => wants_operand = false,
                (true, Kind::Word) => {
                    first_name.get_or_insert_with(|| Var::new(token.text));
                    wants_operand = false;
                }
                (true, _) if token.text == BRACKETS.0 => {}
                (false, _) if token.text == BRACKETS.1 => {}
                (false, kind) if kind == Kind::End || token.text == SEPARATOR => {
                    return Some(first_name);
                }
                (false, _) if level(token.text) > level(UNEQUAL) => wants_operand = true,
                _ => return None,
            }
        }
    }
}

/// Returns `Some` if the comment's `content` could be the operand of a decrement. If it could also
/// be prose, the inner option is the name that must be a variable for the warning to apply.
fn as_decrement(content: &str) -> Option<Option<Var>> {
    let trimmed = content.trim_start();
    let (word, rest) = trimmed.split_at(name::word_length(trimmed));
    let (rest, is_tight) = (rest.trim_start(), trimmed.len() == content.len());
    let is_closed = [SEPARATOR, BRACKETS.1, BRACES.1]
        .iter()
        .any(|end| rest.starts_with(end));
    match (is_tight, is_closed) {
        _ if word.is_empty() => None,
        (true, true) => Some(None),
        (false, true) => Some(Some(Var::new(word))),
        (true, false) if rest.is_empty() => Some(Some(Var::new(word))),
        _ => None,
    }
}
