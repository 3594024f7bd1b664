//! Parsers that give every parse, and BNF grammars to make them from.
//!
//! Nothing here knows about While.
//!
//! # Combinators
//!
//! A [`Parser`] reads a prefix of its input, which is text or a slice of tokens. It gives a lazy
//! *list of successes*: each way to read a prefix, with the input that remains. The empty list is
//! failure.
//!
//! ```
//! use catawhile::grammar::{satisfy, token};
//!
//! let digit = satisfy(char::is_ascii_digit).map(|digit| digit as i32 - '0' as i32);
//! let difference = digit.chain_left(token('-').replace(|a, b| a - b));
//!
//! let parses: Vec<_> = difference.parse("9-3-1").collect();
//! assert_eq!(parses, [(5, ""), (6, "-1"), (9, "-3-1")]);
//! ```
//!
//! | Combinator | In Haskell | Reads | Gives |
//! |---|---|---|---|
//! | [`fail()`] | `empty` | | no parse |
//! | [`pure(x)`](pure) | `pure x` | nothing | `x` |
//! | [`unit()`] | `pure ()` | nothing | `()` |
//! | [`look()`] | `look` | nothing | the remaining input |
//! | [`item()`] | `item` | any token | the token |
//! | [`satisfy(test)`](satisfy) | `satisfy test` | a token that passes | the token |
//! | [`token(t)`](token) | `char t` | `t` | the token |
//! | [`literal(ts)`](literal) | `string ts` | each of `ts` | the tokens |
//! | [`p.map(f)`](Parser::map) | `f <$> p` | `p` | `f(a)` |
//! | [`p.replace(x)`](Parser::replace) | `x <$ p` | `p` | `x` |
//! | [`p.skip()`](Parser::skip) | `void p` | `p` | `()` |
//! | [`p.apply(q)`](Parser::apply) | `p <*> q` | `p`, then `q` | `a(b)` |
//! | [`p.reverse_apply(q)`](Parser::reverse_apply) | `p <**> q` | `p`, then `q` | `b(a)` |
//! | [`p.pair(q)`](Parser::pair) | `liftA2 (,) p q` | `p`, then `q` | `(a, b)` |
//! | [`p.keep_left(q)`](Parser::keep_left) | `p <* q` | `p`, then `q` | `a` |
//! | [`p.keep_right(q)`](Parser::keep_right) | `p *> q` | `p`, then `q` | `b` |
//! | [`p.cons(q)`](Parser::cons) | `liftA2 (:) p q` | `p`, then `q` | `a` before the list `b` |
//! | [`p.bind(f)`](Parser::bind) | `p >>= f` | `p`, then `f(a)` | what `f(a)` gives |
//! | [`p.or(q)`](Parser::or) | `p <\|> q` | `p`, or else `q` | the parses of both |
//! | [`choice(ps)`](choice) | `asum ps` | any of `ps` | the parses of all |
//! | [`p.many()`](Parser::many) | `many p` | `p`, any number of times | a list |
//! | [`p.some()`](Parser::some) | `some p` | `p`, at least once | a list |
//! | [`p.chain_left(op)`](Parser::chain_left) | `chainl1 p op` | `p`s with `op`s between | their left fold |
//! | [`recursive(f)`](recursive) | `fix f` | `f` of itself | what that gives |
//!
//! # Grammars
//!
//! A [`Grammar`] is read from BNF text, or built from [`Expr`] values. It may be ambiguous,
//! left-recursive or cyclic. It gives the [`Tree`]s of a sentence, a [`Parser`] of such trees, and
//! an equivalent grammar [without left recursion](Grammar::without_left_recursion).
//!
//! ```
//! use catawhile::grammar::Grammar;
//!
//! let sums: Grammar = r#"E ::= E "+" E | "a""#.parse()?;
//!
//! let mut trees: Vec<_> = sums.trees("a+a+a").map(|tree| tree.to_string()).collect();
//! trees.sort();
//! assert_eq!(trees, ["E[E[E[a] + E[a]] + E[a]]", "E[E[a] + E[E[a] + E[a]]]"]);
//! # Ok::<(), catawhile::grammar::BnfError>(())
//! ```
//!
//! No input overflows the stack, and [`Parses`] bounds the memory of a search.

mod bnf;
mod chart;
mod combinator;
mod graph;

pub use bnf::{BnfError, Expr, Form, Grammar, GrammarError};
pub use chart::{Node, Tree};
pub use combinator::{
    Input, Parser, Parses, choice, fail, item, literal, look, pure, recursive, satisfy, token, unit,
};
