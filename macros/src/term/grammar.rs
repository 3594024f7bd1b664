//! The rules for parsing a text: the language's own, and then the built-in ones that it lacks.

use super::rule::{Binding, Item, Level, NotationRule, Origin, Sort};
use super::spelled;
use crate::summand::Summary;

const ONE_STATEMENT: Level = 40;
const TIGHTEST_PREFIX: Level = 110;

/// The compound assignment operators.
pub(super) const COMPOUNDS: [&str; 5] = ["+=", "-=", "*=", "/=", "%="];

pub(super) struct Grammar<'a> {
    /// If two rules match a text, the earlier one wins.
    rules: Vec<NotationRule<'a>>,
    /// Every keyword and symbol of the rules.
    tokens: Vec<&'a str>,
    /// What can follow the variable that starts a statement.
    assignments: Vec<&'a str>,
    /// Whether the language has arrays and routines, and so the spellings that go with them.
    pub(super) is_extended: bool,
}

impl<'a> Grammar<'a> {
    /// The first of `languages` is the text's language, and the last has all the built-in
    /// fragments.
    pub(super) fn new(languages: &'a [Vec<Summary>]) -> Self {
        let [own, built_in] = [languages.first(), languages.last()]
            .map(|language| language.map_or(&[][..], Vec::as_slice));
        let has = |language: &[Summary], fragment: &Summary| {
            (language.iter()).any(|other| other.identity == fragment.identity)
        };
        let mut rules = Vec::new();
        for (fragment, summary) in own
            .iter()
            .enumerate()
            .filter(|(_, summary)| !has(built_in, summary))
        {
            rules.extend(read(summary, |constructor| Origin::Declared {
                fragment,
                constructor,
            }));
        }
        let is_extended = ["Arrays", "Routines", "Calls"]
            .iter()
            .all(|name| own.iter().any(|it| it.name == *name));
        let spelled = spelled::RULES.lines().filter(|_| is_extended);
        rules.extend(spelled.filter_map(|line| NotationRule::read(line, Origin::Spelled)));
        let (shared, lacking): (Vec<_>, Vec<_>) =
            built_in.iter().partition(|summary| has(own, summary));
        for summary in shared {
            rules.extend(read(summary, |_| Origin::BuiltIn));
        }
        // A built-in operator that the language lacks must not capture a token that one of the
        // language's rules expects after an operand.
        let claimed = Vec::from_iter(
            (rules.iter().filter(|_| !lacking.is_empty())).flat_map(tokens_after_children),
        );
        for summary in lacking {
            let is_free = |rule: &NotationRule<'_>| {
                rule.operator
                    .is_none_or(|(token, _)| !claimed.contains(&token))
            };
            rules.extend(read(summary, |_| Origin::Lacking).filter(is_free));
        }

        let items = rules.iter().flat_map(|rule| &rule.items);
        let mut grammar = Self {
            tokens: items.filter_map(|item| item.token()).collect(),
            assignments: Vec::new(),
            rules,
            is_extended,
        };
        grammar.assignments = grammar
            .after_a_name(Sort::Stm)
            // A bracket after a keyword starts its operand, and not the arguments of a call.
            .filter(|token| !(is_extended && *token == "("))
            .chain(COMPOUNDS)
            .chain(["="])
            .collect();
        grammar
    }

    /// The rules that can start a phrase of this sort.
    pub(super) fn starting(&self, sort: Sort<'a>) -> impl Iterator<Item = &NotationRule<'a>> {
        (self.rules.iter())
            .filter(move |rule| rule.operator.is_none() && rule.sort.is_read_as(sort))
    }

    /// The infix rules for the operator `token` after a phrase of this sort.
    pub(super) fn infix(
        &self,
        sort: Sort<'a>,
        token: &str,
    ) -> impl Iterator<Item = &NotationRule<'a>> {
        self.rules.iter().filter(move |rule| {
            matches!(rule.operator, Some((operator, _)) if operator == token)
                && rule.sort.is_read_as(sort)
        })
    }

    /// The rule that has just this sort and these items.
    pub(super) fn rule(&self, sort: Sort<'a>, items: &[Item<'a>]) -> Option<&NotationRule<'a>> {
        (self.rules.iter()).find(|rule| rule.sort == sort && rule.items == items)
    }

    /// The tokens that can come second in a phrase of this sort that starts with a name.
    pub(super) fn after_a_name(&self, sort: Sort<'a>) -> impl Iterator<Item = &'a str> {
        (self
            .starting(sort)
            .filter(|rule| matches!(rule.items[0], Item::Var | Item::Name)))
        .flat_map(|rule| rule.onward(1))
        .filter_map(|way| way.item?.token())
    }

    pub(super) fn is_assignment(&self, token: &str) -> bool {
        self.assignments.contains(&token)
    }

    pub(super) fn has_token(&self, token: &str) -> bool {
        self.tokens.contains(&token)
    }

    /// The symbols that Rust's lexer splits into characters.
    pub(super) fn long_symbols(&self) -> Vec<&'a str> {
        let is_long_symbol = |token: &&str| {
            token.len() > 1
                && token.starts_with(|c: char| !['_', '`'].contains(&c) && c.is_ascii_punctuation())
        };
        (self.tokens.iter().copied().filter(is_long_symbol))
            .chain(COMPOUNDS)
            .chain(["=="])
            .collect()
    }

    /// Normalises `==` to `=`, unless the language has its own `==`.
    pub(super) fn meant<'t>(&self, written: &'t str) -> &'t str {
        match written {
            "==" if !self.has_token(written) => "=",
            _ => written,
        }
    }

    /// The minimum precedence of the child at `position`. It must agree with the library's
    /// `operand` in `text/grammar/build.rs`.
    pub(super) fn level(&self, rule: &NotationRule<'a>, position: usize) -> Level {
        let Item::Child(sort) = rule.items[position] else {
            return ONE_STATEMENT;
        };
        let level_before = |next: Option<Item<'a>>| match (next, rule.binding) {
            // If the token after the operand is also an operator, the operand must bind more
            // tightly than it.
            (Some(next), _) => (next.token())
                .and_then(|token| self.infix(sort, token).next()?.operator)
                .map_or(0, |(_, level)| level + 1),
            (None, Binding::Left(level)) => level + 1,
            (None, Binding::Right(level) | Binding::Prefix(level)) => level,
            (None, Binding::Default) if sort == Sort::Stm => ONE_STATEMENT,
            (None, Binding::Default) if rule.sort.is_expression() => TIGHTEST_PREFIX,
            (None, Binding::Default) => 0,
        };
        let ways = rule.onward(position + 1).into_iter();
        ways.map(|way| level_before(way.item)).max().unwrap_or(0)
    }
}

fn read(
    summary: &Summary,
    origin: impl Fn(usize) -> Origin,
) -> impl Iterator<Item = NotationRule<'_>> {
    (summary.rules.lines().enumerate())
        .filter_map(move |(index, line)| NotationRule::read(line, origin(index)))
}

fn tokens_after_children<'a>(rule: &NotationRule<'a>) -> Vec<&'a str> {
    (0..rule.items.len())
        .filter(|&position| rule.items[position].child_sort().is_some())
        .flat_map(|position| rule.onward(position + 1))
        .filter_map(|way| way.item?.token())
        .collect()
}
