//! Lookahead for the extended language's rules that begin alike and differ only at a later token.

use crate::syntax::rule::Item;
use crate::text::automaton::{AutomatonState, Edge};
use crate::text::grammar::Class;
use crate::text::lexer::{Kind, Token};
use crate::text::reader::Reader;
use crate::text::spelling::{
    AFTER_A_LOOP_HEAD, ARROW, BECOMES, BRACES, BRACKETS, CHOICE, INDEX, NEVER_IN_EXPRESSIONS,
    NO_CELLS, WHILE,
};

impl<'s> Reader<'s> {
    /// Skips the expression that starts at `token`, and returns the text of the token after it. The
    /// scan stops at any statement, so no token is scanned more than a few times.
    pub(in crate::text::reader) fn after_expression(&self, mut token: Token<'s>) -> &'s str {
        let (mut depth, mut conditionals, mut wants_operand) = (0_usize, 0_usize, true);
        let mut follows_name = false;
        loop {
            let (text, is_name) = (token.text, self.cursor.is_name(&token));
            let opens = [BRACKETS.0, INDEX.0].contains(&text);
            let starts_operand = self.grammar.start(Class::Expression).on_token(text);
            if token.kind == Kind::End
                || [BECOMES, BRACES.0].contains(&text)
                || NEVER_IN_EXPRESSIONS.contains(&text)
            {
                return text;
            } else if opens
                && (depth > 0 || wants_operand || (follows_name && token.indent.is_none()))
            {
                depth += 1;
            } else if depth > 0 {
                depth -= usize::from([BRACKETS.1, INDEX.1].contains(&text));
                wants_operand = false;
            } else if wants_operand {
                match starts_operand {
                    _ if is_name || token.kind == Kind::Numeral => wants_operand = false,
                    Some(edge) => wants_operand = self.grammar.after(edge).complete.is_empty(),
                    None => return text,
                }
                conditionals += usize::from(text == "if");
            } else if self.grammar.own_operator(Class::Expression, text).is_some()
                || [CHOICE, ":"].contains(&text)
                || (conditionals > 0 && ["then", "else"].contains(&text))
            {
                conditionals -= usize::from(text == "else");
                wants_operand = true;
            } else if conditionals > 0 && text == ARROW {
                // The `if` was that of a guarded command, which is no expression.
                return "if";
            } else {
                return text;
            }
            (follows_name, token) = (is_name, self.cursor.after(&token));
        }
    }

    /// Whether the keyword on `edge` should not be consumed as a keyword here. Words such as `len`
    /// are keywords only before `(`, and a block's `var` and `proc` are parsed like other
    /// declarations.
    pub(in crate::text::reader) fn is_no_keyword(&self, node: &AutomatonState, edge: Edge) -> bool {
        let next = self.cursor.peek(1);
        let is_called = next.text == BRACKETS.0 && next.indent.is_none();
        let may_be_name = node.child.is_some() || node.on(Item::Var).is_some();
        self.cursor.token.kind == Kind::Word
            && may_be_name
            && ((self.grammar.after(edge).only_takes(BRACKETS.0) && !is_called)
                || (edge.again.is_some() && self.names_a_declaration()))
    }

    /// Where `node` accepts both `(` and a statement, whether the current bracket groups the
    /// statement, as in `for (i := 0; j := 1), i < n, …`. The scan stops at another such keyword, so
    /// no token is scanned more than once.
    pub(in crate::text::reader) fn groups_statement_child(&self, node: &AutomatonState) -> bool {
        let Some((child, edge)) = node.child else {
            return false;
        };
        if self.cursor.token.text != BRACKETS.0 || child.class() != Class::Statement {
            return false;
        }
        let (mut token, mut depth) = (self.cursor.peek(1).clone(), 1_usize);
        while depth > 0 {
            let is_unscanned = token.span.is_empty() || token.text == self.cursor.previous.text;
            if is_unscanned {
                return false;
            }
            depth += usize::from(token.text == BRACKETS.0);
            depth -= usize::from(token.text == BRACKETS.1);
            token = self.cursor.after(&token);
        }
        self.grammar.awaits(self.grammar.after(edge), token.text)
    }

    /// Where `node` accepts both a name and a statement, whether the current name starts the
    /// statement, as in `for i := 0, i < n, …`.
    pub(in crate::text::reader) fn starts_statement_child(&self, node: &AutomatonState) -> bool {
        let Some((_, edge)) = node
            .child
            .filter(|(child, _)| child.class() == Class::Statement)
        else {
            return false;
        };
        let is_assignment = [BECOMES, "="].contains(&self.cursor.peek(1).text);
        !is_assignment
            || self.cursor.peek(2).text == NO_CELLS
            || self.grammar.awaits(
                self.grammar.after(edge),
                self.after_expression(self.cursor.peek(2).clone()),
            )
    }

    /// Whether the `while` at this distance starts a loop, and so does not end a `do`.
    pub(in crate::text::reader) fn starts_while_loop(&self, distance: usize) -> bool {
        let token = self.cursor.peek(distance);
        token.text == WHILE
            && AFTER_A_LOOP_HEAD.contains(&self.after_expression(self.cursor.after(token)))
    }
}
