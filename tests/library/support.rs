//! Seeded properties, and programs whose loops both turn and end.

use catawhile::fragments::WhileDo;
use catawhile::prelude::*;
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

pub(crate) const CASES: u64 = 500;

pub(crate) fn generator() -> Gen {
    Gen::from_size_and_seed(40, 1992)
}

/// Fails unless the property holds, and is not discarded, on [`CASES`] inputs.
pub(crate) fn check(property: impl Testable) {
    let mut runner = QuickCheck::new()
        .rng(generator())
        .tests(CASES)
        .min_tests_passed(CASES);
    runner.quickcheck(property);
}

/// A random program whose loops turn at most six times in all. `turns` counts them.
#[derive(Debug, Clone)]
pub(crate) struct Ending(Stm);

impl Ending {
    pub(crate) fn program(&self) -> Stm {
        let bounded = self.0.as_fix().rewrite(|node| {
            let WhileDo(test, body) = node.project()?;
            let test = Bexp::try_from(test.clone()).unwrap();
            let body = Stm::try_from(body.clone()).unwrap();
            Some(stm! { while turns < 6 && #test do (turns := turns + 1; #body) }.into_fix())
        });
        bounded.try_into().unwrap()
    }
}

impl Arbitrary for Ending {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(Stm::arbitrary(g))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

/// Runs `work` on a stack of 2 MiB, whatever the test runner gives its own threads.
pub(crate) fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work);
    thread.unwrap().join().unwrap();
}
