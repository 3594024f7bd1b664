//! What only the Rust compiler can show: the macros' errors, and their output on generated text.

use std::fmt::Write;
use std::path::Path;

use catawhile::prelude::*;
use quickcheck::{Arbitrary, Gen};

#[test]
#[ignore = "slow"]
fn each_mistake_is_one_error_in_its_place() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
    for entry in std::fs::read_dir("tests/ui").unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(path.with_extension("stderr")).unwrap();
        let errors = text.lines().filter(|line| line.starts_with("error"));
        assert_eq!(errors.count(), 1, "{}", path.display());
    }
}

include!("language.rs");

#[test]
#[ignore = "slow"]
fn the_macros_and_the_reader_build_equal_terms_from_the_same_text() {
    let g = &mut Gen::from_size_and_seed(30, 1992);
    let mut program = format!(
        "use catawhile::prelude::*;\n{}",
        include_str!("language.rs")
    );
    let mut calls = String::new();
    for case in 0..80 {
        let texts = [
            ("stm", "", Stm::<While>::arbitrary(g).to_string()),
            ("aexp", "", Aexp::<While>::arbitrary(g).to_string()),
            ("bexp", "", Bexp::<While>::arbitrary(g).to_string()),
            ("stm", "in Mine;", Stm::<Mine>::arbitrary(g).to_string()),
            ("aexp", "in Mine;", Aexp::<Mine>::arbitrary(g).to_string()),
        ];
        for (index, (name, language, text)) in texts.into_iter().enumerate() {
            let assertion =
                format!("assert_eq!({text:?}.parse(), Ok({name}! {{ {language} {text} }}))");
            writeln!(program, "fn case{case}_{index}() {{ {assertion} }}").unwrap();
            writeln!(calls, "case{case}_{index}();").unwrap();
        }
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("same_text.rs");
    std::fs::write(&path, format!("{program}fn main() {{ {calls} }}")).unwrap();
    trybuild::TestCases::new().pass(path);
}

/// Each function is given small values and ones at the edge of a word, and then limits.
#[test]
#[ignore = "slow"]
fn shallow_functions_agree_with_the_direct_semantics() {
    let g = &mut Gen::from_size_and_seed(40, 1992);
    let programs = std::iter::repeat_with(|| Stm::<While>::arbitrary(g))
        .filter(|program| program.vm().is_ok() && program.to_string().len() > 80);
    let (mut functions, mut calls) = (String::new(), String::new());
    for (case, program) in programs.take(60).enumerate() {
        let program = stm! { for round := 1 to 2 do #program };
        let signature = "(x: i128, y: i128, z: i128) -> (x: Int, y: Int, z: Int)";
        writeln!(
            functions,
            "catawhile::shallow! {{ fn f{case}{signature} {{ {program} }} }}"
        )
        .unwrap();
        writeln!(
            calls,
            "compare({:?}, |[x, y, z], options| f{case}_with(x, y, z, options));",
            program.to_string()
        )
        .unwrap();
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("shallow.rs");
    let comparison = include_str!("compare.rs");
    std::fs::write(
        &path,
        format!("{comparison}{functions}fn main() {{ {calls} }}"),
    )
    .unwrap();
    trybuild::TestCases::new().pass(path);
}
