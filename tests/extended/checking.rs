//! The mistakes that are found before a run.

use super::*;

#[track_caller]
fn refuses(text: &str, place: &str, reason: &str) {
    let mistake = read(text).check(&State::new(), Scope::Static).unwrap_err();
    assert_eq!(&text[mistake.span().unwrap().bytes()], place, "{text}");
    assert!(mistake.to_string().contains(reason), "{text}: {mistake}");
}

#[test]
fn a_name_has_one_kind_within_its_scope() {
    refuses("a := [1]; x := a + 1", "a", "`a` is an array");
    refuses("x := 1; x[0] := 2", "x[0] := 2", "`x` is an integer");
    refuses("a := [1]; b := a; b := 2", "b := 2", "`b` is an array");
    refuses(
        "proc p(v[]) is skip; x := 1; p(x); skip",
        "x",
        "is an array",
    );
    refuses(
        "a := [1]; for a := 1 to 2 do skip",
        "for a := 1 to 2 do skip",
        "`a` is an array",
    );
    let apart = read("proc p(a) is a := 1; a := [1]; begin var a; a := 2 end");
    assert_eq!(apart.check(&State::new(), Scope::Static), Ok(()));
}

#[test]
fn the_scope_rule_and_the_initial_state_count() {
    let program = read("proc p() is a := 1; a := [1]");
    assert!(program.check(&State::new(), Scope::Static).is_err());
    assert_eq!(program.check(&State::new(), Scope::Local), Ok(()));
    let given = State::new().with_array("x", [1]);
    assert!(read("y := x + 1").check(&given, Scope::Static).is_err());
}

#[test]
fn a_call_fits_its_routine() {
    refuses(
        "fun f(a, b) is return a; x := f(1)",
        "f(1)",
        "takes 2 arguments, but this call has 1",
    );
    refuses("proc p(x) is skip; call p", "call p", "takes 1 argument");
    refuses(
        "proc p(res r) is skip; p(1 + 1)",
        "1 + 1",
        "needs a variable",
    );
    refuses(
        "fun square(a) is return a * a; x := sqare(2)",
        "sqare(2)",
        "there is `square`",
    );
    refuses("(proc p() is skip; skip); p()", "p()", "no routine `p`");
    refuses("proc p(x, x) is skip; skip", "skip", "two parameters `x`");
    refuses("x, y := 1", "x, y := 1", "1 value to 2 variables");
}

#[test]
fn a_jump_has_a_loop_in_its_own_routine_and_thread() {
    refuses("x := 1; break", "break", "outside any loop");
    refuses(
        "while true do (proc p() is continue; p())",
        "continue",
        "outside any loop",
    );
    refuses(
        "while true do (skip par break)",
        "break",
        "outside any loop",
    );
    let fine = read("loop 2 do break; do true -> continue od; for (skip; true; skip) continue");
    assert_eq!(fine.check(&State::new(), Scope::Static), Ok(()));
}
