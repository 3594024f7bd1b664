//! The parser for BNF text. It keeps open brackets on an explicit stack, so it does not recurse.

use std::collections::{HashMap, HashSet};
use std::str::FromStr;

use super::lexer::{Lexer, Token};
use super::{BnfError, Expr, Grammar, GrammarError, SIZE_LIMIT};

impl FromStr for Grammar {
    type Err = BnfError;

    fn from_str(source: &str) -> Result<Self, BnfError> {
        let reader = Reader {
            lexer: Lexer::new(source.strip_prefix('\u{feff}').unwrap_or(source)),
            first_uses: HashMap::new(),
            size: 0,
        };
        reader.grammar()
    }
}

struct Reader<'a> {
    lexer: Lexer<'a>,
    first_uses: HashMap<String, usize>,
    /// A lower bound on the grammar's size so far, so that a huge text is refused before it is
    /// built.
    size: usize,
}

/// The part read so far of a right-hand side, or of the inside of a bracket.
#[derive(Default)]
struct Group {
    alternatives: Vec<Expr>,
    parts: Vec<Expr>,
}

impl Reader<'_> {
    fn grammar(mut self) -> Result<Grammar, BnfError> {
        let mut rules = Vec::new();
        let mut heads = HashSet::new();
        let (mut at, mut token) = self.lexer.next_token()?;
        while let Token::Head(name) = token {
            if !heads.insert(name.clone()) {
                return Err(self.lexer.error(at, GrammarError::Duplicate(name)));
            }
            let body;
            (body, at, token) = self.body()?;
            rules.push((name, body));
        }
        match token {
            Token::End => {}
            Token::Name(name) => {
                let (next, _) = self.lexer.next_token()?;
                let message = format!("expected `::=` after `{name}`");
                return Err(self.lexer.error(next, message));
            }
            _ => return Err(self.lexer.error(at, "expected a rule, `name ::= …`")),
        }
        Grammar::new(rules).map_err(|error| match &error {
            GrammarError::Undefined(name) => self.lexer.error(self.first_uses[name], error),
            _ => self.lexer.error(at, error),
        })
    }

    /// Parses a right-hand side, and returns it with the offset and the token that follow it.
    fn body(&mut self) -> Result<(Expr, usize, Token), BnfError> {
        let mut group = Group::default();
        let mut outer = Vec::new();
        loop {
            let (at, token) = self.lexer.next_token()?;
            let part = match token {
                Token::Head(_) | Token::End => {
                    if let Some((start, open, _)) = outer.pop() {
                        let message = format!("this `{open}` is never closed");
                        return Err(self.lexer.error(start, message));
                    }
                    return Ok((self.finish(group, at)?, at, token));
                }
                Token::Name(name) => {
                    let part = Expr::nonterminal(&name);
                    self.first_uses.entry(name).or_insert(at);
                    part
                }
                Token::Terminal(text) => Expr::terminal(&text),
                Token::Mark('∅') => Expr::choice([]),
                Token::Mark('|') => {
                    self.end_alternative(&mut group, at)?;
                    continue;
                }
                Token::Mark('(' | '[') if outer.len() > SIZE_LIMIT => {
                    return Err(self.lexer.error(at, GrammarError::TooLarge));
                }
                Token::Mark(open @ ('(' | '[')) => {
                    outer.push((at, open, std::mem::take(&mut group)));
                    continue;
                }
                Token::Mark(close @ (')' | ']')) => {
                    let Some((_, open, around)) = outer.pop() else {
                        return Err(self.lexer.error(at, format!("`{close}` closes nothing")));
                    };
                    let inside = self.finish(std::mem::replace(&mut group, around), at)?;
                    match (open, close) {
                        ('[', ']') => inside.optional(),
                        ('(', ')') => {
                            group.parts.push(inside);
                            continue;
                        }
                        _ => {
                            let message = format!("`{close}` cannot close `{open}`");
                            return Err(self.lexer.error(at, message));
                        }
                    }
                }
                Token::Mark(repeat) => match group.parts.pop() {
                    Some(part) if repeat == '*' => part.many(),
                    Some(part) => part.some(),
                    None => {
                        let message = format!("`{repeat}` has nothing before it to repeat");
                        return Err(self.lexer.error(at, message));
                    }
                },
            };
            group.parts.push(part);
            self.size += 1;
            if self.size > SIZE_LIMIT {
                return Err(self.lexer.error(at, GrammarError::TooLarge));
            }
        }
    }

    fn end_alternative(&self, group: &mut Group, at: usize) -> Result<(), BnfError> {
        if group.parts.is_empty() {
            let message = "expected a symbol; the empty string is `ε` or `\"\"`";
            return Err(self.lexer.error(at, message));
        }
        let alternative = Expr::sequence(group.parts.drain(..));
        group.alternatives.push(alternative);
        Ok(())
    }

    fn finish(&self, mut group: Group, at: usize) -> Result<Expr, BnfError> {
        self.end_alternative(&mut group, at)?;
        Ok(Expr::choice(group.alternatives))
    }
}
