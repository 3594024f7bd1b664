//! One program of a comparison, with its language type erased.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::samples::numerals;
use crate::engine::Runnable;
use crate::runtime::{Int, Options, RunError, State, Unsupported, Var};
use crate::scheme::{Either, Fix, Junction, refold};
use crate::semantics::Exploration;
use crate::semantics::direct::{Quoted, as_built_in};
use crate::semantics::operational::{Description, Outlook};
use crate::semantics::small_step::{Rule, Structural};
use crate::syntax::fragments::{Assign, Choice, Numeral, Read, Specification, Write};
use crate::syntax::lookup::{convert, is_of};
use crate::syntax::{HasCore, Stm, While, well_sorted};

/// How many times larger a program may get when its sugar is unfolded.
const MAX_GROWTH: usize = 64;

pub(super) type Explorer = Box<dyn Fn(&State, Options<'_>) -> Result<Exploration, RunError>>;

/// What a comparison needs to know about a program, after its sugar is unfolded.
#[derive(Clone)]
pub(crate) struct Compared {
    original: Arc<dyn Explorable>,
    /// Whether it has a user's primitive, of which nothing is known but its runs, or sugar that
    /// unfolds to too large a term.
    pub(super) is_opaque: bool,
    pub(crate) has_io: bool,
    pub(super) has_havoc: bool,
    pub(super) variables: BTreeSet<Var>,
    pub(super) numerals: BTreeSet<Int>,
    pub(crate) size: usize,
    /// The program with each `havoc` replaced by a choice of a few values, so that it needs no
    /// input.
    pub(super) sampled: Arc<dyn Explorable>,
}

// A term never changes, so no panic can leave one half updated.
impl UnwindSafe for Compared {}
impl RefUnwindSafe for Compared {}

pub(super) trait Explorable: fmt::Display + Send + Sync {
    fn explorer(&self, is_natural: bool) -> Result<Explorer, Unsupported>;

    fn built_in(&self) -> Option<Stm<Quoted>>;
}

impl<L: Runnable> Explorable for Stm<L> {
    fn built_in(&self) -> Option<Stm<Quoted>> {
        as_built_in(self.as_fix()).map(well_sorted)
    }

    fn explorer(&self, is_natural: bool) -> Result<Explorer, Unsupported> {
        if is_natural {
            let program = self.natural()?;
            return Ok(Box::new(move |start, options| {
                program.explore(start, options)
            }));
        }
        let program = self.structural()?;
        Ok(Box::new(move |start, options| {
            Ok(program.explore(start, options)?.summary().clone())
        }))
    }
}

impl Compared {
    pub(super) fn new<L: Runnable + HasCore>(program: &Stm<L>) -> Self {
        let unfolded = unfolded(program);
        let is_opaque = unfolded.is_none() || program.built_in().is_none();
        let plain = unfolded.as_ref().unwrap_or(program);
        let (mut has_io, mut has_havoc, mut size) = (false, false, 0);
        for shape in plain.as_fix().shapes() {
            size += 1;
            has_io |= is_of::<Read, L, _>(&shape) || is_of::<Write, L, _>(&shape);
            has_havoc |= havoc_of::<L>(shape).is_some();
        }
        let sample = |node: &Fix<L>| havoc_of::<L>(node.shape()).map(|x| a_few_values(&x));
        Self {
            original: Arc::new(program.clone()),
            is_opaque,
            has_io,
            has_havoc,
            variables: plain.free_vars(),
            numerals: numerals(plain.as_fix()),
            size,
            sampled: Arc::new(match has_havoc {
                true => well_sorted(plain.as_fix().rewrite(sample)),
                false => program.clone(),
            }),
        }
    }

    /// The program in built-in constructs, unless it is opaque. This is a whole copy, so it is made
    /// on demand and not kept.
    pub(crate) fn built_in(&self) -> Option<Stm<Quoted>> {
        (!self.is_opaque).then(|| self.original.built_in())?
    }

    /// Whether the two desugar to the same program.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        let plain = |program: &Self| {
            let built_in = program.built_in()?;
            let Ok(narrowed) = built_in.narrow::<While>() else {
                return Some(Either::Right(built_in));
            };
            drop(built_in);
            Some(Either::Left(narrowed.desugar()))
        };
        self.variables == other.variables
            && plain(self).is_some_and(|ours| Some(ours) == plain(other))
    }
}

impl fmt::Debug for Compared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.sampled)
    }
}

/// The program with no sugar; `None` if that is too large.
fn unfolded<L: Runnable>(program: &Stm<L>) -> Option<Stm<L>> {
    let unfold = |node: &Fix<L>| {
        let layer = L::map_ref(node.layer(), Fix::clone);
        match <L as Junction<Structural, Fix<L>, Rule<L>>>::dispatch(&mut Structural, layer)
            .outlook()
        {
            Outlook::Unfolds(plain) => Some(plain),
            _ => None,
        }
    };
    let nodes = || program.as_fix().subtrees().map(|(node, _)| node);
    // A program with no sugar is shared, since a copy of a vast one may not fit in memory.
    if nodes().all(|node| unfold(node).is_none()) {
        return Some(program.clone());
    }
    let size = nodes().count();
    let mut allowance = (size + 1024) * MAX_GROWTH;
    let open = |mut node: Fix<L>| {
        while allowance > 0 {
            allowance -= 1;
            match unfold(&node) {
                Some(plain) => node = plain,
                None => return Either::Right(L::map_ref(node.layer(), Fix::clone)),
            }
        }
        Either::Left(node)
    };
    let plain = refold::<L, _, _>(program.as_fix().clone(), open, Fix::wrap);
    (allowance > 0).then(|| well_sorted(plain))
}

/// The variable of a `havoc`.
fn havoc_of<L: HasCore>(shape: L::Layer<()>) -> Option<Var> {
    match convert::<L, Specification, ()>(shape) {
        Ok(Specification::Havoc(x)) => Some(x),
        _ => None,
    }
}

/// `x := 0 or x := 1 or x := -1`; or only the first, in a language with no `or`.
fn a_few_values<L: HasCore>(x: &Var) -> Fix<L> {
    let assign = |n: i8| Fix::inject(Assign(x.clone(), Fix::inject(Numeral(n.into()))));
    [1, -1].into_iter().fold(assign(0), |earlier, n| {
        convert::<Choice, L, _>(Choice(earlier, assign(n)))
            .map_or_else(|choice| choice.0, Fix::wrap)
    })
}
