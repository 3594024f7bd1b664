//! The declaration of a routine, in each of its spellings.

use super::Spelled;
use super::variables::Declaration;
use crate::runtime::{Header, Int, Parameter, Passing, Var};
use crate::syntax::Sort;
use crate::syntax::any_tree::AnyTree;
use crate::syntax::fragments::{Block, Numeral};
use crate::syntax::variables::free_vars;
use crate::text::grammar::{ONE_STATEMENT, Operand};
use crate::text::reader::goal::{Body, Found, Partial};
use crate::text::reader::{Next, Reader};
use crate::text::spelling::{
    BLOCK, BRACES, BRACKETS, EQUALS, FUNCTIONS, IS, LOCALS, NO_CELLS, PASSING, PROCEDURES,
    SEPARATOR,
};
use crate::text::{Bodies, ReadError};

/// A routine whose body is being read.
pub(in crate::text::reader) struct Heading {
    header: Header,
    locals: Vec<Var>,
    /// Whether every name in the body that is no parameter is local.
    is_closed: bool,
}

impl Reader<'_> {
    pub(super) fn starts_routine(&self) -> bool {
        let word = self.cursor.token.text;
        (FUNCTIONS.contains(&word) || PROCEDURES.contains(&word))
            && self.cursor.is_name(self.cursor.peek(1))
            && [BRACKETS.0, IS].contains(&self.cursor.peek(2).text)
    }

    pub(super) fn begin_routine(&mut self, scope: Declaration) -> Next {
        let mut head = self.partial(self.cursor.token.span.start, false);
        self.routine_starts.push(head.start);
        let is_function = FUNCTIONS.contains(&self.cursor.token.text);
        self.advance();
        let name = self.take_name()?;
        let (parameters, is_closed) = self.take_parameters()?;
        let header = match is_function {
            true => Header::function(name.as_str(), parameters),
            false => Header::procedure(name.as_str(), parameters),
        };
        self.take_contract(head.start)?;
        let mut locals = self.take_locals()?;
        let has_keyword = self.eat(IS);
        self.has_open_routine |= has_keyword;
        let mut operand = Operand {
            sort: Sort::Stm,
            level: ONE_STATEMENT,
        };
        let mut body = Body::Open;
        // The body of a procedure in `While` is one statement, whatever the option says of others.
        if has_keyword
            && (self.options.bodies != Some(Bodies::Long)
                || self.cursor.lexer.reading.closes_routines())
        {
            body = self.open_body(&mut head, &mut operand);
        }
        if !has_keyword {
            self.eat(EQUALS);
        }
        locals.extend(self.take_locals()?);
        if !has_keyword && ![BRACES.0, BLOCK.0].contains(&self.cursor.token.text) {
            return Err(self.cursor.expected("`is`, or a body in braces"));
        }
        if has_keyword && operand.level == ONE_STATEMENT {
            operand.level = self.sequence_level().unwrap_or_default() + 1;
        }
        self.headings.push(Heading {
            header,
            locals,
            is_closed,
        });
        self.await_operand(
            Sort::Stm,
            operand.level,
            Spelled::Routine { head, body, scope },
            true,
        )
    }

    pub(super) fn end_routine(
        &mut self,
        head: Partial,
        body: Body,
        scope: Declaration,
        mut tree: AnyTree,
        found: &Found,
    ) -> Next {
        self.check_layout(head, body, found);
        self.take_closer(head)?;
        let Heading {
            header,
            mut locals,
            is_closed,
        } = self.headings.pop().expect("the body has a heading");
        if is_closed {
            let mut free = tree.viewed(free_vars);
            for name in header.parameters().iter().map(|it| &it.name).chain(&locals) {
                free.remove(name);
            }
            locals.extend(free);
        }
        if !locals.is_empty() {
            let start = found.span.start;
            let zero = self.make::<Numeral>(start..start, Numeral(Int::ZERO))?;
            let variables = locals.into_iter().map(|x| (x, zero.clone())).collect();
            tree = self.make::<Block>(
                found.span.clone(),
                Block {
                    variables,
                    procedures: Vec::new(),
                    body: tree,
                },
            )?;
        }
        let tree = self.with_clauses(head.start, tree)?;
        self.routines.push((header, tree));
        let is_delimited = head.closed_by.is_some() || self.cursor.previous.text == BLOCK.1;
        if !(self.eat(SEPARATOR) || is_delimited || self.may_omit_separator() || self.closes(0)) {
            return Err(self.cursor.expected("`;`"));
        }
        self.next_declaration(scope)
    }

    /// Parses the parameter list, if there is one. Also returns whether a `;` introduced result
    /// parameters.
    fn take_parameters(&mut self) -> Result<(Vec<Parameter>, bool), ReadError> {
        let (mut parameters, mut carried, mut has_results) = (Vec::new(), Passing::Value, false);
        if !self.eat(BRACKETS.0) {
            return Ok((parameters, false));
        }
        loop {
            if !has_results && self.eat(SEPARATOR) {
                (carried, has_results) = (Passing::Result, true);
            }
            if self.eat(BRACKETS.1) {
                return Ok((parameters, has_results));
            }
            let marked = PASSING
                .into_iter()
                .find(|(word, _)| *word == self.cursor.token.text);
            let marked = marked.filter(|_| self.cursor.is_name(self.cursor.peek(1)));
            if let Some((_, passing)) = marked {
                self.advance();
                carried = if passing == Passing::Reference {
                    carried
                } else {
                    passing
                };
            }
            let parameter = Parameter::new(
                self.take_name()?,
                marked.map_or(carried, |(_, passing)| passing),
            );
            parameters.push(if self.eat(NO_CELLS) {
                parameter.array()
            } else {
                parameter
            });
            if !self.eat(",") && ![SEPARATOR, BRACKETS.1].contains(&self.cursor.token.text) {
                return Err(self.cursor.expected("`,` or `)`"));
            }
        }
    }

    /// Parses an optional `local a, b`.
    fn take_locals(&mut self) -> Result<Vec<Var>, ReadError> {
        let mut locals = Vec::new();
        if self.cursor.token.text == LOCALS && self.cursor.is_name(self.cursor.peek(1)) {
            self.advance();
            locals.push(self.take_name()?);
            while self.eat(",") {
                locals.push(self.take_name()?);
            }
            self.eat(SEPARATOR);
        }
        Ok(locals)
    }

    fn take_name(&mut self) -> Result<Var, ReadError> {
        let name = self.cursor.name(&self.cursor.token);
        let name = name.ok_or_else(|| self.cursor.expected("a name"))?;
        self.advance();
        Ok(name)
    }
}
