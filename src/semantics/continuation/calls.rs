//! Calls, as functions on continuations.

use std::rc::Rc;

use super::{Continuation, Jump, Meaning, Run};
use crate::runtime::{Stop, Value};
use crate::semantics::scopes::Site;

pub(super) fn call(site: Site, arguments: Vec<Meaning>) -> Meaning {
    let (site, arguments) = (Rc::new(site), Rc::from(arguments));
    Meaning::new(move |run, c| {
        run.store.step_at(&site.span)?;
        proceed(&site, &arguments, Vec::new(), run, c)
    })
}

/// Evaluates the remaining arguments, and then enters the routine. `values` holds those that have
/// been evaluated.
fn proceed(
    site: &Rc<Site>,
    arguments: &Rc<[Meaning]>,
    mut values: Vec<Value>,
    run: &mut Run<'_, '_>,
    c: Continuation,
) -> Result<Jump, Stop> {
    while let Some(argument) = arguments.get(values.len()) {
        let Some(denotation) = argument.direct() else {
            let (site, arguments) = (site.clone(), arguments.clone());
            let rest = Meaning::new(move |run, c| {
                let values = [&values[..], &[run.take_result()]].concat();
                proceed(&site, &arguments, values, run, c)
            });
            return Ok(argument.then(c.after(rest)));
        };
        values.push(run.direct.evaluate(denotation, &mut run.store)?);
    }
    if !run.scopes.declares(site) {
        run.result = site.call_host(&mut run.store, values)?;
        return Ok(c.resume());
    }
    let (callees, values) = (&run.direct.callees, values.into_iter());
    let callee = (run.scopes).call(&mut run.store, callees, site, values, c.memory())?;
    Ok(run.bodies[callees[callee].body].then(c.returning(site.clone())))
}
