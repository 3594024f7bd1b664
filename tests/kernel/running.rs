//! `run` on a language of one's own.

use catawhile::am::{Assembly, Compiler};
use catawhile::direct::{Denotation, Direct};
use catawhile::effectful::{Action, Effectful};
use catawhile::extended::Power;
use catawhile::prelude::*;
use catawhile::{Meter, Stop, Unsupported, Value};
use outside_unless::Unless;

#[derive(Signature)]
#[syntax(Aexp = "answer")]
struct Answer;

impl Algebra<Answer, Denotation> for Direct {
    fn apply(&mut self, Answer: Answer) -> Denotation {
        Denotation::constant(Int::from(42))
    }
}

impl Algebra<Answer, Action> for Effectful {
    fn apply(&mut self, Answer: Answer) -> Action {
        self.refuse("answer")
    }
}

/// It is mistaken: the operator takes two operands.
impl Algebra<Answer, Assembly> for Compiler {
    fn apply(&mut self, Answer: Answer) -> Assembly {
        self.operate(Power::operator(), Vec::new())
    }
}

/// Its desugaring has its body twice.
#[derive(Signature)]
#[syntax(Stm = "either" Body)]
struct Either<K = ()>(K);

impl Desugar for Either {
    type Into = Core;

    fn desugar(Either(s): Either<Template<Core>>) -> Template<Core> {
        stm!(in _; if x = 0 then #s else #s).into()
    }
}

language! { Mine = While + Unless + Answer + Either }

/// All that release 0.1 asked of a language.
fn run<L: catawhile::scheme::Junction<Direct, Denotation> + 'static>(
    program: &Stm<L>,
) -> Result<State, Stop> {
    program
        .run(&State::new())
        .map_err(|error| error.stop().clone())
}

#[test]
fn sugar_may_make_choices() {
    let program = stm!(in Mine; unless x = 1 do (y := 1 or y := 1); z := 2 par skip);
    assert_eq!(run(&program), Ok(State::from([("y", 1), ("z", 2)])));
}

#[test]
fn a_primitive_with_a_direct_meaning_runs_on_that() {
    assert_eq!(
        run(&stm!(in Mine; unless false do x := answer + 1)),
        Ok(State::from([("x", 43)]))
    );
    let refused = |why: &Unsupported| why.construct() == "or";
    let choosing = run(&stm!(in Mine; x := answer or skip));
    assert!(matches!(choosing, Err(Stop::Unsupported(why)) if refused(&why)));
}

#[test]
fn sugar_that_doubles_its_child_is_not_copied_without_end() {
    let program = (0..200).fold(stm!(in Mine; y := y + 1), |body, _| Either::term(body));
    assert_eq!(run(&program), Ok(State::from([("y", 1)])));

    language! { Doubling = Core + Either }
    let program = (0..30).fold(stm!(in Doubling; y := 1), |body, _| Either::term(body));
    assert_eq!(
        program.compile().unwrap_err().construct(),
        "sugar that is nested so deep"
    );
}

#[test]
fn the_effect_semantics_refuses_a_primitive_when_a_run_reaches_it() {
    let program = stm!(in Mine; if x = 1 then y := answer);
    let run = |x: i32| (program.computation()).execute(&State::from([("x", x)]), Options::new());
    assert_eq!(run(0), Ok(State::new()));
    let error = run(1).unwrap_err();
    assert!(matches!(error.stop(), Stop::Unsupported(why) if why.construct() == "answer"));
}

#[test]
fn an_operator_needs_one_operand_for_each_parameter() {
    assert!(stm!(in Mine; x := answer).compile().is_err());

    let meter = Meter::new(Limits::new());
    let apply = |count| Power::operator().apply(&meter, &vec![Value::Int(2.into()); count]);
    assert_eq!(apply(2), Ok(Value::Int(4.into())));
    assert!(apply(1).is_err() && apply(3).is_err());
}
