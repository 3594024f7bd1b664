//! Naming engines, and saying which of them take a program.

use catawhile::{Engine, Stm, Unsupported};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::report::{Error, refuse};

/// Reads the name of one of these engines.
pub(crate) fn one_of(engines: &'static [Engine]) -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(engines.iter().map(|engine| engine.name())).map(|name| {
        let named = engines.iter().find(|engine| engine.name() == name);
        *named.expect("clap took only these names")
    })
}

/// The refusal, and the engines that do take the program.
pub(crate) fn refusal(program: &Stm, why: &Unsupported) -> Error {
    let names = Vec::from_iter(Engine::taking(program).map(|engine| format!("`{engine}`")));
    refuse(format!(
        "{why}; `run` takes this program on {}",
        names.join(", ")
    ))
}
