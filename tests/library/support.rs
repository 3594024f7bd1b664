//! Seeded properties, and programs whose loops both turn and end.

use catawhile::fragments::*;
use catawhile::prelude::*;
use catawhile::scheme::Within;
use catawhile::{Name, Syntax};
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

pub(crate) const CASES: u64 = 500;

language! { pub(crate) Operators = Core + Negate + Or + Relation + IfThen + Division }
language! { pub(crate) Compilable = Operators + Loops + Abort + Read + Write + Specification + Annotation }
language! { pub(crate) Scoped = Core + Division + Loops + Block + Call + Exceptions }
language! { pub(crate) Deterministic = Compilable + Block + Call + Exceptions }

pub(crate) fn generator() -> Gen {
    Gen::from_size_and_seed(40, 1992)
}

/// Fails unless the property holds, and is not discarded, on [`CASES`] inputs.
pub(crate) fn check(property: impl Testable) {
    check_cases(CASES, property);
}

/// [`check`] on fewer inputs, for a property that is slow.
pub(crate) fn check_cases(cases: u64, property: impl Testable) {
    let mut runner = QuickCheck::new()
        .rng(generator())
        .tests(cases)
        .min_tests_passed(cases);
    runner.quickcheck(property);
}

/// A random program of `L`, made to end: its loops turn, and its procedures run, at most six times
/// in all. `turns` counts them.
#[derive(Debug, Clone)]
pub(crate) struct Bounded<L: Syntax = Operators>(Stm<L>);

impl<L: Syntax + Within<While>> Bounded<L> {
    pub(crate) fn program(&self) -> Stm {
        let counted = |body: &Fix<While>| {
            let body = Stm::try_from(body.clone()).unwrap();
            stm! { turns := turns + 1; #body }
        };
        let test = |test: &Fix<While>| Bexp::try_from(test.clone()).unwrap();
        let guarded = |body| stm! { if turns < 6 then #(body) }.into_fix();
        let bounded = self.0.widen::<While>().as_fix().rewrite(|node| {
            if let Some(WhileDo(b, body)) = node.project() {
                return Some(stm! { while turns < 6 && #(test(b)) do #(counted(body)) }.into_fix());
            }
            if let Some(annotated) = node.project::<Annotation<_>>() {
                let (WhileDo(b, body), invariant, _) = annotated.clone().into_parts();
                let invariant = invariant.as_ref().map_or(true.into(), test);
                let (b, body) = (test(&b), counted(&body));
                return Some(
                    stm! { while turns < 6 && #b invariant #invariant do #body }.into_fix(),
                );
            }
            if let Some(Block {
                variables,
                procedures,
                body,
            }) = node.project().cloned()
            {
                let bounded = |(name, body): (Name, _)| (name, guarded(counted(&body)));
                let procedures = procedures.into_iter().map(bounded).collect();
                return Some(Fix::inject(Block {
                    variables,
                    procedures,
                    body,
                }));
            }
            Some(match node.project()? {
                Loops::Repeat(body, b) => {
                    stm! { repeat #(counted(body)) until turns >= 6 || #(test(b)) }.into_fix()
                }
                Loops::For(x, first, last, body) => {
                    let body = stm! { assert turns < 6 before #(counted(body)) }.into_fix();
                    Fix::inject(Loops::For(x.clone(), first.clone(), last.clone(), body))
                }
            })
        });
        bounded.try_into().unwrap()
    }
}

impl<L: Syntax + Clone> Arbitrary for Bounded<L> {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(Stm::arbitrary(g))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

/// A random program that ends, among procedures `p` and `q` that it can call, and that see other
/// variables than it does unless scope is dynamic.
pub(crate) fn with_procedures<L: Syntax + Within<While>>(
    p: &Bounded<L>,
    q: &Bounded<L>,
    body: &Bounded<L>,
) -> Stm {
    let [p, q, body] = [p, q, body].map(Bounded::program);
    stm! {
        begin
            var x := y + 1;
            proc p is if turns < 6 then (turns := turns + 1; z := z + x; #p);
            proc q is if turns < 6 then (turns := turns + 1; try #q catch skip; call p);
            begin var x := 7; proc p is w := w + x; try #body catch y := x; call q end
        end
    }
}

/// Runs `work` on a stack of 2 MiB, whatever the test runner gives its own threads.
pub(crate) fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work);
    thread.unwrap().join().unwrap();
}
