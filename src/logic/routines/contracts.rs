//! Contracts: the statements that replace a call, and those that check a routine's body.

use std::collections::{BTreeMap, BTreeSet};

use super::Routine;
use super::calls::{Calls, Instance, by};
use super::effects::note_change;
use super::scopes::RESULT;
use crate::logic::arrays::length;
use crate::logic::assertion::{
    Assertion, Number, Tree, all, defined, descends, guarded, nodes, rename,
};
use crate::logic::encoding::{self, as_variable, assign, numeral, old, sequence, variable};
use crate::logic::expand::Refusal;
use crate::runtime::{Passing, Var, sorting};
use crate::scheme::Span;
use crate::syntax::fragments::{Abort, Compare, Relation, Specification};

fn assert(b: Assertion, span: Option<Span>) -> Tree {
    Tree::inject(Abort::Assert(b.into_fix())).or_at(span)
}

fn havoc(x: &Var) -> Tree {
    Tree::inject(Specification::Havoc(x.clone()))
}

impl<'a> Calls<'a> {
    /// The variables that a call may change. `map` has the variable for each parameter. The flag is
    /// false if only an array's cells change, so that its length is preserved.
    fn changes(routine: &Routine, map: &BTreeMap<Var, Var>) -> BTreeMap<Var, bool> {
        let mut changes = BTreeMap::new();
        for (var, &is_whole) in &routine.changes {
            let mut parameters = routine.header.parameters().iter();
            if routine.globals.contains(var)
                || parameters.any(|each| each.name == *var && each.passing != Passing::Value)
            {
                note_change(&mut changes, &by(map)(var.clone()), is_whole);
            }
        }
        changes
    }

    /// The assignments that save old values on entry, and the postcondition in the variables of
    /// `map` and `result`. In the postcondition, a by-value parameter means its value on entry.
    fn postcondition(
        &mut self,
        routine: &Routine,
        map: &mut BTreeMap<Var, Var>,
        result: &Var,
        within: &[&Tree],
    ) -> (Vec<Tree>, Vec<Assertion>) {
        let parameters = routine.header.parameters();
        let is_value = |var: &Var| {
            let mut passings = parameters
                .iter()
                .filter(|each| each.name == *var)
                .peekable();
            passings.peek().is_some() && passings.all(|each| each.passing == Passing::Value)
        };
        let mut parts = Vec::from_iter(routine.ensures.iter().map(|b| {
            rename(b, |var| {
                match is_value(&var) && routine.changes.contains_key(&var) {
                    true => old(&var),
                    false => var,
                }
            })
        }));
        let changes = Self::changes(routine, map);
        let keeps_length = |var: &&Var| changes.get(&by(map)((*var).clone())) == Some(&false);
        let by_reference = parameters
            .iter()
            .filter(|each| each.passing == Passing::Reference);
        let visible = routine
            .globals
            .iter()
            .chain(by_reference.map(|each| &each.name));
        let lengths = visible
            .filter(keeps_length)
            .map(|a| length(&variable(a)).equals(length(&variable(&old(a)))));
        parts.splice(..0, lengths);
        let trees = Vec::from_iter(
            parts
                .iter()
                .map(Assertion::as_fix)
                .chain(within.iter().copied()),
        );
        let saved = self.save_old(&trees, map);
        let mut map = map.clone();
        map.entry(RESULT.into()).or_insert(result.clone());
        (saved, parts.iter().map(|b| rename(b, by(&map))).collect())
    }

    /// `assume b`, or `None` if `b` is `true`. Evaluating a contract is checked where it is
    /// asserted, so `b` is guarded here and cannot fail.
    fn assume(&self, b: Assertion, span: Option<Span>) -> Option<Tree> {
        let can_evaluate = defined(b.as_fix(), &self.triple.functions);
        (b != true.into()).then(|| {
            Tree::inject(Specification::Assume(guarded(can_evaluate, b).into_fix())).or_at(span)
        })
    }

    /// The routine's variant. By default it is the parameters that the body uses in comparisons.
    fn variant(&self, routine: &Routine, map: &BTreeMap<Var, Var>) -> Vec<Number> {
        if !routine.decreases.is_empty() {
            return routine
                .decreases
                .iter()
                .map(|a| rename(a, by(map)))
                .collect();
        }
        let comparisons = nodes(&routine.body).into_iter().filter(|node| {
            node.project::<Compare<_>>().is_some() || node.project::<Relation<_>>().is_some()
        });
        let compared: BTreeSet<&Var> = sorting::inserted(
            comparisons
                .flat_map(encoding::children)
                .filter_map(as_variable),
        );
        let parameters = routine.header.parameters().iter().map(|each| &each.name);
        (parameters
            .filter(|var| compared.contains(var))
            .map(|var| by(map)(var.clone()).into()))
        .collect()
    }

    /// The statements that replace a call: assert the precondition, havoc what the routine may
    /// change, and assume the postcondition. `map` has the variable for each parameter.
    pub(super) fn contract(
        &mut self,
        routine: &'a Routine,
        mut map: BTreeMap<Var, Var>,
        result: &Var,
        span: Option<Span>,
    ) -> Vec<Tree> {
        let parameters = routine.header.parameters();
        let targets = parameters.iter().map(|parameter| {
            let argument = &map[&parameter.name];
            let first = parameters.iter().find(|each| map[&each.name] == *argument);
            match routine.globals.contains(argument) {
                true => argument.clone(),
                false => first.unwrap_or(parameter).name.clone(),
            }
        });
        let instance = (routine.header.name().clone(), targets.collect());
        if !self.instances.contains(&instance) {
            self.instances.push(instance);
        }
        let requires = routine
            .requires
            .iter()
            .map(|b| assert(rename(b, by(&map)), span));
        let mut statements = Vec::from_iter(requires);
        if let Some((caller, snapshots)) = &self.caller
            && routine.reaches.contains(*caller)
        {
            // Mutually recursive routines share one order, so pad the shorter variant with zeros.
            let mut after = self.variant(routine, &map);
            let mut before = Vec::from_iter(snapshots.iter().cloned().map(Number::from));
            let count = after.len().max(before.len());
            [&mut after, &mut before]
                .into_iter()
                .for_each(|parts| parts.resize(count, 0.into()));
            let place = self.table[*caller]
                .decreases
                .first()
                .and_then(|a| a.as_fix().span());
            statements.push(assert(descends(&after, &before), place.or(routine.span)));
        }
        let (saved, ensures) = self.postcondition(routine, &mut map, result, &[]);
        statements.extend(saved);
        statements.extend(
            Self::changes(routine, &map)
                .keys()
                .chain([result])
                .map(havoc),
        );
        statements.extend(self.assume(all(ensures), span));
        statements
    }

    /// A statement that can fail only if the routine violates its contract. It ends with
    /// `assume false`, so the triple's postcondition does not apply to it.
    pub(super) fn check(&mut self, (name, targets): &Instance) -> Result<Tree, Refusal> {
        let (name, routine) = self.table.get_key_value(name).expect("it was called");
        let parameters = routine.header.parameters();
        let names = parameters.iter().map(|each| each.name.clone());
        let mut map = sorting::inserted(names.zip(targets.iter().cloned()));
        let inputs: BTreeSet<&Var> = sorting::inserted(targets.iter().chain(&routine.globals));
        let mut statements = Vec::from_iter(inputs.into_iter().map(havoc));
        for (position, parameter) in parameters.iter().enumerate() {
            if parameter.passing == Passing::Result
                && routine.header.shared_with(position).is_none()
            {
                statements.push(assign(&parameter.name, numeral(0)));
            }
        }
        let requires = all(routine.requires.iter().map(|b| rename(b, by(&map))));
        statements.extend(self.assume(requires, routine.span));
        self.caller = None;
        if self.triple.is_total && routine.reaches.contains(name) {
            let mut snapshots = Vec::new();
            for part in self.variant(routine, &map) {
                let (z, span) = (self.names.fresh("size"), part.as_fix().span());
                statements.push(assign(&z, part.into_fix()).or_at(span));
                snapshots.push(z);
            }
            self.caller = Some((name, snapshots));
        }
        let result = self.names.fresh(RESULT);
        let (saved, ensures) = self.postcondition(routine, &mut map, &result, &[&routine.body]);
        statements.extend(saved);
        let uses_value = self.used_as_values.contains(name.as_str())
            || ensures.iter().any(|b| b.free_vars().contains(&result));
        statements.push(self.body(routine, &map, &result, uses_value, 0)?);
        statements.extend(ensures.into_iter().map(|b| {
            let span = b.as_fix().span().or(routine.span);
            assert(b, span)
        }));
        statements.extend(self.assume(false.into(), routine.span));
        Ok(sequence(statements))
    }
}
