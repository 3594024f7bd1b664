//! Derivation trees and sequences.

use catawhile::direct::{Denotation, Direct};
use catawhile::natural::{Inference, Natural};
use catawhile::prelude::*;
use catawhile::render::{Format, Trace, Tree};
use catawhile::small_step::{Rule, SmallStep, Structural};
use catawhile::{Ending, Engine, Failure, Limit, Stop};

use crate::reference::{self, observe};
use crate::support::{Bounded, Compilable, check};

/// Each step's rules, from the conclusion to the axiom, and where it leads.
fn steps(program: Result<SmallStep, catawhile::Unsupported>, start: &State) -> Vec<String> {
    let steps = program.unwrap().steps(start, Options::new()).map(|step| {
        let rules = Vec::from_iter(step.proof().iter().map(|judgement| judgement.rule)).join(" ");
        let to = step
            .to()
            .term()
            .map(|term| term.to_string())
            .or(step.to().value().map(ToString::to_string));
        format!("{rules}: {}", to.unwrap_or_default())
    });
    steps.collect()
}

fn rules(program: &Stm, start: &State) -> String {
    let tree = program.natural().unwrap().derive(start, Options::new());
    Vec::from_iter(
        tree.judgements()
            .map(|judgement| judgement.rule().unwrap_or("?")),
    )
    .join(" ")
}

#[test]
fn the_swap_has_a_tree_of_five_nodes() {
    let start = State::from([("x", 5), ("y", 7)]);
    let tree = stm! { (z := x; x := y); y := z }
        .natural()
        .unwrap()
        .derive(&start, Options::new());
    let root = tree.judgements().next().unwrap();
    assert_eq!(
        (tree.judgements().len(), root.after()),
        (5, Some(&State::from([("x", 7), ("y", 5), ("z", 5)])))
    );
    let premises = root
        .premises()
        .map(|premise| (premise.statement().unwrap(), premise.before()["z"].clone()));
    assert!(premises.eq([
        (stm! { z := x; x := y }, 0.into()),
        (stm! { y := z }, 5.into())
    ]));
}

#[test]
fn natural_rules_have_the_book_s_names() {
    for (program, expected) in [
        (stm! { while x < 1 do x := 1 }, "while-tt ass while-ff"),
        (
            stm! { if true then skip else abort; if false then abort },
            "comp if-tt skip if-ff skip",
        ),
        (
            stm! { skip or abort; abort or skip },
            "comp or-1 skip or-2 skip",
        ),
        (stm! { x := 1 par assert x = 0 }, "par-2 assert ass"),
        (
            stm! { begin var x := 1; var y := 2; skip end },
            "block var var none skip",
        ),
        (stm! { skip; abort }, "comp skip ?"),
    ] {
        assert_eq!(rules(&program, &State::new()), expected);
    }
}

#[test]
fn each_premise_starts_where_the_last_ended() {
    fn law(program: Bounded, start: State) -> bool {
        let tree = program
            .program()
            .natural()
            .unwrap()
            .derive(&start, Options::new());
        tree.judgements()
            .filter(|judgement| judgement.after().is_some())
            .all(|judgement| {
                let (end, ..) = reference::run(&judgement.statement().unwrap(), judgement.before());
                let chained = judgement
                    .premises()
                    .try_fold(judgement.before(), |state, premise| {
                        premise.after().filter(|_| premise.before() == state)
                    });
                judgement.after() == Some(&end)
                    && (judgement.premises().len() == 0 || chained == judgement.after())
            })
    }
    check(law as fn(_, _) -> _);
}

#[test]
fn the_search_for_a_derivation_is_fair_and_shows_only_its_own_output() {
    let looping = stm! { print 0; while true do x := x + 1 };
    for program in [
        stm! { #looping or (read y; print y) },
        stm! { (read y; print y) or #looping },
        stm! { (read x; print x; abort) or (read y; print y) },
    ] {
        let outcome =
            observe(|io| Engine::Natural.run_with(&stm! { write 9; #program }, &State::new(), io));
        assert_eq!(outcome, (State::from([("y", 3)]), None, "93\n".to_owned()));
    }
    let many = stm! { for i := 1 to 2000 do (x := x + 1 or x := x + 2) };
    assert_eq!(
        Engine::Natural
            .run_with(&many, &State::new(), Limits::new().max_steps(100_000))
            .unwrap()["i"],
        2001
    );
}

#[test]
fn factorial_from_three_takes_twelve_steps() {
    let factorial = stm! { y := 1; while !(x = 1) do (y := y * x; x := x - 1) }
        .structural()
        .unwrap();
    let start = State::from([("x", 3)]);
    let mut sequence = factorial.steps(&start, Options::new());
    assert_eq!(
        sequence.nth(3).unwrap().to().state(),
        &State::from([("x", 3), ("y", 3)])
    );
    assert_eq!(
        (sequence.by_ref().count(), sequence.ending()),
        (8, Some(&Ending::Finished))
    );
    assert_eq!(sequence.configuration().state()["y"], 6);
}

#[test]
fn structural_rules_have_the_book_s_names() {
    let expected = [
        "while: if x < 1 then (x := 1; while x < 1 do x := 1) else skip",
        "if-tt: x := 1; while x < 1 do x := 1",
        "comp-2 ass: while x < 1 do x := 1",
    ];
    assert_eq!(
        steps(stm! { while x < 1 do x := 1 }.structural(), &State::new())[..3],
        expected
    );
    for (schedule, expected) in [("LLL", "par-1 par-2"), ("RRR", "par-3 par-4")] {
        let race = stm! { (skip; skip) par (skip; skip) }.structural().unwrap();
        let sequence = race.steps(
            &State::new(),
            Options::new().schedule(schedule.parse().unwrap()),
        );
        assert_eq!(
            Vec::from_iter(sequence.take(2).map(|step| step.proof()[0].rule)).join(" "),
            expected
        );
    }
    let block = [
        "var: begin var x := 1; try y := x; raise e catch x := 2 end",
        "block-1 try-1 comp-2 ass: begin var x := 1; try raise e catch x := 2 end",
        "block-1 try-3: begin var x := 1; x := 2 end",
        "block-2 ass: ",
    ];
    assert_eq!(
        steps(
            stm! { begin var x := x + 1; try y := x; raise e catch x := 2 end }.structural(),
            &State::new()
        ),
        block
    );
    assert_eq!(
        steps(
            stm! { protect x := 1; x := 2; x := 3 end; skip }.structural(),
            &State::new()
        ),
        ["comp-2 protect: skip", "skip: "]
    );
}

#[test]
fn a_sequence_ends_stuck_looping_or_at_a_limit() {
    for (program, length, ending) in [
        (
            stm! { skip; abort },
            1,
            Ending::Stopped(Failure::Abort.into()),
        ),
        (stm! { while true do skip }, 3, Ending::Loops),
        (
            stm! { while true do x := x + 1 },
            20,
            Ending::Stopped(Limit::Steps(20).into()),
        ),
        (
            stm! { protect while true do skip end },
            0,
            Ending::Stopped(Stop::Limit(Limit::Steps(20))),
        ),
    ] {
        let mut sequence = program
            .structural()
            .unwrap()
            .steps(&State::new(), Limits::new().max_steps(20));
        assert_eq!(
            (sequence.by_ref().count(), sequence.ending()),
            (length, Some(&ending)),
            "{program}"
        );
    }
}

#[test]
fn expressions_step_leftmost_first() {
    let start = State::from([("x", 1), ("y", 2)]);
    let sum = [
        "ADD-L ADD-L VAR: 1 + 5 + y",
        "ADD-L ADD-N: 6 + y",
        "ADD-R VAR: 6 + 2",
        "ADD-N: 8",
        "NUM: 8",
    ];
    assert_eq!(steps(aexp!((x + 5) + y).fine(), &start), sum);
    assert_eq!(
        steps(bexp!(!(x <= 5)).fine(), &start),
        [
            "NEG-R LE-L VAR: !1 <= 5",
            "NEG-R LE-T: !true",
            "NEG-F: false",
            "FALSE: ff"
        ]
    );
    assert_eq!(
        steps(bexp!(false && 1 / 0 = 0).fine(), &start),
        ["AND-F: false", "FALSE: ff"]
    );
    assert_eq!(
        steps(bexp!(1 = 1 && true).fine(), &start),
        ["AND-L EQ-T: true && true", "AND-T: true", "TRUE: tt"]
    );

    let swap = steps(stm! { (z := x; x := y); y := z }.fine(), &start);
    assert_eq!(
        (swap.len(), &*swap[1]),
        (6, "SEQ-L SEQ-R ASS-N NUM: x := y; y := z")
    );
}

#[test]
fn a_sequence_is_the_run_and_every_configuration_on_it_ends_the_same() {
    fn law(program: Bounded<Compilable>, start: State) -> bool {
        let program = program.program();
        let (end, stop, output) = reference::run(&program, &start);
        [program.structural(), program.fine()]
            .into_iter()
            .all(|rules| {
                let mut sequence = rules
                    .as_ref()
                    .unwrap()
                    .steps(&start, Options::new().input(reference::INPUT.as_bytes()));
                let steps = Vec::from_iter(&mut sequence);
                let reads = ["read", "havoc"]
                    .iter()
                    .any(|word| program.to_string().contains(word));
                let goes_on_alike = steps.iter().step_by(5).filter(|_| !reads).all(|step| {
                    step.to().term().is_none_or(|term| {
                        reference::run(&term.try_into().unwrap(), step.to().state()).0 == end
                    })
                });
                goes_on_alike
                    && String::from_iter(steps.iter().map(|step| step.output())) == output
                    && (sequence.configuration().state(), sequence.ending())
                        == (
                            &end,
                            Some(&stop.clone().map_or(Ending::Finished, Ending::Stopped)),
                        )
            })
    }
    check(law as fn(_, _) -> _);
}

#[derive(Signature)]
#[syntax(Stm = "twice" Stm)]
struct Twice<K = ()>(K);

language! { Doubling = While + Twice }

impl Algebra<Twice, Denotation> for Direct {
    fn apply(&mut self, Twice(s): Twice<Denotation>) -> Denotation {
        s.clone().then(s)
    }
}

impl Algebra<Twice, Fix<Doubling>, Inference<Doubling>> for Natural {
    fn apply(&mut self, Twice(s): Twice<Fix<Doubling>>) -> Inference<Doubling> {
        Inference::by("twice", [s.clone(), s])
    }
}

impl Algebra<Twice, Fix<Doubling>, Rule<Doubling>> for Structural {
    fn apply(&mut self, Twice(s): Twice<Fix<Doubling>>) -> Rule<Doubling> {
        Rule::to(
            "again",
            Fix::inject(catawhile::fragments::Seq(s.clone(), s)),
        )
    }
}

#[test]
fn a_fragment_s_own_rules_appear_in_trees_and_traces() {
    let (program, start) = (
        "twice twice x := x + 1".parse::<Stm<Doubling>>().unwrap(),
        State::new(),
    );
    let tree = program.natural().unwrap().derive(&start, Options::new());
    assert_eq!(tree.result().unwrap()["x"], 4);
    assert_eq!(
        Tree::derivation(&tree)
            .render(Format::Text)
            .matches("[twice]")
            .count(),
        3
    );
    let trace = Trace::steps(program.structural().unwrap().steps(&start, Options::new()));
    assert_eq!(trace.render(Format::Text).matches("[again]").count(), 3);
}
