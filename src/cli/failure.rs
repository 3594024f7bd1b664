//! Saying why a run failed, in the program's own terms.

use crate::render::excerpt;
use crate::scheme::Fix;
use crate::syntax::fragments::Abort;
use crate::syntax::lookup::is_of;
use crate::{Failure, RunError, Stm, Stop, Syntax};

/// The reason for the error, which names the assertion if one was false.
pub(super) fn reason<L: Syntax>(program: &Stm<L>, error: &RunError) -> String {
    false_assertion(program, error).unwrap_or_else(|| error.to_string())
}

/// The engines give `abort` and a false `assert` the same failure, but not the same place.
pub(super) fn false_assertion<L: Syntax>(program: &Stm<L>, error: &RunError) -> Option<String> {
    let is_abort = *error.stop() == Stop::Failure(Failure::Abort);
    let span = error.span().filter(|_| is_abort)?;
    let mut pending: Vec<&Fix<L>> = vec![program.as_fix()];
    while let Some(node) = pending.pop() {
        let children = L::children(L::map_ref(node.layer(), |child| child));
        if node.span() == Some(span) && is_of::<Abort, L, _>(node.layer()) {
            let condition = excerpt(children.first()?);
            return Some(format!("the assertion `{condition}` does not hold"));
        }
        pending.extend(children);
    }
    None
}
