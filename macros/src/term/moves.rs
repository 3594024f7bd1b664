//! Chooses the parser's next move within a rule, including spellings such as `+=` and an omitted
//! `do`.

use super::Place;
use super::draft::{DraftId, Field};
use super::grammar::COMPOUNDS;
use super::parser::Parser;
use super::rule::{Item, Level, NotationRule, Onward, Origin, Sort};
use super::token::{INVISIBLE, Kind, Token};

/// The keywords that may be left out before a brace.
pub(super) const OPENERS: [&str; 2] = ["do", "then"];

/// A phrase that is partly read.
pub(super) struct Partial<'a> {
    /// Every rule that matches the text so far. They advance together, so the parser never
    /// backtracks.
    pub(super) candidates: Vec<Candidate<'a>>,
    /// How many items each candidate has consumed.
    pub(super) taken: usize,
    pub(super) start: Place,
    /// Its first keyword or symbol, where errors about the construct go.
    pub(super) keyword: Option<Place>,
    /// After `x +=`, the rules for the `x` and the `+` of `x := x + a`.
    pub(super) compound: Option<[&'a NotationRule<'a>; 2]>,
}

pub(super) struct Candidate<'a> {
    pub(super) rule: &'a NotationRule<'a>,
    pub(super) position: usize,
    pub(super) fields: Vec<Field>,
}

impl Candidate<'_> {
    pub(super) fn may_end(&self) -> bool {
        (self.rule.onward(self.position).iter()).any(|way| way.item.is_none())
    }
}

impl<'a> Partial<'a> {
    pub(super) fn new(rules: impl Iterator<Item = &'a NotationRule<'a>>, start: Place) -> Self {
        let candidate = |rule| Candidate {
            rule,
            position: 0,
            fields: Vec::new(),
        };
        Self {
            candidates: rules.map(candidate).collect(),
            taken: 0,
            start,
            keyword: None,
            compound: None,
        }
    }

    pub(super) fn may_end(&self) -> bool {
        self.candidates.iter().any(Candidate::may_end)
    }

    /// Every item that a candidate could take next, with its rule.
    pub(super) fn ways(&self) -> Vec<Way<'a>> {
        let mut ways = Vec::new();
        for Candidate { rule, position, .. } in &self.candidates {
            ways.extend(rule.onward(*position).into_iter().map(|way| (*rule, way)));
        }
        ways
    }

    /// Keeps the candidates whose next item can be one that `fits`, and moves each to that item.
    pub(super) fn narrow(&mut self, fits: impl Fn(&NotationRule<'a>, usize, Item<'a>) -> bool) {
        self.candidates.retain_mut(
            |Candidate {
                 rule,
                 position,
                 fields,
             }| {
                let mut ways = rule.onward(*position).into_iter();
                let way =
                    ways.find(|way| way.item.is_some_and(|item| fits(rule, way.position, item)));
                way.inspect(|way| {
                    *position = way.position;
                    fields.extend(way.enters.map(Field::Round));
                })
                .is_some()
            },
        );
    }

    /// Advances each candidate past its item, and records `field` as the item's value.
    pub(super) fn pass(&mut self, field: Option<DraftId>) {
        for Candidate {
            position, fields, ..
        } in &mut self.candidates
        {
            fields.extend(field.map(|field| Field::At(*position, field)));
            *position += 1;
        }
        self.taken += 1;
    }
}

pub(super) type Way<'a> = (&'a NotationRule<'a>, Onward<'a>);

pub(super) enum Move<'a> {
    /// Consume the next token as this token of the rule.
    Token(&'a str),
    /// Continue as if this token were there, since it may be left out.
    Omitted(&'a str),
    /// The `+=` of `x += a`, with the rules for `x` and for `+`.
    Compound([&'a NotationRule<'a>; 2]),
    /// A numeral in decimal, and how many tokens it has.
    Integer(String, usize),
    /// The next token is a name, a string or a splice that stands for one.
    Data(&'a Token),
    Child(Sort<'a>, Level),
}

/// Whether the token can stand for this item as a name, a string, a header or a splice.
pub(super) fn is_data(token: &Token, item: Item<'_>) -> bool {
    match item {
        Item::Var | Item::Name => token.is_name() || token.is_splice(),
        Item::Text => matches!(token.kind, Kind::Text(_) | Kind::Splice(_)),
        Item::Int => token.is_splice(),
        Item::Header => matches!(token.kind, Kind::Header(_)),
        _ => false,
    }
}

/// The bracket that closes a group of this sort, if `token` opens one.
pub(super) fn closing_bracket(token: &Token, sort: Sort<'_>) -> Option<&'static str> {
    match token.text()? {
        "(" => Some(")"),
        "{" if sort == Sort::Stm => Some("}"),
        other => (other == INVISIBLE.0).then_some(INVISIBLE.1),
    }
}

impl<'a> Parser<'a> {
    /// The next move, or `None` if the phrase ends here. Continuing is preferred to ending.
    pub(super) fn next_move(&self, partial: &Partial<'a>) -> Option<Move<'a>> {
        let mut ways = partial.ways();
        if self.grammar.is_extended && partial.taken > 0 {
            let all = ways.clone();
            let is_called = self.cursor.text(1) == Some("(");
            ways.retain(|way| {
                !self.is_outrivalled(way, &all)
                    && (is_called || way.1.item != Some(Item::Token("array")))
            });
        }
        // At the start a keyword wins over a variable, even if the language lacks its fragment.
        let is_preferred =
            |(rule, _): &Way<'a>| partial.taken == 0 || rule.origin != Origin::Lacking;
        let (preferred, others): (Vec<_>, Vec<_>) = ways.into_iter().partition(is_preferred);
        (self.move_among(partial, &preferred)).or_else(|| self.move_among(partial, &others))
    }

    fn move_among(&self, partial: &Partial<'a>, ways: &[Way<'a>]) -> Option<Move<'a>> {
        let sort = ways.iter().find(|(_, way)| way.item.is_some())?.0.sort;
        let items = || ways.iter().filter_map(|(_, way)| way.item);
        let wants = |token: &str| items().find_map(|item| item.token().filter(|own| *own == token));
        let may_end = ways.iter().any(|(_, way)| way.item.is_none());

        if let Some(integer) = self
            .integer(0)
            .filter(|_| items().any(|item| item == Item::Int))
        {
            return Some(integer);
        }
        let keyword = match sort.is_expression() {
            true => self
                .cursor
                .text(0)
                .filter(|_| partial.taken > 0 || !self.is_variable(ways)),
            false => self.cursor.keyword(),
        };
        if let Some(token) = keyword.and_then(|written| {
            wants(self.grammar.meant(written)).or_else(|| wants(":=").filter(|_| written == "="))
        }) {
            return Some(Move::Token(token));
        }
        if may_end && (self.closes() || self.joins_statements()) {
            return None;
        }
        let child = self.child_among(ways, may_end);
        if let Some(token) = self.cursor.peek(0)
            && items().any(|item| is_data(token, item))
            && !(token.is_splice() && child.is_some())
        {
            return Some(Move::Data(token));
        }
        if let Some(rules) = wants(":=")
            .filter(|_| partial.taken == 1)
            .and_then(|_| self.compound(partial))
        {
            return Some(Move::Compound(rules));
        }
        let opener = OPENERS
            .into_iter()
            .find_map(wants)
            .filter(|_| keyword == Some("{"));
        let separator = wants(";").filter(|_| !may_end && self.cursor.follows_a_brace());
        opener.or(separator).map(Move::Omitted).or(child)
    }

    /// Whether the next token is a statement operator such as `par`, and so is not an optional
    /// name.
    fn joins_statements(&self) -> bool {
        let is_word = self.cursor.peek(0).is_some_and(Token::is_name);
        is_word
            && (self.cursor.keyword())
                .is_some_and(|word| self.grammar.infix(Sort::Stm, word).next().is_some())
    }

    /// Chooses the child to parse next: one that can start here, or one that the rule requires.
    fn child_among(&self, ways: &[Way<'a>], may_end: bool) -> Option<Move<'a>> {
        let children = || {
            ways.iter()
                .filter_map(|(rule, way)| Some((*rule, way.position, way.item?.child_sort()?)))
        };
        let is_own = |sort| matches!(sort, Sort::Own(_));
        let has_other_ways = ways.len() > children().count();
        // A bracket or a splice can start a child of any sort, so a built-in sort is preferred.
        let (rule, position, sort) = (children()
            .find(|&(.., sort)| is_own(sort) && self.starts_a_rule(sort, 0)))
        .or_else(|| {
            children().find(|&(.., sort)| !is_own(sort) && (!may_end || self.starts(sort, 0)))
        })
        .or_else(|| children().find(|&(.., sort)| !has_other_ways || self.starts(sort, 0)))?;
        Some(Move::Child(sort, self.grammar.level(rule, position)))
    }

    /// The numeral at this distance, with the `-` before it.
    fn integer(&self, distance: usize) -> Option<Move<'a>> {
        let kind = |further| {
            self.cursor
                .peek(distance + further)
                .map(|token| &token.kind)
        };
        match (kind(0)?, kind(1)) {
            (Kind::Numeral(digits), _) => Some(Move::Integer(digits.clone(), 1)),
            (Kind::Symbol(minus), Some(Kind::Numeral(digits)))
                if minus == "-"
                    && !digits.starts_with('-')
                    && !(self.grammar.is_extended
                        && self.cursor.text(distance + 2) == Some("**")) =>
            {
                Some(Move::Integer(format!("-{digits}"), 2))
            }
            _ => None,
        }
    }

    fn compound(&self, partial: &Partial<'a>) -> Option<[&'a NotationRule<'a>; 2]> {
        let symbol = self
            .cursor
            .text(0)
            .filter(|text| COMPOUNDS.contains(text))?;
        let operand = Item::Child(Sort::Aexp);
        let assigns = |Candidate { rule, .. }: &Candidate<'a>| {
            rule.items == [Item::Var, Item::Token(":="), operand]
        };
        partial.candidates.iter().any(assigns).then_some([
            self.grammar.rule(Sort::Aexp, &[Item::Var])?,
            self.grammar
                .rule(Sort::Aexp, &[operand, Item::Token(&symbol[..1]), operand])?,
        ])
    }

    /// Whether a phrase of this sort can start with the token at this distance.
    fn starts(&self, sort: Sort<'a>, distance: usize) -> bool {
        let starts_any =
            |token: &Token| token.is_splice() || closing_bracket(token, sort).is_some();
        self.cursor.peek(distance).is_some_and(starts_any) || self.starts_a_rule(sort, distance)
    }

    fn starts_a_rule(&self, sort: Sort<'a>, distance: usize) -> bool {
        let is_assigned = distance == 0 && !sort.is_expression() && self.cursor.keyword().is_none();
        self.cursor
            .peek(distance)
            .is_some_and(|token| !token.is_splice())
            && self.grammar.starting(sort).any(|rule| {
                self.fits(rule.items[0], distance)
                    && !(is_assigned && rule.items[0].token().is_some())
            })
    }

    /// Whether the token at this distance can be this item, or its start.
    fn fits(&self, item: Item<'a>, distance: usize) -> bool {
        let Some(token) = self.cursor.peek(distance) else {
            return false;
        };
        match (item, item.child_sort()) {
            (_, Some(sort)) => self.starts(sort, distance),
            (Item::Token(text), _) => token.text().is_some_and(|written| {
                self.grammar.meant(written) == text || (written, text) == ("=", ":=")
            }),
            _ => is_data(token, item) || (item == Item::Int && self.integer(distance).is_some()),
        }
    }

    /// Whether the next word is a variable, although a rule for expressions starts with it. It is
    /// if the following tokens cannot continue that rule, as in `forall + 1` or
    /// `for i := forall to 9`.
    fn is_variable(&self, ways: &[Way<'a>]) -> bool {
        let may_follow_a_variable = || {
            self.cursor
                .text(1)
                .is_some_and(|next| self.grammar.has_token(next))
        };
        let is_ruled_out = |rule: &NotationRule<'a>| {
            for (distance, &item) in rule.items.iter().enumerate().skip(1) {
                if matches!(item, Item::Part { .. }) {
                    break;
                } else if !self.fits(item, distance) {
                    return distance == 1 || (self.fits(Item::Var, 1) && may_follow_a_variable());
                } else if item == Item::Int || item.child_sort().is_some() {
                    break;
                }
            }
            false
        };
        let mut with_keyword = ways
            .iter()
            .filter(|(_, way)| way.item.and_then(Item::token).is_some());
        self.cursor.peek(0).is_some_and(Token::is_name)
            && with_keyword.all(|(rule, _)| is_ruled_out(rule))
    }
}
