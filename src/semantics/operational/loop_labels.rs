//! How the operational semantics let a loop receive `break` and `continue`.
//!
//! Once `while b do S` has unfolded to `S; while b do S`, that loop looks like any loop within `S`,
//! so a jump could not find it. A loop whose body makes such jumps therefore first takes a step to
//! a form with labels. Other loops keep the book's rules.

use std::collections::HashMap;

use super::world::address;
use crate::scheme::{Fix, Has};
use crate::syntax::fragments::{Annotation, BREAK, CONTINUE, Kernel, LOOP_END, Loops, WhileDo};
use crate::syntax::lookup::is_of;
use crate::syntax::rule::rule_of;
use crate::syntax::{Sort, Syntax};

/// What a term is short for, if it is sugar.
pub(in crate::semantics) type Unfold<'u, L> = &'u dyn Fn(&Fix<L>) -> Option<Fix<L>>;

/// [`with_labels`] for one language. It is passed as a pointer because only the kernel's rules have
/// the bound `L: Has<Kernel>` that it needs.
pub(in crate::semantics) type Labelling<L> = fn(&Fix<L>, Unfold<'_, L>) -> Option<Fix<L>>;

/// If the term is a loop whose body has a `break` or `continue` that nothing receives yet, returns
/// the loop with labels for them.
pub(in crate::semantics) fn with_labels<L: Syntax + Has<Kernel>>(
    term: &Fix<L>,
    unfold: Unfold<'_, L>,
) -> Option<Fix<L>> {
    let (position, body) = body_of(term)?;
    let [continues, breaks] = [CONTINUE, BREAK].map(|label| jumps_out(body, label, unfold));
    let node = |layer: Kernel<Fix<L>>| Fix::wrap_at(term.span(), L::inject(layer));
    let mut turn = (continues || breaks).then(|| body.clone())?;
    if continues {
        turn = node(Kernel::Label(CONTINUE.into(), turn));
    }
    if breaks {
        let leave = node(Kernel::Jump(LOOP_END.into()));
        turn = node(Kernel::Landing(BREAK.into(), turn, leave));
    }
    let mut positions = 0..;
    let layer = term.layer_with(&mut |child| match positions.next() == Some(position) {
        true => turn.clone(),
        false => child.clone(),
    });
    let whole = Fix::wrap_at(term.span(), layer);
    Some(match breaks {
        true => node(Kernel::Label(LOOP_END.into(), whole)),
        false => whole,
    })
}

/// The body of one of While's loops, and its position among the children.
fn body_of<L: Syntax>(term: &Fix<L>) -> Option<(usize, &Fix<L>)> {
    let layer = term.layer();
    let is_loop = is_of::<WhileDo, L, _>(layer) || is_of::<Loops, L, _>(layer);
    if !(is_loop || is_of::<Annotation, L, _>(layer)) {
        return None;
    }
    let children = term.children();
    let is_statement = |child: &&Fix<L>| rule_of::<L, _>(child.layer()).sort == Sort::Stm;
    children
        .into_iter()
        .enumerate()
        .find(|(_, child)| is_statement(child))
}

/// Whether the statement has a jump to `label` (`break` or `continue`) that escapes from it.
fn jumps_out<L: Syntax + Has<Kernel>>(
    statement: &Fix<L>,
    label: &str,
    unfold: Unfold<'_, L>,
) -> bool {
    // Sugar may repeat a child. `visited` keeps each term alive, so that no address is reused.
    let (mut pending, mut visited) = (vec![statement.clone()], HashMap::new());
    while let Some(term) = pending.pop() {
        if visited.insert(address(&term), term.clone()).is_some() {
            continue;
        }
        let received = match term.project() {
            Some(Kernel::Jump(to)) if to.as_str() == label => return true,
            Some(Kernel::Label(own, _) | Kernel::Landing(own, ..)) if own.as_str() == label => {
                Some(0)
            }
            _ => body_of(&term).map(|(position, _)| position),
        };
        if let Some(plain) = unfold(&term) {
            pending.push(plain);
            continue;
        }
        for (position, child) in term.children().into_iter().enumerate() {
            pending.extend((Some(position) != received).then(|| child.clone()));
        }
    }
    false
}
