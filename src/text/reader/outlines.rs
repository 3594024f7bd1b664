//! The syntax that only Hoare triples have: assertions among statements, clauses on loops and
//! routines, and more spellings within assertions.
//!
//! Assertions and clauses are all read as [`Clause`] statements. Those of a loop or a routine are
//! put at the start of its body, wherever they were written.

use std::mem;

use super::assertions::Bracketed;
use super::goal::{Body, Found, Partial, Purpose};
use super::{Next, Reader, Step};
use crate::scheme::Span;
use crate::syntax::Sort;
use crate::syntax::any_tree::AnyTree;
use crate::syntax::fragments::{Clause, Compare, FACTORIAL, Functional, Numeral, Relation};
use crate::syntax::rule::{Field, Item};
use crate::syntax::view::View;
use crate::text::ReadError;
use crate::text::automaton::AutomatonState;
use crate::text::cursor::Cursor;
use crate::text::grammar::{Class, ONE_STATEMENT, Operand};
use crate::text::lexer::Kind;
use crate::text::readings::Extent;
use crate::text::spelling::{
    ARROW, BECOMES, BRACES, BRACKETS, COMPARISONS, CONTRACT_CLAUSES, EQUIVALENCES, INDEX,
    LOOP_CLAUSES, LOOP_WORDS, OPENERS, SEPARATOR, SO,
};

impl Reader<'_> {
    /// Whether statements here may have assertions among them.
    pub(super) fn is_in_outline(&self) -> bool {
        self.extent.has_conditions && !self.extent.is_prefix
    }

    /// The assertion in brackets that is next, if one is and the text is an outline.
    pub(super) fn next_assertion(&self) -> Option<Bracketed> {
        self.is_in_outline()
            .then(|| self.assertion_at(self.cursor.token.span.start))?
    }

    /// At the start of a statement: takes an assertion, or a clause in braces, if one is next.
    pub(super) fn begin_outline(&mut self) -> Result<Option<Step>, ReadError> {
        self.skip_symbol(SO);
        let start = self.cursor.token.span.start;
        let clause = match self.next_assertion().filter(|next| !self.is_group(next)) {
            Some(next) if next.is_invariant => {
                let invariant = self.take_assertion(&next)?;
                self.skip_symbol(SEPARATOR);
                if !LOOP_WORDS.contains(&self.cursor.token.text) {
                    return Err(self.cursor.expected("the loop that has this invariant"));
                }
                self.clauses.push((self.cursor.token.span.start, invariant));
                return Ok(Some(Step::Begin));
            }
            Some(next) => self.take_assertion(&next)?,
            None if self.starts_braced_clause() => self.take_clause()?,
            None => return Ok(None),
        };
        let (sort, span) = (Sort::Stm, start..self.cursor.consumed());
        self.skip_symbol(SO);
        self.skip_symbol(SEPARATOR);
        let has_more = self.starts_braced_clause()
            || self.next_assertion().is_some()
            || (self.cursor.starts_operand(Class::Statement) && !self.closes(0));
        // An assertion and the statement after it form one sequence, even in a body of one
        // statement.
        match has_more && !self.is_past_margin(0) {
            true => self.begin_right_operand(clause, Found { sort, span }, SEPARATOR),
            false => Ok(Step::Have(clause, Found { sort, span })),
        }
        .map(Some)
    }

    /// Whether braces that could hold either an assignment or an assertion hold the assignment.
    /// That is so only where a statement is required.
    fn is_group(&mut self, next: &Bracketed) -> bool {
        if !(next.may_assign && self.cursor.is_assigned(1)) {
            return false;
        }
        let follows_keyword = self.cursor.previous.kind == Kind::Word
            && (self.grammar.reserved).contains(&self.cursor.previous.text);
        match self.goal.purpose {
            Purpose::Spelled(spelled) if spelled.is_routine() => return true,
            Purpose::Child { body: Some(_), .. }
                if self.goal.operand.level == ONE_STATEMENT && !follows_keyword =>
            {
                return true;
            }
            _ => {}
        }
        let mut after = Cursor::new(self.cursor.lexer, next.end, false);
        after.resume_at(next.end);
        let here = mem::replace(&mut self.cursor, after);
        let runs_on = self.cursor.token.indent.is_none() && self.lacks_separator();
        let is_whole = self.is_whole_operand();
        self.cursor = here;
        is_whole && !(runs_on && self.cursor.lexer.source.contains(BECOMES))
    }

    fn take_assertion(&mut self, next: &Bracketed) -> Result<AnyTree, ReadError> {
        let start = self.cursor.token.span.start;
        let (assertion, _) = self.expression_at(next.content, Sort::Bexp)?;
        self.cursor.resume_at(next.end);
        let clause = match next.is_invariant {
            true => Clause::Invariant(assertion),
            false => Clause::Claim(assertion),
        };
        self.make::<Clause>(start..next.end, clause)
    }

    /// After a body of one statement, consumes a following assertion if it belongs to the body.
    fn take_trailing(
        &mut self,
        tree: &AnyTree,
        found: &Found,
    ) -> Result<Option<AnyTree>, ReadError> {
        let Purpose::Child {
            rule,
            next: rest,
            body: Some(body),
        } = self.goal.purpose
        else {
            return Ok(None);
        };
        let Some(next) = self.next_assertion() else {
            return Ok(None);
        };
        let mut last = self.cursor.token_at(next.end);
        while let Some(later) = self.assertion_at(last.span.start) {
            last = self.cursor.token_at(later.end);
        }
        let opens_with_one = || self.assertion_at(found.span.start).is_some();
        let belongs = match self.cursor.token.indent {
            _ if self.grammar.awaits(rest, last.text) => true,
            Some(column) => {
                column > rule.indent && (matches!(body, Body::Indented(_)) || opens_with_one())
            }
            None => self.cursor.previous.text != BRACES.1 && opens_with_one(),
        };
        if self.goal.operand.level != ONE_STATEMENT || next.is_invariant || !belongs {
            return Ok(None);
        }
        let assertion = self.take_assertion(&next)?;
        self.skip_symbol(SO);
        self.sequence(found.span.start, tree.clone(), assertion)
            .map(Some)
    }

    fn starts_braced_clause(&self) -> bool {
        LOOP_CLAUSES.contains(&self.cursor.token.text) && self.cursor.peek(1).text == BRACES.0
    }

    /// Takes a keyword such as `invariant` with what follows it, which may be in braces.
    fn take_clause(&mut self) -> Result<AnyTree, ReadError> {
        let (word, start) = (self.cursor.token.text, self.cursor.token.span.start);
        self.advance();
        let is_braced = self.eat(BRACES.0);
        let clause = match word {
            "invariant" => Clause::Invariant(self.take_expression(Sort::Bexp)?),
            "requires" => Clause::Requires(self.take_expression(Sort::Bexp)?),
            "ensures" => Clause::Ensures(self.take_expression(Sort::Bexp)?),
            _ => {
                let is_bracketed = self.starts_tuple(0) && self.eat(BRACKETS.0);
                let mut parts = vec![self.take_expression(Sort::Aexp)?];
                while self.eat(",") {
                    parts.push(self.take_expression(Sort::Aexp)?);
                }
                if is_bracketed {
                    self.require(BRACKETS.1)?;
                }
                Clause::Variant(parts)
            }
        };
        if is_braced {
            self.require(BRACES.1)?;
        }
        self.make::<Clause>(start..self.cursor.consumed(), clause)
    }

    /// Whether `a,` or `(a,` starts at this distance.
    fn starts_tuple(&self, distance: usize) -> bool {
        let token = self.cursor.peek(distance);
        let start = match token.text == BRACKETS.0 {
            true => token.span.end,
            false => token.span.start,
        };
        self.probe(start, Sort::Aexp)
            .is_some_and(|(_, end)| self.cursor.token_at(end).text == ",")
    }

    fn take_expression(&mut self, sort: Sort) -> Result<AnyTree, ReadError> {
        let (tree, end) = self.expression_at(self.cursor.consumed(), sort)?;
        self.cursor.resume_at(end);
        Ok(tree)
    }

    /// The longest expression that starts at this offset, and where it ends.
    pub(super) fn expression_at(
        &self,
        start: usize,
        sort: Sort,
    ) -> Result<(AnyTree, usize), ReadError> {
        let extent = Extent {
            start,
            is_prefix: true,
            ..self.extent
        };
        let read = Reader::new(self.cursor.lexer, self.builder, self.options, extent).read(sort);
        read.map(|read| (read.tree, read.end))
            .map_err(|misread| misread.error)
    }

    /// Inside a rule, consumes a loop clause that the rule does not declare, or an alternative
    /// spelling of a quantifier. Returns the state to continue from.
    pub(super) fn take_triple_idiom(
        &mut self,
        rule: Partial,
        node: &'static AutomatonState,
    ) -> Result<Option<&'static AutomatonState>, ReadError> {
        if let Some(next) = self.take_quantifier_idiom(node) {
            return Ok(Some(next));
        }
        let (word, previous) = (self.cursor.token.text, &self.cursor.previous);
        let is_after_do = previous.text == OPENERS[0].keyword && previous.span.start == rule.start;
        let clause = if is_after_do && word == INDEX.0 {
            let Some(next) = self.next_assertion() else {
                return Ok(None);
            };
            let is_invariant = true;
            self.take_assertion(&Bracketed {
                is_invariant,
                ..next
            })?
        } else if self.is_in_outline() && LOOP_CLAUSES.contains(&word) {
            let is_loop = LOOP_WORDS.contains(&self.cursor.token_at(rule.start).text);
            let is_before_body = [OPENERS[0].keyword, "until"]
                .into_iter()
                .any(|keyword| node.on_token(keyword).is_some())
                || (previous.text == BRACKETS.1 && !self.cursor.is_assigned(0));
            let has_rule = node.on_token(word).is_some()
                && !self.starts_braced_clause()
                && !(word == "variant" && self.starts_tuple(1));
            if !is_loop || !is_before_body || has_rule || !node.complete.is_empty() {
                return Ok(None);
            }
            self.take_clause()?
        } else {
            return Ok(None);
        };
        self.clauses.push((rule.start, clause));
        Ok(Some(node))
    }

    /// `forall a, b. P` is read as `forall a. forall b. P`, and `::` as the dot.
    fn take_quantifier_idiom(&mut self, node: &AutomatonState) -> Option<&'static AutomatonState> {
        let dot = node.on_token(".")?;
        let (grammar, root) = (self.grammar, self.grammar.start(Class::Expression));
        let after_variable = |word: &str| {
            let edge = grammar.after(root.on_token(word)?).on(Item::Var)?;
            Some(grammar.after(edge))
        };
        let quantifier = ["forall", "exists"]
            .into_iter()
            .find(|word| after_variable(word).is_some_and(|known| std::ptr::eq(known, node)))?;
        if self.cursor.token.text == "," {
            self.cursor.respell(",", quantifier, Kind::Word);
        } else if !self.skip_symbol("::") {
            return None;
        }
        Some(self.take(dot))
    }

    /// Takes the clauses between a routine's parameters and its body.
    pub(super) fn take_contract(&mut self, start: usize) -> Result<(), ReadError> {
        while self.is_in_outline() && CONTRACT_CLAUSES.contains(&self.cursor.token.text) {
            let clause = self.take_clause()?;
            self.clauses.push((start, clause));
        }
        Ok(())
    }

    /// Prepends to `body` the pending clauses of the loop or routine that starts at `start`.
    pub(super) fn with_clauses(
        &mut self,
        start: usize,
        mut body: AnyTree,
    ) -> Result<AnyTree, ReadError> {
        while let Some((_, clause)) = self.clauses.pop_if(|(owner, _)| *owner == start) {
            body = self.sequence(start, clause, body)?;
        }
        Ok(body)
    }

    /// Puts the clauses of the rule that is about to be built into its last statement.
    pub(super) fn attach_clauses(&mut self, rule: Partial) -> Result<(), ReadError> {
        let positions = (rule.fields..self.fields.len())
            .filter(|&position| matches!(self.fields[position], Field::Child(_)));
        let body = positions
            .zip(&self.children[rule.children..])
            .filter_map(|(position, found)| (found.sort == Sort::Stm).then_some(position))
            .last();
        if let Some(position) = body
            && let Field::Child(body) = self.fields[position].clone()
        {
            self.fields[position] = Field::Child(self.with_clauses(rule.start, body)?);
        }
        Ok(())
    }

    /// After an operand, tries to continue with a spelling that only triples have.
    pub(super) fn extend_in_triple(
        &mut self,
        tree: &AnyTree,
        found: &Found,
    ) -> Result<Option<Step>, ReadError> {
        let (sort, start) = (found.sort, found.span.start);
        let longer = match sort {
            Sort::Stm => self.take_trailing(tree, found)?,
            Sort::Aexp => self.take_factorial(tree, start)?,
            _ => None,
        };
        if let Some(longer) = longer {
            let span = start..self.cursor.consumed();
            return Ok(Some(Step::Have(longer, Found { sort, span })));
        }
        if sort.is_expression() {
            self.respell_operator();
        }
        self.continue_chain(tree, found)
    }

    fn take_factorial(
        &mut self,
        tree: &AnyTree,
        start: usize,
    ) -> Result<Option<AnyTree>, ReadError> {
        let is_free = self.grammar.infix(Class::Expression, "!").is_none();
        if !is_free || self.cursor.written(&self.cursor.token) != "!" {
            return Ok(None);
        }
        self.advance();
        let call = Functional::Apply(FACTORIAL.into(), vec![tree.clone()]);
        self.make::<Functional>(start..self.cursor.consumed(), call)
            .map(Some)
    }

    /// Joins symbols that the lexer splits, such as `<==>`, into one token.
    fn respell_operator(&mut self) {
        let ends_guard = (self.goal.closer).is_some_and(|next| next.on_token(ARROW).is_some());
        let implication = (!ends_guard).then_some((ARROW, "==>"));
        let mut spellings = [("|)", "|)"), (SO, SO)]
            .into_iter()
            .chain(EQUIVALENCES.map(|written| (written, EQUIVALENCES[0])))
            .chain(implication);
        let is_next = |(written, _): &(&str, &str)| {
            self.cursor.is_at(written) && self.grammar.infix(Class::Expression, written).is_none()
        };
        if let Some((written, meant)) = spellings.find(is_next) {
            self.cursor.respell(written, meant, Kind::Symbol);
        }
    }

    /// At the second comparison of `a <= b < c`, goes on as if the text were `a <= b && b < c`.
    fn continue_chain(&mut self, tree: &AnyTree, found: &Found) -> Result<Option<Step>, ReadError> {
        let is_comparison = COMPARISONS.contains(&self.cursor.token.text)
            && (tree.is_of::<Compare>() || tree.is_of::<Relation>());
        if !is_comparison {
            return Ok(None);
        }
        let middle = tree.viewed(|comparison| {
            let mut operands = Vec::new();
            comparison.open(&mut operands);
            operands
                .pop()?
                .without_child::<()>()
                .err()
                .map(View::to_any)
        });
        let is_bare = tree.span().map(Span::bytes) == Some(found.span.clone());
        let Some((span, middle)) = middle
            .filter(|_| is_bare)
            .and_then(|middle| Some((middle.span()?.bytes(), middle)))
        else {
            return Ok(None);
        };
        let (sort, whole) = (found.sort, found.span.clone());
        self.begin_right_operand(tree.clone(), Found { sort, span: whole }, "&&")?;
        let sort = Sort::Aexp;
        Ok(Some(Step::Have(middle, Found { sort, span })))
    }

    /// Goes on as if `operator` had been read after `left`.
    fn begin_right_operand(&mut self, left: AnyTree, found: Found, operator: &str) -> Next {
        let infix = self.grammar.infix(Class::of(found.sort), operator);
        let (right, edge) = infix
            .and_then(|(_, edge)| self.grammar.after(edge).child)
            .ok_or_else(|| (self.cursor).error(format!("this language has no `{operator}`")))?;
        let rule = self.partial(found.span.start, true);
        self.push_child(left, found);
        let (next, level) = (self.take(edge), right.level.max(self.goal.operand.level));
        let purpose = Purpose::Child {
            rule,
            next,
            body: None,
        };
        self.descend(Operand { level, ..right }, purpose, false)?;
        Ok(Step::Begin)
    }

    /// A call of a function that gives a truth value is read as `f(x) = 1`.
    pub(super) fn as_predicate(&mut self, call: &AnyTree) -> Result<Option<AnyTree>, ReadError> {
        match (call.project::<Functional>(), call.span()) {
            (Some(Functional::Apply(name, _)), Some(span))
                if self.options.predicates.contains(&name) =>
            {
                // The numeral has no span, which keeps `continue_chain` from using it as the middle
                // of a chain.
                let one = self.node::<Numeral>(None, Numeral(1.into()));
                let equal = one.ok().map(|one| Compare::Equal(call.clone(), one));
                (equal.map(|equal| self.make::<Compare>(span.bytes(), equal))).transpose()
            }
            _ => Ok(None),
        }
    }

    /// Consumes `symbol` if the source continues with it, regardless of token boundaries.
    fn skip_symbol(&mut self, symbol: &'static str) -> bool {
        let is_next = self.cursor.is_at(symbol);
        if is_next {
            self.cursor.respell(symbol, symbol, Kind::Symbol);
            self.advance();
        }
        is_next
    }
}
