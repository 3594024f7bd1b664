//! Triples as text: functions, and then `{P} S {Q}`, `[P] S [Q]` or a plain program.

use std::marker::PhantomData;
use std::ops::Range;
use std::str::FromStr;

use super::assertion::Tree;
use super::{Annotated, Embedding, Triple, WrittenTriple};
use crate::extended::Guarded;
use crate::runtime::{Name, Var};
use crate::scheme::{CNil, Coproduct, Fix, Junction, Language, Signature, language};
use crate::syntax::fragments::{
    Annotation, Clause, Equivalence, Functional, Logic, Numeral, Or, Quantified, Seq, Skip, WhileDo,
};
use crate::syntax::lookup::{convert, is_of};
use crate::syntax::{Aexp, Bexp, HasCore, Stm, Syntax, While, well_sorted};
use crate::text::{self, ASSERTION_BRACKETS, ReadError, ReadOptions, Scanner};

language! { Specifying = Quantified + Functional + Clause + Equivalence }

/// `L` with the fragments of assertions. Where `L` has one already, the parser uses `L`'s.
struct WithAssertions<L>(PhantomData<L>);

impl<L: Signature> Language for WithAssertions<L> {
    type Sum = Coproduct<L, Coproduct<Specifying, CNil>>;
    const NAME: &'static str = "Annotated";
}

impl<L: Syntax + Junction<Embedding, Tree>> Junction<Embedding, Tree> for WithAssertions<L> {
    fn dispatch(embedding: &mut Embedding, layer: Self::Layer<Tree>) -> Tree {
        match layer {
            Coproduct::Inl(own) => match convert::<L, Guarded, _>(own) {
                Ok(guarded) => embedding.guarded(guarded),
                Err(own) => L::dispatch(embedding, own),
            },
            Coproduct::Inr(Coproduct::Inl(other)) => Specifying::dispatch(embedding, other),
        }
    }
}

impl Triple {
    /// Reads a triple, as `parse` does, under other options. A plain program `S` is
    /// `{true} S {true}`. Braces are never comments here: an assertion among the statements
    /// makes the triple a proof outline.
    ///
    /// It reads `While`. For arrays and routines, use [`parse_for::<Extended>`](Self::parse_for).
    pub fn parse_with(text: &str, options: impl Into<ReadOptions>) -> Result<Self, ReadError> {
        Self::parse_for::<While>(text, options)
    }

    /// [`parse_with`](Self::parse_with) for the language `L`. The program, the assertions and the
    /// functions may all use its constructs.
    ///
    /// ```
    /// use catawhile::ReadOptions;
    /// use catawhile::logic::Triple;
    /// use catawhile::prelude::*;
    ///
    /// operator! { fn larger(a: Int, b: Int) -> Int { a.max(b) } }
    /// language! { Mine = While + Larger }
    ///
    /// let triple = Triple::parse_for::<Mine>("{true} x := larger(a, b) {x >= a}", ReadOptions::new())?;
    /// assert_eq!(triple.conditions()?[0].formula.to_string(), "x' = larger(a, b) ==> x' >= a");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_for<L: Syntax + Junction<Embedding, Fix<Annotated>>>(
        text: &str,
        options: impl Into<ReadOptions>,
    ) -> Result<Self, ReadError> {
        let options = options.into();
        let read = read::<WithAssertions<L>>(text, &options)?;
        let triple = read.triple.embed_with(read.starts_with_routines);
        Ok(if options.naturals {
            triple.over_naturals()
        } else {
            triple
        })
    }
}

impl FromStr for Triple {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::parse_with(text, ReadOptions::new())
    }
}

/// [`format`](crate::format()) for a text that may be a triple. Its functions and conditions stay
/// as they were typed, on lines of their own. A proof outline stays as it was typed altogether.
pub fn format(
    text: &str,
    width: usize,
    options: impl Into<ReadOptions>,
) -> Result<String, ReadError> {
    format_for::<While>(text, width, options)
}

/// [`format`](format()) for the language `L`.
pub fn format_for<L: Syntax>(
    text: &str,
    width: usize,
    options: impl Into<ReadOptions>,
) -> Result<String, ReadError> {
    let options = options.into();
    let as_typed = |part: &str| match part.trim() {
        "" => String::new(),
        part => part.replace("\r\n", "\n").replace('\r', "\n") + "\n",
    };
    let (program, has_clauses) = match read::<WithAssertions<L>>(text, &options) {
        Ok(Read {
            triple, program, ..
        }) => {
            let is_clause = |layer| is_of::<Clause, WithAssertions<L>, ()>(&layer);
            (program, triple.program.as_fix().shapes().any(is_clause))
        }
        // `L`'s notation may clash with that of assertions, so fall back to plain `L`.
        Err(_) => {
            return text::format::<WithAssertions<L>>(text, width, options.clone())
                .or_else(|error| text::format::<L>(text, width, options).map_err(|_| error));
        }
    };
    let options = options.without_warnings();
    // The formatter does not know the syntax of triples, and would take assertions for comments.
    Ok(
        match text::format::<WithAssertions<L>>(&text[program.clone()], width, options) {
            Ok(clean) if !has_clauses => {
                as_typed(&text[..program.start]) + &clean + &as_typed(&text[program.end..])
            }
            _ => as_typed(text),
        },
    )
}

/// The program of a triple's text, in the language `L` and without its annotations. It is an
/// error if the program has a quantifier or a function anywhere else, since those cannot be run.
///
/// ```
/// use catawhile::ReadOptions;
/// use catawhile::logic::program_for;
/// use catawhile::prelude::*;
///
/// let text = "{x >= 0} while x > 0 invariant exists k. x = k do x := x - 1 {x = 0}";
/// assert_eq!(program_for::<While>(text, ReadOptions::new())?, stm! { while x > 0 do x := x - 1 });
/// # Ok::<(), catawhile::ReadError>(())
/// ```
pub fn program_for<L: HasCore>(
    text: &str,
    options: impl Into<ReadOptions>,
) -> Result<Stm<L>, ReadError> {
    let read = read::<WithAssertions<L>>(text, &options.into())?;
    let skip = || Fix::<L>::inject(Skip);
    // Errors are carried up as values, since an annotation discards those inside it. A clause gives
    // `None`.
    type Part<L> = Result<Option<Fix<L>>, Range<usize>>;
    let program: Part<L> = read.triple.program.as_fix().cata_at(|span, layer| {
        let whole = |child: Part<L>| child.map(|tree| tree.unwrap_or_else(skip));
        if is_of::<Clause, WithAssertions<L>, _>(&layer) {
            return Ok(None);
        }
        let layer = match convert::<WithAssertions<L>, Annotation, _>(layer) {
            Ok(annotated) => {
                let plain = WhileDo::try_map(annotated.into_parts().0, whole)?;
                return Ok(Some(Fix::inject(plain).or_at(span)));
            }
            Err(other) => other,
        };
        let layer = match convert::<WithAssertions<L>, Seq, _>(layer) {
            Ok(Seq(first, second)) => {
                let parts = first?.into_iter().chain(second?);
                return Ok(
                    parts.reduce(|first, second| Fix::inject(Seq(first, second)).or_at(span))
                );
            }
            Err(other) => WithAssertions::<L>::try_map(other, whole)?,
        };
        match layer {
            Coproduct::Inl(own) => Ok(Some(Fix::wrap_at(span, own))),
            other => match convert::<WithAssertions<L>, Quantified, _>(other) {
                Ok(Quantified::Implies(a, b)) => Ok(Some(implication(a, b))),
                _ => Err(span.map_or(read.program.clone(), |span| span.bytes())),
            },
        }
    });
    let reason = "this cannot be run, since only assertions have quantifiers and functions";
    (program.map(|tree| well_sorted(tree.unwrap_or_else(skip))))
        .map_err(|bytes| ReadError::new(text, bytes, reason))
}

/// `!a || b`; or `!(a && !b)`, in a language with no `||`.
fn implication<L: HasCore>(a: Fix<L>, b: Fix<L>) -> Fix<L> {
    let not = |b| Fix::inject(Logic::Not(b));
    match convert::<Or, L, _>(Or(not(a.clone()), b)) {
        Ok(either) => Fix::wrap(either),
        Err(Or(_, b)) => not(Fix::inject(Logic::And(a, not(b)))),
    }
}

struct Read<L: Syntax> {
    triple: WrittenTriple<L>,
    /// Where the program is in the text.
    program: Range<usize>,
    /// Whether the text starts with routines. The precondition is then the first assertion after
    /// them.
    starts_with_routines: bool,
}

type Definition<L> = (Name, Vec<Var>, Aexp<L>);

fn read<L: Syntax>(source: &str, options: &ReadOptions) -> Result<Read<L>, ReadError> {
    ReadError::check_size(source, &options.limits)?;
    let (mut options, mut functions, mut start) = (options.clone(), Vec::new(), 0);
    while let Some((function, end)) = function::<L>(source, start, &mut options)? {
        functions.push(function);
        start = end;
    }
    let scanner = || Scanner::<L>::new(source, start, &options);
    let plain = || with_clauses(scanner(), source);
    let (first, opening) = scanner().token();
    let brackets = brackets_at(source, opening.start);
    // Braces that do not parse as a condition may be the program's first group, or a routine's
    // body.
    let or_plain = |error: ReadError| {
        plain().map_err(|other| match other.bytes().start > error.bytes().start {
            true => other,
            false => error,
        })
    };
    let mut read = match brackets {
        Some(brackets) => {
            let mut text = scanner();
            match condition(&mut text, brackets) {
                Ok((pre, _)) => up_to_postcondition(text, source, pre, Some((brackets, opening))),
                Err(error) => or_plain(error),
            }
        }
        None if ["fun", "function", "proc", "procedure"].contains(&first) => {
            match truth::<L>(Logic::True) {
                Some(pre) => up_to_postcondition(scanner(), source, pre, None).or_else(or_plain),
                None => plain(),
            }
        }
        None => plain(),
    }?;
    read.triple.functions = functions;
    Ok(read)
}

type Brackets = (&'static str, &'static str);

fn brackets_at(source: &str, offset: usize) -> Option<Brackets> {
    (ASSERTION_BRACKETS.into_iter()).find(|(open, _)| source[offset..].starts_with(open))
}

fn truth<L: Syntax>(layer: Logic<Fix<L>>) -> Option<Bexp<L>> {
    let layer = convert::<Logic, L, _>(layer).ok()?;
    Some(well_sorted(Fix::wrap(layer)))
}

/// An assertion in brackets, and whether it has the `⇓` of total correctness.
fn condition<L: Syntax>(
    text: &mut Scanner<'_, L>,
    (open, close): Brackets,
) -> Result<(Bexp<L>, bool), ReadError> {
    text.require_symbol(open)?;
    let ends = text.eat_symbol("⇓");
    let condition = text.term(None)?;
    text.require_symbol(close).map(|()| (condition, ends))
}

/// Parses a program and its postcondition. `opened` has the precondition's brackets and their
/// position, or is `None` if the precondition comes after the routines.
fn up_to_postcondition<L: Syntax>(
    mut text: Scanner<'_, L>,
    source: &str,
    pre: Bexp<L>,
    opened: Option<(Brackets, Range<usize>)>,
) -> Result<Read<L>, ReadError> {
    let last = (text.last_group())
        .and_then(|end| Some((end, brackets_at(source, end)?)))
        .filter(|(_, (open, _))| {
            (opened.as_ref()).is_none_or(|((first, _), _)| (*first == "[") == (*open == "["))
        });
    let Some((end, brackets)) = last else {
        let ((open, close), place) = opened.unwrap_or((ASSERTION_BRACKETS[1], 0..0));
        let help = format!("end the text with one, such as `{open}true{close}`");
        let error = ReadError::new(source, place, "this precondition has no postcondition");
        return Err(error.with_help(Some(help)));
    };
    // The precondition gives variables values, so do not warn that they are unassigned.
    text.trust_names();
    let start = text.consumed();
    let program: Stm<L> = text.term(Some(end))?;
    let (post, ends) = condition(&mut text, brackets)?;
    text.require_end()?;
    text.report(&[pre.as_fix(), program.as_fix(), post.as_fix()]);
    Ok(Read {
        triple: WrittenTriple {
            functions: Vec::new(),
            conditions: Some([pre, post]),
            program,
            is_total: ends || brackets.0 == "[",
        },
        program: start..end,
        starts_with_routines: opened.is_none(),
    })
}

/// A program, after any `requires` and `ensures`.
fn with_clauses<L: Syntax>(mut text: Scanner<'_, L>, source: &str) -> Result<Read<L>, ReadError> {
    let mut clauses: [Vec<Bexp<L>>; 2] = Default::default();
    while let Some(index) = ["requires", "ensures"]
        .iter()
        .position(|word| text.eat(word))
    {
        clauses[index].push(text.term(None)?);
        text.eat(";");
        text.trust_names();
    }
    let start = text.consumed();
    let program: Stm<L> = text.term(Some(source.len()))?;
    let parts = clauses.iter().flatten().map(Bexp::as_fix);
    text.report(&Vec::from_iter(
        parts.chain([program.as_fix()]).map(|it| it as _),
    ));
    let has_clauses = clauses.iter().any(|parts| !parts.is_empty());
    let [pre, post] = clauses.map(|parts| {
        let both = |a: Option<Bexp<L>>, b: Option<Bexp<L>>| {
            truth(Logic::And(a?.into_fix(), b?.into_fix()))
        };
        (parts.into_iter().map(Some).reduce(both)).unwrap_or_else(|| truth(Logic::True))
    });
    Ok(Read {
        triple: WrittenTriple {
            functions: Vec::new(),
            conditions: pre.zip(post).filter(|_| has_clauses).map(Into::into),
            program,
            is_total: false,
        },
        program: start..source.len(),
        starts_with_routines: false,
    })
}

/// The function that is defined at this offset, and where it ends; `None` if something else is
/// there, such as a routine. One that gives a truth value is added to the options' predicates.
fn function<L: Syntax>(
    source: &str,
    start: usize,
    options: &mut ReadOptions,
) -> Result<Option<(Definition<L>, usize)>, ReadError> {
    let (name, parameters, start) = {
        let mut text = Scanner::<L>::new(source, start, options);
        if !text.eat("function") {
            return Ok(None);
        }
        // An operator's name is a keyword of its language, but a function may have it.
        let name = text.name().or_else(|error| {
            let mut plain = Scanner::<Annotated>::new(source, text.consumed(), options);
            let name = plain.name().map_err(|_| error)?;
            text.require(text.token().0).map(|()| name)
        })?;
        let parameters = parameters(&mut text).and_then(|names| text.require("=").map(|()| names));
        let may_be_routine = Scanner::<L>::has_routines();
        match parameters {
            Ok(_) if may_be_routine && text.token().0 == "{" => return Ok(None),
            Err(_) if may_be_routine => return Ok(None),
            parameters => (Name::new(name.as_str()), parameters?, text.consumed()),
        }
    };
    // A predicate may call itself, so its body is read as if it were known to be one.
    let mut as_predicate = options.clone();
    as_predicate.predicates.push(name.clone());
    let mut truth = Scanner::<L>::new(source, start, &as_predicate);
    let mut text = Scanner::<L>::new(source, start, options);
    let (body, is_predicate) = match (text.term(None), truth.term(None)) {
        (Ok(body), _) => (body, false),
        (Err(error), Ok(condition)) => (as_integer(&condition).ok_or(error)?, true),
        (Err(error), _) => return Err(error),
    };
    let mut text = if is_predicate { truth } else { text };
    text.eat(";");
    let end = text.consumed();
    // The parameters have values, so do not warn that they are unassigned.
    text.trust_names();
    text.report(&[body.as_fix()]);
    options
        .predicates
        .extend(is_predicate.then(|| name.clone()));
    Ok(Some(((name, parameters, body), end)))
}

fn parameters<L: Syntax>(text: &mut Scanner<'_, L>) -> Result<Vec<Var>, ReadError> {
    let mut parameters = Vec::new();
    text.require("(")?;
    while !text.eat(")") {
        if !parameters.is_empty() {
            text.require(",")?;
        }
        parameters.push(text.name()?);
    }
    Ok(parameters)
}

/// `if b then 1 else 0`
fn as_integer<L: Syntax>(b: &Bexp<L>) -> Option<Aexp<L>> {
    let numeral = |n: u8| {
        convert::<Numeral, L, _>(Numeral(n.into()))
            .ok()
            .map(Fix::wrap)
    };
    let layer = Functional::Conditional(b.as_fix().clone(), numeral(1)?, numeral(0)?);
    let layer = convert::<Functional, L, _>(layer).ok()?;
    Some(well_sorted(Fix::wrap_at(b.as_fix().span(), layer)))
}
