//! `x++`, `a[i] += e`, `print(e1, e2)`, `call p(x)`, and `return` outside any routine.

use super::Spelled;
use crate::scheme::Span;
use crate::syntax::Sort;
use crate::syntax::any_tree::AnyTree;
use crate::syntax::fragments::{Arrays, Assign, Calls, Kernel, Numeral, Variable, Write};
use crate::syntax::rule::{Field, Fields};
use crate::syntax::spelled::holder;
use crate::text::automaton::AutomatonState;
use crate::text::grammar::Class;
use crate::text::lexer::Kind;
use crate::text::reader::goal::{Found, Partial};
use crate::text::reader::{Next, Reader, Step};
use crate::text::spelling::{
    BECOMES, BRACES, BRACKETS, COMPOUNDS, INDEX, LET, LOCAL, NO_CELLS, OPENERS, OUTPUTS, SEPARATOR,
};
use crate::text::{ReadError, literal};

impl Reader<'_> {
    pub(super) fn begin_statement(&mut self) -> Result<Option<Step>, ReadError> {
        let (token, next) = (self.cursor.token.text, self.cursor.peek(1));
        let is_called = |distance| {
            let bracket = self.cursor.peek(distance);
            bracket.text == BRACKETS.0 && bracket.indent.is_none()
        };
        if token == "call" && self.cursor.is_name(next) && is_called(2) {
            self.advance();
            self.cursor.make_name();
        } else if self.starts_let() {
            self.cursor.token.text = LET;
        } else if let Some((_, is_line)) = OUTPUTS.into_iter().find(|(word, _)| *word == token)
            && is_called(1)
            && self.has_several_operands()
        {
            let rule = self.partial(self.cursor.token.span.start, false);
            (0..2).for_each(|_| self.advance());
            return self.next_output_operand(rule, is_line).map(Some);
        }
        self.implicit_main()
    }

    /// `var x := a in`
    pub(super) fn starts_let(&self) -> bool {
        let is_value = || [BECOMES, "="].contains(&self.cursor.peek(2).text);
        self.cursor.token.text == LOCAL
            && is_value()
            && self.after_expression(self.cursor.after(self.cursor.peek(2))) == "in"
    }

    fn has_several_operands(&self) -> bool {
        let first = self.cursor.peek(2);
        match first.kind {
            Kind::Text => self.cursor.after(first).text == ",",
            _ => self.after_expression(first.clone()) == ",",
        }
    }

    /// Reads the next operand of `print(…)` or `write(…)`. Each becomes a `write` statement, except
    /// that the last operand of a `print` also ends the line.
    fn next_output_operand(&mut self, rule: Partial, is_line: bool) -> Next {
        while let Some((text, _)) =
            literal::read(self.cursor.token.text).filter(|_| self.cursor.token.kind == Kind::Text)
        {
            let bytes = self.cursor.token.span.clone();
            self.advance();
            let is_last = self.cursor.token.text != ",";
            let layer = if is_last && is_line {
                Write::TextLine(text)
            } else {
                Write::Text(text)
            };
            let write = self.make::<Write>(bytes, layer)?;
            if let Some(step) = self.add_output(rule, write)? {
                return Ok(step);
            }
        }
        self.await_operand(Sort::Aexp, 0, Spelled::Output { rule, is_line }, false)
    }

    pub(super) fn end_output_operand(
        &mut self,
        rule: Partial,
        is_line: bool,
        e: AnyTree,
        found: &Found,
    ) -> Next {
        let layer = match (is_line && self.cursor.token.text != ",", found.sort) {
            (true, Sort::Bexp) => Write::BoolLine(e),
            (false, Sort::Bexp) => Write::Bool(e),
            (true, _) => Write::IntLine(e),
            (false, _) => Write::Int(e),
        };
        let write = self.make::<Write>(found.span.clone(), layer)?;
        match self.add_output(rule, write)? {
            Some(step) => Ok(step),
            None => self.next_output_operand(rule, is_line),
        }
    }

    /// Adds one operand's statement. After the last operand, returns the whole sequence.
    fn add_output(&mut self, rule: Partial, mut write: AnyTree) -> Result<Option<Step>, ReadError> {
        if self.eat(",") {
            self.fields.push(Field::Child(write));
            return Ok(None);
        }
        self.require(BRACKETS.1)?;
        for earlier in self.fields.split_off(rule.fields).into_iter().rev() {
            if let Field::Child(earlier) = earlier {
                write = self.sequence(rule.start, earlier, write)?;
            }
        }
        Ok(Some(self.have_statement(rule.start, write)))
    }

    /// Tries to continue from `node` with a token that the extended language lets you replace or
    /// omit.
    pub(in crate::text::reader) fn take_extended_idiom(
        &mut self,
        rule: Partial,
        node: &'static AutomatonState,
    ) -> Option<&'static AutomatonState> {
        let (text, previous) = (self.cursor.token.text, self.cursor.previous.text);
        let is_in_arguments = node.on_token(BRACKETS.1).is_some();
        let next = if text == NO_CELLS {
            self.grammar.after(
                self.grammar
                    .after(node.on_token(INDEX.0)?)
                    .on_token(INDEX.1)?,
            )
        } else if text == SEPARATOR
            && is_in_arguments
            && previous == BRACKETS.0
            && node.child.is_some()
        {
            // `p(; r)`
            node
        } else if text == SEPARATOR && is_in_arguments {
            // `p(1, 2; r)`
            self.take(node.on_token(",")?)
        } else {
            // `while (b) S`
            let edge = OPENERS[..2]
                .iter()
                .find_map(|opener| node.on_token(opener.keyword))?;
            let condition = self.children[rule.children..].last()?.span.start;
            let is_bracketed = previous == BRACKETS.1
                && self.cursor.lexer.source[condition..].starts_with(BRACKETS.0);
            let has_body = self
                .grammar
                .after(edge)
                .child
                .is_some_and(|(body, _)| body.class() == Class::Statement);
            let starts_body = text != BRACES.0 && self.cursor.starts_operand(Class::Statement);
            return (is_bracketed && has_body && starts_body).then(|| self.take(edge));
        };
        self.advance();
        Some(next)
    }

    /// Parses `++` or `--` after a variable or an array cell, or `+=` and its like after a cell.
    pub(in crate::text::reader) fn begin_update(
        &mut self,
        rule: Partial,
        node: &AutomatonState,
    ) -> Result<Option<Step>, ReadError> {
        let is_cell = match self.fields[rule.fields..] {
            [Field::Var(_)] if self.cursor.previous.span.start == rule.start => false,
            [Field::Var(_), Field::Child(_)] if self.cursor.previous.text == INDEX.1 => true,
            _ => return Ok(None),
        };
        if node.on_token(BECOMES).is_none() {
            return Ok(None);
        }
        let (token, second) = (&self.cursor.token, self.cursor.peek(1));
        if let Some((_, operator)) = COMPOUNDS
            .into_iter()
            .find(|(symbol, _)| is_cell && *symbol == token.text)
        {
            self.advance();
            return self
                .await_operand(Sort::Aexp, 0, Spelled::Update { rule, operator }, false)
                .map(Some);
        }
        let is_doubled = |sign: &&str| {
            token.text == *sign && second.text == *sign && second.span.start == token.span.end
        };
        let Some(operator) = ["+", "-"].into_iter().find(is_doubled) else {
            return Ok(None);
        };
        let bytes = token.span.start..second.span.end;
        // Advance the cursor directly, since `self.advance` would warn about `--` as two minus
        // signs.
        (0..2).for_each(|_| self.cursor.advance(false));
        let one = self.make::<Numeral>(bytes, Numeral(1.into()))?;
        self.update(rule, operator, one).map(Some)
    }

    /// Builds `x := x + e` or `a[i] := a[i] + e`, taking the target from the rule's fields.
    pub(super) fn update(&mut self, rule: Partial, operator: &'static str, e: AnyTree) -> Next {
        let bytes = rule.start..self.cursor.consumed();
        for index in self.children.split_off(rule.children) {
            self.check_sort(Sort::Aexp, &index)?;
        }
        let mut fields = self.fields.split_off(rule.fields).into_iter();
        let tree = match (fields.next(), fields.next()) {
            (Some(Field::Var(a)), Some(Field::Child(index))) => {
                let held = index.viewed(holder);
                let used = match &held {
                    Some(i) => self.make::<Variable>(bytes.clone(), Variable(i.clone()))?,
                    None => index.clone(),
                };
                let old =
                    self.make::<Arrays>(bytes.clone(), Arrays::Get(a.clone(), used.clone()))?;
                let new = self.binary(rule.start, operator, [old, e])?;
                let set = self.make::<Arrays>(bytes.clone(), Arrays::Set(a, used, new))?;
                match held {
                    Some(i) => self.make::<Kernel>(bytes, Kernel::Local(i, index, set))?,
                    None => set,
                }
            }
            (Some(Field::Var(x)), _) => {
                let old = self.make::<Variable>(bytes.clone(), Variable(x.clone()))?;
                let new = self.binary(rule.start, operator, [old, e])?;
                self.make::<Assign>(bytes, Assign(x, new))?
            }
            _ => unreachable!("an update starts with a variable"),
        };
        Ok(self.have_statement(rule.start, tree))
    }

    fn binary(
        &mut self,
        start: usize,
        operator: &'static str,
        operands: [AnyTree; 2],
    ) -> Result<AnyTree, ReadError> {
        let operator = self.by_convention(operator)?;
        let infix = self.grammar.infix(Class::Expression, operator);
        let end = infix.and_then(|(_, edge)| self.grammar.after(edge).child);
        let index = end.and_then(|(_, edge)| self.grammar.after(edge).complete.first().copied());
        let index = index.ok_or_else(|| {
            self.cursor
                .error(format!("this language has no `{operator}`"))
        })?;
        let mut fields = Vec::from(operands.map(Field::Child));
        let span = Span::new(start..self.cursor.consumed());
        Ok(self.builder.build(index, span, Fields(fields.drain(..))))
    }

    /// Rewrites `return e` outside any routine to `print e; halt`, and leaves other statements
    /// unchanged.
    pub(in crate::text::reader) fn outside_routines(
        &mut self,
        tree: AnyTree,
        start: usize,
    ) -> Result<AnyTree, ReadError> {
        if self.goal.is_in_routine || self.options.keeps_returns || !tree.is_of::<Calls>() {
            return Ok(tree);
        }
        let halt = self.grammar.start(Class::Statement).on_token("halt");
        let halt = halt.and_then(|edge| self.grammar.after(edge).complete.first());
        let (Some(Calls::Return(value)), Some(&halt)) = (tree.project::<Calls>(), halt) else {
            return Ok(tree);
        };
        let halt = (self.builder).build(halt, tree.span(), Fields(Vec::new().drain(..)));
        let Some(value) = value else {
            return Ok(halt);
        };
        let print = self.make::<Write>(start..self.cursor.consumed(), Write::IntLine(value))?;
        self.sequence(start, print, halt)
    }
}
