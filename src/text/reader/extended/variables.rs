//! `var x, y : int;`, `int n = 6;` and `var a[n];`. Within braces or a routine the rest of the
//! sequence is read as a block that has those variables. Elsewhere only their values have an effect.

use super::Spelled;
use crate::runtime::{Int, Name, Var};
use crate::syntax::Sort;
use crate::syntax::any_tree::AnyTree;
use crate::syntax::fragments::{Arrays, Assign, Block, Calls, Numeral, Routines};
use crate::text::ReadError;
use crate::text::grammar::ONE_STATEMENT;
use crate::text::lexer::Kind;
use crate::text::reader::goal::Found;
use crate::text::reader::{Next, Reader, Step};
use crate::text::spelling::{
    BECOMES, BRACKETS, EQUALS, INDEX, LOCAL, MAIN, NO_CELLS, SEPARATOR, TYPES,
};

/// A run of declarations that is being read.
#[derive(Clone, Copy)]
pub(in crate::text::reader) struct Declaration {
    start: usize,
    /// The index of its first entry in the reader's `declared`.
    first: usize,
    /// The index of its first routine in the reader's `routines`, or `None` if they join an earlier
    /// run in the same sequence.
    routines: Option<usize>,
    /// Whether the variables that are being listed are local.
    is_local: bool,
}

impl Declaration {
    /// Whether routines later in the sequence join those of this run.
    pub(in crate::text::reader) fn has_scope(self) -> bool {
        !self.is_local
    }
}

/// One entry in a run of declarations.
pub(in crate::text::reader) enum Declared {
    Local(Var, AnyTree),
    Statement(AnyTree),
    /// The variable whose initialiser is being read, and where it starts.
    Pending(Var, usize),
}

#[derive(Clone, Copy)]
pub(in crate::text::reader) enum Initialiser {
    Integer,
    Size,
    /// The whole of `a := [1, 2]` or `a := array(n)`.
    Statement,
}

impl Reader<'_> {
    pub(super) fn starts_declaration(&self) -> bool {
        self.sequence_level().is_some() && self.names_a_declaration() && !self.starts_let()
    }

    pub(in crate::text::reader) fn names_a_declaration(&self) -> bool {
        self.starts_variables() || self.starts_routine()
    }

    fn starts_variables(&self) -> bool {
        let (word, next) = (self.cursor.token.text, self.cursor.peek(1));
        // `int main(x)` is a header, which has no effect.
        let is_header =
            self.cursor.peek(2).text == BRACKETS.0 && self.cursor.peek(2).indent.is_none();
        (word == LOCAL || TYPES.contains(&word)) && self.cursor.is_name(next) && !is_header
    }

    pub(super) fn begin_declarations(&mut self) -> Next {
        self.next_declaration(Declaration {
            start: self.cursor.token.span.start,
            first: self.declared.len(),
            routines: (!self.goal.has_scope).then_some(self.routines.len()),
            is_local: false,
        })
    }

    /// Reads the run's next declaration, or else the rest of the sequence. Routines and local
    /// variables never share a run, since a routine sees only the variables declared before it.
    pub(in crate::text::reader) fn next_declaration(&mut self, mut run: Declaration) -> Next {
        let is_first = self.cursor.token.span.start == run.start;
        let is_local =
            self.goal.is_in_braces || (self.goal.is_in_block && self.cursor.token.text == LOCAL);
        if self.starts_routine() && !run.is_local {
            return self.begin_routine(run);
        }
        if self.starts_variables() && !self.starts_let() && (is_first || is_local == run.is_local) {
            run.is_local = is_local;
            return self.take_variables(run);
        }
        self.follows_declarations = true;
        let level = self.sequence_level().unwrap_or_default();
        self.await_operand(Sort::Stm, level, Spelled::Rest(run), run.is_local)
    }

    /// Consumes one declaration, stopping early if an initialiser must be read as an operand.
    fn take_variables(&mut self, run: Declaration) -> Next {
        let (keyword, entries) = (self.cursor.token.clone(), self.declared.len());
        self.advance();
        if let Some(step) = self.take_declarators(run)? {
            return Ok(step);
        }
        self.end_variables()?;
        if self.declared.len() == entries {
            self.keep_as_remark(&keyword);
        }
        // Let the main loop continue the run, since recursing here could overflow the stack.
        self.pending_run = Some(run);
        Ok(Step::Begin)
    }

    /// Takes names up to the end of the list, or up to an initialiser.
    fn take_declarators(&mut self, run: Declaration) -> Result<Option<Step>, ReadError> {
        loop {
            let name = self.cursor.name(&self.cursor.token);
            let (name, bytes) = (
                name.ok_or_else(|| self.cursor.expected("a name"))?,
                self.cursor.token.span.clone(),
            );
            let (next, value) = (self.cursor.peek(1).clone(), self.cursor.peek(2).clone());
            let assigns = next.text == BECOMES || self.cursor.written(&next) == EQUALS;
            let makes_array = [INDEX.0, NO_CELLS].contains(&value.text)
                || (value.text == "array" && self.cursor.after(&value).text == BRACKETS.0);
            let is_sized = next.text == INDEX.0 && next.indent.is_none();
            if run.is_local && (!assigns || makes_array) {
                let zero = self.make::<Numeral>(bytes.clone(), Numeral(Int::ZERO))?;
                self.declared.push(Declared::Local(name.clone(), zero));
            }
            if assigns && makes_array {
                let spelled = Spelled::Initialiser(run, Initialiser::Statement);
                return self
                    .await_operand(Sort::Stm, ONE_STATEMENT, spelled, false)
                    .map(Some);
            }
            self.advance();
            if assigns || is_sized {
                self.advance();
                self.declared.push(Declared::Pending(name, bytes.start));
                let form = if is_sized {
                    Initialiser::Size
                } else {
                    Initialiser::Integer
                };
                return self
                    .await_operand(Sort::Aexp, 0, Spelled::Initialiser(run, form), false)
                    .map(Some);
            }
            self.eat(NO_CELLS);
            if !self.eat(",") {
                return Ok(None);
            }
        }
    }

    pub(super) fn end_initialiser(
        &mut self,
        run: Declaration,
        form: Initialiser,
        tree: AnyTree,
        found: &Found,
    ) -> Next {
        let pending = self
            .declared
            .pop_if(|last| matches!(last, Declared::Pending(..)));
        let entry =
            match (pending, form) {
                (Some(Declared::Pending(a, start)), Initialiser::Size) => {
                    self.check_sort(Sort::Aexp, found)?;
                    self.require(INDEX.1)?;
                    Declared::Statement(self.make::<Arrays>(
                        start..self.cursor.consumed(),
                        Arrays::Fill(a, tree, None),
                    )?)
                }
                (Some(Declared::Pending(x, start)), _) => {
                    self.check_sort(Sort::Aexp, found)?;
                    match run.is_local {
                        true => Declared::Local(x, tree),
                        false => Declared::Statement(
                            self.make::<Assign>(start..found.span.end, Assign(x, tree))?,
                        ),
                    }
                }
                _ => Declared::Statement(tree),
            };
        self.declared.push(entry);
        if self.eat(",")
            && let Some(step) = self.take_declarators(run)?
        {
            return Ok(step);
        }
        self.end_variables()?;
        self.next_declaration(run)
    }

    fn end_variables(&mut self) -> Result<(), ReadError> {
        if self.eat(":") {
            if !TYPES.contains(&self.cursor.token.text) {
                return Err(self
                    .cursor
                    .expected("`int` or `nat`, as variables hold no booleans"));
            }
            self.advance();
        }
        match self.eat(SEPARATOR) || self.may_omit_separator() || self.closes(0) {
            true => Ok(()),
            false => Err(self.cursor.expected("`,` or `;`")),
        }
    }

    /// Puts the run's entries and routines around the rest of the sequence.
    pub(super) fn end_declarations(
        &mut self,
        run: Declaration,
        rest: AnyTree,
        found: &Found,
    ) -> Next {
        let bytes = run.start..self.cursor.consumed();
        let mut entries = self.declared.split_off(run.first);
        let mut tree = match entries
            .pop_if(|last| found.span.is_empty() && matches!(last, Declared::Statement(_)))
        {
            Some(Declared::Statement(last)) => last,
            _ => rest,
        };
        let mut variables = Vec::new();
        while let Some(entry) = entries.pop() {
            match entry {
                Declared::Local(x, a) => variables.push((x, a)),
                Declared::Statement(first) => tree = self.sequence(run.start, first, tree)?,
                Declared::Pending(..) => {}
            }
            if !variables.is_empty() && !matches!(entries.last(), Some(Declared::Local(..))) {
                let variables = variables.drain(..).rev().collect();
                tree = self.make::<Block>(
                    bytes.clone(),
                    Block {
                        variables,
                        procedures: Vec::new(),
                        body: tree,
                    },
                )?;
            }
        }
        if let Some(first) = run.routines {
            tree = self.among_routines(first, run.start, tree)?;
        }
        Ok(self.have_statement(run.start, tree))
    }

    /// Wraps `body` in the routines from index `first` on, which it removes from `routines`.
    pub(in crate::text::reader) fn among_routines(
        &mut self,
        first: usize,
        start: usize,
        body: AnyTree,
    ) -> Result<AnyTree, ReadError> {
        match self.routines.split_off(first) {
            routines if routines.is_empty() => Ok(body),
            routines => {
                self.make::<Routines>(start..self.cursor.consumed(), Routines { routines, body })
            }
        }
    }

    /// The call of `main`, at the end of a text that has only declarations.
    pub(super) fn implicit_main(&mut self) -> Result<Option<Step>, ReadError> {
        let is_wanted = self.goal.has_only_declarations && self.cursor.token.kind == Kind::End;
        if !(is_wanted
            && self
                .routines
                .iter()
                .any(|(header, _)| header.name().as_str() == MAIN))
        {
            return Ok(None);
        }
        let end = self.cursor.consumed();
        let call = self.make::<Calls>(end..end, Calls::Invoke(Name::new(MAIN), Vec::new()))?;
        // An empty span would mark the statement as omitted, so this one is a byte long.
        Ok(Some(self.have_statement(end - 1, call)))
    }
}
