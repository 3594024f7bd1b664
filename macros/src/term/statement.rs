//! Statements, in the textbook's spelling and in Rust's.

use proc_macro2::Delimiter;

use super::cursor::Cursor;
use super::expression::compound;
use super::model::Sort::{Aexp, Bexp, Stm};
use super::model::{Id, Node, Spliced};
use super::token::{Kind, Token};
use super::{Parser, Place};

impl Parser {
    /// Statements up to one of the keywords `ends`, or to the cursor's end. None at all is `skip`.
    pub(super) fn sequence(&mut self, cursor: &mut Cursor<'_>, ends: &[&str]) -> syn::Result<Id> {
        let at_end = |cursor: &Cursor<'_>| {
            cursor.peek().is_none() || cursor.keyword().is_some_and(|word| ends.contains(&word))
        };
        let mut statements = Vec::new();
        while !at_end(cursor) {
            let statement = self.choice(cursor)?;
            statements.push((statement, cursor.place()));
            let after_brace = cursor
                .previous()
                .is_some_and(|last| last.is_group(Delimiter::Brace));
            if cursor.eat(";").is_none() && !after_brace && !at_end(cursor) {
                return Err(
                    cursor.expected(&format!("`{}`", [&[";"], ends].concat().join("` or `")))
                );
            }
        }
        let Some((last, _)) = statements.pop() else {
            return Ok(self.model.node(Stm, "Skip::term", cursor.place(), &[]));
        };
        Ok(statements.iter().rfold(last, |rest, (first, place)| {
            self.model.node(Stm, "Seq::term", *place, &[*first, rest])
        }))
    }

    /// Statements joined by `or`, each of them statements joined by `par`.
    pub(super) fn choice(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Id> {
        self.chain(cursor, "or", "Choice::term", |parser, cursor| {
            parser.chain(cursor, "par", "Parallel::par", Self::statement)
        })
    }

    fn chain(
        &mut self,
        cursor: &mut Cursor<'_>,
        operator: &str,
        constructor: &str,
        operand: fn(&mut Self, &mut Cursor<'_>) -> syn::Result<Id>,
    ) -> syn::Result<Id> {
        let mut left = operand(self, cursor)?;
        while cursor.keyword() == Some(operator) {
            let place = cursor.require(operator)?;
            let right = operand(self, cursor)?;
            left = self.model.node(Stm, constructor, place, &[left, right]);
        }
        Ok(left)
    }

    pub(super) fn statement(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Id> {
        let Some(token) = cursor.peek() else {
            return Err(cursor.expected(Stm.describe()));
        };
        let place = token.place;
        if cursor.eat("skip").is_some() {
            return Ok(self.model.node(Stm, "Skip::term", place, &[]));
        }
        if cursor.eat("if").is_some() {
            return self.conditional(cursor, place);
        }
        if cursor.eat("while").is_some() {
            return self.while_loop(cursor, place);
        }
        if let Some(statement) = self.extension(cursor)? {
            return Ok(statement);
        }
        match &token.kind {
            Kind::Splice(value) if !cursor.assigns() => {
                cursor.advance();
                Ok(self
                    .model
                    .add(Node::Splice(Spliced::Term(Stm), value.clone(), place)))
            }
            Kind::Group(group) if group.delimiter != Delimiter::Bracket => {
                cursor.advance();
                self.sequence(&mut Cursor::inside(group), &[])
            }
            kind if token.name().is_some() || matches!(kind, Kind::Splice(_)) => {
                let variable = self.variable(cursor)?;
                self.assignment(cursor, variable)
            }
            _ => Err(cursor.expected(Stm.describe())),
        }
    }

    /// A variable that gets a value: a name or a splice.
    pub(super) fn variable(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Id> {
        let variable = match cursor.peek().map(|token| (token.name(), token)) {
            Some((Some(name), _)) => self.model.add(Node::Variable(name.to_owned())),
            Some((
                _,
                Token {
                    kind: Kind::Splice(value),
                    place,
                },
            )) => self
                .model
                .add(Node::Splice(Spliced::Variable, value.clone(), *place)),
            _ => return Err(cursor.expected("a variable")),
        };
        cursor.advance();
        Ok(variable)
    }

    /// The `:=` or `=` after such a variable.
    pub(super) fn becomes(&self, cursor: &mut Cursor<'_>) -> syn::Result<()> {
        match cursor.eat("=") {
            Some(place) if self.textbook => {
                Err(place.error("this program assigns with `:=`, so `=` only compares: write `:=`"))
            }
            Some(_) => Ok(()),
            None => cursor.require(":=").map(drop),
        }
    }

    fn while_loop(&mut self, cursor: &mut Cursor<'_>, place: Place) -> syn::Result<Id> {
        let condition = self.operand(cursor, Bexp)?;
        let invariant = cursor
            .eat("invariant")
            .map(|_| self.operand(cursor, Bexp))
            .transpose()?;
        let variant = cursor
            .eat("variant")
            .map(|_| self.operand(cursor, Aexp))
            .transpose()?;
        let constructor = match (&invariant, &variant) {
            (None, None) => "WhileDo::term",
            (Some(_), None) => "Annotation::invariant",
            (None, Some(_)) => "Annotation::variant",
            (Some(_), Some(_)) => "Annotation::both",
        };
        let body = self.body(cursor, "do")?;
        let fields = [Some(condition), invariant, variant, Some(body)]
            .into_iter()
            .flatten();
        Ok(self
            .model
            .node(Stm, constructor, place, &Vec::from_iter(fields)))
    }

    fn conditional(&mut self, cursor: &mut Cursor<'_>, place: Place) -> syn::Result<Id> {
        let condition = self.operand(cursor, Bexp)?;
        let yes = self.body(cursor, "then")?;
        if cursor.eat("else").is_none() {
            return Ok(self
                .model
                .node(Stm, "IfThen::term", place, &[condition, yes]));
        }
        let no = self.statement(cursor)?;
        Ok(self
            .model
            .node(Stm, "If::term", place, &[condition, yes, no]))
    }

    /// One statement after `keyword`, which may be left out before a brace.
    pub(super) fn body(&mut self, cursor: &mut Cursor<'_>, keyword: &str) -> syn::Result<Id> {
        let braced = cursor
            .peek()
            .is_some_and(|next| next.is_group(Delimiter::Brace));
        if !braced && cursor.eat(keyword).is_none() {
            return Err(cursor.expected(&format!("`{keyword}` or `{{`")));
        }
        self.statement(cursor)
    }

    fn assignment(&mut self, cursor: &mut Cursor<'_>, variable: Id) -> syn::Result<Id> {
        let place = cursor.place();
        let operator = cursor.peek().and_then(Token::text).and_then(compound);
        match operator {
            Some(_) => cursor.advance(),
            None => self.becomes(cursor)?,
        }
        let mut value = self.operand(cursor, Aexp)?;
        if let Some(operator) = operator {
            let name = self.model.add(Node::Copy(variable));
            let old = self.model.node(Aexp, "Variable::term", place, &[name]);
            value = self.model.node(Aexp, operator, place, &[old, value]);
        }
        Ok(self
            .model
            .node(Stm, "Assign::term", place, &[variable, value]))
    }
}

pub(super) fn is_assignment(symbol: &str) -> bool {
    matches!(symbol, ":=" | "=") || compound(symbol).is_some()
}
