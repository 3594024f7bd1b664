//! Lookahead for rules that begin alike and differ only in the token after an expression.

use super::moves::Way;
use super::parser::Parser;
use super::rule::{Item, Sort};
use super::token::Kind;

impl<'a> Parser<'a> {
    /// Skips the expression at `distance`, and returns the text of the token after it.
    fn after_expression(&self, distance: usize) -> Option<&'a str> {
        let (mut depth, mut conditionals, mut wants_operand) = (0_usize, 0_usize, true);
        let mut follows_name = false;
        for token in self.cursor.rest().get(distance..)? {
            let text = token.text().unwrap_or_default();
            let is_operand =
                token.is_name() || matches!(token.kind, Kind::Numeral(_) | Kind::Splice(_));
            let opens = ["(", "[", "`("].contains(&text);
            if [":=", "{", "do", "repeat", "while"].contains(&text) {
                return Some(text);
            } else if opens && (depth > 0 || wants_operand || follows_name) {
                depth += 1;
            } else if depth > 0 {
                (depth, wants_operand) = (depth - usize::from(token.is_closing_bracket()), false);
            } else if wants_operand && (is_operand || ["true", "false"].contains(&text)) {
                wants_operand = false;
            } else if wants_operand && ["!", "-", "if"].contains(&text) {
                conditionals += usize::from(text == "if");
            } else if !wants_operand && conditionals > 0 && ["then", "else"].contains(&text) {
                (conditionals, wants_operand) = (conditionals - usize::from(text == "else"), true);
            } else if !wants_operand
                && (text == ":"
                    || self
                        .grammar
                        .infix(Sort::Aexp, self.grammar.meant(text))
                        .next()
                        .is_some())
            {
                wants_operand = true;
            } else {
                return Some(text);
            }
            follows_name = token.is_name();
        }
        None
    }

    /// Where some of `ways` take a statement and others an expression or a name, whether lookahead
    /// rules this one out.
    pub(super) fn is_outrivalled(&self, (_, way): &Way<'a>, ways: &[Way<'a>]) -> bool {
        let sort_of = |(_, way): &Way<'a>| way.item?.child_sort();
        if !ways.iter().any(|way| sort_of(way) == Some(Sort::Stm)) {
            return false;
        }
        let is_awaited = |(rule, way): &Way<'a>, distance| {
            let (mut onward, found) = (
                rule.onward(way.position + 1).into_iter(),
                self.after_expression(distance),
            );
            onward.any(|next| found.is_some() && next.item.and_then(Item::token) == found)
        };
        let mut expressions = ways
            .iter()
            .filter(|way| sort_of(way).is_some_and(Sort::is_expression));
        match way.item {
            // `for i := 0, i < n, …` starts with a whole statement.
            Some(Item::Var) => {
                self.cursor
                    .text(1)
                    .is_none_or(|next| ![":=", "="].contains(&next))
                    || self.after_expression(2) == Some(",")
            }
            Some(Item::Child(Sort::Aexp | Sort::Bexp)) => {
                !expressions.any(|way| is_awaited(way, 0))
            }
            Some(Item::Child(Sort::Stm) | Item::Body) => expressions.any(|way| is_awaited(way, 0)),
            _ => false,
        }
    }

    /// Whether the next token is a `while` that starts a loop, and so does not end a `do`.
    pub(super) fn starts_while_loop(&self) -> bool {
        self.cursor.text(0) == Some("while")
            && matches!(
                self.after_expression(1),
                Some("do" | "{" | "invariant" | "variant")
            )
    }
}
