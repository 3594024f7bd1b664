//! Saying why a run failed, in the program's own terms.

use crate::render::excerpt;
use crate::scheme::{Fix, Span};
use crate::syntax::fragments::{Abort, Arrays, Block, Routines};
use crate::syntax::lookup::is_of;
use crate::syntax::view;
use crate::{Failure, RunError, Stm, Stop, Syntax};

/// The error's message, extended to name the false assertion or the array that was misindexed.
pub(super) fn reason<L: Syntax>(program: &Stm<L>, error: &RunError) -> String {
    (false_assertion(program, error).or_else(|| bad_index(program, error)))
        .unwrap_or_else(|| error.to_string())
}

/// The message for a false `assert`, if that caused the error. The engines report it as they do
/// `abort`, so the two are told apart by the node at the error's span.
pub(super) fn false_assertion<L: Syntax>(program: &Stm<L>, error: &RunError) -> Option<String> {
    let is_abort = *error.stop() == Stop::Failure(Failure::Abort);
    let span = error.span().filter(|_| is_abort)?;
    let node = node_at::<Abort, L>(program, span)?;
    let children = node.children();
    Some(format!(
        "the assertion `{}` does not hold",
        excerpt(children.first()?)
    ))
}

/// The message for an out-of-bounds error, with the array's valid indices where they are known.
fn bad_index<L: Syntax>(program: &Stm<L>, error: &RunError) -> Option<String> {
    let span = error
        .span()
        .filter(|_| *error.stop() == Failure::out_of_bounds().into())?;
    let layer = view::project::<Arrays>(node_at::<Arrays, L>(program, span)?)?;
    let (Arrays::Get(a, _) | Arrays::Set(a, ..)) = layer else {
        return Some(format!("{error}: an array cannot have a negative size"));
    };
    // If the name is also a parameter or a local, the failing array may not be the global one.
    let is_parameter = view::layers::<Routines>(program.as_fix())
        .flat_map(|it| it.routines)
        .any(|(header, _)| header.parameters().iter().any(|it| it.name == a));
    let is_declared = is_parameter
        || view::layers::<Block>(program.as_fix())
            .any(|it| it.variables.iter().any(|(x, _)| *x == a));
    let create = format!("create it with `{a} := array(n)`");
    Some(match error.state().array(&a).len() {
        _ if is_declared => {
            format!("{error}: the index is outside `{a}`; if that has no cells yet, {create}")
        }
        0 => format!("{error}: `{a}` has no cells; {create}"),
        length => format!("{error}: the indices of `{a}` are 0 to {}", length - 1),
    })
}

/// The outermost node of the fragment `F` that has exactly this span.
fn node_at<F: Syntax, L: Syntax>(program: &Stm<L>, span: Span) -> Option<&Fix<L>> {
    let is_there = |node: &&Fix<L>| node.span() == Some(span) && is_of::<F, L, _>(node.layer());
    (program.as_fix().subtrees())
        .map(|(node, _)| node)
        .find(is_there)
}
