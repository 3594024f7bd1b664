//! A grammar as a parser.

use std::rc::Rc;

use super::Tree;
use super::earley::Chart;
use super::forest::Trees;
use super::slots::Slots;
use crate::grammar::combinator::{Recipe, Room, Search, constant};
use crate::grammar::{Grammar, Parser, Parses};

impl Grammar {
    /// All the parse trees of a sentence, lazily. It is short for
    /// [`parser`](Self::parser)`().`[`parse_whole`](Parser::parse_whole)`(sentence)`.
    pub fn trees<'a>(&self, sentence: &'a str) -> Parses<'a, char, Tree> {
        self.parser().parse_whole(sentence)
    }

    /// A parser of text, in which a terminal matches exactly its characters and no space is
    /// skipped. Longer prefixes come first, and the trees of one prefix come in no specified order.
    ///
    /// There is a tree for each derivation, so `S ::= "a" | "a"` gives two equal ones. A cyclic
    /// grammar has infinitely many derivations, so two kinds are left out: those where a
    /// nonterminal is its own descendant over the same span of input, and those where an iteration
    /// of `e*`, or of `e+` after the first, matches nothing. Every sentence still has a tree.
    ///
    /// ```
    /// use catawhile::grammar::Grammar;
    ///
    /// let cyclic: Grammar = r#"S ::= S | S "a" | ε"#.parse()?;
    ///
    /// let parses = cyclic.parser().map(|tree| tree.to_string()).parse("ab");
    /// assert!(parses.eq([("S[S[] a]".to_owned(), "b"), ("S[]".to_owned(), "ab")]));
    /// # Ok::<(), catawhile::grammar::BnfError>(())
    /// ```
    ///
    /// However many trees there are, the first comes in time at most cubic in the input.
    pub fn parser(&self) -> Parser<char, Tree> {
        let length = |terminal: &str, text: &[char]| {
            terminal.chars().try_fold(0, |length, letter| {
                (text.get(length) == Some(&letter)).then_some(length + 1)
            })
        };
        self.parser_with(Box::new(length), |terminal, _| terminal.to_owned())
    }

    /// Like [`parser`](Self::parser), but a terminal matches any one token for which
    /// `matches(terminal, token)` holds, and the leaves are the tokens.
    ///
    /// ```
    /// use catawhile::grammar::Grammar;
    ///
    /// let sums: Grammar = r#"sum ::= [sum "+"] "number""#.parse()?;
    /// let parser = sums.token_parser(|terminal, word: &&str| match terminal {
    ///     "number" => word.parse::<u32>().is_ok(),
    ///     _ => terminal == *word,
    /// });
    ///
    /// let tree = parser.parse_whole(&["19", "+", "92"]).next().unwrap();
    /// assert_eq!(tree.to_string(), "sum[sum[19] + 92]");
    /// # Ok::<(), catawhile::grammar::BnfError>(())
    /// ```
    pub fn token_parser<T: Clone + 'static>(
        &self,
        matches: impl Fn(&str, &T) -> bool + 'static,
    ) -> Parser<T, Tree<T>> {
        let length =
            move |terminal: &str, tokens: &[T]| matches(terminal, tokens.first()?).then_some(1);
        self.parser_with(Box::new(length), |_, token| token.clone())
    }

    fn parser_with<T: Clone + 'static, L: Clone + 'static>(
        &self,
        length: Length<T>,
        leaf: fn(&str, &T) -> L,
    ) -> Parser<T, Tree<L>> {
        let slots = Slots::new(self);
        let language = Rc::new(Language {
            slots,
            length,
            leaf,
        });
        Parser::from_search(move |to_end| {
            Box::new(Prefixes {
                language: language.clone(),
                to_end,
                chart: None,
                trees: None,
            })
        })
    }
}

/// How many of the tokens a terminal matches, if it does.
type Length<T> = Box<dyn Fn(&str, &[T]) -> Option<usize>>;

struct Language<T, L> {
    slots: Slots,
    length: Length<T>,
    /// Makes a leaf of a terminal and the first token that it matched.
    leaf: fn(&str, &T) -> L,
}

/// The trees of each prefix, from the longest down.
struct Prefixes<T, L> {
    language: Rc<Language<T, L>>,
    to_end: bool,
    /// The chart, and the length of the current prefix, which starts one past the longest.
    chart: Option<(Chart, usize)>,
    trees: Option<Trees>,
}

impl<T, L: Clone + 'static> Search<T> for Prefixes<T, L> {
    fn next(&mut self, tokens: &[T], room: &mut Room) -> Option<(Recipe, usize)> {
        let language = &*self.language;
        let slots = &language.slots;
        let length_at = |at, t: usize| (language.length)(&slots.terminals[t], &tokens[at..]);
        let leaf = |t: usize, at| (language.leaf)(&slots.terminals[t], &tokens[at]);
        let (chart, end) = self.chart.get_or_insert_with(|| {
            let chart = Chart::new(slots, length_at, room);
            let end = chart.reach() + 1;
            (chart, end)
        });
        let shortest = if self.to_end { tokens.len() } else { 0 };
        while !room.is_exceeded() {
            if let Some(mut trees) = self.trees.take() {
                if let Some(tree) = trees.next(&chart.forest, slots, leaf, room) {
                    self.trees = Some(trees);
                    return Some((constant(move || tree.clone()), *end));
                }
            } else if *end > shortest {
                *end -= 1;
                self.trees = chart.end_at(slots, *end, room).map(Trees::new);
            } else {
                room.used -= chart.size;
                break;
            }
        }
        None
    }
}
