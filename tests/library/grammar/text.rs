use catawhile::grammar::{Expr, Grammar, GrammarError};

use super::grammar;
use super::oracle::Random;
use crate::support::check;

#[test]
fn each_form_is_read() {
    let text =
        "\u{feff}# start\n<a b> ::= [x-1] (\"\\u{e9}\\n\" | ε)* x-1+ | \"\" x-1\n::= ∅ # end";
    let x = || Expr::nonterminal("x-1");
    let inner = Expr::choice([Expr::terminal("é\n"), Expr::empty()]);
    let first = Expr::sequence([x().optional(), inner.many(), x().some()]);
    let body = Expr::choice([first, Expr::empty()]);
    let expected = Grammar::new([("a b", body), ("x-1", Expr::choice([]))]);
    assert_eq!(Ok(grammar(text)), expected);
}

#[test]
fn a_printed_grammar_reads_back() {
    fn property(Random(grammar): Random<4, 3>) -> bool {
        grammar.to_string().parse() == Ok(grammar)
    }
    check(property as fn(_) -> _);
}

#[test]
fn any_name_and_any_terminal_read_back() {
    fn property(name: String, terminal: String) -> bool {
        let body = Expr::sequence([Expr::terminal(&terminal), Expr::nonterminal(&name)]);
        let grammar = Grammar::new([(name, body)]).unwrap();
        grammar.to_string().parse() == Ok(grammar)
    }
    check(property as fn(_, _) -> _);
    for odd in [
        "", "ε", "εa", "∅", "a>", "\\", "\"", "\r\n", "#", "::=", "\0",
    ] {
        assert!(property(odd.into(), odd.into()), "{odd}");
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    for (text, line, column, cause) in [
        ("", 1, 1, "at least one rule"),
        ("S ::= \"é\" T", 1, 11, "`T` has no rule"),
        ("S ::= S\r\nS ::= S", 2, 1, "`S` has a rule already"),
        ("S S", 1, 3, "expected `::=` after `S`"),
        ("S = S", 1, 3, "a rule is `name ::= …`"),
        ("\"a\"", 1, 1, "expected a rule"),
        ("ε ::= S", 1, 1, "expected a rule"),
        ("S ::= ::= S", 1, 7, "needs the name"),
        ("S ::= S |", 1, 10, "the empty string is `ε`"),
        ("S ::= ()", 1, 8, "expected a symbol"),
        ("S ::=\r (S\nT ::= S", 2, 2, "`(` is never closed"),
        ("S ::= [S)", 1, 9, "`)` cannot close `[`"),
        ("S ::= S]", 1, 8, "`]` closes nothing"),
        ("S ::= *", 1, 7, "`*` has nothing before it"),
        ("S ::= \"a\n\"", 1, 7, "before the closing `\"`"),
        ("S ::= <a", 1, 7, "before the closing `>`"),
        ("S ::= \"\\q\"", 1, 8, "unknown escape"),
        ("S ::= \"\\u{d800}\"", 1, 8, "unknown escape"),
        ("S ::= 'a'", 1, 7, "double quotes"),
        ("S ::= \0", 1, 7, "unexpected `\\0`"),
    ] {
        let error = text.parse::<Grammar>().unwrap_err();
        assert_eq!((error.line(), error.column()), (line, column), "{text}");
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn values_are_checked_as_text_is() {
    let rule = || ("S", Expr::nonterminal("T"));
    let error = |count| Grammar::new(vec![rule(); count]).unwrap_err();
    assert_eq!(error(0), GrammarError::NoRules);
    assert_eq!(error(1), GrammarError::Undefined("T".into()));
    assert_eq!(error(2), GrammarError::Duplicate("S".into()));
}
