//! Precedence climbing over a [`Grammar`], as the library's reader does it. The call stack is
//! explicit, so that no nesting can overflow it.

use std::mem;

use super::Place;
use super::cursor::Cursor;
use super::draft::{Draft, DraftId, Drafts, Field, Reading};
use super::grammar::Grammar;
use super::model::{Id, Model};
use super::moves::{Candidate, Move, OPENERS, Partial, closing_bracket, is_data};
use super::rule::{Item, Level, NotationRule, Sort};
use super::token::Token;

pub(super) struct Parser<'a> {
    pub(super) grammar: &'a Grammar<'a>,
    pub(super) cursor: Cursor<'a>,
    pub(super) model: Model<'a>,
    drafts: Drafts<'a>,
    /// The operand being parsed. `outer_goals` is the stack of those around it.
    goal: Goal<'a>,
    outer_goals: Vec<Goal<'a>>,
    /// Whether the text has a `:=` anywhere, in which case `=` only compares.
    is_textbook: bool,
}

struct Goal<'a> {
    sort: Sort<'a>,
    level: Level,
    /// The tokens that an enclosing rule expects after this operand.
    closers: Vec<&'a str>,
    purpose: Purpose<'a>,
}

enum Purpose<'a> {
    Root,
    Group { place: Place, close: &'static str },
    Child(Partial<'a>),
}

#[derive(Clone, Copy)]
struct Phrase {
    draft: DraftId,
    place: Place,
}

enum Step<'a> {
    Begin,
    Follow(Partial<'a>),
    Have(Phrase),
    Done(Phrase),
}

impl<'a> Goal<'a> {
    /// A goal that accepts every operator, and that no keyword ends.
    fn open(sort: Sort<'a>, purpose: Purpose<'a>) -> Self {
        Self {
            sort,
            level: 0,
            closers: Vec::new(),
            purpose,
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn new(grammar: &'a Grammar<'a>, tokens: &'a [Token]) -> Self {
        Self {
            grammar,
            cursor: Cursor::new(grammar, tokens),
            model: Model::default(),
            drafts: Drafts::default(),
            goal: Goal::open(Sort::Stm, Purpose::Root),
            outer_goals: Vec::new(),
            is_textbook: tokens.iter().any(|token| token.is(":=")),
        }
    }

    /// Parses a phrase that must use all the remaining tokens.
    pub(super) fn whole(&mut self, sort: Sort<'a>) -> syn::Result<Id> {
        let phrase = self.phrase(sort)?;
        match self.cursor.peek(0) {
            Some(_) => Err(self.cursor.expected(continuation(sort))),
            None => Ok(phrase),
        }
    }

    /// Parses the longest phrase that comes next.
    pub(super) fn phrase(&mut self, sort: Sort<'a>) -> syn::Result<Id> {
        self.goal = Goal::open(sort, Purpose::Root);
        let mut step = Step::Begin;
        let root = loop {
            step = match step {
                Step::Begin => self.begin()?,
                Step::Follow(partial) => self.follow(partial)?,
                Step::Have(phrase) => self.extend(phrase)?,
                Step::Done(phrase) => break phrase,
            };
        };
        self.check_sort(root, sort)?;
        Ok(mem::take(&mut self.drafts).settle(root.draft, Item::Child(sort), &mut self.model))
    }

    /// Whether the next token ends the phrase being read.
    pub(super) fn closes(&self) -> bool {
        self.cursor.is_at_end()
            || ((self.cursor.keyword()).is_some_and(|word| self.goal.closers.contains(&word))
                && !(self.grammar.is_extended && self.starts_while_loop()))
    }

    /// Starts an operand: a group, a splice or a rule.
    fn begin(&mut self) -> syn::Result<Step<'a>> {
        let (sort, place) = (self.goal.sort, self.cursor.place());
        if (sort, self.goal.level) == (Sort::Stm, 0)
            && self.closes()
            && let Some(skip) = self.grammar.rule(sort, &[Item::Token("skip")])
        {
            let draft = self.drafts.construct(skip, place, &[]);
            return Ok(Step::Have(Phrase { draft, place }));
        }
        let Some(token) = self.cursor.peek(0) else {
            return Err(self.cursor.expected(sort));
        };
        if let Some(close) = closing_bracket(token, sort) {
            self.cursor.advance();
            return Ok(self.descend(Goal::open(sort, Purpose::Group { place, close })));
        }
        if token.is_splice() && !self.is_spliced_name(sort) {
            self.cursor.advance();
            let draft = self.drafts.add(Draft::Token(token));
            return Ok(Step::Have(Phrase { draft, place }));
        }
        let may_fit =
            |rule: &&NotationRule<'a>| rule.items[0].token().is_none_or(|first| token.is(first));
        Ok(Step::Follow(Partial::new(
            self.grammar.starting(sort).filter(may_fit),
            place,
        )))
    }

    /// Whether the splice that starts a phrase is just its variable, as in `#x := 1`.
    fn is_spliced_name(&self, sort: Sort<'a>) -> bool {
        match sort {
            Sort::Stm => self.cursor.assigns(),
            _ => (self.grammar.after_a_name(sort)).any(|token| self.cursor.text(1) == Some(token)),
        }
    }

    /// Consumes one more item of the phrase, or completes it if no rule can continue.
    fn follow(&mut self, mut partial: Partial<'a>) -> syn::Result<Step<'a>> {
        match self.next_move(&partial) {
            None => return self.complete(partial).map(Step::Have),
            Some(Move::Child(sort, level)) => return Ok(self.enter_child(partial, sort, level)),
            Some(Move::Token(":=")) if self.is_textbook && self.cursor.text(0) == Some("=") => {
                let message = "this program assigns with `:=`, so `=` only compares: write `:=`";
                return Err(self.cursor.place().error(message));
            }
            Some(Move::Token(token)) => {
                self.pass_token(&mut partial, token);
                self.cursor.advance();
            }
            Some(Move::Omitted(token)) => self.pass_token(&mut partial, token),
            Some(Move::Compound(rules)) => {
                partial
                    .candidates
                    .retain(|candidate| candidate.rule.items.len() == 3);
                partial.compound = Some(rules);
                self.pass_token(&mut partial, ":=");
                self.cursor.advance();
            }
            Some(Move::Integer(decimal, tokens)) => {
                partial.narrow(|_, _, item| item == Item::Int);
                partial.pass(Some(self.drafts.add(Draft::Integer(decimal))));
                (0..tokens).for_each(|_| self.cursor.advance());
            }
            Some(Move::Data(token)) => {
                partial.narrow(|_, _, item| is_data(token, item));
                partial.pass(Some(self.drafts.add(Draft::Token(token))));
                self.cursor.advance();
            }
        }
        Ok(Step::Follow(partial))
    }

    fn pass_token(&self, partial: &mut Partial<'a>, token: &str) {
        partial.narrow(|_, _, item| item.token() == Some(token));
        partial.pass(None);
        partial.keyword.get_or_insert(self.cursor.place());
    }

    fn enter_child(&mut self, mut partial: Partial<'a>, sort: Sort<'a>, level: Level) -> Step<'a> {
        partial.narrow(|rule, position, item| {
            item.child_sort().is_some_and(|own| own.is_read_as(sort))
                && self.grammar.level(rule, position) == level
        });
        let mut closers = Vec::new();
        for Candidate { rule, position, .. } in &partial.candidates {
            for way in rule.onward(position + 1) {
                match way.item {
                    None => closers.extend(&self.goal.closers),
                    Some(Item::Child(next @ Sort::Own(_))) => {
                        closers.extend(
                            self.grammar
                                .starting(next)
                                .filter_map(|rule| rule.items[0].token()),
                        );
                    }
                    Some(item) => closers.extend(item.token()),
                }
            }
        }
        closers.sort_unstable();
        closers.dedup();
        self.descend(Goal {
            sort,
            level,
            closers,
            purpose: Purpose::Child(partial),
        })
    }

    fn descend(&mut self, goal: Goal<'a>) -> Step<'a> {
        self.outer_goals.push(mem::replace(&mut self.goal, goal));
        Step::Begin
    }

    /// Continues after an operand. Either an infix operator takes it as its left side, or it
    /// completes the current goal.
    fn extend(&mut self, phrase: Phrase) -> syn::Result<Step<'a>> {
        if let Some(partial) = self.take_operator(phrase)? {
            return Ok(Step::Follow(partial));
        }
        let outer = (self.outer_goals.pop()).unwrap_or(Goal::open(self.goal.sort, Purpose::Root));
        let Goal {
            sort,
            level,
            purpose,
            ..
        } = mem::replace(&mut self.goal, outer);
        match purpose {
            Purpose::Root => Ok(Step::Done(phrase)),
            Purpose::Group { place, close } => {
                let more = continuation(sort);
                let closing = close.trim_start_matches('`');
                self.cursor
                    .require(close, format_args!("{more} or `{closing}`"))?;
                Ok(Step::Have(Phrase { place, ..phrase }))
            }
            Purpose::Child(mut partial) => {
                let phrase = self.compound_value(&mut partial, phrase)?;
                self.pass_child(&mut partial, phrase)?;
                let is_stuck = || {
                    !self.cursor.is_at_end()
                        && !partial.may_end()
                        && self.next_move(&partial).is_none()
                };
                if (sort, level) == (Sort::Stm, 0) && is_stuck() {
                    return Err(self
                        .cursor
                        .expected(format!("`;` or {}", continuations(&partial))));
                }
                Ok(Step::Follow(partial))
            }
        }
    }

    /// Consumes the operator after `left`, if its precedence is high enough for the current goal.
    fn take_operator(&mut self, left: Phrase) -> syn::Result<Option<Partial<'a>>> {
        let (grammar, sort) = (self.grammar, self.goal.sort);
        let next = match sort.is_expression() {
            true => self.cursor.text(0),
            false => self.cursor.keyword(),
        };
        let operator = |token: &str| grammar.infix(sort, grammar.meant(token)).next()?.operator;
        let written = next.and_then(operator);
        // The `;` between statements may be left out after a brace.
        let may_be_omitted = sort == Sort::Stm && self.cursor.follows_a_brace();
        let found = written.or_else(|| may_be_omitted.then_some(";").and_then(operator));
        let Some((token, _)) = found.filter(|&(_, level)| level >= self.goal.level) else {
            return Ok(None);
        };
        let mut partial = Partial::new(grammar.infix(sort, token), left.place);
        self.pass_child(&mut partial, left)?;
        self.pass_token(&mut partial, token);
        if written.is_some() {
            self.cursor.advance();
        }
        // A `;` may also end the last statement.
        Ok((token != ";" || !self.closes()).then_some(partial))
    }

    fn pass_child(&self, partial: &mut Partial<'a>, child: Phrase) -> syn::Result<()> {
        let check = |Candidate { rule, position, .. }: &Candidate<'a>| {
            let sort = rule.items[*position].child_sort();
            sort.and_then(|wanted| Some((wanted, self.drafts.other_sort(child.draft, wanted)?)))
        };
        let mismatch = partial.candidates.first().and_then(check);
        partial
            .candidates
            .retain(|candidate| check(candidate).is_none());
        if let Some((wanted, _)) = mismatch.filter(|_| partial.candidates.is_empty()) {
            self.check_sort(child, wanted)?;
        }
        partial.pass(Some(child.draft));
        Ok(())
    }

    fn check_sort(&self, phrase: Phrase, wanted: Sort<'a>) -> syn::Result<()> {
        match self.drafts.other_sort(phrase.draft, wanted) {
            Some(found) => Err(phrase
                .place
                .error(format!("expected {wanted}, found {found}"))),
            None => Ok(()),
        }
    }

    /// `x + a` if `operand` is the `a` of `x += a`, and otherwise `operand` itself.
    fn compound_value(
        &mut self,
        partial: &mut Partial<'a>,
        operand: Phrase,
    ) -> syn::Result<Phrase> {
        let (Some([variable, operator]), Some(place), Some(&Field::At(_, name))) = (
            partial.compound.take(),
            partial.keyword,
            partial.candidates[0].fields.first(),
        ) else {
            return Ok(operand);
        };
        self.check_sort(operand, Sort::Aexp)?;
        let name = self.drafts.add(Draft::Copy(name));
        let old = self.drafts.construct(variable, place, &[(0, name)]);
        let draft = self
            .drafts
            .construct(operator, place, &[(0, old), (2, operand.draft)]);
        Ok(Phrase { draft, ..operand })
    }

    /// Builds a draft with a reading for each candidate that can end here.
    fn complete(&mut self, partial: Partial<'a>) -> syn::Result<Phrase> {
        if partial.taken == 0 {
            return Err(self.cursor.expected(self.goal.sort));
        } else if !partial.may_end() {
            return Err(self.cursor.expected(continuations(&partial)));
        }
        let place =
            (self.cursor.previous()).map_or(partial.start, |last| partial.start.to(last.place));
        let ended = partial.candidates.into_iter().filter(Candidate::may_end);
        let readings =
            Vec::from_iter(ended.map(|Candidate { rule, fields, .. }| Reading { rule, fields }));
        let Reading { rule, fields } = &readings[0];
        let draft = match (&rule.items[..], &fields[..]) {
            // `begin … end` around a single phrase is only a group.
            ([Item::Token("begin"), .., Item::Token("end")], &[Field::At(position, only)])
                if partial.taken == 3 && rule.items[position].child_sort() == Some(rule.sort) =>
            {
                only
            }
            _ => self.drafts.add(Draft::Construct(
                readings,
                partial.keyword.unwrap_or(partial.start),
            )),
        };
        Ok(Phrase { draft, place })
    }
}

/// What could continue a complete phrase of this sort, for an error message.
fn continuation(sort: Sort<'_>) -> &'static str {
    match sort {
        Sort::Stm => "`;`",
        _ => "an operator",
    }
}

/// What could come next in an unfinished phrase, for an error message.
fn continuations(partial: &Partial<'_>) -> String {
    let items = Vec::from_iter(partial.ways().into_iter().filter_map(|(_, way)| way.item));
    let has_opener =
        (items.iter()).any(|item| item.token().is_some_and(|token| OPENERS.contains(&token)));
    let mut words = Vec::new();
    for item in items
        .into_iter()
        .chain(has_opener.then_some(Item::Token("{")))
    {
        let word = match (item.token(), item.child_sort(), item) {
            (Some(token), ..) => format!("`{token}`"),
            (_, Some(sort), _) => sort.to_string(),
            (.., Item::Var) => "a variable".to_owned(),
            (.., Item::Int) => "a numeral".to_owned(),
            (.., Item::Text) => "a string".to_owned(),
            _ => "a name".to_owned(),
        };
        if !words.contains(&word) {
            words.push(word);
        }
    }
    words.join(" or ")
}
