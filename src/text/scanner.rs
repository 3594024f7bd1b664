//! Reading a text that has several terms in it, such as a triple.

use std::marker::PhantomData;
use std::ops::Range;

use super::cursor::Cursor;
use super::doubt::Doubts;
use super::grammar::Grammar;
use super::lexer::{Kind, Lexer};
use super::readings::{Extent, Reading, read};
use super::{ReadError, ReadOptions};
use crate::runtime::Var;
use crate::syntax::view::View;
use crate::syntax::{Sorted, Syntax, Term, well_sorted};

/// A position in a text of the language `L`, whose braces are never comments.
pub(crate) struct Scanner<'s, L> {
    cursor: Cursor<'s>,
    options: &'s ReadOptions,
    doubts: Doubts,
    language: PhantomData<L>,
}

impl<'s, L: Syntax> Scanner<'s, L> {
    pub(crate) fn new(source: &'s str, start: usize, options: &'s ReadOptions) -> Self {
        let lexer = Lexer {
            source,
            grammar: Grammar::of::<L>(),
            reading: Reading::default(),
            routines: &[],
        };
        Self {
            cursor: Cursor::new(lexer, start, false),
            options,
            doubts: Doubts::default(),
            language: PhantomData,
        }
    }

    pub(crate) fn has_routines() -> bool {
        Grammar::of::<L>().is_extended
    }

    /// The next token, and its span.
    pub(crate) fn token(&self) -> (&'s str, Range<usize>) {
        (self.cursor.token.text, self.cursor.token.span.clone())
    }

    /// The offset at which the last consumed token ends.
    pub(crate) fn consumed(&self) -> usize {
        self.cursor.consumed()
    }

    /// Takes `token` if it is next, and is not a variable that is assigned to.
    pub(crate) fn eat(&mut self, token: &str) -> bool {
        let is_next = self.cursor.token.text == token && !self.cursor.is_assigned(0);
        if is_next {
            self.cursor.advance(false);
        }
        is_next
    }

    pub(crate) fn require(&mut self, token: &str) -> Result<(), ReadError> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.cursor.expected(format!("`{token}`")))
        }
    }

    pub(crate) fn require_end(&self) -> Result<(), ReadError> {
        if self.cursor.token.kind == Kind::End {
            Ok(())
        } else {
            Err(self.cursor.expected("the end of the text"))
        }
    }

    pub(crate) fn name(&mut self) -> Result<Var, ReadError> {
        let name = self
            .cursor
            .name(&self.cursor.token)
            .ok_or_else(|| self.cursor.expected("a name"))?;
        self.cursor.advance(false);
        Ok(name)
    }

    /// Parses the longest term that starts here or, given an `end`, the term that ends exactly
    /// there.
    pub(crate) fn term<S: Sorted>(&mut self, end: Option<usize>) -> Result<Term<S, L>, ReadError> {
        let source = self.cursor.lexer.source;
        let extent = Extent {
            start: self.consumed(),
            is_prefix: end.is_none(),
            keeps_remarks: false,
            has_conditions: true,
        };
        let found = read::<L>(
            &source[..end.unwrap_or(source.len())],
            &[S::SORT],
            self.options,
            extent,
        )?;
        self.cursor = Cursor::new(self.cursor.lexer, found.end, false);
        self.doubts.absorb(found.doubts);
        Ok(well_sorted(found.tree))
    }

    /// Assumes that the variables in the terms so far have values, so that they get no warning.
    pub(crate) fn trust_names(&mut self) {
        self.doubts.trust_names();
    }

    /// Reports the warnings about the terms that were read. `trees` share their variables.
    pub(crate) fn report(self, trees: &[&dyn View]) {
        self.doubts
            .report(self.cursor.lexer.source, trees, self.options);
    }

    /// Consumes `symbol` if the source continues with it, regardless of token boundaries.
    pub(crate) fn eat_symbol(&mut self, symbol: &str) -> bool {
        let is_next = self.cursor.is_at(symbol);
        if is_next {
            (self.cursor).resume_at(self.cursor.token.span.start + symbol.len());
        }
        is_next
    }

    pub(crate) fn require_symbol(&mut self, symbol: &str) -> Result<(), ReadError> {
        match self.eat_symbol(symbol) {
            true => Ok(()),
            false => Err(self.cursor.expected(format!("`{symbol}`"))),
        }
    }

    /// The offset of the opening bracket of the text's last bracketed group.
    pub(crate) fn last_group(&self) -> Option<usize> {
        let tokens = std::iter::successors(Some(self.cursor.token.clone()), |token| {
            (token.kind != Kind::End).then(|| self.cursor.after(token))
        });
        let (mut open, mut last) = (Vec::new(), None);
        for token in tokens {
            match token.text {
                "(" | "[" | "{" => {
                    open.push(token.span.start);
                    last = Some(token.span.start);
                }
                ")" | "]" | "}" => last = open.pop(),
                _ => {}
            }
        }
        last
    }
}
