//! Any text is refused at a place, or read as code that prints to itself and runs within its limits.

#![no_main]

use catawhile::am::Code;
use catawhile::{Limits, Options, State};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let code: Code = match text.parse() {
        Ok(code) => code,
        Err(error) => return assert!(text.get(error.bytes()).is_some()),
    };
    assert_eq!(code.to_string().parse().as_ref(), Ok(&code));
    let options = Options::new().limits(Limits::new().max_steps(200).max_bits(4096));
    let _ = code.run_with(
        &State::new(),
        options.input(&b"1 2"[..]).output(std::io::sink()),
    );
});
