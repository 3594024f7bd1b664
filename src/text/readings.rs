//! The reader's entry points.
//!
//! Some dialects differ in ways that affect a whole text, such as whether braces are comments. Each
//! combination is a [`Reading`], and the text is parsed under one after another until one succeeds.

use std::str::FromStr;

use super::doubt::Doubt;
use super::grammar::Grammar;
use super::lexer::Lexer;
use super::reader::{Misread, Read, Reader};
use super::spelling::{BRACES, IS, OPENERS};
use super::{ReadError, ReadOptions, Rounding, misspelling, name};
use crate::scheme::Fix;
use crate::syntax::any_tree::{Builder, BuilderOf};
use crate::syntax::{Phrase, Sort, Sorted, Syntax, Term, view, well_sorted};

/// The dialect choices that apply to a whole text.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Reading {
    pub(super) braces_are_comments: bool,
    pub(super) ignores_case: bool,
    /// For each of the [`OPENERS`], whether its bodies end with a closing keyword such as `od`.
    pub(super) closed: [bool; 3],
}

impl Reading {
    pub(super) fn closes_routines(self) -> bool {
        self.closed[2]
    }
}

/// Which part of a text to parse, and what to keep. The default is the whole text, without
/// comments.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub(super) start: usize,
    /// Whether the term may end before the text does.
    pub(super) is_prefix: bool,
    pub(super) keeps_remarks: bool,
    /// Whether this is part of a Hoare triple. Braces are then never comments, and warnings are
    /// reported only after the other parts have been read.
    pub(super) has_conditions: bool,
}

impl<S: Sorted, L: Syntax> Term<S, L> {
    /// Reads a term, as `parse` does, under other options.
    pub fn parse_with(text: &str, options: impl Into<ReadOptions>) -> Result<Self, ReadError> {
        Ok(well_sorted(
            read(text, &[S::SORT], &options.into(), Extent::default())?.tree,
        ))
    }
}

/// Reads a term under the default [`ReadOptions`].
impl<S: Sorted, L: Syntax> FromStr for Term<S, L> {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::parse_with(text, ReadOptions::new())
    }
}

impl<L: Syntax> Phrase<L> {
    /// Reads a phrase of whichever sort the text is, trying a statement first.
    pub fn parse_any(text: &str, options: impl Into<ReadOptions>) -> Result<Self, ReadError> {
        Ok(well_sorted(
            read(text, &ANY_SORT, &options.into(), Extent::default())?.tree,
        ))
    }
}

pub(super) const ANY_SORT: [Sort; 3] = [Sort::Stm, Sort::Aexp, Sort::Bexp];

/// Parses a text. On success it reports the warnings, and on failure it looks for a misspelt
/// keyword.
pub(super) fn read<L: Syntax>(
    source: &str,
    sorts: &[Sort],
    options: &ReadOptions,
    extent: Extent,
) -> Result<Read<Fix<L>>, ReadError> {
    let search = Search {
        grammar: Grammar::of::<L>(),
        builder: &BuilderOf::<L>::new(),
        sorts,
        options,
        extent,
    };
    let mut read = search.read(source)?.typed();
    if !extent.has_conditions {
        std::mem::take(&mut read.doubts).report(source, &[&read.tree], options);
    }
    Ok(read)
}

/// What to look for in a text. It has no type parameter, so the search is compiled only once.
#[derive(Clone, Copy)]
struct Search<'a> {
    grammar: &'static Grammar,
    builder: &'a dyn Builder,
    sorts: &'a [Sort],
    options: &'a ReadOptions,
    extent: Extent,
}

impl Search<'_> {
    fn read(self, source: &str) -> Result<Read, ReadError> {
        ReadError::check_size(source, &self.options.limits)?;
        if let Some(clash) = &self.grammar.clash {
            return Err(ReadError::new(
                source,
                0..0,
                format!("this language cannot be read: {clash}"),
            ));
        }
        match self.in_either_language(source) {
            Ok(read) => Ok(read),
            Err(misread) if misread.is_final || misread.is_outside => Err(misread.error),
            Err(misread) => {
                let progress = |text: &str| {
                    self.in_either_language(text)
                        .err()
                        .map_or(usize::MAX, |it| it.progress)
                };
                Err(
                    match misspelling::remedy(source, self.grammar, &misread, progress) {
                        None => misread.error,
                        help => misread.error.with_help(help),
                    },
                )
            }
        }
    }

    /// Parses the text as plain `While` first, if the language is extended, and falls back on the
    /// whole language.
    fn in_either_language(self, source: &str) -> Result<Read, Box<Misread>> {
        let Self {
            grammar,
            options,
            extent,
            ..
        } = self;
        let whole = || self.in_any_reading(source);
        // The two grammars can disagree only over comments in braces, which a triple does not have.
        let has_other_arithmetic = options.naturals || options.rounding != Rounding::Floor;
        let Some(plain) =
            (grammar.plain.as_deref()).filter(|_| !extent.has_conditions && !has_other_arithmetic)
        else {
            return whole();
        };
        let in_while = Self {
            grammar: plain,
            ..self
        };
        match in_while.in_any_reading(source) {
            Err(misread) if !misread.is_final => whole(),
            Ok(mut read) if read.reading.braces_are_comments && options.warnings.is_some() => {
                if whole().is_ok_and(|other| !other.reading.braces_are_comments) {
                    let brace = source.find(BRACES.0).unwrap_or_default();
                    read.doubts
                        .note(brace..brace + BRACES.0.len(), Doubt::CodeInAComment);
                }
                Ok(read)
            }
            settled => settled,
        }
    }

    /// Returns the first reading that parses, or else the error of the one that got furthest. There are
    /// at most 32 readings for each sort, so the time is linear in the text.
    fn in_any_reading(self, source: &str) -> Result<Read, Box<Misread>> {
        let Self {
            grammar,
            builder,
            sorts,
            options,
            extent,
        } = self;
        let mut lexer = Lexer {
            source,
            grammar,
            reading: Reading::default(),
            routines: &[],
        };
        let mut routines = Vec::new();
        if grammar.is_extended {
            let earlier = |word: &&str| {
                options.host.contains_key(*word)
                    || options.routines.iter().any(|name| name.as_str() == *word)
            };
            routines = lexer.keywords_declared();
            routines.extend(grammar.words.iter().copied().filter(earlier));
        }
        lexer.routines = &routines;
        let attempt = |reading, sort| {
            Reader::new(Lexer { reading, ..lexer }, builder, options, extent).read(sort)
        };
        let is_allowed =
            |reading: &Reading| !(reading.braces_are_comments && extent.has_conditions);
        let mut furthest: Option<Box<Misread>> = None;
        for &sort in sorts {
            // Nearly every text parses under the default reading, so the others are computed only if it
            // fails.
            let others = std::iter::once_with(|| other_readings(source, grammar)).flatten();
            for reading in [Reading::default()]
                .into_iter()
                .chain(others.filter(is_allowed))
            {
                match attempt(reading, sort) {
                    Ok(read) => {
                        let rival =
                            rivals(reading, &read).find_map(|rival| attempt(rival, sort).ok());
                        return choose(source, read, rival)
                            .and_then(Read::accept)
                            .map_err(Misread::ambiguous);
                    }
                    Err(misread) if misread.is_final => return Err(misread),
                    Err(misread)
                        if furthest
                            .as_ref()
                            .is_none_or(|best| misread.progress > best.progress) =>
                    {
                        furthest = Some(misread)
                    }
                    Err(_) => {}
                }
            }
        }
        Err(furthest.expect("there is a reading"))
    }
}

/// The other readings that might also parse the text. `end` can close any kind of body, so if this
/// reading closes only some kinds, the same `end`s might close others instead.
fn rivals(reading: Reading, read: &Read) -> impl Iterator<Item = Reading> + use<> {
    let [loops, ifs, routines] = reading.closed;
    let of_ifs = (loops && !ifs).then_some([false, true, routines]);
    let of_routines = [
        [false, false, true],
        [true, false, true],
        [false, true, true],
    ];
    let may_close_routines = (loops || ifs) && !routines && read.has_open_routine;
    let closed = of_ifs
        .into_iter()
        .chain(of_routines.into_iter().filter(move |_| may_close_routines));
    closed.map(move |closed| Reading { closed, ..reading })
}

/// The non-default readings that the text's words and braces make possible, likeliest first.
fn other_readings(source: &str, grammar: &Grammar) -> Vec<Reading> {
    let (mut has_capitals, mut has_closer) = (false, [false; 3]);
    let mut has_routine = false;
    let mut rest = source;
    while let Some(letter) = rest.chars().next() {
        let word;
        (word, rest) = rest.split_at(name::word_length(rest).max(letter.len_utf8()));
        let Some(keyword) = grammar
            .words
            .iter()
            .find(|keyword| keyword.eq_ignore_ascii_case(word))
        else {
            continue;
        };
        has_capitals |= *keyword != word;
        has_routine |= grammar.is_extended && *keyword == IS;
        for (has_closer, opener) in has_closer.iter_mut().zip(&OPENERS) {
            *has_closer |= opener.closers.contains(keyword);
        }
    }
    let either = |may: bool| [false, true].into_iter().take(1 + usize::from(may));
    let mut readings = Vec::new();
    for braces_are_comments in either(source.contains(BRACES.0)) {
        for ignores_case in either(has_capitals) {
            let kinds = [[false, false], [true, true], [true, false], [false, true]];
            let kinds = either(has_routine)
                .flat_map(|routines| kinds.map(|[loops, ifs]| [loops, ifs, routines]));
            let possible =
                kinds.filter(|closed| closed.iter().zip(has_closer).all(|(is, may)| may || !is));
            readings.extend(possible.map(|closed| Reading {
                braces_are_comments,
                ignores_case,
                closed,
            }));
        }
    }
    readings.split_off(1)
}

/// Chooses between two parses that give `end` to different constructs. If their trees differ, the
/// one whose closers are aligned with their statements wins. If both or neither are, it is an
/// error.
fn choose(source: &str, loops: Read, ifs: Option<Read>) -> Result<Read, ReadError> {
    let shape = |read: &Read| {
        read.tree.viewed(|tree| {
            Vec::from_iter(view::subtrees(tree).map(|it| std::ptr::from_ref(it.rule())))
        })
    };
    let Some(ifs) = ifs.filter(|ifs| shape(ifs) != shape(&loops)) else {
        return Ok(loops);
    };
    match (loops.closers.are_aligned, ifs.closers.are_aligned) {
        (true, false) => Ok(loops),
        (false, true) => Ok(ifs),
        _ => Err(ReadError::new(
            source,
            loops.closers.first.unwrap_or(0..0),
            match ifs.reading.closes_routines() == loops.reading.closes_routines() {
                true => "this could close either a loop or an `if`",
                false => "this could close either a statement or a routine",
            },
        )
        .with_help(Some(
            "write `od` to close a loop and `fi` to close an `if`, or use brackets".to_owned(),
        ))),
    }
}
