//! Any bytes are refused at a place, or read as a term that prints and formats to itself.

#![no_main]

use catawhile::{Extended, ReadOptions, Stm, decode, format};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let program: Stm<Extended> = match text.parse() {
        Ok(program) => program,
        Err(error) => return assert!(text.get(error.bytes()).is_some()),
    };
    if let Ok(plain) = text.parse::<Stm>() {
        assert_eq!(plain.to_string().parse().as_ref(), Ok(&program));
    }
    assert_eq!(program.to_string().parse().as_ref(), Ok(&program));

    let clean = |text: &str| format::<Extended>(text, 30, ReadOptions::new()).unwrap();
    let once = clean(&text);
    assert_eq!(once.parse(), Ok(program));
    assert_eq!(clean(&once), once);
});
