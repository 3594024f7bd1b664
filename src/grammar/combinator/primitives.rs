//! The parsers that others are built from.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::plan::Step;
use super::{Parser, constant};

/// Has no parse.
pub fn fail<T: Clone + 'static, A: 'static>() -> Parser<T, A> {
    choice([])
}

/// Reads nothing, and gives the value.
pub fn pure<T: Clone + 'static, A: Clone + 'static>(value: A) -> Parser<T, A> {
    Parser::new(Step::Pure(constant(move || value.clone())))
}

/// Reads nothing, and gives `()`.
pub fn unit<T: Clone + 'static>() -> Parser<T, ()> {
    pure(())
}

/// Reads nothing, and gives a copy of all the remaining input.
pub fn look<T: Clone + 'static>() -> Parser<T, Vec<T>> {
    Parser::new(Step::Look)
}

/// Reads any one token.
pub fn item<T: Clone + 'static>() -> Parser<T, T> {
    satisfy(|_| true)
}

/// Reads one token that passes the test.
pub fn satisfy<T: Clone + 'static>(test: impl Fn(&T) -> bool + 'static) -> Parser<T, T> {
    Parser::new(Step::Satisfy(Rc::new(test)))
}

/// Reads one token that is equal to this one.
pub fn token<T: Clone + PartialEq + 'static>(wanted: T) -> Parser<T, T> {
    satisfy(move |found| *found == wanted)
}

/// Reads these tokens in order, as in `literal("while".chars())`.
pub fn literal<T: Clone + PartialEq + 'static>(
    wanted: impl IntoIterator<Item = T>,
) -> Parser<T, Vec<T>> {
    let wanted: Vec<T> = wanted.into_iter().collect();
    let each = wanted.clone().into_iter().map(token);
    let all = each.rfold(unit(), |rest, first| first.keep_right(rest));
    all.replace(wanted)
}

/// The parses of each parser in turn.
pub fn choice<T: Clone + 'static, A: 'static>(
    parsers: impl IntoIterator<Item = Parser<T, A>>,
) -> Parser<T, A> {
    let plans = parsers.into_iter().map(|parser| parser.plan);
    Parser::new(Step::Choice(plans.collect()))
}

/// A parser that is defined in terms of itself. Nest calls for mutual recursion.
///
/// ```
/// use catawhile::grammar::{recursive, satisfy, token};
///
/// // sum ::= sum "+" letter | letter
/// let sum = recursive(|sum| {
///     let letter = satisfy(char::is_ascii_lowercase).map(String::from);
///     let operands = sum.keep_left(token('+')).pair(letter.clone());
///     operands.map(|(a, b)| format!("({a}+{b})")).or(letter)
/// });
/// assert!(sum.parse_whole("a+b+c").eq(["((a+b)+c)"]));
/// ```
///
/// - Left recursion is allowed, and gives all its parses.
/// - A parse in which the parser reads some span of input, and inside that reads the same span
///   again, is left out. Such a cycle could be repeated any number of times.
/// - The body runs at most a few times at each position, however often it is called there, so
///   alternatives that start alike do not take exponential time. Ambiguity still can, since each
///   partial parse is continued separately; a [`Grammar`](crate::grammar::Grammar) shares them.
/// - Parses come in the order of the alternatives, unless the parser is called again where an
///   unfinished call began: by left recursion, or after it has read nothing. Then their order is
///   unspecified.
///
/// The argument of `define` stands for the parser only inside the definition, and fails anywhere
/// else. A Rust function that calls itself through [`bind`](Parser::bind) gets none of these
/// guarantees.
pub fn recursive<T: Clone + 'static, A: 'static>(
    define: impl FnOnce(Parser<T, A>) -> Parser<T, A>,
) -> Parser<T, A> {
    static LABELS: AtomicU64 = AtomicU64::new(0);
    let label = LABELS.fetch_add(1, Ordering::Relaxed);
    let body = define(Parser::new(Step::Call(label)));
    Parser::new(Step::Define(label, body.plan))
}
