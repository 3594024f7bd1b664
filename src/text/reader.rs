//! Precedence climbing over a [`Grammar`], with the call stack made explicit so that no nesting
//! can overflow it.

use std::ops::Range;
use std::str::FromStr;

use super::automaton::{Edge, Node};
use super::cursor::Cursor;
use super::error::line_and_column;
use super::grammar::{Class, Grammar, Operand};
use super::lexer::{Kind, Token};
use super::spelling::{BRACES, BRACKETS, EMPTY, SEPARATOR};
use super::{ReadError, literal, name};
use crate::runtime::{Limit, Limits, Var};
use crate::scheme::{Fix, Span};
use crate::syntax::rule::{Field, Fields, Item};
use crate::syntax::{Aexp, Bexp, Phrase, Sort, SortError, Sorted, Stm, Syntax, Term, well_sorted};

impl<S: Sorted, L: Syntax> Term<S, L> {
    /// Reads a term, as `parse` does, under other limits on size, nesting and numerals.
    pub fn parse_with(text: &str, limits: &Limits) -> Result<Self, ReadError> {
        ReadError::check_size(text, limits)?;
        Reader::new(text, limits)?.read(S::SORT).map(well_sorted)
    }
}

/// Reads a term under the default [`Limits`].
impl<S: Sorted, L: Syntax> FromStr for Term<S, L> {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::parse_with(text, &Limits::new())
    }
}

impl<L: Syntax> Phrase<L> {
    /// Reads a phrase of whichever sort the text is. If it is none, the error is that of the
    /// reading that got furthest.
    pub fn parse_any(text: &str, limits: &Limits) -> Result<Self, ReadError> {
        let further = |a: ReadError, b: ReadError| {
            if b.span().start > a.span().start {
                b
            } else {
                a
            }
        };
        (Stm::parse_with(text, limits).map(Self::from))
            .or_else(|first| {
                Aexp::parse_with(text, limits)
                    .map(Self::from)
                    .map_err(|error| further(first, error))
            })
            .or_else(|first| {
                Bexp::parse_with(text, limits)
                    .map(Self::from)
                    .map_err(|error| further(first, error))
            })
    }
}

struct Reader<'s, L: Syntax> {
    grammar: &'static Grammar,
    cursor: Cursor<'s>,
    /// What the operand being read is for, and what those around it are for.
    goal: Goal,
    outer_goals: Vec<Goal>,
    /// The fields of every rule under way, and where the children among them are.
    fields: Vec<Field<Fix<L>>>,
    children: Vec<Found>,
}

#[derive(Clone, Copy)]
struct Goal {
    operand: Operand,
    purpose: Purpose,
    /// Where the nearest rule that ends this operand with a token goes on.
    closer: Option<&'static Node>,
    nesting: usize,
}

#[derive(Clone, Copy)]
enum Purpose {
    WholeText,
    Group {
        start: usize,
        close: &'static str,
    },
    /// A child of a rule that goes on from this node. A body counts as nesting.
    Child {
        rule: Partial,
        next: &'static Node,
        is_body: bool,
    },
}

/// A rule under way: where its text, its fields and its children start.
#[derive(Clone, Copy)]
struct Partial {
    start: usize,
    fields: usize,
    children: usize,
    is_infix: bool,
}

struct Found {
    sort: Sort,
    span: Range<usize>,
}

enum Step<L: Syntax> {
    Begin,
    Follow(Partial, &'static Node),
    Have(Fix<L>, Found),
    Done(Fix<L>),
}

impl<'s, L: Syntax> Reader<'s, L> {
    fn new(source: &'s str, limits: &'s Limits) -> Result<Self, ReadError> {
        let grammar = Grammar::of::<L>();
        if let Some(clash) = &grammar.clash {
            let message = format!("this language cannot be read: {clash}");
            return Err(ReadError::new(source, 0..0, message));
        }
        let operand = Operand {
            sort: Sort::Stm,
            level: 0,
        };
        Ok(Self {
            grammar,
            cursor: Cursor::new(source, limits, grammar)?,
            goal: Goal {
                operand,
                purpose: Purpose::WholeText,
                closer: None,
                nesting: 0,
            },
            outer_goals: Vec::new(),
            fields: Vec::new(),
            children: Vec::new(),
        })
    }

    fn read(mut self, sort: Sort) -> Result<Fix<L>, ReadError> {
        self.goal.operand.sort = sort;
        let mut step = Step::Begin;
        loop {
            step = match step {
                Step::Begin => self.begin()?,
                Step::Follow(rule, node) => self.follow(rule, node)?,
                Step::Have(tree, found) => self.extend(tree, found)?,
                Step::Done(tree) => return Ok(tree),
            };
        }
    }

    /// At the start of an operand.
    fn begin(&mut self) -> Result<Step<L>, ReadError> {
        let Goal {
            operand, purpose, ..
        } = self.goal;
        let (class, start) = (operand.class(), self.cursor.token.span.start);
        if let Some(close) = self.cursor.group_opening(class) {
            let is_body = matches!(purpose, Purpose::Child { is_body: true, .. });
            let inside = Operand {
                level: 0,
                ..operand
            };
            self.descend(inside, Purpose::Group { start, close }, !is_body)?;
            self.cursor.advance()?;
            return Ok(Step::Begin);
        }
        let (rule, root) = (self.partial(start, false), self.grammar.start(class));
        if let Some(next) = self.take_leaf(root)? {
            return Ok(Step::Follow(rule, next));
        }
        match root.on_token(EMPTY) {
            Some(edge) if self.at_end_of(purpose) => Ok(Step::Follow(rule, self.take(edge))),
            _ => Err(self.cursor.expected(operand.sort)),
        }
    }

    /// Within a rule: takes as much as any rule can.
    fn follow(&mut self, rule: Partial, mut node: &'static Node) -> Result<Step<L>, ReadError> {
        while let Some(next) = self.take_leaf(node)? {
            node = next;
        }
        if let Some((operand, edge)) = node.child
            && (node.complete.is_empty() || self.cursor.starts_operand(operand.class()))
        {
            let is_body = operand.class() == Class::Statement && !rule.is_infix;
            let next = self.take(edge);
            self.descend(
                operand,
                Purpose::Child {
                    rule,
                    next,
                    is_body,
                },
                is_body,
            )?;
            return Ok(Step::Begin);
        }
        self.complete(rule, node)
    }

    /// After an operand: an operator takes it, or it meets its goal.
    fn extend(&mut self, tree: Fix<L>, found: Found) -> Result<Step<L>, ReadError> {
        let Goal {
            operand, purpose, ..
        } = self.goal;
        let class = operand.class();
        if let Some((level, edge)) = self.grammar.infix(class, self.cursor.token.text)
            && level >= operand.level
        {
            if self.cursor.token.text == SEPARATOR && self.closes(&self.cursor.peek()?)? {
                self.cursor.advance()?;
                return Ok(Step::Have(tree, found));
            }
            let rule = self.partial(found.span.start, true);
            self.push_child(tree, found);
            self.cursor.advance()?;
            return Ok(Step::Follow(rule, self.take(edge)));
        }
        if !matches!(purpose, Purpose::Child { .. }) && !self.at_end_of(purpose) {
            return Err(self.unfinished(purpose, class));
        }
        self.goal = self.outer_goals.pop().unwrap_or(self.goal);
        match purpose {
            Purpose::WholeText => self
                .check_sort(operand.sort, &found)
                .map(|()| Step::Done(tree)),
            Purpose::Group { start, .. } => {
                self.cursor.advance()?;
                Ok(Step::Have(
                    tree,
                    Found {
                        span: start..self.cursor.consumed,
                        ..found
                    },
                ))
            }
            Purpose::Child { rule, next, .. } => {
                self.push_child(tree, found);
                Ok(Step::Follow(rule, next))
            }
        }
    }

    /// Builds the rule that ends at `node` and takes children of the sorts that were found.
    fn complete(&mut self, rule: Partial, node: &Node) -> Result<Step<L>, ReadError> {
        let check = |index: usize| {
            let mut pairs = L::rule(index)
                .child_sorts(&self.fields[rule.fields..])
                .zip(&self.children[rule.children..]);
            pairs.try_for_each(|(sort, found)| self.check_sort(sort, found))
        };
        let fits = |index: &usize| {
            let found = self.children[rule.children..]
                .iter()
                .map(|found| found.sort);
            L::rule(*index)
                .child_sorts(&self.fields[rule.fields..])
                .eq(found)
        };
        let Some(index) = node.complete.iter().copied().find(fits) else {
            node.complete.iter().copied().try_for_each(check)?;
            return Err(self.cursor.expected(continuations(node)));
        };
        self.children.truncate(rule.children);
        let layer = L::assemble(index, &mut Fields(self.fields.drain(rule.fields..)));
        let (sort, span) = (
            L::rule(index).sort,
            rule.start..self.cursor.consumed.max(rule.start),
        );
        Ok(Step::Have(
            Fix::wrap_at(Span::new(span.clone()), layer),
            Found { sort, span },
        ))
    }

    /// Takes the token or the data with which a rule goes on from `node`, if that is next.
    fn take_leaf(&mut self, node: &Node) -> Result<Option<&'static Node>, ReadError> {
        if let Some(edge) = node.on(Item::Int)
            && let Some(numeral) = self.cursor.take_numeral()?
        {
            let next = self.take(edge);
            self.fields.push(Field::Int(numeral));
            return Ok(Some(next));
        }
        let text = self.cursor.token.text;
        let (edge, field) = if let Some(edge) = node.on_token(text)
            && !self.cursor.is_assigned(&self.cursor.token)?
        {
            (edge, None)
        } else if let Some(edge) = node.on(Item::Var)
            && self.cursor.is_name(&self.cursor.token)
        {
            (edge, Some(Field::Var(Var::new(&name::read(text)))))
        } else if let Some(edge) = node.on(Item::Text)
            && let Some((string, _)) = literal::read(text)
        {
            (edge, Some(Field::Text(string)))
        } else {
            return Ok(None);
        };
        let next = self.take(edge);
        self.fields.extend(field);
        self.cursor.advance()?;
        Ok(Some(next))
    }

    fn take(&mut self, edge: Edge) -> &'static Node {
        self.fields.extend(edge.again.map(Field::Again));
        self.grammar.after(edge)
    }

    /// Whether `token`, after a separator, ends the sequence.
    fn closes(&self, token: &Token<'_>) -> Result<bool, ReadError> {
        Ok(match self.goal.closer {
            Some(next) => next.on_token(token.text).is_some() && !self.cursor.is_assigned(token)?,
            None => token.kind == Kind::End || token.text == BRACKETS.1 || token.text == BRACES.1,
        })
    }

    fn at_end_of(&self, purpose: Purpose) -> bool {
        match purpose {
            Purpose::WholeText => self.cursor.token.kind == Kind::End,
            Purpose::Group { close, .. } => self.cursor.token.text == close,
            Purpose::Child { .. } => false,
        }
    }

    fn descend(
        &mut self,
        operand: Operand,
        purpose: Purpose,
        nests: bool,
    ) -> Result<(), ReadError> {
        let nesting = self.goal.nesting + usize::from(nests);
        if nesting > self.cursor.limits.nesting {
            return Err(self
                .cursor
                .error(Limit::Nesting(self.cursor.limits.nesting)));
        }
        self.outer_goals.push(self.goal);
        let closer = match purpose {
            Purpose::Child { next, .. } if next.leaves.is_empty() => self.goal.closer,
            Purpose::Child { next, .. } => Some(next),
            _ => None,
        };
        self.goal = Goal {
            operand,
            purpose,
            closer,
            nesting,
        };
        Ok(())
    }

    fn partial(&self, start: usize, is_infix: bool) -> Partial {
        let (fields, children) = (self.fields.len(), self.children.len());
        Partial {
            start,
            fields,
            children,
            is_infix,
        }
    }

    fn push_child(&mut self, tree: Fix<L>, found: Found) {
        self.fields.push(Field::Child(tree));
        self.children.push(found);
    }

    fn check_sort(&self, sort: Sort, found: &Found) -> Result<(), ReadError> {
        SortError::check(sort, found.sort, None)
            .map_err(|error| ReadError::new(self.cursor.source, found.span.clone(), error))
    }

    fn unfinished(&self, purpose: Purpose, class: Class) -> ReadError {
        let more = match class {
            Class::Statement => "`;`",
            Class::Expression => "an operator",
        };
        let Purpose::Group { start, close } = purpose else {
            return self.cursor.expected(more);
        };
        let (line, column) = line_and_column(self.cursor.source, start);
        self.cursor.expected(format!(
            "{more}, or `{close}` to close the bracket at {line}:{column}"
        ))
    }
}

/// What could come next, in words.
fn continuations(node: &Node) -> String {
    let words = node.leaves.iter().map(|(leaf, _)| match leaf {
        Item::Token(token) => format!("`{token}`"),
        Item::Var => "a variable".to_owned(),
        Item::Int => "a numeral".to_owned(),
        Item::Text => "a string".to_owned(),
        _ => "a name".to_owned(),
    });
    Vec::from_iter(words).join(" or ")
}
