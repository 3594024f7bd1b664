//! `program Name(x, y);` and `int x, y;`. Only a declaration within braces has an effect: the rest
//! of its group is read as a block that has those variables.

use super::goal::{Partial, Purpose};
use super::{Reader, Step};
use crate::runtime::{Int, Var};
use crate::syntax::rule::{Field, Item};
use crate::text::ReadError;
use crate::text::automaton::{AutomatonState, Edge};
use crate::text::blank::Remark;
use crate::text::grammar::{Class, Grammar};
use crate::text::lexer::Token;
use crate::text::spelling::{BECOMES, BLOCK, BRACKETS, DECLARATION, HEADERS, LOCAL, SEPARATOR};

/// The path through the automaton for the rule `begin var x := 0; … S end`.
#[derive(Clone, Copy)]
struct BlockRule {
    /// The edge that starts each variable.
    variable: Edge,
    numeral: &'static AutomatonState,
    end: &'static AutomatonState,
}

impl BlockRule {
    fn of(grammar: &'static Grammar) -> Option<Self> {
        let token = |edge, token| grammar.after(edge).on_token(token);
        let child = |edge| Some(grammar.after(edge).child?.1);
        let variable = token(grammar.start(Class::Statement).on_token(BLOCK.0)?, LOCAL)?;
        let value = child(token(grammar.after(variable).on(Item::Var)?, BECOMES)?)?;
        let declared = token(value, SEPARATOR)?;
        let is_repeated = variable.again.is_some() && token(declared, LOCAL)?.to == variable.to;
        Some(Self {
            variable: is_repeated.then_some(variable)?,
            numeral: grammar.after(grammar.start(Class::Expression).on(Item::Int)?),
            end: grammar.after(token(child(declared)?, BLOCK.1)?),
        })
    }
}

impl Reader<'_> {
    /// Takes the headers and declarations that are next, and says whether there were any.
    pub(super) fn take_headers(&mut self) -> Result<bool, ReadError> {
        let (mut had_any, mut block) = (false, None);
        while self.starts_header() {
            let has_parameters =
                self.cursor.peek(2).text == BRACKETS.0 && self.cursor.peek(2).indent.is_none();
            let is_local =
                self.cursor.token.text == DECLARATION && self.goal.is_in_braces && !has_parameters;
            match BlockRule::of(self.grammar).filter(|_| is_local) {
                Some(way) => {
                    block.get_or_insert((
                        self.partial(self.cursor.token.span.start, false),
                        way.end,
                    ));
                    self.take_header(|reader, name| reader.declare_local(name, way))?;
                }
                None => self.skip_header()?,
            }
            had_any = true;
        }
        if let Some((rule, next)) = block {
            self.enter_block(rule, next)?;
        }
        Ok(had_any)
    }

    fn starts_header(&self) -> bool {
        let (operand, word) = (self.goal.operand, self.cursor.token.text);
        let separator = || self.grammar.infix(Class::Statement, SEPARATOR);
        HEADERS.contains(&word)
            && operand.class() == Class::Statement
            && separator().is_some_and(|(level, _)| level >= operand.level)
            && !self.grammar.has_token(word)
            && !(self.grammar.is_extended && self.names_a_declaration())
            && self.cursor.is_name(self.cursor.peek(1))
    }

    /// Continues as if the name just consumed were `var name := 0;`.
    fn declare_local(&mut self, name: Var, way: BlockRule) -> Result<(), ReadError> {
        self.take(way.variable);
        self.fields.push(Field::Var(name));
        let zero = self.partial(self.cursor.previous.span.start, false);
        self.fields.push(Field::Int(Int::ZERO));
        if let Step::Have(tree, found) = self.complete(zero, way.numeral)? {
            self.push_child(tree, found);
        }
        Ok(())
    }

    /// Makes the rest of the sequence the body of the block.
    fn enter_block(
        &mut self,
        rule: Partial,
        next: &'static AutomatonState,
    ) -> Result<(), ReadError> {
        let body = None;
        self.descend(self.goal.operand, Purpose::Child { rule, next, body }, true)
    }

    /// Skips a header that has no effect. The formatter keeps it as a comment.
    fn skip_header(&mut self) -> Result<(), ReadError> {
        let first = self.cursor.token.clone();
        // `nesting` is 0 only in the outermost sequence.
        let is_inner = self.goal.nesting > 0;
        self.take_header(|reader, name| {
            if let Some(doubts) = reader.doubts.as_mut().filter(|_| first.text == DECLARATION) {
                doubts.note_declaration(name, reader.cursor.previous.span.clone(), is_inner);
            }
            Ok(())
        })?;
        self.keep_as_remark(&first);
        Ok(())
    }

    /// Records the text from `first` to here as a comment, for the formatter.
    pub(super) fn keep_as_remark(&mut self, first: &Token<'_>) {
        let (span, before) = (
            first.span.start..self.cursor.consumed(),
            self.cursor.token.span.start,
        );
        if let Some(remarks) = &mut self.cursor.remarks {
            let [from, to] = [span.start, span.end]
                .map(|at| remarks.partition_point(|remark| remark.span.start < at));
            let header = Remark {
                content: span.clone(),
                span,
                has_own_line: first.indent.is_some(),
                before,
            };
            remarks.splice(from..to, [header]);
        }
    }

    /// Consumes a header, and calls `declare` just after each name that is not a parameter.
    fn take_header(
        &mut self,
        declare: impl FnMut(&mut Self, Var) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.advance();
        self.take_names(declare)?;
        if self.cursor.token.text == BRACKETS.0 && self.cursor.token.indent.is_none() {
            self.advance();
            if self.cursor.token.text != BRACKETS.1 {
                self.take_names(|_, _| Ok(()))?;
            }
            if self.cursor.token.text != BRACKETS.1 {
                return Err(self.cursor.expected("`,` or `)`"));
            }
            self.advance();
        }
        if self.cursor.token.text == SEPARATOR {
            self.advance();
        } else if !self.may_omit_separator() && !self.closes(0) {
            let help = "a declaration only lists names, which all start as 0: assign in a statement of its own";
            return Err(self
                .cursor
                .expected("`,` or `;`")
                .with_help(Some(help.to_owned())));
        }
        Ok(())
    }

    fn take_names(
        &mut self,
        mut each: impl FnMut(&mut Self, Var) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        loop {
            let Some(name) = self.cursor.name(&self.cursor.token) else {
                return Err(self.cursor.expected("a name"));
            };
            self.advance();
            each(self, name)?;
            if self.cursor.token.text != "," {
                return Ok(());
            }
            self.advance();
        }
    }
}
