//! The reader beside a grammar of the core, written in the toolkit.

use catawhile::grammar::Grammar;
use catawhile::prelude::*;
use quickcheck::Arbitrary;

use crate::support::{CASES, generator};

#[test]
fn the_reader_agrees_with_a_grammar_of_the_core() {
    let grammar: Grammar = r#"
        S ::= [C (";" C)* [";"]]
        C ::= "x" ":=" A | "skip" | "(" S ")" | "while" B "do" C | "if" B "then" C [";"] "else" C
        B ::= B "&&" N | N
        N ::= "!" N | "true" | "false" | A "=" A | A "<=" A | "(" B ")"
        A ::= A "+" T | A "-" T | T
        T ::= T "*" F | F
        F ::= ["-"] "n" | "x" | "(" A ")"
    "#
    .parse()
    .unwrap();
    let is = |terminal: &str, token: &String| match terminal {
        "n" => token.parse::<u128>().is_ok(),
        "x" => ["x", "y", "z", "w"].contains(&token.as_str()),
        _ => terminal == token,
    };
    let parser = grammar.token_parser(is);
    let (g, mut verdicts) = (&mut generator(), [0; 2]);
    for case in 0..CASES {
        let program = Stm::<Core>::arbitrary(g);
        let spaced = ["(", ")", ";", "!", "-"]
            .iter()
            .fold(program.to_string(), |text, symbol| {
                text.replace(symbol, &format!(" {symbol} "))
            });
        let mut tokens = Vec::from_iter(spaced.split_whitespace().map(str::to_owned));
        let [i, j] = [(); 2].map(|()| usize::arbitrary(g) % tokens.len());
        match case % 4 {
            0 => {}
            1 => drop(tokens.remove(i)),
            2 => tokens.swap(i, j),
            _ => tokens.insert(i, tokens[j].clone()),
        }
        let text = tokens.join(" ");
        // Without a `:=` the text may assign with `=`, and a name may stand in brackets there.
        if !text.contains(":=") && text.contains('=') && case % 4 > 0 {
            continue;
        }
        let mut parses = parser.parse_whole(&tokens);
        let (tree, read) = (parses.next(), text.parse::<Stm<Core>>());
        assert!(!parses.is_cut_short());
        assert_eq!(tree.is_some(), read.is_ok(), "{text}");
        verdicts[usize::from(read.is_ok())] += 1;
        if let (Some(tree), Ok(read)) = (tree, read) {
            assert_eq!(operators_of(&tree), constructors_of(&read), "{text}");
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

/// The operators of a parse tree in postfix order, which fixes how they group.
fn operators_of(tree: &catawhile::grammar::Tree<String>) -> Vec<String> {
    use catawhile::grammar::Node;
    const OPERATORS: [&str; 10] = [":=", "while", "if", "&&", "!", "=", "<=", "+", "-", "*"];
    let (_, postfix) = tree.cata(
        |node: Node<String, (Option<String>, Vec<String>)>| match node {
            Node::Leaf(token) => (Some(token), Vec::new()),
            Node::Branch(name, parts) => {
                let (tokens, within): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
                let own = tokens
                    .into_iter()
                    .flatten()
                    .filter(|token| &*name != "F" && OPERATORS.contains(&token.as_str()));
                (None, within.concat().into_iter().chain(own).collect())
            }
        },
    );
    postfix
}

fn constructors_of(program: &Stm<Core>) -> Vec<String> {
    let names = [
        "Assign", "WhileDo", "If", "And", "Not", "Equal", "AtMost", "Add", "Sub", "Mul",
    ];
    let symbols = [":=", "while", "if", "&&", "!", "=", "<=", "+", "-", "*"];
    let mut postfix = Vec::new();
    program.cata(|layer| {
        postfix.extend(
            names
                .iter()
                .position(|name| *name == Core::name::<()>(&layer))
                .map(|at| symbols[at].to_owned()),
        )
    });
    postfix
}
