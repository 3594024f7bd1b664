//! Long inputs and deep grammars, on a small stack.

use catawhile::grammar::{Node, Tree, item, pure, recursive, token};

use super::grammar;
use crate::support::on_small_stack;

const N: usize = 100_000;
/// For the slower cases. It leaves about 100 bytes of stack a level, too few for any recursion.
const FEWER: usize = 20_000;

fn height(tree: Tree) -> usize {
    tree.cata(|node| match node {
        Node::Leaf(_) => 0,
        Node::Branch(_, heights) => 1 + heights.into_iter().max().unwrap_or(0),
    })
}

#[test]
fn many_items() {
    on_small_stack(|| {
        let text = "a".repeat(N);
        assert!(item().many().parse_whole(&text).eq([vec!['a'; N]]));
    });
}

#[test]
fn recursion_on_the_right() {
    on_small_stack(|| {
        let length = recursive(|p| pure(0).or(token(()).keep_right(p).map(|n| n + 1)));
        assert!(length.parse_whole(&[(); N]).eq([N]));
    });
}

#[test]
fn recursion_on_the_left() {
    on_small_stack(|| {
        let length = recursive(|p| p.keep_left(token(())).map(|n| n + 1).or(pure(0)));
        assert!(length.parse_whole(&[(); FEWER]).eq([FEWER]));
    });
}

#[test]
fn a_right_recursive_grammar() {
    on_small_stack(|| {
        let text = "a".repeat(FEWER);
        let parser = grammar(r#"S ::= "a" S | "a""#).parser();
        let (tree, rest) = parser.parse(&text).next().unwrap();
        assert_eq!(tree.to_string().len(), FEWER * "S[a ]".len() - 1);
        assert_eq!((height(tree), rest), (FEWER, ""));
    });
}

#[test]
fn nested_brackets() {
    on_small_stack(|| {
        let nested = |n| format!("S ::= {}\"a\"{}", "[".repeat(n), "]".repeat(n));
        assert_eq!(grammar(&nested(N)).to_string(), nested(N));
        assert!(grammar(&nested(FEWER)).trees("a").map(height).eq([1]));

        let open = format!("S ::= {}S", "(".repeat(N));
        assert_eq!(grammar(&(open + &")".repeat(N))), grammar("S ::= S"));
    });
}
