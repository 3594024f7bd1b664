use std::cell::Cell;
use std::rc::Rc;

use catawhile::grammar::{
    Expr, Form, Grammar, Parser, choice, fail, item, literal, pure, recursive, satisfy, token,
};

use super::oracle::{self, Random};
use super::{sorted, words};
use crate::support::check;

type Printing = Parser<char, String>;

/// A grammar of one or two rules, as combinators that print its trees.
fn translate(grammar: &Grammar) -> Printing {
    let rules: Vec<_> = grammar.rules().collect();
    recursive(|first| {
        let second = match rules.get(1) {
            Some(&second) => recursive(|itself| rule(second, &first, &itself)),
            None => fail(),
        };
        rule(rules[0], &first, &second)
    })
}

fn rule((name, body): (&str, &Expr), first: &Printing, second: &Printing) -> Printing {
    let join = |mut parts: Vec<String>| {
        parts.retain(|part| !part.is_empty());
        parts.join(" ")
    };
    let body = body.as_fix().cata(|form: Form<Printing>| match form {
        Form::Terminal(text) => literal(text.chars()).map(String::from_iter),
        Form::Nonterminal(name) if &*name == "S" => first.clone(),
        Form::Nonterminal(_) => second.clone(),
        Form::Sequence(parts) => {
            let parts = parts.into_iter();
            parts.rfold(pure(vec![]), |rest, p| p.cons(rest)).map(join)
        }
        Form::Choice(options) => choice(options),
        Form::Optional(inner) => inner.or(pure(String::new())),
        Form::Many(round) => round.many().map(join),
        Form::Some(round) => round.some().map(join),
    });
    let name = name.to_owned();
    body.map(move |inside| format!("{name}[{inside}]"))
}

#[test]
fn recursion_gives_the_trees_that_trying_every_split_finds() {
    fn property(Random(grammar): Random<2, 1>) {
        let parser = translate(&grammar);
        let text = "aab";
        let mut prefixes = Vec::new();
        for word in words(2).iter().map(|word| &**word).chain([text]) {
            let Some(expected) = oracle::trees(&grammar, word) else {
                return;
            };
            assert_eq!(sorted(parser.parse_whole(word)), sorted(expected.clone()));
            if let Some(rest) = text.strip_prefix(word) {
                prefixes.extend(expected.into_iter().map(|tree| (tree, rest)));
            }
        }
        assert_eq!(sorted(parser.parse(text)), sorted(prefixes), "{grammar}");
    }
    check(property as fn(_));
}

#[test]
fn left_recursion_and_empty_rounds_end() {
    assert_eq!(recursive::<char, ()>(|p| p).parse("a").count(), 0);
    assert!(recursive(|p| p.or(item())).parse("ab").eq([('a', "b")]));
    assert!(pure(1).many().parse("a").eq([(vec![], "a")]));
    assert!(pure(1).some().parse("a").eq([(vec![1], "a")]));

    let count = recursive(|p| p.bind(|n| item().replace(n + 1)).or(pure(0)));
    assert_eq!(sorted(count.parse("ab")), [(0, "ab"), (1, "b"), (2, "")]);
}

#[test]
fn parses_are_found_only_when_asked_for() {
    let tests = Rc::new(Cell::new(0));
    let counter = tests.clone();
    let any = satisfy(move |_| counter.replace(counter.get() + 1) < 1000);
    let text = "a".repeat(100);
    let mut two_to_the_hundred = any.clone().or(any).many().parse(&text);
    assert_eq!(tests.get(), 0);
    assert_eq!(two_to_the_hundred.next(), Some((vec!['a'; 100], "")));
    assert_eq!(tests.get(), 100);
}

#[test]
fn alternatives_that_start_alike_share_their_work() {
    let level = |operand: Parser<char, i64>, sign, f: fn((i64, i64)) -> i64| {
        let operands = operand.clone().keep_left(token(sign)).pair(operand.clone());
        operands.map(f).or(operand)
    };
    let sum = recursive(|sum| {
        let bracketed = token('(').keep_right(sum).keep_left(token(')'));
        let product = level(bracketed.or(token('1').replace(1)), '*', |(a, b)| a * b);
        level(product, '+', |(a, b)| a + b)
    });
    let text = format!("{}1{}", "(".repeat(60), ")+1".repeat(60));
    assert!(sum.parse_whole(&text).eq([61]));
    assert_eq!(sum.parse_whole(&text[1..]).count(), 0);
}

#[test]
fn too_many_remembered_answers_cut_the_list_short() {
    let sums = recursive(|e| e.clone().keep_left(e).or(item()));
    let mut parses = sums.keep_left(token(1)).parse(&[0; 40]).with_limit(1000);
    assert!(parses.next().is_none() && parses.is_cut_short());
}

#[test]
fn a_recursive_parser_has_no_parse_outside_its_definition() {
    let mut escaped = None;
    let _ = recursive(|p| escaped.insert(p).clone().or(token('a')));
    assert_eq!(escaped.unwrap().parse("a").count(), 0);
}
