//! Triples as text: functions, and then `{P} S {Q}`, `[P] S [Q]` or a plain program.

use std::marker::PhantomData;
use std::ops::Range;
use std::str::FromStr;

use super::assertion::Tree;
use super::{Annotated, Embedding, Triple, WrittenTriple};
use crate::runtime::{Name, Var};
use crate::scheme::{CNil, Coproduct, Fix, Junction, Language, Signature};
use crate::syntax::fragments::{Annotation, Functional, Logic, Or, Quantified, WhileDo};
use crate::syntax::lookup::convert;
use crate::syntax::{Aexp, Bexp, HasCore, Stm, Syntax, While, well_sorted};
use crate::text::{self, ReadError, ReadOptions, STRAY_ASSERTION, Scanner};

/// `L` with the fragments of assertions. If it has them already, its own are read.
struct WithAssertions<L>(PhantomData<L>);

impl<L: Signature> Language for WithAssertions<L> {
    type Sum = Coproduct<L, Coproduct<Quantified, Coproduct<Functional, CNil>>>;
    const NAME: &'static str = "Annotated";
}

impl<L: Junction<Embedding, Tree>> Junction<Embedding, Tree> for WithAssertions<L> {
    fn dispatch(embedding: &mut Embedding, layer: Self::Layer<Tree>) -> Tree {
        use Coproduct::{Inl, Inr};
        match layer {
            Inl(own) => L::dispatch(embedding, own),
            Inr(Inl(quantified)) => Quantified::dispatch(embedding, quantified),
            Inr(Inr(Inl(functional))) => Functional::dispatch(embedding, functional),
        }
    }
}

impl Triple {
    /// Reads a triple, as `parse` does, under other options. A plain program `S` is
    /// `{true} S {true}`. Braces are never comments here, and an assertion among the
    /// statements is refused.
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
        let triple = read::<WithAssertions<L>>(text, &options)?.0.embed();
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
/// as they were typed, on lines of their own.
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
    let program = match read::<WithAssertions<L>>(text, &options) {
        Ok((_, program)) => program,
        Err(error) if is_outline::<WithAssertions<L>>(text, &error, &options) => return Err(error),
        // A notation of `L` may clash with one of assertions, and its programs can still be formatted.
        Err(_) => {
            return text::format::<WithAssertions<L>>(text, width, options.clone())
                .or_else(|error| text::format::<L>(text, width, options).map_err(|_| error));
        }
    };
    let clean = text::format::<WithAssertions<L>>(
        &text[program.clone()],
        width,
        options.without_warnings(),
    )?;
    let as_typed = |part: &str| match part.trim() {
        "" => String::new(),
        part => part.replace("\r\n", "\n").replace('\r', "\n") + "\n",
    };
    Ok(as_typed(&text[..program.start]) + &clean + &as_typed(&text[program.end..]))
}

/// The program of a triple's text, in the language `L` and without its loops' annotations. It is an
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
    let (triple, whole) = read::<WithAssertions<L>>(text, &options.into())?;
    // An annotation drops the errors within it, so they are carried up and do not end the fold.
    let program: Result<Fix<L>, Range<usize>> = triple.program.as_fix().cata_at(|span, layer| {
        let layer = match convert::<WithAssertions<L>, Annotation, _>(layer) {
            Ok(annotated) => {
                let plain = WhileDo::try_map(annotated.into_parts().0, |child| child)?;
                return Ok(Fix::inject(plain).or_at(span));
            }
            Err(other) => WithAssertions::<L>::try_map(other, |child| child)?,
        };
        match layer {
            Coproduct::Inl(own) => Ok(Fix::wrap_at(span, own)),
            Coproduct::Inr(Coproduct::Inl(Quantified::Implies(a, b))) => Ok(implication(a, b)),
            Coproduct::Inr(_) => Err(span.map_or(whole.clone(), |span| span.bytes())),
        }
    });
    let reason = "this cannot be run, since only assertions have quantifiers and functions";
    (program.map(well_sorted)).map_err(|bytes| ReadError::new(text, bytes, reason))
}

/// `!a || b`; or `!(a && !b)`, in a language with no `||`.
fn implication<L: HasCore>(a: Fix<L>, b: Fix<L>) -> Fix<L> {
    let not = |b| Fix::inject(Logic::Not(b));
    match convert::<Or, L, _>(Or(not(a.clone()), b)) {
        Ok(either) => Fix::wrap(either),
        Err(Or(_, b)) => not(Fix::inject(Logic::And(a, not(b)))),
    }
}

/// Whether this is a triple with assertions among its statements, all of which would be formatted
/// as assignments if it were taken for a program. Beside `:=` they can only be comments.
fn is_outline<L: Syntax>(text: &str, error: &ReadError, options: &ReadOptions) -> bool {
    let (first, opening) = Scanner::<L>::new(text, 0, options).token();
    let has_precondition = first == "{" && opening.start < error.bytes().start;
    error.message() == STRAY_ASSERTION && has_precondition && !text.contains(":=")
}

/// The triple, and where its program is.
fn read<L: Syntax>(
    source: &str,
    options: &ReadOptions,
) -> Result<(WrittenTriple<L>, Range<usize>), ReadError> {
    ReadError::check_size(source, &options.limits)?;
    let (mut text, mut functions) = (Scanner::<L>::new(source, 0, options), Vec::new());
    while text.eat("function") {
        functions.push(function(&mut text, source, options)?);
    }
    let (start, (first, opening)) = (text.consumed(), text.token());
    let plain = || {
        let mut text = Scanner::<L>::new(source, start, options);
        let program: Stm<L> = text.term(Some(source.len()))?;
        text.report(&[program.as_fix()]);
        Ok((
            WrittenTriple {
                functions: functions.clone(),
                conditions: None,
                program,
                is_total: false,
            },
            start..source.len(),
        ))
    };
    let [open, close] = match first {
        "{" => ["{", "}"],
        "[" => ["[", "]"],
        _ => return plain(),
    };
    let condition = |text: &mut Scanner<'_, L>| -> Result<Bexp<L>, ReadError> {
        text.require(open)?;
        let condition = text.term(None)?;
        text.require(close).map(|()| condition)
    };
    // Braces that hold no condition may still be the program's first group.
    let pre = match condition(&mut text) {
        Ok(pre) => pre,
        Err(error) => {
            return plain().map_err(|other: ReadError| {
                if other.bytes().start > error.bytes().start {
                    other
                } else {
                    error
                }
            });
        }
    };
    let Some(end) = text.last(open) else {
        let help = format!("end the text with one, such as `{open}true{close}`");
        return Err(
            ReadError::new(source, opening, "this precondition has no postcondition")
                .with_help(Some(help)),
        );
    };
    // A function's parameters have values, and so has whatever the precondition speaks of.
    text.trust_names();
    let start = text.consumed();
    let program: Stm<L> = text.term(Some(end))?;
    let post = condition(&mut text)?;
    text.require_end()?;
    text.report(&[pre.as_fix(), program.as_fix(), post.as_fix()]);
    Ok((
        WrittenTriple {
            conditions: Some([pre, post]),
            program,
            is_total: open == "[",
            functions,
        },
        start..end,
    ))
}

fn function<L: Syntax>(
    text: &mut Scanner<'_, L>,
    source: &str,
    options: &ReadOptions,
) -> Result<(Name, Vec<Var>, Aexp<L>), ReadError> {
    // An operator's name is a keyword of its language, but a function may have it.
    let name = text.name().or_else(|error| {
        let mut plain = Scanner::<Annotated>::new(source, text.consumed(), options);
        let name = plain.name().map_err(|_| error)?;
        text.require(text.token().0).map(|()| name)
    })?;
    let mut parameters = Vec::new();
    text.require("(")?;
    while !text.eat(")") {
        if !parameters.is_empty() {
            text.require(",")?;
        }
        parameters.push(text.name()?);
    }
    text.require("=")?;
    let body = text.term(None)?;
    text.eat(";");
    Ok((name.as_str().into(), parameters, body))
}
