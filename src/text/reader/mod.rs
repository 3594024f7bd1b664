//! The parser. It makes one attempt at a text, under one [`Reading`](super::readings::Reading).
//!
//! It does precedence climbing over a [`Grammar`], with an explicit stack so that deep nesting
//! cannot overflow the call stack. This file follows the rules as they are declared. The submodules
//! add alternative spellings, and look for what deserves a warning. A [`Builder`] makes the nodes, so
//! the parser is the same code for every language.
//!
//! Each entry on the stack is a [`Goal`]: an operand to read, with its sort, its minimum
//! precedence, and what to do with it afterwards. The fields of unfinished rules wait on a second
//! stack, `fields`. The main loop has two steps. `Begin` starts an operand, and follows the
//! automaton until the rule ends or needs a child. `Have` holds a finished operand: it becomes the
//! left side of the next operator if that binds tightly enough for the goal, and otherwise the goal
//! is popped.
//!
//! # Example
//!
//! This is the parse of `x := 1 + 2 * 3`, where `+` has precedence 90 and `*` has 100. Each row shows
//! the stacks after its step, with a goal written as its minimum precedence.
//!
//! ```text
//! step             action                          goals            fields
//! Begin            read `x :=`, push a goal        [0, 0]           [x]
//! Begin            read `1`                        [0, 0]           [x]
//! Have 1           read `+`, as 90 >= 0            [0, 0, 91]       [x, 1]
//! Begin            read `2`                        [0, 0, 91]       [x, 1]
//! Have 2           read `*`, as 100 >= 91          [0, 0, 91, 101]  [x, 1, 2]
//! Begin            read `3`                        [0, 0, 91, 101]  [x, 1, 2]
//! Have 3           no operator: pop, build `*`     [0, 0, 91]       [x, 1]
//! Have 2 * 3       no operator: pop, build `+`     [0, 0]           [x]
//! Have 1 + 2 * 3   no operator: pop, build `:=`    [0]              []
//! Have x := …      the text has ended: `Done`
//! ```
//!
//! The right operand of `+` needs precedence 91, so a second `+` would end it. That makes `+`
//! associate to the left.

mod assertions;
mod bodies;
mod children;
mod declarations;
mod extended;
mod goal;
mod idioms;
mod indentation;
mod lookalikes;
mod operators;
mod outcome;
mod outlines;

use std::ops::Range;

use extended::{Declaration, Declared, Heading};
use goal::{Found, Goal, Goals, Partial, Purpose};
pub(super) use outcome::{Misread, Read};

use super::automaton::{AutomatonState, Edge};
use super::cursor::Cursor;
use super::doubt::Doubts;
use super::grammar::{Class, Grammar, Operand};
use super::layout::Closers;
use super::lexer::{Kind, Lexer};
use super::readings::Extent;
use super::spelling::{BECOMES, BLOCK, BRACES, BRACKETS, EMPTY, INDEX, MINUS, SEPARATOR};
use super::{ReadError, ReadOptions, literal, remedy};
use crate::runtime::{Header, Int, Limit};
use crate::scheme::Span;
use crate::scheme::line_and_column;
use crate::syntax::any_tree::{AnyTree, Builder};
use crate::syntax::rule::{Field, Fields, Item};
use crate::syntax::{Sort, SortError};

pub(super) struct Reader<'s> {
    grammar: &'static Grammar,
    builder: &'s dyn Builder,
    options: &'s ReadOptions,
    cursor: Cursor<'s>,
    /// The stack of operands being read. It dereferences to the innermost.
    goal: Goals,
    /// The fields of all unfinished rules, as a stack.
    fields: Vec<Field<AnyTree>>,
    /// The sort and span of each child among the `fields`.
    children: Vec<Found>,
    /// The span of the first assignment written with `=`.
    plain_assignment: Option<Range<usize>>,
    /// Whether an assignment was written with `:=`.
    has_becomes: bool,
    closers: Closers,
    /// The error for the first place where the indentation contradicts this parse.
    ambiguity: Option<ReadError>,
    /// `None` if no warnings are wanted.
    doubts: Option<Doubts>,
    /// An estimate of the bytes that the tree uses so far.
    memory: usize,
    extent: Extent,
    /// The entries of each unfinished series of declarations, such as `var x; var y;`.
    declared: Vec<Declared>,
    /// The routines of all unfinished sequences.
    routines: Vec<(Header, AnyTree)>,
    routine_starts: Vec<usize>,
    /// The headings of the routines whose bodies are being read.
    headings: Vec<Heading>,
    /// A run of declarations for the next `Begin` step to continue.
    pending_run: Option<Declaration>,
    follows_declarations: bool,
    has_open_routine: bool,
    /// Invariants and other clauses of a loop or routine that is not built yet, each with the
    /// offset at which that loop or routine starts.
    clauses: Vec<(usize, AnyTree)>,
}

enum Step {
    Begin,
    Have(AnyTree, Found),
    Done(AnyTree),
}

type Next = Result<Step, ReadError>;

impl<'s> Reader<'s> {
    pub(super) fn new(
        lexer: Lexer<'s>,
        builder: &'s dyn Builder,
        options: &'s ReadOptions,
        extent: Extent,
    ) -> Self {
        Self {
            grammar: lexer.grammar,
            builder,
            options,
            cursor: Cursor::new(lexer, extent.start, extent.keeps_remarks),
            goal: Goals::new(Sort::Stm),
            fields: Vec::with_capacity(16),
            children: Vec::with_capacity(16),
            plain_assignment: None,
            has_becomes: false,
            closers: Closers {
                first: None,
                are_aligned: true,
            },
            ambiguity: None,
            doubts: options.warnings.is_some().then(Doubts::default),
            memory: 0,
            extent,
            declared: Vec::new(),
            routines: Vec::new(),
            routine_starts: Vec::new(),
            headings: Vec::new(),
            pending_run: None,
            follows_declarations: false,
            has_open_routine: false,
            clauses: Vec::new(),
        }
    }

    pub(super) fn read(mut self, sort: Sort) -> Result<Read, Box<Misread>> {
        *self.goal = Goal::whole_text(sort);
        let mut step = Ok(Step::Begin);
        loop {
            step = match step {
                Ok(Step::Begin) => self.begin(),
                Ok(Step::Have(tree, found)) => self.extend(tree, found),
                Ok(Step::Done(tree)) => {
                    self.doubt_comments();
                    let (end, remarks) = (
                        self.cursor.consumed(),
                        self.cursor.remarks.unwrap_or_default(),
                    );
                    return Ok(Read {
                        tree,
                        reading: self.cursor.lexer.reading,
                        has_open_routine: self.has_open_routine,
                        closers: self.closers,
                        remarks,
                        routine_starts: self.routine_starts,
                        doubts: self.doubts.unwrap_or_default(),
                        end,
                        ambiguity: self.ambiguity,
                    });
                }
                Err(error) => {
                    let is_final = error.limit().is_some();
                    let outside = (self.grammar.is_extended
                        && !is_final
                        && error.bytes() == self.cursor.token.span)
                        .then(|| self.outside());
                    let (is_outside, error) = outside
                        .flatten()
                        .map_or((false, error), |error| (true, error));
                    let error = self
                        .failed_assertion(&error)
                        .unwrap_or_else(|| self.explain(error));
                    return Err(Box::new(Misread {
                        error,
                        progress: self.cursor.consumed(),
                        is_final,
                        is_outside,
                        tokens: [self.cursor.previous.span, self.cursor.token.span],
                    }));
                }
            };
        }
    }

    /// Starts an operand, by opening a group or by consuming the first token of a rule.
    fn begin(&mut self) -> Next {
        if let Some(run) = self.pending_run.take() {
            return self.next_declaration(run);
        }
        if self.is_in_outline()
            && self.goal.operand.sort == Sort::Stm
            && let Some(step) = self.begin_outline()?
        {
            return Ok(step);
        }
        let mut had_headers = self.goal.operand.sort == Sort::Stm && self.take_headers()?;
        if self.grammar.is_extended
            && self.goal.operand.sort == Sort::Stm
            && let Some(step) = self.begin_spelled(&mut had_headers)?
        {
            return Ok(step);
        }
        if self.options.naturals && self.cursor.token.text == MINUS {
            return Err(self
                .cursor
                .error("there are no negative numbers among the naturals"));
        }
        let operand = self.goal.operand;
        let (class, start) = (operand.class(), self.cursor.token.span.start);
        if let Some(close) = self.cursor.group_opening(class) {
            let is_body = matches!(self.goal.purpose, Purpose::Child { body: Some(_), .. });
            self.descend(
                Operand {
                    level: 0,
                    ..operand
                },
                Purpose::Group { start, close },
                !is_body,
            )?;
            self.advance();
            return Ok(Step::Begin);
        }
        let (mut rule, root) = (self.partial(start, false), self.grammar.start(class));
        if let Some(edge) = root.on_token(EMPTY)
            && (had_headers || self.goal.may_be_empty())
            && (self.closes(0) || (had_headers && self.is_past_margin(0)))
        {
            rule.start = self.cursor.consumed();
            let next = self.take(edge);
            return self.follow(rule, next);
        }
        match self.take_leaf(root)? {
            Some(next) => self.follow(rule, next),
            None => Err(self.cursor.expected(operand.sort)),
        }
    }

    /// Follows the automaton from `node` as far as possible, until the rule needs a child or ends.
    fn follow(&mut self, mut rule: Partial, mut node: &'static AutomatonState) -> Next {
        // States that accept no token skip this loop, except in a triple, which has spellings of its
        // own.
        while !node.leaves.is_empty() || self.extent.has_conditions {
            if self.is_outdented(rule, node) {
                break;
            }
            self.doubt_else(rule, node);
            if self.extent.has_conditions
                && let Some(next) = self.take_triple_idiom(rule, node)?
            {
                node = next;
                continue;
            }
            node = match self.take_leaf(node)? {
                Some(next) => next,
                None => match self.take_idiom(&mut rule, node)? {
                    Some(next) => next,
                    None => break,
                },
            };
        }
        if self.is_outdented(rule, node) {
            return self.complete(rule, node);
        }
        if !node.leaves.is_empty()
            && let Some(step) = self.compound_assignment(rule, node)?
        {
            return Ok(step);
        }
        if self.grammar.is_extended
            && let Some(step) = self.begin_update(rule, node)?
        {
            return Ok(step);
        }
        if node.takes_child()
            && let Some((operand, edge)) = self.next_child(node)
        {
            self.enter_child(rule, operand, edge)?;
            return Ok(Step::Begin);
        }
        self.close_body(rule, node)?;
        self.complete(rule, node)
    }

    fn enter_child(
        &mut self,
        mut rule: Partial,
        mut operand: Operand,
        edge: Edge,
    ) -> Result<(), ReadError> {
        let is_body = operand.class() == Class::Statement && !rule.is_infix;
        let body = is_body.then(|| self.open_body(&mut rule, &mut operand));
        let next = self.take(edge);
        self.descend(operand, Purpose::Child { rule, next, body }, is_body)?;
        self.goal.is_in_block |= self.cursor.previous.text == BLOCK.0;
        Ok(())
    }

    /// Continues after an operand. Either an infix operator takes it as its left side, or it
    /// completes the current goal.
    fn extend(&mut self, mut tree: AnyTree, mut found: Found) -> Next {
        let operand = self.goal.operand;
        if self.extent.has_conditions
            && let Some(step) = self.extend_in_triple(&tree, &found)?
        {
            return Ok(step);
        }
        if let Some(edge) = self.take_operator(&found)? {
            let rule = self.partial(found.span.start, true);
            self.push_child(tree, found);
            let next = self.take(edge);
            return self.follow(rule, next);
        }
        let purpose = self.goal.purpose;
        let is_at_end = match purpose {
            Purpose::WholeText => self.extent.is_prefix || self.cursor.token.kind == Kind::End,
            Purpose::Group { close, .. } => self.cursor.token.text == close,
            Purpose::Child { .. } | Purpose::Spelled(_) => true,
        };
        if !is_at_end {
            return Err(self.unfinished(&found));
        }
        self.goal.pop();
        match purpose {
            Purpose::WholeText => {
                if operand.sort == Sort::Bexp && !self.options.host.is_empty() {
                    self.convert_host_condition(&mut tree, &mut found)?;
                }
                self.check_sort(operand.sort, &found)?;
                self.among_routines(0, found.span.start, tree)
                    .map(Step::Done)
            }
            Purpose::Spelled(spelled) => self.resume_spelled(spelled, tree, found),
            Purpose::Group { start, close } => {
                let may_assert = close == BRACES.1 && self.cursor.previous.text != SEPARATOR;
                self.advance();
                if may_assert {
                    self.check_braces(start);
                }
                Ok(Step::Have(
                    tree,
                    Found {
                        span: start..self.cursor.consumed(),
                        ..found
                    },
                ))
            }
            Purpose::Child { rule, next, body } => {
                if let Some(body) = body {
                    self.check_layout(rule, body, &found);
                }
                self.push_child(tree, found);
                self.follow(rule, next)
            }
        }
    }

    /// Builds the tree for the rule that ends at `node` and matches the sorts of the children
    /// found.
    fn complete(&mut self, rule: Partial, node: &AutomatonState) -> Next {
        if !self.clauses.is_empty() {
            self.attach_clauses(rule)?;
        }
        let index = match self.fitting_rule(rule, node) {
            Some(index) => index,
            None => self.convert_or_refuse(rule, node)?,
        };
        let declared = self.grammar.rules[index].0;
        let (sort, span) = (declared.sort, rule.start..self.cursor.consumed());
        let only_groups = declared.only_groups(&self.fields[rule.fields..]);
        if self.doubts.is_some() && declared.items == [Item::Var] {
            self.doubt_variable(rule);
        }
        self.admit_node()?;
        self.children.truncate(rule.children);
        let fields = self.fields.drain(rule.fields..);
        let tree = match only_groups {
            true => Fields(fields).child(),
            false => (self.builder).build(index, Span::new(span.clone()), Fields(fields)),
        };
        if !self.options.predicates.is_empty()
            && let Some(truth) = self.as_predicate(&tree)?
        {
            let sort = Sort::Bexp;
            return Ok(Step::Have(truth, Found { sort, span }));
        }
        let tree = match self.grammar.is_extended && sort == Sort::Stm {
            true => self.outside_routines(tree, span.start)?,
            false => tree,
        };
        Ok(Step::Have(tree, Found { sort, span }))
    }

    #[inline]
    fn fitting_rule(&self, rule: Partial, node: &AutomatonState) -> Option<usize> {
        let (fields, children) = (&self.fields[rule.fields..], &self.children[rule.children..]);
        (node.complete.iter().copied()).find(|&index| match &self.grammar.rules[index] {
            (_, Some(sorts)) => {
                sorts.len() == children.len()
                    && (0..sorts.len()).all(|at| sorts[at] == children[at].sort)
            }
            (repeating, None) => repeating
                .child_sorts(fields)
                .eq(children.iter().map(|found| found.sort)),
        })
    }

    /// Called when no rule matches the children's sorts. Converts between conditions and the 0 or
    /// 1 of a host function's `bool` and tries again, or else reports the error.
    #[cold]
    fn convert_or_refuse(
        &mut self,
        rule: Partial,
        node: &AutomatonState,
    ) -> Result<usize, ReadError> {
        if !self.options.host.is_empty() {
            self.convert_host_truths(rule, node)?;
        }
        if let Some(index) = self.fitting_rule(rule, node) {
            return Ok(index);
        }
        let (fields, children) = (&self.fields[rule.fields..], &self.children[rule.children..]);
        for &index in &node.complete {
            let mut each = self.grammar.rules[index]
                .0
                .child_sorts(fields)
                .zip(children);
            each.try_for_each(|(sort, found)| self.check_sort(sort, found))?;
        }
        Err(self.cursor.expected(continuations(node)))
    }

    /// Consumes the next token if `node` accepts it as a keyword, symbol, name, numeral or string,
    /// and returns the next state.
    fn take_leaf(
        &mut self,
        node: &AutomatonState,
    ) -> Result<Option<&'static AutomatonState>, ReadError> {
        let text = self.cursor.token.text;
        let (edge, field) = if let Some(edge) = node.on(Item::Int)
            && let Some(is_negative) = self.cursor.numeral()
        {
            if is_negative {
                self.advance();
            }
            let magnitude = self.magnitude()?;
            (
                edge,
                Some(Field::Int(if is_negative { -magnitude } else { magnitude })),
            )
        } else if let Some(edge) = node.on_token(text)
            && !self.cursor.is_assigned(0)
            && !self.starts_a_group_after(node)
            && !(self.grammar.is_extended
                && (self.is_no_keyword(node, edge) || self.groups_statement_child(node)))
        {
            if text == BECOMES {
                self.note_assignment(None)?;
            }
            (edge, None)
        } else if let Some((edge, field)) = self.data(node, 0)
            && !(edge.is_optional && self.may_end_before_a_word(node))
            && !(self.grammar.is_extended && self.starts_statement_child(node))
        {
            (edge, Some(field))
        } else {
            return Ok(None);
        };
        let next = self.take(edge);
        self.fields.extend(field);
        self.advance();
        Ok(Some(next))
    }

    /// Whether the current bracket starts the next statement instead of continuing this rule. It
    /// does if it starts a line and the rule can end at `node`. In a triple, so do `(|` and a `[`
    /// after a space.
    fn starts_a_group_after(&self, node: &AutomatonState) -> bool {
        let (token, previous) = (&self.cursor.token, &self.cursor.previous);
        // In a triple, a `[` with a space before it starts an assertion, not an index.
        let is_apart = token.indent.is_some()
            || (self.extent.has_conditions && token.span.start > previous.span.end);
        let is_condition = self.extent.has_conditions && self.cursor.is_at("(|");
        let is_index = self.grammar.is_extended && token.text == INDEX.0;
        ((token.text == BRACKETS.0 && (token.indent.is_some() || is_condition))
            || (is_index && is_apart))
            && !node.complete.is_empty()
    }

    /// The token at `distance` as a name or a string, if `node` accepts one.
    fn data(&self, node: &AutomatonState, distance: usize) -> Option<(Edge, Field<AnyTree>)> {
        let token = self.cursor.peek(distance);
        match token.kind {
            Kind::Text => Some((
                node.on(Item::Text)?,
                Field::Text(literal::read(token.text)?.0),
            )),
            _ => Some((node.on(Item::Var)?, Field::Var(self.cursor.name(token)?))),
        }
    }

    fn magnitude(&mut self) -> Result<Int, ReadError> {
        Int::parse_with(self.cursor.token.text, &self.options.limits)
            .map_err(|error| self.cursor.error(&error).with_limit(error.limit()))
    }

    /// Counts one node against the memory limit. A tree can take a hundred times the memory of its
    /// text.
    fn admit_node(&mut self) -> Result<(), ReadError> {
        self.memory += self.builder.layer_size() + 32;
        let most = self.options.limits.memory;
        match self.memory > most {
            true => Err(self.cursor.over(Limit::Memory(most))),
            false => Ok(()),
        }
    }

    fn advance(&mut self) {
        self.doubt_comments();
        self.doubt_minus();
        self.cursor.advance(self.goal.is_in_condition);
    }

    fn take(&mut self, edge: Edge) -> &'static AutomatonState {
        self.fields.extend(edge.again.map(Field::Again));
        self.grammar.after(edge)
    }

    #[inline(always)]
    fn descend(
        &mut self,
        operand: Operand,
        purpose: Purpose,
        nests: bool,
    ) -> Result<(), ReadError> {
        let (inner, most) = (
            self.goal.within(operand, purpose, nests, self.grammar),
            self.options.limits.nesting,
        );
        if inner.nesting > most {
            return Err(self.cursor.over(Limit::Nesting(most)));
        }
        self.goal.push(inner);
        Ok(())
    }

    fn partial(&self, start: usize, is_infix: bool) -> Partial {
        Partial {
            start,
            indent: self.cursor.indent,
            fields: self.fields.len(),
            children: self.children.len(),
            is_infix,
            closed_by: None,
        }
    }

    fn push_child(&mut self, tree: AnyTree, found: Found) {
        self.fields.push(Field::Child(tree));
        self.children.push(found);
    }

    fn check_sort(&self, sort: Sort, found: &Found) -> Result<(), ReadError> {
        SortError::check(sort, found.sort, None).map_err(|error| {
            ReadError::new(self.cursor.lexer.source, found.span.clone(), error)
                .with_help(remedy::for_sort(&self.cursor, sort, found.sort))
        })
    }

    fn unfinished(&self, found: &Found) -> ReadError {
        let more = match self.goal.operand.class() {
            Class::Statement if found.span.is_empty() || self.cursor.previous.text == SEPARATOR => {
                "a statement"
            }
            Class::Statement => "`;`",
            Class::Expression => "an operator",
            Class::Own(_) => "the end of the phrase",
        };
        let Purpose::Group { start, close } = self.goal.purpose else {
            return self.cursor.expected(more);
        };
        let (line, column) = line_and_column(self.cursor.lexer.source, start);
        self.cursor.expected(format!(
            "{more}, or `{close}` to close the bracket at {line}:{column}"
        ))
    }
}

/// Lists what `node` accepts next, for an error message.
fn continuations(node: &AutomatonState) -> String {
    let words = node.leaves.iter().map(|(leaf, _)| match leaf {
        Item::Token(token) => format!("`{token}`"),
        Item::Var => "a variable".to_owned(),
        Item::Int => "a numeral".to_owned(),
        Item::Text => "a string".to_owned(),
        _ => "a name".to_owned(),
    });
    let children = node
        .own_children
        .iter()
        .map(|(child, _)| child.sort.to_string());
    Vec::from_iter(words.chain(children)).join(" or ")
}
