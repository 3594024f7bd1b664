//! The structural and the fine rules of the kernel and of operators.

use super::fine::{literal_value, reduce, value_literal};
use super::local::Local;
use super::rule::Kind;
use super::{Fine, Rule, Structural, Within};
use crate::runtime::{Name, Operator, Var};
use crate::scheme::{Algebra, Fix, Has, Signature};
use crate::semantics::operational::loop_labels::with_labels;
use crate::syntax::fragments::{Kernel, Numeral};
use crate::syntax::{HasCore, Syntax};

impl<L: Syntax + Has<Kernel> + Has<Numeral>> Algebra<Kernel, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Kernel<Fix<L>>) -> Rule<L> {
        const LABEL: [&str; 3] = ["label-1", "label-2", "label-3"];
        match layer {
            Kernel::Local(x, a, body) => match Local::of(&a) {
                Some(n) => local(["local-1", "local-2"], Kernel::Local, x, n, body),
                None => Rule::axiom(move |s| {
                    let n = Fix::inject(Numeral(s.int(&a)?));
                    Ok(("local", Some(Fix::inject(Kernel::Local(x, n, body)))))
                }),
            },
            Kernel::LocalInt(..) | Kernel::LocalBool(..) => Rule::expression(),
            Kernel::RunInt(..) | Kernel::RunBool(..) => Rule::expression(),
            Kernel::Label(l, s) => label(LABEL, l, s, None),
            Kernel::Landing(l, s1, s2) => label(LABEL, l, s1, Some(s2)),
            Kernel::Jump(l) => Rule(Kind::Jump(l, with_labels)),
        }
    }
}

impl<L: HasCore + Has<Kernel>> Algebra<Kernel, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Kernel<Fix<L>>) -> Rule<L> {
        const LABEL: [&str; 3] = ["LABEL-1", "LABEL-2", "LABEL-3"];
        let declare = |form: Declaration<L>, x: Var, a: Fix<L>, body: Fix<L>| match Local::of(&a) {
            None => reduce("LOCAL-R", a, move |a| form(x.clone(), a, body.clone())),
            Some(_) if literal_value(&body).is_some() => Rule::to("LOCAL-N", body),
            Some(n) => local(["LOCAL-1", "LOCAL-2"], form, x, n, body),
        };
        let run = |form: fn(Fix<L>, Fix<L>) -> Kernel<Fix<L>>, s, e: Fix<L>| {
            let ending = Rule::to("RUN-2", e.clone());
            let within = Within::new("RUN-1", s, move |s| Fix::inject(form(s, e.clone())));
            within.ending(ending).into()
        };
        match layer {
            Kernel::Local(x, a, s) => declare(Kernel::Local, x, a, s),
            Kernel::LocalInt(x, a, e) => declare(Kernel::LocalInt, x, a, e),
            Kernel::LocalBool(x, a, e) => declare(Kernel::LocalBool, x, a, e),
            Kernel::RunInt(s, e) => run(Kernel::RunInt, s, e),
            Kernel::RunBool(s, e) => run(Kernel::RunBool, s, e),
            Kernel::Label(l, s) => label(LABEL, l, s, None),
            Kernel::Landing(l, s1, s2) => label(LABEL, l, s1, Some(s2)),
            Kernel::Jump(l) => Rule(Kind::Jump(l, with_labels)),
        }
    }
}

/// One of the three forms of `@local`.
type Declaration<L> = fn(Var, Fix<L>, Fix<L>) -> Kernel<Fix<L>>;

/// The variable's value is kept in the term, as its initialiser.
fn local<L: Syntax + Has<Kernel> + Has<Numeral>>(
    [stepping, ending]: [&'static str; 2],
    form: Declaration<L>,
    x: Var,
    value: Local,
    body: Fix<L>,
) -> Rule<L> {
    let name = x.clone();
    let rebuild =
        move |body, value: Local| Fix::inject(form(name.clone(), value.into_term(), body));
    let within = Within::with_value(stepping, body, Some((x, value)), rebuild);
    within.ending(Rule::end(ending)).into()
}

fn label<L: Syntax + Has<Kernel>>(
    [stepping, ending, jumping]: [&'static str; 3],
    l: Name,
    body: Fix<L>,
    landing: Option<Fix<L>>,
) -> Rule<L> {
    let (name, next) = (l.clone(), landing.clone());
    let rebuild = move |s| match next.clone() {
        Some(next) => Fix::inject(Kernel::Landing(name.clone(), s, next)),
        None => Fix::inject(Kernel::Label(name.clone(), s)),
    };
    let within = Within::new(stepping, body, rebuild).ending(Rule::end(ending));
    within.receiving(jumping, l, landing).into()
}

/// The fine rules of an operator's fragment `F`: one of `stepping` reduces each operand in turn,
/// and `applying` then gives the value.
pub fn operator_rules<F: Signature + 'static, L: HasCore + Has<F>>(
    operator: Operator,
    stepping: &[&'static str],
    applying: &'static str,
    layer: F::Layer<Fix<L>>,
) -> Rule<L> {
    let operands = F::children(F::map_ref(&layer, Fix::clone));
    let values = Vec::from_iter(operands.iter().map_while(literal_value));
    if values.len() < operands.len() {
        return reduce_operand::<F, L>(stepping[values.len()], layer, values.len());
    }
    Rule::axiom(move |s| {
        let value = operator.apply(s.meter(), &values)?;
        Ok((applying, Some(value_literal(value)?)))
    })
}

/// The rule `name`, whose premise is a step of the layer's child at the position `next`.
pub(super) fn reduce_operand<F: Signature + 'static, L: Syntax + Has<F>>(
    name: &'static str,
    layer: F::Layer<Fix<L>>,
    next: usize,
) -> Rule<L> {
    let operand = F::children(F::map_ref(&layer, Fix::clone)).swap_remove(next);
    let rebuild = move |reduced: Fix<L>| {
        let mut positions = 0..;
        let place = |old: &Fix<L>| match positions.next() == Some(next) {
            true => reduced.clone(),
            false => old.clone(),
        };
        Fix::wrap(<L as Has<F>>::inject(F::map_ref(&layer, place)))
    };
    Within::new(name, operand, rebuild).into()
}
