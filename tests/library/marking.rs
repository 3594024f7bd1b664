//! Marking derivation sequences that people wrote.

use catawhile::prelude::*;
use catawhile::render::{Format, Trace};
use catawhile::small_step::{Marking, program_of};
use quickcheck::TestResult;

use crate::reference::INPUT;
use crate::support::{Bounded, check, check_cases};

fn mark(text: &str) -> String {
    let marking = program_of::<While>(text, &Limits::new()).and_then(|program| {
        program
            .structural()
            .unwrap()
            .mark(text, None, Options::new())
    });
    match marking {
        Ok(Marking::Right {
            steps, is_complete, ..
        }) => format!("right: {steps}, {is_complete}"),
        Ok(Marking::Wrong(mistake)) => mistake.to_string(),
        Ok(other) => format!("{other:?}"),
        Err(error) => error.to_string(),
    }
}

#[test]
fn a_printed_trace_is_right_in_symbols_and_in_ascii() {
    fn law(program: Bounded<While>, start: State, fine: bool) -> TestResult {
        let program = program.program();
        let Ok(rules) = (if fine {
            program.fine()
        } else {
            program.structural()
        }) else {
            return TestResult::discard();
        };
        let options = || Options::new().input(INPUT.as_bytes());
        let printed = Trace::steps(rules.steps(&start, options())).render(Format::Text);
        // A control character in a string is printed as its picture.
        if printed.contains(|c| c == '…' || ('␀'..='␟').contains(&c) || c == '\u{fffd}') {
            return TestResult::discard();
        }
        // One step of `protect` can have more outcomes than are worth listing here.
        let bounded = options().limits(Limits::new().max_memory(1 << 20));
        if let Ok(Marking::Unknown(_)) = rules.mark(&printed, Some(&start), bounded) {
            return TestResult::discard();
        }
        let ascii = printed
            .replace('⟨', "<")
            .replace('⟩', ">")
            .replace('⇒', "=>")
            .replace('↦', "->")
            .replace('\n', "\r\n");
        let steps = rules.steps(&start, options()).count();
        let is_right = |text: &String| matches!(rules.mark(text, Some(&start), options()), Ok(Marking::Right { steps: found, .. }) if found == steps);
        TestResult::from_bool([printed, ascii].iter().all(is_right))
    }
    check_cases(100, law as fn(_, _, _) -> _);
}

#[test]
fn the_first_wrong_step_is_named_with_its_rule_and_the_right_configuration() {
    for (text, expected) in [
        (
            "<while x > 0 do skip, [x = 1]>\n=> <skip; while x > 0 do skip, [x = 1]>",
            "step 1, on line 2, is wrong: this is not the right statement\n  [while] gives ⟨if x > 0 then (skip; while x > 0 do skip) else skip, [x ↦ 1]⟩",
        ),
        (
            "<x := 1, []>\n\n=> <skip, [x -> 1]>",
            "step 1, on line 3, is wrong: the statement ends here, so only a state is left\n  [ass] gives [x ↦ 1]",
        ),
        (
            "<skip; skip, []>\n=> []",
            "step 1, on line 2, is wrong: the statement has not ended yet\n  [comp-2] [skip] gives ⟨skip, []⟩",
        ),
        (
            "<skip, []>\n=> [] [ass]",
            "step 1, on line 2, is wrong: the configuration is right, but not by [ass]\n  [skip] gives []",
        ),
        (
            "<skip or abort, []>\n=> []",
            "step 1, on line 2, is wrong: it is none of the steps that can be taken\n  [or-1] gives ⟨skip, []⟩\n  [or-2] gives ⟨abort, []⟩",
        ),
        (
            "<print \"//\", []> // first\n=> [] // done",
            "right: 1, true",
        ),
        (
            "<abort, []>\n=> []",
            "step 1, on line 2, is wrong: the configuration before it is stuck (the program aborted)",
        ),
        (
            "<skip, []>\n=> []\n=> []",
            "step 2, on line 3, is wrong: the configuration before it is final",
        ),
        (
            "s = [y ↦ 2]\n⟨x := y; skip or x := 0, s⟩\n⇒ ⟨skip or x := 0, s[x ↦ 2]⟩ [COMP2]\n⇒ ⟨x := 0, s[x ↦ 2]⟩",
            "right: 2, false",
        ),
    ] {
        assert_eq!(mark(text), expected);
    }
}

#[test]
fn text_that_is_no_sequence_is_refused_at_its_place() {
    for (text, expected) in [
        (
            "// nothing",
            "line 1, column 11: expected a configuration, found the end of the text",
        ),
        (
            "<skip, []",
            "line 1, column 1: expected one configuration on this line, closed by `⟩` or `>`",
        ),
        (
            "<skip>",
            "line 1, column 2: expected a statement, a comma and a state",
        ),
        (
            "<skip, []>\n=> <x := , []>",
            "line 2, column 9: expected an integer expression, found `,`",
        ),
        (
            "<skip, [x 1]>",
            "line 1, column 9: expected a variable and its value, such as `x ↦ 1`",
        ),
        (
            "<skip, [x -> y]>",
            "line 1, column 14: expected an integer such as 42, -7 or 0b101",
        ),
        (
            "<skip, [x -> 1, x -> 2]>",
            "line 1, column 17: `x` already has a value in this list",
        ),
        (
            "[x -> 1]",
            "line 1, column 1: the first configuration has no statement",
        ),
    ] {
        assert_eq!(mark(text), expected);
    }
}

#[test]
fn a_damaged_sequence_is_marked_or_refused_at_a_place_within_it() {
    fn law(at: usize, length: u8, junk: char) -> bool {
        let program = stm! { x := 1; print "a" or y := x }.structural().unwrap();
        let mut letters = Vec::from_iter(
            Trace::steps(program.steps(&State::new(), Options::new()))
                .render(Format::Text)
                .chars(),
        );
        let start = at % letters.len();
        letters.splice(
            start..letters.len().min(start + usize::from(length % 9)),
            [junk],
        );
        let text = String::from_iter(letters);
        program
            .mark(&text, None, Options::new())
            .err()
            .is_none_or(|error| text.get(error.bytes()).is_some())
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn a_step_with_countless_outcomes_meets_the_limit_on_memory() {
    let program = stm! { protect for i := 1 to 40 do (x := 2 * x or x := 2 * x + 1) end };
    let (text, limits) = (
        format!("<{program}, [x -> 0]>"),
        Limits::new().max_memory(1 << 20),
    );
    let marking = program.structural().unwrap().mark(&text, None, limits);
    assert!(
        matches!(marking, Ok(Marking::Unknown(catawhile::Stop::Limit(_)))),
        "{marking:?}"
    );
}
