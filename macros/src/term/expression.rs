//! Integer and boolean expressions, by precedence climbing. They are read as one grammar and
//! sort-checked after, so that a mix-up is reported as one and not as a stray token.

use proc_macro2::{Delimiter, TokenStream};

use super::cursor::Cursor;
use super::model::Sort::{self, Aexp, Bexp};
use super::model::{Id, Node, Spliced};
use super::token::{Group, Kind, Token};
use super::{Parser, Place};

struct Infix {
    symbol: &'static str,
    level: u8,
    operands: Sort,
    result: Sort,
    constructor: &'static str,
}

const fn infix(
    symbol: &'static str,
    level: u8,
    operands: Sort,
    result: Sort,
    constructor: &'static str,
) -> Infix {
    Infix {
        symbol,
        level,
        operands,
        result,
        constructor,
    }
}

// The levels are those that the fragments declare.
const INFIX: [Infix; 15] = [
    infix(IMPLIES, 45, Bexp, Bexp, "Quantified::implies"),
    infix("||", 50, Bexp, Bexp, "Or::term"),
    infix("&&", 60, Bexp, Bexp, "Logic::and"),
    infix("=", 80, Aexp, Bexp, "Compare::equal"),
    infix("==", 80, Aexp, Bexp, "Compare::equal"),
    infix("<=", 80, Aexp, Bexp, "Compare::at_most"),
    infix("!=", 80, Aexp, Bexp, "Relation::unequal"),
    infix("<", 80, Aexp, Bexp, "Relation::less"),
    infix(">", 80, Aexp, Bexp, "Relation::greater"),
    infix(">=", 80, Aexp, Bexp, "Relation::at_least"),
    infix("+", 90, Aexp, Aexp, "Add::term"),
    infix("-", 90, Aexp, Aexp, "Sub::term"),
    infix("*", 100, Aexp, Aexp, "Mul::term"),
    infix("/", 100, Aexp, Aexp, "Division::div"),
    infix("%", 100, Aexp, Aexp, "Division::rem"),
];
/// The one operator that groups to the right.
const IMPLIES: &str = "==>";
const QUANTIFIER_LEVEL: u8 = 42;
const CONDITIONAL_LEVEL: u8 = 85;
const NOT_LEVEL: u8 = 70;
const MINUS_LEVEL: u8 = 110;

/// The constructor behind a compound assignment such as `+=`.
pub(super) fn compound(symbol: &str) -> Option<&'static str> {
    let operator = find_infix(symbol.strip_suffix('=')?)?;
    (operator.result == Aexp).then_some(operator.constructor)
}

fn find_infix(symbol: &str) -> Option<&'static Infix> {
    INFIX.iter().find(|operator| operator.symbol == symbol)
}

struct Expression {
    value: Value,
    place: Place,
}

enum Value {
    Built(Sort, Id),
    /// It takes the sort that its use needs.
    Splice(TokenStream),
}

impl Parser {
    /// A whole expression of the given sort.
    pub(super) fn operand(&mut self, cursor: &mut Cursor<'_>, sort: Sort) -> syn::Result<Id> {
        let expression = self.expression(cursor, sort, 0)?;
        self.require(expression, sort)
    }

    /// `write` or `print` of an expression of either sort.
    pub(super) fn output(
        &mut self,
        cursor: &mut Cursor<'_>,
        keyword: Place,
        line: bool,
    ) -> syn::Result<Id> {
        let Expression { value, place } = self.expression(cursor, Aexp, 0)?;
        Ok(match value {
            Value::Splice(value) => self.model.add(Node::Splice(
                Spliced::Output { is_line: line },
                value,
                place,
            )),
            Value::Built(sort, operand) => {
                let kind = if sort == Aexp { "int" } else { "bool" };
                let constructor = format!("Write::{kind}{}", if line { "_line" } else { "" });
                self.model
                    .node(Sort::Stm, &constructor, keyword, &[operand])
            }
        })
    }

    /// `wanted` only words the error for a missing operand.
    fn expression(
        &mut self,
        cursor: &mut Cursor<'_>,
        wanted: Sort,
        level: u8,
    ) -> syn::Result<Expression> {
        let mut left = self.primary(cursor, wanted)?;
        while let Some(token) = cursor.peek()
            && let Some(operator) = token.text().and_then(find_infix)
            && operator.level >= level
        {
            cursor.advance();
            let start = left.place;
            let first = self.require(left, operator.operands)?;
            let right = self.expression(
                cursor,
                operator.operands,
                operator.level + u8::from(operator.symbol != IMPLIES),
            )?;
            let place = start.to(right.place);
            let second = self.require(right, operator.operands)?;
            let value = self.build(
                operator.result,
                operator.constructor,
                token,
                &[first, second],
            );
            left = Expression { value, place };
        }
        Ok(left)
    }

    fn primary(&mut self, cursor: &mut Cursor<'_>, wanted: Sort) -> syn::Result<Expression> {
        let Some(token) = cursor.peek() else {
            return Err(cursor.expected(wanted.describe()));
        };
        if let Some(expression) = self.of_assertions(cursor, token)? {
            return Ok(expression);
        }
        let value = match (&token.kind, token.text()) {
            (_, Some("!")) => return self.prefix(cursor, Bexp, NOT_LEVEL, "Logic::not", token),
            (_, Some("-")) => match cursor.peek_second().map(|next| &next.kind) {
                Some(Kind::Numeral(digits)) if !digits.starts_with('-') => {
                    cursor.advance();
                    self.numeral(&format!("-{digits}"), token)
                }
                _ => return self.prefix(cursor, Aexp, MINUS_LEVEL, "Negate::term", token),
            },
            (_, Some("true")) => self.build(Bexp, "Logic::true_", token, &[]),
            (_, Some("false")) => self.build(Bexp, "Logic::false_", token, &[]),
            (Kind::Word(name), _) if token.name().is_some() => {
                let variable = self.model.add(Node::Variable(name.to_owned()));
                self.build(Aexp, "Variable::term", token, &[variable])
            }
            (Kind::Numeral(digits), _) => self.numeral(digits, token),
            (Kind::Splice(value), _) => Value::Splice(value.clone()),
            (Kind::Group(group), _)
                if matches!(group.delimiter, Delimiter::Parenthesis | Delimiter::None) =>
            {
                let mut inside = Cursor::inside(group);
                let expression = self.expression(&mut inside, wanted, 0)?;
                inside.finish("an operator or `)`")?;
                expression.value
            }
            _ => return Err(cursor.expected(wanted.describe())),
        };
        let place = token.place.to(cursor.place());
        cursor.advance();
        Ok(Expression { value, place })
    }

    /// A quantifier, a conditional or the call of a function, if `token` starts one.
    fn of_assertions(
        &mut self,
        cursor: &mut Cursor<'_>,
        token: &Token,
    ) -> syn::Result<Option<Expression>> {
        let second = cursor.peek_second();
        let (sort, constructor, fields) = match (token.text(), second.map(|second| &second.kind)) {
            (Some(word @ ("forall" | "exists")), _)
                if cursor.peek_third().and_then(Token::text) == Some(".") =>
            {
                cursor.advance();
                let variable = self.variable(cursor)?;
                cursor.advance();
                let body = self.expression(cursor, Bexp, QUANTIFIER_LEVEL)?;
                (
                    Bexp,
                    format!("Quantified::{word}"),
                    vec![variable, self.require(body, Bexp)?],
                )
            }
            (Some("if"), _) => {
                cursor.advance();
                let condition = self.operand(cursor, Bexp)?;
                cursor.require("then")?;
                let yes = self.operand(cursor, Aexp)?;
                cursor.require("else")?;
                let no = self.expression(cursor, Aexp, CONDITIONAL_LEVEL)?;
                (
                    Aexp,
                    "Functional::conditional".to_owned(),
                    vec![condition, yes, self.require(no, Aexp)?],
                )
            }
            (Some(name), Some(Kind::Group(group)))
                if token.name().is_some() && group.delimiter == Delimiter::Parenthesis =>
            {
                let arguments = self.list(group, |parser, inside| parser.operand(inside, Aexp))?;
                cursor.advance();
                cursor.advance();
                (
                    Aexp,
                    "Functional::apply".to_owned(),
                    vec![self.model.add(Node::Name(name.to_owned())), arguments],
                )
            }
            _ => return Ok(None),
        };
        let value = self.build(sort, &constructor, token, &fields);
        let place = token.place.to(cursor.previous().unwrap_or(token).place);
        Ok(Some(Expression { value, place }))
    }

    /// A `Vec` of the group's items, which have commas between them.
    pub(super) fn list(
        &mut self,
        group: &Group,
        item: fn(&mut Self, &mut Cursor<'_>) -> syn::Result<Id>,
    ) -> syn::Result<Id> {
        let (mut inside, mut items) = (Cursor::inside(group), Vec::new());
        while inside.peek().is_some() {
            items.push(item(self, &mut inside)?);
            if inside.eat(",").is_none() {
                inside.finish("`,` or `)`")?;
            }
        }
        Ok(self.model.add(Node::List(items)))
    }

    fn prefix(
        &mut self,
        cursor: &mut Cursor<'_>,
        sort: Sort,
        level: u8,
        constructor: &str,
        operator: &Token,
    ) -> syn::Result<Expression> {
        cursor.advance();
        let operand = self.expression(cursor, sort, level)?;
        let place = operator.place.to(operand.place);
        let operand = self.require(operand, sort)?;
        let value = self.build(sort, constructor, operator, &[operand]);
        Ok(Expression { value, place })
    }

    fn numeral(&mut self, decimal: &str, token: &Token) -> Value {
        let integer = self.model.add(Node::Integer(decimal.to_owned()));
        self.build(Aexp, "Numeral::term", token, &[integer])
    }

    fn build(&mut self, sort: Sort, constructor: &str, token: &Token, fields: &[Id]) -> Value {
        Value::Built(
            sort,
            self.model.node(sort, constructor, token.place, fields),
        )
    }

    fn require(&mut self, Expression { value, place }: Expression, sort: Sort) -> syn::Result<Id> {
        match value {
            Value::Splice(value) => {
                Ok(self
                    .model
                    .add(Node::Splice(Spliced::Term(sort), value, place)))
            }
            Value::Built(found, term) if found == sort => Ok(term),
            Value::Built(found, _) => {
                let (wanted, found) = (sort.describe(), found.describe());
                Err(place.error(format!("expected {wanted}, found {found}")))
            }
        }
    }
}
