//! Chooses how to run a program, from its language and the requested engine.

use super::Supported;
use super::engine::refusal;
use super::program::{ONLY_WHILE, Program, only_while};
use super::report::{Result, refuse};
use super::setup::without_locals;
use crate::direct::{Denotation, Direct};
use crate::languages::cil;
use crate::prelude::*;
use crate::scheme::Junction;
use crate::{Engine, RunError, Value, am2, vm};

/// A value, which is `Unit` for a statement, and the final state.
type Outcome = std::result::Result<(Value, State), RunError>;

/// A program that has been prepared for an engine and is ready to run.
pub(super) type Runner<'p> = Box<dyn FnOnce(&State, Options<'_>) -> Outcome + 'p>;

pub(super) fn runner<L: Supported>(
    program: &Program<L>,
    engine: Option<Engine>,
) -> Result<Runner<'_>> {
    use Engine::{Am, Am1, Am2, Denotational, Effects, Fine, Natural, Structural};
    Ok(match (program, engine) {
        (Program::While(program), _) => {
            let prepared = match engine {
                Some(engine) => engine
                    .prepare(program)
                    .map_err(|why| refusal(program, &why))?,
                None => program.prepare(),
            };
            statement(move |start, options| prepared.run_with(start, options))
        }
        _ if ONLY_WHILE => return Err(only_while()),
        (Program::Am(code), None | Some(Am | Am1)) => {
            statement(|start, options| code.run_with(start, options))
        }
        (Program::Am(code), Some(Engine::Vm)) => {
            let lowered = vm::Program::try_from(code.clone()).map_err(refuse)?;
            statement(move |start, options| lowered.run_with(start, options))
        }
        (Program::Am(code), Some(Am2)) => {
            statement(|start, options| am2::Code::from(code.clone()).run_with(start, options))
        }
        (Program::Sil(program), None | Some(Denotational)) => {
            statement(|start, options| program.run_with(start, options))
        }
        (Program::Sil(program), Some(Effects)) => {
            statement(|start, options| program.computation().execute(start, options))
        }
        (Program::Sil(program), Some(Natural)) => {
            statement(|start, options| program.natural()?.run_with(start, options))
        }
        (Program::Sil(program), Some(Structural)) => {
            statement(|start, options| program.structural()?.run_with(start, options))
        }
        (Program::Small(code), None) => statement(|start, options| code.run_with(start, options)),
        (Program::Sal1(expression), None | Some(Denotational)) => phrase(expression.clone().into()),
        (Program::Sal2(expression), None | Some(Denotational)) => phrase(expression.clone().into()),
        (Program::Cil(typed), None | Some(Denotational)) => {
            match Stm::try_from(typed.phrase().clone()) {
                Ok(command) => statement(move |start, options| command.run_with(start, options)),
                Err(_) => phrase(typed.phrase().clone()),
            }
        }
        (Program::Cil(typed), Some(Fine | Structural)) if typed.type_of() == cil::Type::Comm => {
            statement(|start, options| typed.small_step().run_with(start, options))
        }
        (Program::Cil(_), Some(Fine | Structural)) => {
            return Err(refuse("`trace` shows the steps of an expression"));
        }
        (_, Some(engine)) => return Err(program.lacks(&format!("engine `{engine}`"))),
    })
}

fn statement<'p>(
    run: impl FnOnce(&State, Options<'_>) -> std::result::Result<State, RunError> + 'p,
) -> Runner<'p> {
    Box::new(|start, options| Ok((Value::Unit, run(start, options)?)))
}

fn phrase<'p, L: Junction<Direct, Denotation> + 'p>(expression: Phrase<L>) -> Runner<'p> {
    Box::new(move |start, options| Ok((expression.eval_with(start, options)?, start.clone())))
}

/// The state to show after a run: the one it reached, without the leftovers of local variables.
pub(super) fn shown_state<L: Supported>(
    program: &Program<L>,
    outcome: &Outcome,
    start: &State,
) -> State {
    let end = outcome
        .as_ref()
        .map_or_else(|error| error.state(), |(_, end)| end);
    match program {
        Program::While(_) | Program::Cil(_) => without_locals(end, start),
        _ => end.clone(),
    }
}
