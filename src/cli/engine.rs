//! Parses engine names, and reports which engines support a program.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::Supported;
use super::report::{Error, Result, refuse};
use crate::small_step::SmallStep;
use crate::{Engine, Scope, Stm, Unsupported};

/// An argument parser that accepts the name of one of these engines.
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

/// An error that says why the program is unsupported, and lists the engines that support it.
pub(super) fn refusal<L: Supported>(program: &Stm<L>, why: &Unsupported) -> Error {
    let names = Vec::from_iter(Engine::taking(program).map(|engine| format!("`{engine}`")));
    refuse(format!(
        "{why}; `run` takes this program on {}",
        names.join(", ")
    ))
}

/// Fails if `vm` or `jit` was requested but does not support this program under `scope`, since the
/// run would silently fall back to another engine.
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
