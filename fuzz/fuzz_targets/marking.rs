//! Any written derivation sequence is marked, or refused at a place.

#![no_main]

use catawhile::small_step::program_of;
use catawhile::{Limits, Options, Stm};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let limits = Limits::new().max_steps(500).max_bits(4096);
    let program: Stm = match program_of(text, &limits) {
        Ok(program) => program,
        Err(error) => return assert!(text.get(error.bytes()).is_some()),
    };
    for rules in [program.structural(), program.fine()].into_iter().flatten() {
        let options = Options::new().limits(limits.clone()).input(&b"1 2"[..]);
        rules.mark(text, None, options).unwrap();
    }
});
