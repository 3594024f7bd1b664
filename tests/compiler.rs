//! What only the Rust compiler can show: the macros' errors, and their output on generated text.

use std::fmt::Write;
use std::path::Path;

use catawhile::prelude::*;
use quickcheck::{Arbitrary, Gen};

#[test]
fn each_mistake_is_one_error_in_its_place() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
    for entry in std::fs::read_dir("tests/ui").unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(path.with_extension("stderr")).unwrap();
        let errors = text.lines().filter(|line| line.starts_with("error"));
        assert_eq!(errors.count(), 1, "{}", path.display());
    }
}

#[test]
fn the_macros_and_the_reader_build_equal_terms_from_the_same_text() {
    let g = &mut Gen::from_size_and_seed(30, 1992);
    let mut program = String::from("use catawhile::prelude::*;\n");
    let mut calls = String::new();
    for case in 0..80 {
        let texts = [
            ("stm", Stm::<While>::arbitrary(g).to_string()),
            ("aexp", Aexp::<While>::arbitrary(g).to_string()),
            ("bexp", Bexp::<While>::arbitrary(g).to_string()),
        ];
        for (name, text) in texts {
            let assertion = format!("assert_eq!({text:?}.parse(), Ok({name}! {{ {text} }}))");
            writeln!(program, "fn {name}{case}() {{ {assertion} }}").unwrap();
            writeln!(calls, "{name}{case}();").unwrap();
        }
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("same_text.rs");
    std::fs::write(&path, format!("{program}fn main() {{ {calls} }}")).unwrap();
    trybuild::TestCases::new().pass(path);
}
