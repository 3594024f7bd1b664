//! Replies in place, cleanups, scoped operations, labels and laws; and the places of a program's steps.

mod cleanup;
mod labels;
mod laws;
mod places;
mod replies;
mod scoped;
mod script;

use quickcheck::{Gen, QuickCheck, Testable};

fn check(property: impl Testable) {
    const CASES: u64 = 500;
    let source = Gen::from_size_and_seed(40, 1992);
    let mut runner = (QuickCheck::new().rng(source).tests(CASES)).min_tests_passed(CASES);
    runner.quickcheck(property);
}

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    thread.spawn(work).unwrap().join().unwrap();
}
