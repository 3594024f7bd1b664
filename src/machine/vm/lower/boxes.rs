//! Which variables live in boxes: those that may hold an array, or be passed by reference.
//!
//! The analysis goes by name and ignores scope. An unnecessary box costs only speed.

use std::collections::{HashMap, HashSet};

use crate::machine::am::{Control, Flat, Instruction};
use crate::runtime::{Name, Passing, Var};

/// A node in the graph of where arrays can be copied.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder<'c> {
    Variable(&'c Var),
    /// The argument at this position, in any call of a routine of this name.
    Argument(&'c Name, usize),
}

#[derive(Default)]
pub(super) struct Boxes {
    pub(super) boxed: HashSet<Var>,
    /// The boxed variables that may hold an array. The set is closed under copying.
    pub(super) arrays: HashSet<Var>,
}

/// `given` are the variables that hold arrays at the start.
pub(super) fn find<'c>(flat: &'c [Flat], given: impl Iterator<Item = &'c Var>) -> Boxes {
    let mut arrays = Vec::from_iter(given.map(Holder::Variable));
    let has_any = |it: &Flat| matches!(it, Instruction::Array(..) | Instruction::Control(..));
    if arrays.is_empty() && !flat.iter().any(has_any) {
        return Boxes::default();
    }
    // `copies` has the graph's edges, and `passed` each variable that is passed, with its argument.
    let (mut copies, mut passed) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    let mut shared = HashSet::new();
    let mut flow = |from, to| copies.entry(from).or_default().push(to);
    for (at, instruction) in flat.iter().enumerate() {
        let source = match flat[at.saturating_sub(1)] {
            Instruction::Fetch(ref x) => Some(Holder::Variable(x)),
            _ => None,
        };
        match (instruction, instruction.control(), source) {
            (Instruction::Array(_, a), ..) => arrays.push(Holder::Variable(a)),
            (Instruction::Store(x), _, Some(source)) => flow(source, Holder::Variable(x)),
            (_, Some(Control::Argument(routine, position)), Some(source)) => {
                let argument = Holder::Argument(routine, *position);
                flow(source, argument);
                passed.push((source, argument));
            }
            (_, Some(Control::Routines(headers)), _) => {
                for header in headers {
                    for (position, parameter) in header.parameters().iter().enumerate() {
                        let argument = Holder::Argument(header.name(), position);
                        let own = Holder::Variable(&parameter.name);
                        flow(argument, own);
                        if parameter.passing != Passing::Value {
                            flow(own, argument);
                            shared.extend([own, argument]);
                        }
                    }
                }
            }
            _ => {}
        }
    }
    passed.retain(|(_, argument)| shared.contains(argument));
    for &(variable, argument) in &passed {
        flow(argument, variable);
    }

    let mut reached = HashSet::new();
    while let Some(holder) = arrays.pop() {
        if reached.insert(holder) {
            arrays.extend(copies.get(&holder).into_iter().flatten());
        }
    }
    let name = |holder| match holder {
        Holder::Variable(x) => Some(x.clone()),
        Holder::Argument(..) => None,
    };
    let arrays = HashSet::from_iter(reached.into_iter().filter_map(name));
    let by_reference = (shared.into_iter()).chain(passed.into_iter().map(|(variable, _)| variable));
    Boxes {
        boxed: (by_reference.filter_map(name))
            .chain(arrays.iter().cloned())
            .collect(),
        arrays,
    }
}

/// Whether a variable that may hold an array is fetched, and stored or written only later, as in
/// `FETCH-a:FETCH-b:STORE-a:STORE-b`. The register machine keeps no arrays on its stack. The
/// translation of a program does not need them there, but hand-written code may.
pub(super) fn keeps_array_on_stack(flat: &[Flat], arrays: &HashSet<Var>) -> bool {
    // The top of the stack, with the position of the `FETCH` for each entry that may be an array.
    let mut stack: Vec<Option<usize>> = Vec::new();
    for (at, instruction) in flat.iter().enumerate() {
        match instruction {
            Instruction::Fetch(x) => stack.push(arrays.contains(x).then_some(at)),
            Instruction::Push(_) => stack.push(None),
            Instruction::Dup => stack.extend(stack.last().copied()),
            Instruction::Swap => {
                let top = [stack.pop().flatten(), stack.pop().flatten()];
                stack.extend(top);
            }
            Instruction::Store(_) | Instruction::Write => {
                if stack.pop().flatten().is_some_and(|fetch| fetch + 1 != at) {
                    return true;
                }
            }
            _ => stack.clear(),
        }
    }
    false
}
