//! Checks that each call to the host matches one of the host's functions.

use super::CheckError;
use crate::runtime::{Host, Name, Prototype, Shape};
use crate::scheme::Span;
use crate::semantics::direct::Imports;
use crate::text::nearest;

/// Checks each call's name, number of arguments and use of a result. This is quick enough to do
/// before every run.
pub(crate) fn check_imports(imports: &Imports, host: &Host<'_>) -> Result<(), CheckError> {
    imports.calls.iter().try_for_each(|call| {
        let unknown = || undeclared(&call.name, imports.declared.iter(), Some(host));
        let prototype =
            (host.prototype(&call.name)).ok_or_else(|| CheckError::new(call.span, unknown()))?;
        check_call(
            &call.name,
            prototype,
            call.arguments,
            call.wants_value,
            call.span,
        )
    })
}

pub(super) fn check_call(
    name: &Name,
    prototype: Prototype,
    arguments: usize,
    wants_value: bool,
    span: Option<Span>,
) -> Result<(), CheckError> {
    (prototype.admit_count(name, arguments)).map_err(|why| CheckError::new(span, why))?;
    match wants_value && prototype.result == Shape::Nothing {
        true => Err(CheckError::new(
            span,
            format!("`{name}` gives no value, so its call must be a statement"),
        )),
        false => Ok(()),
    }
}

/// The message for a call that names none of these routines, and no function of the host.
pub(super) fn undeclared<'n>(
    name: &Name,
    routines: impl Iterator<Item = &'n Name>,
    host: Option<&'n Host<'_>>,
) -> String {
    let functions = host
        .into_iter()
        .flat_map(Host::prototypes)
        .map(|(name, _)| name);
    let near = nearest(name.as_str(), routines.chain(functions).map(Name::as_str));
    let hint = near.map(|other| format!(", but there is `{other}`"));
    let what = host.map_or("routine", |_| "routine or host function");
    format!(
        "there is no {what} `{name}` here{}",
        hint.unwrap_or_default()
    )
}
