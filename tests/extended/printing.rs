//! Printing terms of the extended language, and storing them as that text.

use catawhile::extended::Builtins;
use catawhile::kernel::{Calls, Header, Routines};

use super::*;

fn restored(term: &Stm<Extended>) -> serde_json::Result<Stm<Extended>> {
    serde_json::from_str(&serde_json::to_string(term)?)
}

#[test]
#[ignore = "slow"]
fn a_stored_term_comes_back_or_is_refused_beforehand() {
    fn law(term: Stm<Extended>) -> bool {
        let text = term.to_string();
        // A block's procedures come back as routines, which mean the same.
        let has_procedures = text.contains("proc p is") || text.contains("proc q is");
        match serde_json::to_string(&term) {
            Ok(stored) => serde_json::from_str::<Stm<Extended>>(&stored)
                .is_ok_and(|back| back == term || has_procedures),
            // The reader's lookahead does not see through the kernel's forms, or a group of routines.
            Err(_) => text.contains('@') || text.contains("(proc"),
        }
    }
    check(1000, law as fn(_) -> _);
}

#[test]
fn clean_text_prints_as_itself() {
    for text in [
        "proc p() is skip; fun f(x) is return x; p()",
        "for (i := 0; j := 1), i < n, i := i + 1 do skip",
        "for (input i), i < n, skip do skip",
        "for (i := 0; i < n; i := i + 1) skip",
        "for skip, i = n, skip do skip",
        "for a := [], true, skip do skip",
        "for let x := 1 in skip end, false, skip do skip",
        "do if x > 0 -> skip fi while false",
        "abort, end := 1, 2",
    ] {
        assert_eq!(read(text).to_string(), text);
    }
    assert!("x, y :=".parse::<Stm<Extended>>().is_err());
}

#[test]
fn the_body_of_a_routine_can_be_stored_alone() {
    let body = Calls::return_(Some(aexp!(in Extended; x)));
    assert_eq!(restored(&body).unwrap(), body);
}

#[test]
fn a_term_whose_text_means_something_else_is_not_stored() {
    let larger = Builtins::max(aexp!(in Extended; 1), aexp!(in Extended; 2));
    let routine = (Header::function("max", []), stm!(in Extended; skip));
    let term = Routines::term(vec![routine], stm!(in Extended; x := #larger));
    let error = serde_json::to_string(&term).unwrap_err();
    assert!(error.to_string().contains("another term"), "{error}");

    let typed = read("fun max(a, b) is return a; x := max(1, 2)");
    assert_eq!(restored(&typed).unwrap(), typed);
}

#[test]
fn a_word_that_starts_an_expression_of_ones_own_is_never_a_variable() {
    #[derive(Signature, PartialEq)]
    enum Mine<K = ()> {
        #[syntax(Aexp = "noise")]
        Noise,
        #[syntax(Aexp = "twice" Aexp)]
        Twice(K),
    }
    language! { Noisy = While + catawhile::kernel::Arrays + Mine }

    for (text, value) in [
        ("x := noise", Mine::noise()),
        ("x := twice -1", Mine::twice((-1).into())),
    ] {
        let value: Aexp<Noisy> = value;
        assert_eq!(text.parse(), Ok(stm!(in Noisy; x := #value)));
    }
}
