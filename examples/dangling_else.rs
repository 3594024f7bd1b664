//! The two parses of a dangling `else`, by combinators, and a grammar that keeps one.

use catawhile::grammar::{BnfError, Grammar, Parser, choice, recursive, token};

fn statement() -> Parser<&'static str, String> {
    recursive(|statement| {
        let head = token("if").pair(token("b")).pair(token("then"));
        let if_then = head.keep_right(statement.clone());
        let if_else = if_then.clone().keep_left(token("else")).pair(statement);
        choice([
            if_then.map(|yes| format!("(if b then {yes})")),
            if_else.map(|(yes, no)| format!("(if b then {yes} else {no})")),
            token("s").map(String::from),
        ])
    })
}

fn main() -> Result<(), BnfError> {
    let words: Vec<_> = "if b then if b then s else s".split(' ').collect();

    let readings: Vec<_> = statement().parse_whole(&words).collect();
    println!("{}", readings.join("\n"));
    let nearest = "(if b then (if b then s else s))";
    let furthest = "(if b then (if b then s) else s)";
    assert_eq!(readings, [nearest, furthest]);

    // Only a statement whose every `if` has its `else` may stand before an `else`.
    let matched: Grammar = r#"
        S      ::= closed | open
        closed ::= "if" "b" "then" closed "else" closed | "s"
        open   ::= "if" "b" "then" (S | closed "else" open)
    "#
    .parse()?;
    let parser = matched.token_parser(|terminal, word: &&str| terminal == *word);
    let trees: Vec<_> = parser.parse_whole(&words).map(|t| t.to_string()).collect();
    println!("\n{matched}\n{}", trees.join("\n"));
    let inner = "S[closed[if b then closed[s] else closed[s]]]";
    assert_eq!(trees, [format!("S[open[if b then {inner}]]")]);
    Ok(())
}
