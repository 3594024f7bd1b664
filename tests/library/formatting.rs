//! The clean form.

use catawhile::prelude::*;
use catawhile::{ReadOptions, format};
use quickcheck::Arbitrary;

use crate::support::{CASES, generator, on_small_stack};

#[test]
fn the_clean_form_of_any_term_reads_back_and_is_its_own() {
    let g = &mut generator();
    for _ in 0..CASES {
        let (program, width) = (
            Stm::<While>::arbitrary(g),
            usize::from(u8::arbitrary(g) / 3),
        );
        let clean = format::<While>(&program.to_string(), width, ReadOptions::new()).unwrap();
        assert_eq!(clean.parse(), Ok(program), "{clean}");
        assert_eq!(
            format::<While>(&clean, width, ReadOptions::new()).unwrap(),
            clean
        );
    }
}

#[test]
fn the_clean_form_is_indented_and_keeps_to_its_width() {
    let typed = "program P; begin var a := 1; proc p is (call p; skip);\n\n\
                 # choose\nif a = 1 then b := 1000000 * 2000000 + 3000000 * 4000000 elif a = 2 then \
                 if true then skip else skip else /* last */ repeat skip; abort until a > 0 end";
    let clean = "\
// program P;
begin
  var a := 1;
  proc p is (
    call p;
    skip
  );
  // choose
  if a = 1 then
    b := 1000000 * 2000000 +
        3000000 * 4000000
  else if a = 2 then
    if true then skip else skip
  else /* last */
    repeat
      skip;
      abort
    until a > 0
end
";
    assert_eq!(
        format::<While>(typed, 36, ReadOptions::new()).unwrap(),
        clean
    );
}

#[test]
fn comments_that_fuzzing_misplaced_stay_put() {
    for text in [
        "(skip; skip) or // why\nabort",
        "begin proc p is (skip; skip); proc // why\nq is skip; skip end",
    ] {
        let clean = format::<While>(text, 30, ReadOptions::new()).unwrap();
        assert_eq!(
            format::<While>(&clean, 30, ReadOptions::new()).unwrap(),
            clean
        );
    }
}

#[test]
fn long_and_deep_programs_are_formatted_on_a_small_stack_in_linear_space() {
    on_small_stack(|| {
        for text in [
            "x := 1;".repeat(20_000),
            "while true do ".repeat(9_000) + "skip",
            format!("x := 1{}", " + 1".repeat(20_000)),
        ] {
            let clean = format::<While>(&text, 80, ReadOptions::new()).unwrap();
            assert!(clean.len() < 8 * text.len() && clean.parse::<Stm>() == text.parse());
        }
    });
}
