//! Which child comes next, where a rule has a choice or may end.

use super::Reader;
use crate::text::automaton::{AutomatonState, Edge};
use crate::text::grammar::{Class, Operand};

impl Reader<'_> {
    /// Chooses the child to read next: one that can start at the current token, or one that the
    /// rule requires.
    #[inline]
    pub(super) fn next_child(&self, node: &AutomatonState) -> Option<(Operand, Edge)> {
        if let Some((operand, edge)) = node.expression
            && self.grammar.awaits(
                self.grammar.after(edge),
                self.after_expression(self.cursor.token.clone()),
            )
        {
            return Some((operand, edge));
        }
        let mut own = node.own_children.iter().copied();
        let built_in = || {
            node.child.filter(|(child, edge)| {
                let is_left_out = edge.is_optional && self.is_left_out(node, child.class());
                node.complete.is_empty()
                    || (self.cursor.starts_operand(child.class()) && !is_left_out)
            })
        };
        // A bracket can start a child of any sort, so a built-in sort is preferred.
        let is_forced = node.leaves.is_empty() && node.complete.is_empty();
        (own.clone()
            .find(|(child, _)| self.starts_own(node, child.class())))
        .or_else(built_in)
        .or_else(|| {
            own.find(|(child, _)| {
                is_forced
                    || (self.cursor.group_opening(child.class()).is_some()
                        && !self.starts_a_group_after(node))
            })
        })
    }

    fn starts_own(&self, node: &AutomatonState, class: Class) -> bool {
        let root = self.grammar.start(class);
        let is_keyword =
            root.on_token(self.cursor.token.text).is_some() && !self.cursor.is_assigned(0);
        is_keyword || (self.cursor.starts_with_data(root) && !self.may_end_before_a_word(node))
    }

    /// Whether the rule ends at `node`, although the token could start its optional child.
    fn is_left_out(&self, node: &AutomatonState, class: Class) -> bool {
        match class {
            Class::Statement => self.closes(0) || self.statement_operator_is_written(),
            _ => {
                self.may_end_before_a_word(node)
                    && self
                        .grammar
                        .start(class)
                        .on_token(self.cursor.token.text)
                        .is_none()
            }
        }
    }

    /// Whether the rule can end at `node`, and the current word more likely follows the rule than
    /// is a name in it. Examples are `return end`, and `return` with `x := 1` on the next line.
    pub(super) fn may_end_before_a_word(&self, node: &AutomatonState) -> bool {
        let token = &self.cursor.token;
        let starts_a_statement = || {
            self.cursor.is_assigned(0)
                || (self.grammar.start(Class::Statement).on_token(token.text)).is_some()
        };
        !node.complete.is_empty()
            && (self.closes(0)
                || self.statement_operator_is_written()
                || (token.indent.is_some()
                    && self.cursor.previous.text != ","
                    && starts_a_statement()))
    }

    fn statement_operator_is_written(&self) -> bool {
        self.statement_operator() == Some(self.cursor.token.text)
    }
}
