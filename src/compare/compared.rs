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
    /// The program as a built-in term. It is `None` if the program unfolds to too large a term, or
    /// has a user's primitive, which can only be run.
    pub(crate) built_in: Option<Stm<Quoted>>,
    pub(crate) has_io: bool,
    pub(super) has_havoc: bool,
    pub(super) variables: BTreeSet<Var>,
    pub(super) numerals: BTreeSet<Int>,
    pub(super) size: usize,
    /// The program with each `havoc` replaced by a choice of a few values, so that it needs no
    /// input.
    pub(super) sampled: Arc<dyn Explorable>,
}

// A term never changes, so no panic can leave one half updated.
impl UnwindSafe for Compared {}
impl RefUnwindSafe for Compared {}

pub(super) trait Explorable: fmt::Display + Send + Sync {
    fn explorer(&self, is_natural: bool) -> Result<Explorer, Unsupported>;
}

impl<L: Runnable> Explorable for Stm<L> {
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
        let built_in = (unfolded.as_ref()).and_then(|_| as_built_in(program.as_fix()));
        let plain = unfolded.as_ref().unwrap_or(program);
        let (mut has_io, mut has_havoc, mut size) = (false, false, 0);
        let sampled = plain.as_fix().rewrite(|node| {
            size += 1;
            has_io |= is_of::<Read, L, _>(node.layer()) || is_of::<Write, L, _>(node.layer());
            let Ok(Specification::Havoc(x)) = convert::<L, Specification, ()>(node.shape()) else {
                return None;
            };
            has_havoc = true;
            Some(a_few_values(&x))
        });
        Self {
            built_in: built_in.map(well_sorted),
            has_io,
            has_havoc,
            variables: plain.free_vars(),
            numerals: numerals(plain.as_fix()),
            size,
            sampled: Arc::new(match has_havoc {
                true => well_sorted(sampled),
                false => program.clone(),
            }),
        }
    }

    /// Whether the two desugar to the same program.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.built_in, &other.built_in) else {
            return false;
        };
        match [ours, theirs].map(Stm::narrow::<While>) {
            [Ok(ours), Ok(theirs)] => ours.desugar() == theirs.desugar(),
            _ => ours == theirs,
        }
    }
}

impl fmt::Debug for Compared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.sampled)
    }
}

/// The program with no sugar; `None` if that is too large.
fn unfolded<L: Runnable>(program: &Stm<L>) -> Option<Stm<L>> {
    let size = program.as_fix().subtrees().count();
    let mut allowance = (size + 1024) * MAX_GROWTH;
    let open = |mut node: Fix<L>| {
        while allowance > 0 {
            allowance -= 1;
            let layer = || L::map_ref(node.layer(), Fix::clone);
            match <L as Junction<Structural, Fix<L>, Rule<L>>>::dispatch(&mut Structural, layer())
                .outlook()
            {
                Outlook::Unfolds(plain) => node = plain,
                _ => return Either::Right(layer()),
            }
        }
        Either::Left(node)
    };
    let plain = refold::<L, _, _>(program.as_fix().clone(), open, Fix::wrap);
    (allowance > 0).then(|| well_sorted(plain))
}

/// `x := 0 or x := 1 or x := -1`; or only the first, in a language with no `or`.
fn a_few_values<L: HasCore>(x: &Var) -> Fix<L> {
    let assign = |n: i8| Fix::inject(Assign(x.clone(), Fix::inject(Numeral(n.into()))));
    [1, -1].into_iter().fold(assign(0), |earlier, n| {
        convert::<Choice, L, _>(Choice(earlier, assign(n)))
            .map_or_else(|choice| choice.0, Fix::wrap)
    })
}
