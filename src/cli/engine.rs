//! Naming engines, and saying which of them take a program.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::Supported;
use super::report::{Error, Result, refuse};
use crate::small_step::SmallStep;
use crate::{Engine, Scope, Stm, Unsupported};

/// Reads the name of one of these engines.
pub(super) fn one_of(engines: &'static [Engine]) -> impl TypedValueParser<Value = Engine> {
    let is_left_out = !cfg!(feature = "jit") && engines.contains(&Engine::Vm);
    let left_out = is_left_out.then(|| PossibleValue::new("jit").hide(true));
    let names = engines
        .iter()
        .map(|engine| PossibleValue::new(engine.name()))
        .chain(left_out);
    PossibleValuesParser::new(names).try_map(|name| {
        let named = engines.iter().find(|engine| engine.name() == name);
        named
            .copied()
            .ok_or("this build has no native code: install it with `--features jit`, or use `vm`")
    })
}

/// The refusal, and the engines that do take the program.
pub(super) fn refusal<L: Supported>(program: &Stm<L>, why: &Unsupported) -> Error {
    let names = Vec::from_iter(Engine::taking(program).map(|engine| format!("`{engine}`")));
    refuse(format!(
        "{why}; `run` takes this program on {}",
        names.join(", ")
    ))
}

/// Refuses the register machine where it would leave the program to another engine.
pub(super) fn check_scope<L: Supported>(
    program: &Stm<L>,
    engine: Option<Engine>,
    scope: Scope,
) -> Result<()> {
    let is_static = matches!(scope, Scope::Static | Scope::Local);
    match engine.filter(|engine| !is_static && ["vm", "jit"].contains(&engine.name())) {
        Some(engine) if program.vm().is_ok_and(|lowered| !lowered.has_scope(scope)) => {
            Err(refuse(format!(
                "the `{engine}` engine has routines only under static and local scope; `denotational` has them under any"
            )))
        }
        _ => Ok(()),
    }
}

pub(super) fn small_step<L: Supported>(program: &Stm<L>, engine: Engine) -> Result<SmallStep<L>> {
    let rules = match engine {
        Engine::Structural => program.structural(),
        Engine::Fine => program.fine(),
        _ => return Err(refuse("this needs `--engine structural` or `fine`")),
    };
    rules.map_err(|why| refusal(program, &why))
}
