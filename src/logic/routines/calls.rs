//! Replacing each call by its routine's body or contract.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::used_as_values;
use super::scopes::RESULT;
use super::{CHOOSER, Routine, Table};
use crate::logic::Triple;
use crate::logic::assertion::{Annotated, Names, Tree, nodes, project, rename_tree};
use crate::logic::encoding::{
    self, GET, LET, Note, STORE, as_call, as_label, as_numeral, as_old, as_variable, assign, jump,
    labelled, numeral, old, sequence, skip, variable,
};
use crate::logic::expand::{MAX_NODES, Refusal, too_large};
use crate::runtime::{Name, Passing, Var};
use crate::scheme::{Signature, Span};
use crate::syntax::fragments::{
    Abort, Annotation, Compare, Exceptions, Functional, If, Logic, Or, Quantified, WhileDo,
};
use crate::syntax::{Phrase, Sort, well_sorted};

/// The deepest nesting of inlined calls.
const MAX_DEPTH: usize = 32;

/// A routine, and the variable that each of its parameters stands for. Reference parameters may
/// alias each other or a global variable, so the body is checked once for each aliasing pattern
/// that some call has.
pub(super) type Instance = (Name, Vec<Var>);

pub(super) fn eliminate(
    main: &Tree,
    table: &Table,
    triple: &Triple,
    names: &mut Names,
) -> Result<Tree, Refusal> {
    let bodies = table.values().map(|routine| &routine.body).chain([main]);
    let jumps = bodies
        .flat_map(nodes)
        .filter_map(|node| match node.project()? {
            Exceptions::Raise(name) | Exceptions::Handle(_, name, _) => {
                as_label(name).map(Var::new)
            }
            Exceptions::Try(..) => None,
        });
    let mut labels = Names(jumps.collect());
    let checked = table.iter().filter(|(_, routine)| !routine.is_unfolded());
    let mut calls = Calls {
        instances: Vec::from_iter(checked.map(|(name, routine)| {
            let parameters = routine.header.parameters().iter();
            (
                name.clone(),
                parameters.map(|each| each.name.clone()).collect(),
            )
        })),
        labels: ["return", "leave", "done"].map(|label| labels.fresh(label)),
        used_as_values: used_as_values(main, table),
        caller: None,
        size: 0,
        table,
        triple,
        names,
    };
    let mut program = calls.statement(main, None, 0)?;
    let (mut checks, which) = (Vec::new(), calls.names.fresh(CHOOSER));
    while let Some(instance) = calls.instances.get(checks.len()).cloned() {
        checks.push(calls.check(&instance)?);
    }
    for (index, check) in checks.into_iter().enumerate().rev() {
        let is_chosen = Tree::inject(Compare::Equal(variable(&which), numeral(index + 1)));
        program = Tree::inject(If(is_chosen, check, program));
    }
    Ok(program)
}

pub(super) struct Calls<'a> {
    pub(super) table: &'a Table,
    pub(super) triple: &'a Triple,
    pub(super) names: &'a mut Names,
    pub(super) instances: Vec<Instance>,
    /// The labels for a `return` with a value, a `return` without one, and the exit of a loop.
    labels: [Var; 3],
    pub(super) used_as_values: BTreeSet<&'a str>,
    /// The routine whose body is being checked, and the variables that hold its variant.
    pub(super) caller: Option<(&'a Name, Vec<Var>)>,
    size: usize,
}

/// A phrase with no call, and the statements to run before it.
struct Lowered {
    before: Vec<Tree>,
    tree: Tree,
}

impl Lowered {
    fn plain(tree: Tree) -> Self {
        let before = Vec::new();
        Self { before, tree }
    }

    /// Sequences the hoisted statements and the statement that `last` builds from the phrase.
    fn then(self, last: impl FnOnce(Tree) -> Tree) -> Tree {
        sequence(self.before.into_iter().chain([last(self.tree)]))
    }
}

fn is_true(t: &Var) -> Tree {
    Tree::inject(Compare::Equal(variable(t), numeral(1)))
}

/// The map as a function that leaves other variables alone.
pub(super) fn by(map: &BTreeMap<Var, Var>) -> impl FnMut(Var) -> Var {
    |var| map.get(&var).cloned().unwrap_or(var)
}

impl<'a> Calls<'a> {
    /// `result` is the variable that `return` sets, within a routine.
    fn statement(
        &mut self,
        tree: &Tree,
        result: Option<&Var>,
        depth: usize,
    ) -> Result<Tree, Refusal> {
        self.size += nodes(tree).len();
        if self.size > MAX_NODES {
            return Err(Refusal::new(None, too_large()));
        }
        let lowered = tree.try_cata_at(|span, layer| self.layer(span, layer, result, depth))?;
        Ok(lowered.tree)
    }

    fn layer(
        &mut self,
        span: Option<Span>,
        layer: <Annotated as Signature>::Layer<Lowered>,
        result: Option<&Var>,
        depth: usize,
    ) -> Result<Lowered, Refusal> {
        let mut befores = Vec::new();
        let node = Tree::wrap_at(
            span,
            Annotated::map(layer, |child| {
                befores.push(child.before);
                child.tree
            }),
        );
        let has_calls = befores.iter().any(|before| !before.is_empty());
        let operands = befores.into_iter().zip(encoding::children(&node));
        let mut operands = Vec::from_iter(operands.map(|(before, tree)| Lowered {
            before,
            tree: tree.clone(),
        }));
        if let Some((name, _)) = as_call(&node) {
            // A call as a statement leaves an empty note, which is dropped below.
            let invoked = encoding::invoked(name);
            if let Some(routine) = self.table.get(invoked.unwrap_or(name)) {
                return self.call(routine, operands, invoked.is_none(), span, depth);
            }
        }
        match Note::of(&node) {
            Some(Note::Return(value)) => {
                let Some(result) = result else {
                    return Err(Refusal::new(span, "this `return` is in no routine"));
                };
                let leave = jump(self.labels[usize::from(value.is_none())].as_str()).or_at(span);
                let given = value.map(|value| assign(result, value).or_at(span));
                let before = operands.remove(0).before.into_iter().chain(given);
                return Ok(Lowered::plain(sequence(before.chain([leave]))));
            }
            Some(Note::Invoke(name, _)) if !self.table.contains_key(&name) => {
                return Err(Refusal::new(
                    span,
                    format!("no routine `{name}` is declared"),
                ));
            }
            Some(Note::Invoke(..)) => {
                return Ok(Lowered::plain(sequence(operands.remove(0).before)));
            }
            Some(Note::Clause(_)) if has_calls => return Err(in_assertion(span)),
            _ => {}
        }
        if let Some((LET, [x, ..])) = as_call(&node)
            && let (Some(x), Ok([_, value, body])) = (
                as_variable(x),
                <[_; 3]>::try_from(std::mem::take(&mut operands)),
            )
        {
            let before = [value.then(|a| assign(x, a))]
                .into_iter()
                .chain(body.before);
            return Ok(Lowered {
                before: before.collect(),
                tree: body.tree,
            });
        }
        match has_calls {
            true => self.hoisted(&node, operands),
            false => Ok(Lowered::plain(node)),
        }
    }

    /// Hoists the calls out of the node's operands, keeping the order of evaluation.
    fn hoisted(&mut self, node: &Tree, mut operands: Vec<Lowered>) -> Result<Lowered, Refusal> {
        let (span, layer) = (node.span(), node.layer());
        let is_loop =
            project::<WhileDo, _>(layer).is_some() || project::<Annotation, _>(layer).is_some();
        let rebuilt = |trees: Vec<Tree>| {
            let mut trees = trees.into_iter();
            let mut next = |_: &Tree| trees.next().expect("each child has its operand");
            Tree::wrap_at(span, node.layer_with(&mut next))
        };
        let is_quantifier = matches!(
            node.project(),
            Some(Quantified::Forall(..) | Quantified::Exists(..))
        );
        let is_later_call = operands.iter().skip(1).any(|each| !each.before.is_empty());
        if is_quantifier || (is_loop && is_later_call) {
            return Err(in_assertion(span));
        }
        if is_loop {
            // Move the test into the body, so that its calls are made on each iteration.
            let (test, exit) = (operands.remove(0), self.labels[2].as_str());
            let mut parts = Vec::from_iter(operands.into_iter().map(|each| each.tree));
            let body = parts.pop().expect("a loop has a body");
            parts.push(test.then(|b| Tree::inject(If(b, body, jump(exit))).or_at(span)));
            parts.insert(0, Tree::inject(Logic::True));
            return Ok(Lowered::plain(labelled(exit, rebuilt(parts), skip())));
        }
        // A short-circuit operator or a conditional becomes an `if`, so that only the branch taken
        // makes its calls.
        let known = |holds: bool| Lowered::plain(numeral(u8::from(holds)));
        let mut last = |is_truth: bool| {
            let Lowered { before, tree } = operands.pop().expect("it has two operands");
            let tree = if is_truth {
                encoding::as_integer(tree)
            } else {
                tree
            };
            Lowered { before, tree }
        };
        let branches = match (node.project(), node.project(), node.project()) {
            _ if !is_later_call => None,
            (Some(Logic::And(..)), ..) => Some(([last(true), known(false)], true)),
            (_, Some(Or(..)), _) => Some(([known(true), last(true)], true)),
            (.., Some(Quantified::Implies(..))) => Some(([last(true), known(true)], true)),
            _ if matches!(node.project(), Some(Functional::Conditional(..))) => {
                let no = last(false);
                Some(([last(false), no], false))
            }
            _ => None,
        };
        if let Some((branches, is_truth)) = branches {
            let t = self.names.fresh("t");
            let [yes, no] = branches.map(|branch| branch.then(|a| assign(&t, a)));
            return Ok(Lowered {
                before: vec![operands.remove(0).then(|b| Tree::inject(If(b, yes, no)))],
                tree: if is_truth { is_true(&t) } else { variable(&t) },
            });
        }
        // An array is read after its index and the value to store.
        let is_access = matches!(as_call(node), Some((GET | STORE, _)));
        let (before, trees) = self.in_order(operands, |position| is_access && position == 0);
        let lowered = Lowered {
            before,
            tree: rebuilt(trees),
        };
        let is_statement = Phrase::sort(&well_sorted(node.clone())) == Sort::Stm;
        Ok(match is_statement {
            true => Lowered::plain(lowered.then(|statement| statement)),
            false => lowered,
        })
    }

    /// The statements of all the operands, and their values. A value is saved in a temporary if a
    /// later call could change it, unless `is_variable` says that the variable itself is needed.
    fn in_order(
        &mut self,
        operands: Vec<Lowered>,
        is_variable: impl Fn(usize) -> bool,
    ) -> (Vec<Tree>, Vec<Tree>) {
        let last_call = operands.iter().rposition(|each| !each.before.is_empty());
        let (mut statements, mut values) = (Vec::new(), Vec::new());
        for (position, Lowered { before, mut tree }) in operands.into_iter().enumerate() {
            statements.extend(before);
            if Some(position) < last_call && !is_variable(position) && as_numeral(&tree).is_none() {
                let t = self.names.fresh("t");
                let span = tree.span();
                statements.push(assign(&t, std::mem::replace(&mut tree, variable(&t))).or_at(span));
            }
            values.push(tree);
        }
        (statements, values)
    }

    fn call(
        &mut self,
        routine: &'a Routine,
        arguments: Vec<Lowered>,
        uses_value: bool,
        span: Option<Span>,
        depth: usize,
    ) -> Result<Lowered, Refusal> {
        let (header, parameters) = (&routine.header, routine.header.parameters());
        if arguments.len() != parameters.len() {
            let (expected, given) = (parameters.len(), arguments.len());
            let reason = format!(
                "`{}` takes {expected} argument(s), not {given}",
                header.name()
            );
            return Err(Refusal::new(span, reason));
        }
        let is_variable = |position: usize| parameters[position].passing != Passing::Value;
        let (mut before, arguments) = self.in_order(arguments, is_variable);
        // `map` has the variable that stands for each parameter in this call.
        let (mut map, mut copies) = (BTreeMap::new(), Vec::new());
        for (position, (parameter, argument)) in parameters.iter().zip(arguments).enumerate() {
            let name = &parameter.name;
            let target = as_variable(&argument).cloned().ok_or_else(|| {
                let reason = format!("the argument for `{name}` must be a variable");
                Refusal::new(argument.span().or(span), reason)
            });
            if parameter.passing == Passing::Reference {
                map.insert(name.clone(), target?);
                continue;
            }
            if header.shared_with(position).is_none() {
                let own = self.names.fresh(name.as_str());
                let value = if is_variable(position) {
                    numeral(0)
                } else {
                    argument
                };
                before.push(assign(&own, value).or_at(span));
                map.insert(name.clone(), own);
            }
            if is_variable(position) {
                copies.push(assign(&target?, variable(&map[name])).or_at(span));
            }
        }
        let result = self.names.fresh(RESULT);
        if !routine.is_unfolded() {
            before.extend(self.contract(routine, map, &result, span));
        } else if depth < MAX_DEPTH {
            before.extend(self.save_old(&[&routine.body], &mut map));
            before.push(self.body(routine, &map, &result, uses_value, depth + 1)?);
        } else {
            let reason =
                format!("calls nest more than {MAX_DEPTH} deep here; give a routine a contract");
            return Err(Refusal::new(span, reason));
        }
        before.extend(copies);
        let tree = match uses_value {
            true => variable(&result),
            false => encoding::call(&encoding::invocation(header.name()), []),
        };
        Ok(Lowered { before, tree })
    }

    /// Assignments that save each variable whose old value these terms mention. The variables that
    /// hold them are added to the map.
    pub(super) fn save_old(&mut self, trees: &[&Tree], map: &mut BTreeMap<Var, Var>) -> Vec<Tree> {
        let mentioned = trees
            .iter()
            .flat_map(|tree| Phrase::free_vars(&well_sorted((*tree).clone())));
        let mut saved = Vec::new();
        for var in BTreeSet::from_iter(mentioned.filter_map(|var| as_old(&var))) {
            let own = self
                .names
                .fresh(&format!("old_{}", encoding::readable(&var)));
            saved.push(assign(&own, variable(&by(map)(var.clone()))));
            map.insert(old(&var), own);
        }
        saved
    }

    /// Inlines the routine's body, with `return` as a jump to its end. If the value is used, ending
    /// without one aborts.
    pub(super) fn body(
        &mut self,
        routine: &Routine,
        map: &BTreeMap<Var, Var>,
        result: &Var,
        uses_value: bool,
        depth: usize,
    ) -> Result<Tree, Refusal> {
        let renamed = rename_tree(&routine.body, &mut by(map));
        let mut body = self.statement(&renamed, Some(result), depth)?;
        let returns = Vec::from_iter(nodes(&routine.body).into_iter().filter_map(|node| {
            match Note::of(node)? {
                Note::Return(value) => Some(value.is_some()),
                _ => None,
            }
        }));
        if returns.contains(&false) {
            body = labelled(self.labels[1].as_str(), body, skip());
        }
        if uses_value {
            body = sequence([body, Tree::inject(Abort::Abort).or_at(routine.span)]);
        }
        if returns.contains(&true) {
            body = labelled(self.labels[0].as_str(), body, skip());
        }
        Ok(body)
    }
}

fn in_assertion(span: Option<Span>) -> Refusal {
    let reason = "an assertion cannot call a routine; define a `function` before the triple";
    Refusal::new(span, reason)
}
