//! What each routine can call, read and change, directly or through others.

use std::collections::{BTreeMap, BTreeSet};

use super::Table;
use crate::logic::assertion::{Tree, nodes};
use crate::logic::encoding::{Note, STORE, as_call, as_variable};
use crate::runtime::{Name, Passing, Var};
use crate::syntax::fragments::{Assign, Specification};

/// The routine that the node calls, and its arguments, if it calls one.
fn called(node: &Tree, table: &Table) -> Option<(Name, Vec<Tree>)> {
    let (name, arguments) = match Note::of(node) {
        Some(Note::Invoke(name, arguments)) => (name, arguments),
        _ => as_call(node).map(|(name, arguments)| (name.into(), arguments.to_vec()))?,
    };
    table.contains_key(&name).then_some((name, arguments))
}

/// Records that `var` may change. `is_whole` is false if only cells of an array are assigned.
pub(super) fn note_change(changes: &mut BTreeMap<Var, bool>, var: &Var, is_whole: bool) {
    *changes.entry(var.clone()).or_default() |= is_whole;
}

/// The variables that the statement assigns directly, not through calls, flagged as in
/// `note_change`.
pub(super) fn assigned(statement: &Tree) -> BTreeMap<Var, bool> {
    let mut changes = BTreeMap::new();
    for node in nodes(statement) {
        if let Some(Assign(x, value)) = node.project() {
            let stores =
                matches!(as_call(value), Some((STORE, [a, ..])) if as_variable(a) == Some(x));
            note_change(&mut changes, x, !stores);
        } else if let Some(Specification::Havoc(x)) = node.project() {
            note_change(&mut changes, x, true);
        }
    }
    changes
}

/// Fills in each routine's `reaches` and `changes`, and completes its `globals`.
pub(super) fn complete(table: &mut Table) {
    let calls = Vec::from_iter(table.iter().map(|(name, routine)| {
        let calls = nodes(&routine.body).into_iter();
        (
            name.clone(),
            Vec::from_iter(calls.filter_map(|node| called(node, table))),
        )
    }));
    for routine in table.values_mut() {
        routine.changes = assigned(&routine.body);
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (caller, calls) in &calls {
            let known = &table[caller];
            let (mut reaches, mut globals, mut changes) = (
                known.reaches.clone(),
                known.globals.clone(),
                known.changes.clone(),
            );
            for (name, arguments) in calls {
                let callee = &table[name];
                reaches.extend(callee.reaches.iter().chain([name]).cloned());
                globals.extend(callee.globals.iter().cloned());
                for (var, &is_whole) in &callee.changes {
                    if callee.globals.contains(var) {
                        note_change(&mut changes, var, is_whole);
                    }
                }
                for (parameter, argument) in callee.header.parameters().iter().zip(arguments) {
                    let change = match parameter.passing {
                        Passing::Value => None,
                        Passing::Reference => callee.changes.get(&parameter.name).copied(),
                        Passing::Result => Some(true),
                    };
                    if let (Some(var), Some(is_whole)) = (as_variable(argument), change) {
                        note_change(&mut changes, var, is_whole);
                    }
                }
            }
            has_grown |=
                (&reaches, &globals, &changes) != (&known.reaches, &known.globals, &known.changes);
            let routine = table.get_mut(caller).expect("the caller is in the table");
            (routine.reaches, routine.globals, routine.changes) = (reaches, globals, changes);
        }
    }
}

/// The names that are called within an expression, so that their return value is used.
pub(super) fn used_as_values<'t>(main: &'t Tree, table: &'t Table) -> BTreeSet<&'t str> {
    let bodies = table.values().map(|routine| &routine.body);
    let all = bodies.chain([main]).flat_map(nodes);
    all.filter_map(|node| Some(as_call(node)?.0)).collect()
}
