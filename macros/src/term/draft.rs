//! A parsed term whose sorts are not yet resolved.
//!
//! A splice may have any sort, so a construct around one may match several rules, each called a
//! *reading*. Once the whole text is parsed, its sort selects the readings from the root down.

use std::iter::Peekable;
use std::slice;

use super::Place;
use super::model::{Id, Model, Spliced, TermNode};
use super::rule::{Item, NotationRule, Origin, Sort};
use super::token::{Kind, Token};

/// The index of a draft, which is greater than those of its fields.
#[derive(Clone, Copy)]
pub(super) struct DraftId(usize);

pub(super) enum Draft<'a> {
    /// A name, a string or a splice.
    Token(&'a Token),
    /// A numeral, in decimal.
    Integer(String),
    /// A second use of a variable, as in the expansion of `x += a`.
    Copy(DraftId),
    /// A construct with one or more readings, of which the earlier ones are preferred.
    Construct(Vec<Reading<'a>>, Place),
}

pub(super) struct Reading<'a> {
    pub(super) rule: &'a NotationRule<'a>,
    pub(super) fields: Vec<Field>,
}

#[derive(Clone, Copy)]
pub(super) enum Field {
    /// The value of the rule's item at this position.
    At(usize, DraftId),
    /// Starts an iteration of the repeated or optional part at this position.
    Round(usize),
}

#[derive(Default)]
pub(super) struct Drafts<'a>(Vec<Draft<'a>>);

impl<'a> Drafts<'a> {
    pub(super) fn add(&mut self, draft: Draft<'a>) -> DraftId {
        self.0.push(draft);
        DraftId(self.0.len() - 1)
    }

    /// Adds a construct with a single reading. Each field comes with its item's position in `rule`.
    pub(super) fn construct(
        &mut self,
        rule: &'a NotationRule<'a>,
        place: Place,
        fields: &[(usize, DraftId)],
    ) -> DraftId {
        let fields = fields
            .iter()
            .map(|&(position, field)| Field::At(position, field))
            .collect();
        self.add(Draft::Construct(vec![Reading { rule, fields }], place))
    }

    /// Returns the phrase's sort if it cannot have the sort `wanted`, and otherwise `None`.
    pub(super) fn other_sort(&self, phrase: DraftId, wanted: Sort<'a>) -> Option<Sort<'a>> {
        let Draft::Construct(readings, _) = &self.0[phrase.0] else {
            return None;
        };
        let fits = readings.iter().any(|reading| reading.rule.sort == wanted);
        (!fits).then(|| readings[0].rule.sort)
    }

    /// Resolves the readings, given that `root` stands for `item`, and adds every draft to the
    /// model in source order.
    pub(super) fn settle(mut self, root: DraftId, item: Item<'a>, model: &mut Model<'a>) -> Id {
        let mut roles = vec![Spliced::Field(item); self.0.len()];
        for (index, draft) in self.0.iter_mut().enumerate().rev() {
            if let (Draft::Construct(readings, _), Spliced::Field(item)) = (draft, roles[index]) {
                readings.retain(|reading| Some(reading.rule.sort) == item.child_sort());
                let Reading { rule, fields } = &readings[0];
                for field in fields {
                    if let Field::At(position, field) = *field {
                        roles[field.0] = Spliced::Field(rule.items[position]);
                    }
                }
            }
        }
        for draft in &self.0 {
            if let Some((operand, is_line)) = self.spliced_output(draft) {
                roles[operand.0] = Spliced::Output { is_line };
            }
        }

        let mut ids: Vec<Id> = Vec::new();
        for (draft, role) in self.0.iter().zip(roles) {
            if let Some((operand, _)) = self.spliced_output(draft) {
                ids.push(ids[operand.0]);
                continue;
            }
            let node = match draft {
                Draft::Token(token) => leaf(token, role),
                Draft::Integer(decimal) => TermNode::Integer(decimal.clone()),
                Draft::Copy(original) => TermNode::Copy(ids[original.0]),
                Draft::Construct(readings, place) => {
                    let Reading { rule, fields } = &readings[0];
                    let mut assembly = Assembly {
                        items: &rule.items,
                        fields: fields.iter().peekable(),
                        ids: &ids,
                        model,
                    };
                    TermNode::Construct(rule, *place, assembly.between(0, rule.items.len()))
                }
            };
            ids.push(model.add(node));
        }
        ids[root.0]
    }

    /// The splice in `write #x` or `print #x`, and whether a line break follows it. Only its Rust
    /// type can say which of the constructors is meant.
    fn spliced_output(&self, draft: &Draft<'a>) -> Option<(DraftId, bool)> {
        let Draft::Construct(readings, _) = draft else {
            return None;
        };
        let Reading { rule, fields } = &readings[0];
        let is_output = !matches!(rule.origin, Origin::Declared { .. })
            && rule.constructor.starts_with("Write::");
        match fields[..] {
            [Field::At(_, operand)]
                if is_output
                    && matches!(self.0[operand.0], Draft::Token(token) if token.is_splice()) =>
            {
                Some((operand, rule.constructor.ends_with("line")))
            }
            _ => None,
        }
    }
}

/// The node for a name, a string or a splice that has this role.
pub(super) fn leaf<'a>(token: &'a Token, role: Spliced<'a>) -> TermNode<'a> {
    match (&token.kind, role) {
        (Kind::Splice(value), _) => TermNode::Splice(role, value, token.place),
        (Kind::Text(text), _) => TermNode::Text(text),
        (Kind::Header(header), _) => TermNode::Header(header),
        (_, Spliced::Field(Item::Name)) => TermNode::Name(token.text().unwrap_or_default()),
        _ => TermNode::Variable(token.text().unwrap_or_default()),
    }
}

/// Gathers a reading's fields into the lists, options and tuples that its constructor takes.
struct Assembly<'a, 'm> {
    items: &'m [Item<'a>],
    fields: Peekable<slice::Iter<'m, Field>>,
    ids: &'m [Id],
    model: &'m mut Model<'a>,
}

impl Assembly<'_, '_> {
    /// The values for the items from `position` up to `stop`.
    fn between(&mut self, mut position: usize, stop: usize) -> Vec<Id> {
        let mut values = Vec::new();
        while position < stop {
            if let Item::Part { end } = self.items[position] {
                values.push(self.part(position, end));
                position = end;
            } else if let Some(Field::At(_, field)) =
                (self.fields).next_if(|field| matches!(field, Field::At(at, _) if *at == position))
            {
                values.push(self.ids[field.0]);
            }
            position += 1;
        }
        values
    }

    fn part(&mut self, start: usize, end: usize) -> Id {
        let mut rounds = Vec::new();
        while (self
            .fields
            .next_if(|field| matches!(field, Field::Round(at) if *at == start)))
        .is_some()
        {
            let values = self.between(start + 1, end);
            rounds.push(match values[..] {
                [only] => only,
                _ => self.model.add(TermNode::Tuple(values)),
            });
        }
        self.model.add(match self.items[end] {
            Item::EndOfOption => TermNode::Optional(rounds.pop()),
            _ => TermNode::List(rounds),
        })
    }
}
