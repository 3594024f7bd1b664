use catawhile::grammar::{Grammar, Node, token};

use super::oracle::{self, Random};
use super::{grammar, sorted, words};
use crate::support::check;

fn printed(grammar: &Grammar, sentence: &str) -> Vec<String> {
    sorted(grammar.trees(sentence).map(|tree| tree.to_string()))
}

#[test]
fn the_trees_are_those_that_trying_every_split_finds() {
    fn property(Random(grammar): Random<3, 1>) {
        for word in words(2).iter().map(|word| &**word).chain(["aab", "aba"]) {
            let Some(expected) = oracle::trees(&grammar, word) else {
                return;
            };
            assert_eq!(
                printed(&grammar, word),
                sorted(expected),
                "{grammar} {word}"
            );
        }
    }
    check(property as fn(_));
}

#[test]
fn every_sentence_has_a_tree_and_nothing_else_has() {
    fn property(Random(grammar): Random<4, 1>) {
        let language = &oracle::languages(&grammar, 3)["S"];
        let parser = grammar.parser();
        for word in words(3) {
            let leaves = parser.parse_whole(&word).next().map(|tree| {
                tree.cata(|node| match node {
                    Node::Leaf(text) => text,
                    Node::Branch(_, parts) => parts.concat(),
                })
            });
            assert_eq!(leaves.as_ref(), language.get(&word), "{grammar}");
        }
    }
    check(property as fn(_));
}

#[test]
fn prefixes_come_longest_first() {
    fn property(Random(grammar): Random<2, 0>) {
        let text = "abaa";
        let language = &oracle::languages(&grammar, 4)["S"];
        let ends = (0..=4).rev().filter(|&end| language.contains(&text[..end]));
        let parses = grammar.parser().parse(text).take(50);
        let mut rests: Vec<_> = parses.map(|(_, rest)| rest).collect();
        let wanted = if rests.len() < 50 { 5 } else { 1 };
        rests.dedup();
        let expected = ends.map(|end| &text[end..]).take(wanted);
        assert!(rests.into_iter().take(wanted).eq(expected), "{grammar}");
    }
    check(property as fn(_));
}

#[test]
fn sums_have_a_catalan_number_of_trees() {
    let sums = grammar(r#"E ::= E "+" E | "a""#);
    for (pluses, catalan) in [1, 1, 2, 5, 14, 42, 132, 429].into_iter().enumerate() {
        let mut trees = printed(&sums, &format!("a{}", "+a".repeat(pluses)));
        assert_eq!(trees.len(), catalan);
        trees.dedup();
        assert_eq!(trees.len(), catalan);
    }
}

#[test]
fn ambiguity_delays_neither_the_first_tree_nor_a_refusal() {
    let sums = grammar(r#"E ::= E "+" E | "a""#);
    let unfinished = "a+".repeat(50);
    assert_eq!(sums.trees(&unfinished).count(), 0);
    assert_eq!(sums.trees(&(unfinished + "a")).take(9).count(), 9);
}

#[test]
fn tangled_cycles_that_lead_nowhere_are_not_explored() {
    let others: String = (0..30).map(|n| format!(" | A{n}")).collect();
    let clique: String = (0..30).map(|n| format!(" A{n} ::= S{others}")).collect();
    let tangle = grammar(&format!("S ::= A0 | \"x\"{clique}"));
    assert_eq!(printed(&tangle, "x"), ["S[x]"]);
}

#[test]
fn a_vast_chart_or_tree_is_cut_short() {
    let rule = |n| format!("A{n} ::= A{0} A{0} ", n + 1);
    let vast_tree = grammar(&((0..60).map(rule).collect::<String>() + "A60 ::= ε"));
    let palindromes = grammar(r#"P ::= "a" P "a" | ε"#);
    let long = "a".repeat(100_000);
    for trees in [vast_tree.trees(""), palindromes.trees(&long)] {
        let mut trees = trees.with_limit(10_000);
        assert!(trees.next().is_none() && trees.is_cut_short());
        assert!(trees.with_limit(usize::MAX).is_cut_short());
    }
}

#[test]
fn a_grammar_is_a_parser_among_others() {
    let word = grammar(r#"W ::= "é"+"#).parser().map(|w| w.to_string());
    let list = word.keep_left(token(',')).many();
    let text = "é,éé,".repeat(100);
    let parses: Vec<_> = list.parse_whole(&text).collect();
    assert_eq!(parses, [["W[é]", "W[é é]"].repeat(100)]);
}
