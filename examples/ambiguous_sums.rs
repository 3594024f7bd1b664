//! The two parses of `a + b * c`, and a grammar with precedence that keeps one.

use catawhile::grammar::{Grammar, Node, Tree};

fn bracketed(tree: &Tree<&str>) -> String {
    tree.cata(|node: Node<&str, String>| match node {
        Node::Leaf(word) => word.to_owned(),
        Node::Branch(_, parts) if parts.len() == 1 => parts.concat(),
        Node::Branch(_, parts) => format!("({})", parts.join(" ")),
    })
}

fn readings(grammar: &Grammar) -> Vec<String> {
    let parser = grammar.token_parser(|terminal, word: &&str| terminal == *word);
    let trees = parser.parse_whole(&["a", "+", "b", "*", "c"]);
    let mut readings: Vec<_> = trees.map(|tree| bracketed(&tree)).collect();
    readings.sort();
    println!(
        "{grammar}\n  reads a + b * c as {}\n",
        readings.join(" or ")
    );
    readings
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ambiguous: Grammar = r#"E ::= E "+" E | E "*" E | "a" | "b" | "c""#.parse()?;
    assert_eq!(readings(&ambiguous), ["((a + b) * c)", "(a + (b * c))"]);

    let layered: Grammar = r#"
        E ::= E "+" T | T
        T ::= T "*" F | F
        F ::= "a" | "b" | "c"
    "#
    .parse()?;
    assert_eq!(readings(&layered), ["(a + (b * c))"]);

    let top_down = layered.without_left_recursion()?;
    println!("Without left recursion:\n{top_down}");
    assert!(layered.is_left_recursive() && !top_down.is_left_recursive());
    assert_eq!(top_down.trees("a+b*c").count(), 1);
    Ok(())
}
