//! The spellings of the extended language that no rule can describe. Each is read as the constructs
//! that it stands for, and only in a language that has arrays or routines.

mod host;
mod lookahead;
mod outside;
mod routines;
mod statements;
mod variables;

pub(super) use routines::Heading;
pub(super) use variables::{Declaration, Declared};

use std::ops::Range;

use super::goal::{Body, Found, Partial, Purpose};
use super::{Next, Reader, Step};
use crate::scheme::Span;
use crate::syntax::any_tree::AnyTree;
use crate::syntax::fragments::Seq;
use crate::syntax::rule::Fields;
use crate::syntax::{Sort, Syntax};
use crate::text::ReadError;
use crate::text::grammar::{Class, Level, Operand};
use crate::text::spelling::SEPARATOR;

/// Which hand-parsed construct is waiting for the current operand.
#[derive(Clone, Copy)]
pub(super) enum Spelled {
    /// The initial value of a declared variable.
    Initialiser(Declaration, variables::Initialiser),
    /// The rest of a sequence, after declarations.
    Rest(Declaration),
    /// The body of the routine on top of `headings`.
    Routine {
        head: Partial,
        body: Body,
        scope: Declaration,
    },
    /// An operand of `print(e1, e2)`.
    Output { rule: Partial, is_line: bool },
    /// The right side of `a[i] += e`.
    Update {
        rule: Partial,
        operator: &'static str,
    },
}

impl Spelled {
    pub(super) fn is_routine(self) -> bool {
        matches!(self, Self::Routine { .. })
    }
}

impl Reader<'_> {
    /// Starts a statement that has one of these spellings, or returns `None`.
    pub(super) fn begin_spelled(
        &mut self,
        had_headers: &mut bool,
    ) -> Result<Option<Step>, ReadError> {
        if self.starts_declaration() {
            return self.begin_declarations().map(Some);
        }
        *had_headers |= std::mem::take(&mut self.follows_declarations);
        self.begin_statement()
    }

    /// Continues a hand-parsed construct once its operand has been read.
    pub(super) fn resume_spelled(&mut self, spelled: Spelled, tree: AnyTree, found: Found) -> Next {
        match spelled {
            Spelled::Initialiser(declaration, form) => {
                self.end_initialiser(declaration, form, tree, &found)
            }
            Spelled::Rest(declaration) => self.end_declarations(declaration, tree, &found),
            Spelled::Routine { head, body, scope } => {
                self.end_routine(head, body, scope, tree, &found)
            }
            Spelled::Output { rule, is_line } => {
                self.end_output_operand(rule, is_line, tree, &found)
            }
            Spelled::Update { rule, operator } => {
                self.check_sort(Sort::Aexp, &found)?;
                self.update(rule, operator, tree)
            }
        }
    }

    fn await_operand(&mut self, sort: Sort, level: Level, spelled: Spelled, nests: bool) -> Next {
        self.descend(Operand { sort, level }, Purpose::Spelled(spelled), nests)?;
        Ok(Step::Begin)
    }

    /// Builds a node of the fragment `F` with the span `bytes`. Fails if the language lacks `F`.
    pub(super) fn make<F: Syntax>(
        &mut self,
        bytes: Range<usize>,
        layer: F::Layer<AnyTree>,
    ) -> Result<AnyTree, ReadError> {
        self.admit_node()?;
        self.node::<F>(Span::new(bytes.clone()), layer)
            .map_err(|name| {
                let message = format!("this language has no `{name}`");
                ReadError::new(self.cursor.lexer.source, bytes, message)
            })
    }

    /// Builds a node of the fragment `F`, or gives the name of the constructor that the language
    /// lacks.
    pub(super) fn node<F: Syntax>(
        &self,
        span: Option<Span>,
        layer: F::Layer<AnyTree>,
    ) -> Result<AnyTree, &'static str> {
        let mut fields = Vec::new();
        let rule = F::rule(F::split(layer, &mut fields));
        let index = (self.grammar.rules.iter()).position(|(known, _)| std::ptr::eq(*known, rule));
        Ok((self.builder).build(index.ok_or(rule.name)?, span, Fields(fields.drain(..))))
    }

    pub(super) fn sequence(
        &mut self,
        start: usize,
        first: AnyTree,
        rest: AnyTree,
    ) -> Result<AnyTree, ReadError> {
        self.make::<Seq>(start..self.cursor.consumed(), Seq(first, rest))
    }

    /// The step for a finished statement that ends at the cursor.
    fn have_statement(&self, start: usize, tree: AnyTree) -> Step {
        let (sort, span) = (Sort::Stm, start..self.cursor.consumed().max(start));
        Step::Have(tree, Found { sort, span })
    }

    /// The precedence of `;`, if the current goal accepts a whole sequence.
    fn sequence_level(&self) -> Option<Level> {
        let (level, _) = self.grammar.infix(Class::Statement, SEPARATOR)?;
        let Operand { sort, level: least } = self.goal.operand;
        (sort == Sort::Stm && level >= least).then_some(level)
    }

    /// Takes the token if it is this one.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_next = self.cursor.token.text == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    pub(super) fn require(&mut self, token: &str) -> Result<(), ReadError> {
        match self.eat(token) {
            true => Ok(()),
            false => Err(self.cursor.expected(format!("`{token}`"))),
        }
    }
}
