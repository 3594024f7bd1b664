//! The typed wrapper around a plan, with the methods that run and combine parsers.

use std::marker::PhantomData;
use std::rc::Rc;

use super::machine::ParserMachine;
use super::plan::{Plan, Search, Step};
use super::recipe::{binary, constant, recover, unary};
use super::{Input, Parses, choice};
use crate::scheme::Fix;

/// Reads tokens `T`, and gives an `A` for every way to do so. The [module](crate::grammar) has a
/// table of the combinators.
///
/// A clone costs O(1). The functions inside a parser should be pure: they run only for values that
/// reach a result or a [`bind`](Self::bind), and may run more than once for the same value.
///
/// ```
/// use catawhile::grammar::{item, token};
///
/// let framed = token(0).keep_right(item().many()).keep_left(token(0));
///
/// let parses: Vec<_> = framed.parse(&[0, 7, 0, 0]).collect();
/// assert_eq!(parses, [(vec![7, 0], &[][..]), (vec![7], &[0][..])]);
/// ```
#[must_use = "a parser does nothing until it is given input"]
pub struct Parser<T: Clone, A> {
    pub(super) plan: Plan<T>,
    value: PhantomData<fn() -> A>,
}

impl<T: Clone + 'static, A: 'static> Parser<T, A> {
    pub(super) fn new(step: Step<T, Plan<T>>) -> Self {
        Self {
            plan: Fix::wrap(step),
            value: PhantomData,
        }
    }

    /// A parser that runs an external search, which must give values of type `A`.
    pub(crate) fn from_search(start: impl Fn(bool) -> Box<dyn Search<T>> + 'static) -> Self {
        Self::new(Step::Search(Rc::new(start)))
    }

    /// Every parse of a prefix of the input, each with the input that remains.
    pub fn parse<'a, I: Input<'a, T> + 'a>(&self, input: I) -> Parses<'a, T, (A, I::Rest)> {
        let (tokens, rest) = input.open();
        Parses {
            machine: ParserMachine::new(self.plan.clone(), tokens, false),
            present: Box::new(move |value, end| (recover(value), rest(end))),
        }
    }

    /// The values of the parses that leave no input. It is faster than filtering
    /// [`parse`](Self::parse).
    pub fn parse_whole<'a>(&self, input: impl Input<'a, T>) -> Parses<'a, T, A> {
        Parses {
            machine: ParserMachine::new(self.plan.clone(), input.open().0, true),
            present: Box::new(|value, _| recover(value)),
        }
    }

    /// Applies a function to the value of each parse.
    pub fn map<B: 'static>(self, f: impl Fn(A) -> B + 'static) -> Parser<T, B> {
        Parser::new(Step::Map(unary(f), self.plan))
    }

    /// Replaces the value of each parse by a constant.
    pub fn replace<B: Clone + 'static>(self, value: B) -> Parser<T, B> {
        self.map(move |_| value.clone())
    }

    /// Forgets the value of each parse.
    pub fn skip(self) -> Parser<T, ()> {
        self.replace(())
    }

    fn then<B: 'static, C: 'static>(
        self,
        next: Parser<T, B>,
        combine: impl Fn(A, B) -> C + 'static,
    ) -> Parser<T, C> {
        Parser::new(Step::Then(binary(combine), self.plan, next.plan))
    }

    /// Reads a function, then its argument.
    pub fn apply<B: 'static, C: 'static>(self, argument: Parser<T, B>) -> Parser<T, C>
    where
        A: FnOnce(B) -> C,
    {
        self.then(argument, |f, b| f(b))
    }

    /// Reads an argument, then the function to apply to it.
    pub fn reverse_apply<F, B: 'static>(self, function: Parser<T, F>) -> Parser<T, B>
    where
        F: FnOnce(A) -> B + 'static,
    {
        self.then(function, |a, f| f(a))
    }

    /// Reads this, then `next`, and keeps both values.
    pub fn pair<B: 'static>(self, next: Parser<T, B>) -> Parser<T, (A, B)> {
        self.then(next, |a, b| (a, b))
    }

    /// Reads this, then `next`, and keeps the first value.
    pub fn keep_left<B: 'static>(self, next: Parser<T, B>) -> Self {
        self.then(next, |a, _| a)
    }

    /// Reads this, then `next`, and keeps the second value.
    pub fn keep_right<B: 'static>(self, next: Parser<T, B>) -> Parser<T, B> {
        self.then(next, |_, b| b)
    }

    /// Reads an element and then a list, and inserts the element at the front, in linear time.
    pub fn cons(self, tail: Parser<T, Vec<A>>) -> Parser<T, Vec<A>> {
        self.then(tail, |head, mut list| {
            list.insert(0, head);
            list
        })
    }

    /// Reads this, then the parser that `next` makes of its value.
    ///
    /// ```
    /// use catawhile::grammar::{item, token};
    ///
    /// let doubled = item().bind(token);
    /// assert_eq!(doubled.parse("aab").next(), Some(('a', "b")));
    /// assert_eq!(doubled.parse("ab").next(), None);
    /// ```
    pub fn bind<B: 'static>(self, next: impl Fn(A) -> Parser<T, B> + 'static) -> Parser<T, B> {
        let sequel = unary(move |value| next(value).plan);
        Parser::new(Step::Bind(self.plan, sequel))
    }

    /// The parses of this parser, followed by those of `other`.
    pub fn or(self, other: Self) -> Self {
        choice([self, other])
    }

    fn fold_rounds<B: 'static>(
        self,
        round: Parser<T, B>,
        combine: impl Fn(A, B) -> A + 'static,
    ) -> Self {
        Self::new(Step::Repeat(binary(combine), self.plan, round.plan))
    }

    /// Reads this any number of times, trying longer matches first. An iteration that reads nothing
    /// does not count, so there are finitely many parses.
    ///
    /// ```
    /// use catawhile::grammar::{pure, token};
    ///
    /// let parses: Vec<_> = token('a').or(pure('?')).many().parse("aa").collect();
    /// assert_eq!(parses, [(vec!['a', 'a'], ""), (vec!['a'], "a"), (vec![], "aa")]);
    /// ```
    pub fn many(self) -> Parser<T, Vec<A>> {
        Parser::new(Step::Pure(constant(Vec::<A>::new))).fold_rounds(self, pushed)
    }

    /// Reads this once, which may take no input, and then as [`many`](Self::many) does.
    pub fn some(self) -> Parser<T, Vec<A>> {
        let first = self.clone().map(|first| vec![first]);
        first.fold_rounds(self, pushed)
    }

    /// Reads one or more of this with operators between, and applies the operators from the left.
    /// As in [`many`](Self::many), an operator and its right operand together must read some input.
    pub fn chain_left<F: FnOnce(A, A) -> A + 'static>(self, operator: Parser<T, F>) -> Self {
        let round = operator.pair(self.clone());
        self.fold_rounds(round, |left, (f, right)| f(left, right))
    }
}

fn pushed<A>(mut list: Vec<A>, last: A) -> Vec<A> {
    list.push(last);
    list
}

impl<T: Clone, A> Clone for Parser<T, A> {
    fn clone(&self) -> Self {
        Self {
            plan: self.plan.clone(),
            value: PhantomData,
        }
    }
}
