//! Static scope, by giving each local variable and each routine a name of its own.

use std::collections::{BTreeSet, HashMap};

use crate::logic::Triple;
use crate::logic::assertion::{Annotated, Assertion, Names, Tree, nodes, project, rename_tree};
use crate::logic::encoding::{
    self, LET, Note, as_call, as_old, as_variable, assign, call, is_heading, old, sequence,
};
use crate::logic::expand::{MAX_NODES, Refusal, too_large};
use crate::runtime::{Header, Name, Var};
use crate::scheme::{Signature, Span};
use crate::syntax::fragments::{Block, Call, Clause, Quantified};
use crate::syntax::{Phrase, well_sorted};

/// What a contract calls the value that its routine returns.
pub(super) const RESULT: &str = "result";

/// A program with no blocks, and its routines.
pub(super) struct Resolved {
    pub(super) main: Tree,
    pub(super) routines: Vec<Declared>,
}

pub(super) struct Declared {
    pub(super) header: Header,
    pub(super) body: Tree,
    /// The variables that its own text mentions and does not declare.
    pub(super) globals: BTreeSet<Var>,
}

/// A variable keeps its name if it is declared once, and nothing else has that name.
pub(super) fn resolve(triple: &Triple, names: &mut Names) -> Result<Resolved, Refusal> {
    let program = triple.program.as_fix();
    let mut uses: HashMap<Var, usize> = HashMap::new();
    let mut declarations: HashMap<Name, usize> = HashMap::new();
    let free = [
        triple.pre.free_vars(),
        triple.program.free_vars(),
        triple.post.free_vars(),
    ];
    let mut count = |var: &Var| *uses.entry(var.clone()).or_default() += 1;
    free.iter().flatten().for_each(&mut count);
    for node in nodes(program) {
        if let Some(Block {
            variables,
            procedures,
            ..
        }) = node.project::<Block<Tree>>()
        {
            // A value parameter and a result parameter may share a name, and are then one variable.
            let declared = Vec::from_iter(variables.iter().map(|(var, _)| var));
            match is_heading(procedures) {
                true => BTreeSet::from_iter(declared)
                    .into_iter()
                    .for_each(&mut count),
                false => declared.into_iter().for_each(&mut count),
            }
            for (name, _) in procedures {
                *declarations.entry(name.clone()).or_default() += 1;
            }
        }
    }
    for function in &triple.functions.defined {
        *declarations.entry(function.name.clone()).or_default() += 1;
    }
    let mut resolver = Resolver {
        routine_names: Names(
            declarations
                .keys()
                .map(|name| name.as_str().into())
                .collect(),
        ),
        names,
        uses,
        declarations,
        work: 0,
    };
    let renamed = program.try_cata_at(|span, layer| resolver.rename(Tree::wrap_at(span, layer)))?;
    let mut routines = Vec::new();
    let whole = renamed.try_cata_at(|span, layer| hoist(span, layer, &mut routines))?;
    Ok(Resolved {
        main: whole.tree,
        routines,
    })
}

struct Resolver<'n> {
    names: &'n mut Names,
    routine_names: Names,
    /// How often each name is declared, and once more if it is also global.
    uses: HashMap<Var, usize>,
    declarations: HashMap<Name, usize>,
    /// How many nodes have been visited. Each scope traverses everything inside it, so this is
    /// limited.
    work: usize,
}

impl Resolver<'_> {
    /// Gives unique names to what the node declares. Its children have been renamed already.
    fn rename(&mut self, node: Tree) -> Result<Tree, Refusal> {
        let span = node.span();
        let renamed = if let Some(block) = node.project::<Block<Tree>>() {
            Tree::inject(self.block(block.clone())?)
        } else if let Some(Call(name)) = node.project() {
            Note::Invoke(name.clone(), Vec::new()).encode(span)
        } else if let Some((LET, [x, value, body])) = as_call(&node)
            && let Some(x) = as_variable(x)
        {
            let (own, mut body) = (self.fresh(x), body.clone());
            self.replace(x, &own, [&mut body])?;
            call(LET, [encoding::variable(&own), value.clone(), body])
        } else if let Some(Quantified::Forall(x, _) | Quantified::Exists(x, _)) = node.project()
            && self.uses.contains_key(x)
        {
            // An argument that takes the place of a parameter must not be captured.
            let (own, mut whole) = (self.fresh(x), node.clone());
            self.replace(x, &own, [&mut whole])?;
            whole
        } else {
            return Ok(node);
        };
        Ok(renamed.or_at(span))
    }

    fn block(&mut self, mut block: Block<Tree>) -> Result<Block<Tree>, Refusal> {
        let is_heading = is_heading(&block.procedures);
        for index in (0..block.variables.len()).rev() {
            let (earlier, later) = block.variables.split_at_mut(index + 1);
            let x = earlier[index].0.clone();
            if self.uses.get(&x).is_none_or(|&count| count == 1) && !x.is_fresh() {
                continue;
            }
            let own = self.fresh(&x);
            let first = if is_heading { 0 } else { index };
            for (name, _) in earlier[first..].iter_mut().filter(|(name, _)| *name == x) {
                *name = own.clone();
            }
            let values = later.iter_mut().map(|(_, value)| value);
            let procedures = block.procedures.iter_mut().map(|(_, body)| body);
            self.replace(&x, &own, values.chain(procedures).chain([&mut block.body]))?;
        }
        // If several routines have one name, the last wins and gets all the calls.
        for index in (0..block.procedures.len()).rev().filter(|_| !is_heading) {
            let name = block.procedures[index].0.clone();
            if self.declarations.get(&name) > Some(&1) {
                let own = Name::new(self.routine_names.fresh(name.as_str()).as_str());
                block.procedures[index].0 = own.clone();
                let procedures = block.procedures.iter_mut().map(|(_, body)| body);
                for tree in procedures.chain([&mut block.body]) {
                    self.admit(tree)?;
                    *tree = redirected(tree, &name, &own);
                }
            }
        }
        Ok(block)
    }

    /// A fresh name based on this one. For a variable that sugar generated, only the last word is
    /// used.
    fn fresh(&mut self, like: &Var) -> Var {
        self.names.fresh(&encoding::readable(like))
    }

    fn replace<'t>(
        &mut self,
        from: &Var,
        to: &Var,
        trees: impl IntoIterator<Item = &'t mut Tree>,
    ) -> Result<(), Refusal> {
        let (old_from, old_to) = (old(from), old(to));
        for tree in trees {
            self.admit(tree)?;
            *tree = rename_tree(tree, &mut |var| match var {
                _ if var == *from => to.clone(),
                _ if var == old_from => old_to.clone(),
                other => other,
            });
        }
        Ok(())
    }

    fn admit(&mut self, tree: &Tree) -> Result<(), Refusal> {
        self.work += nodes(tree).len();
        (self.work <= 20 * MAX_NODES)
            .then_some(())
            .ok_or_else(|| Refusal::new(None, too_large()))
    }
}

/// The tree with each call of `from` as one of `to`.
fn redirected(tree: &Tree, from: &Name, to: &Name) -> Tree {
    tree.rewrite(|node| match (Note::of(node), as_call(node)) {
        (Some(Note::Invoke(name, arguments)), _) if name == *from => {
            Some(Note::Invoke(to.clone(), arguments).encode(node.span()))
        }
        (_, Some((name, arguments))) if name == from.as_str() => {
            Some(call(to.as_str(), arguments.to_vec()).or_at(node.span()))
        }
        _ => None,
    })
}

/// A phrase with no blocks, except one that encodes a routine's parameters.
struct Hoisted {
    tree: Tree,
    locals: Vec<Var>,
    declares_routines: bool,
}

/// Moves a block's routines to `routines`, and turns its declarations into assignments.
fn hoist(
    span: Option<Span>,
    layer: <Annotated as Signature>::Layer<Hoisted>,
    routines: &mut Vec<Declared>,
) -> Result<Hoisted, Refusal> {
    let mut declares_routines = false;
    if let Some(block) = project::<Block, _>(&layer).filter(|it| !is_heading(&it.procedures)) {
        for (name, procedure) in &block.procedures {
            if procedure.declares_routines {
                let reason = "the verifier takes no routine that is declared within another";
                return Err(Refusal::new(span, reason));
            }
            routines.push(declared(name, procedure));
            declares_routines = true;
        }
    }
    let mut locals = Vec::new();
    let layer = Annotated::map(layer, |mut part| {
        if part.locals.len() > locals.len() {
            std::mem::swap(&mut part.locals, &mut locals);
        }
        locals.extend(part.locals);
        declares_routines |= part.declares_routines;
        part.tree
    });
    let mut tree = Tree::wrap_at(span, layer);
    if let Some((LET, [x, ..])) = as_call(&tree) {
        locals.extend(as_variable(x).cloned());
    }
    if let Some(block) = tree.project::<Block<Tree>>() {
        locals.extend(block.variables.iter().map(|(x, _)| x.clone()));
        if !is_heading(&block.procedures) {
            let values = block
                .variables
                .iter()
                .map(|(x, a)| assign(x, a.clone()).or_at(a.span()));
            tree = sequence(values.chain([block.body.clone()])).or_at(span);
        }
    }
    Ok(Hoisted {
        tree,
        locals,
        declares_routines,
    })
}

fn declared(name: &Name, procedure: &Hoisted) -> Declared {
    let body = encoding::body(&procedure.tree).clone();
    // `result` in a postcondition is not a global variable.
    let without_result = body.rewrite(|node| match Note::of(node)? {
        Note::Clause(Clause::Ensures(b)) => {
            let b: Assertion = well_sorted(b);
            let rest = b.substitute(RESULT, &0.into()).into_fix();
            Some(Note::Clause(Clause::Ensures(rest)).encode(None))
        }
        _ => None,
    });
    let mentioned = Phrase::free_vars(&well_sorted(without_result));
    let mut globals =
        BTreeSet::from_iter(mentioned.into_iter().map(|var| as_old(&var).unwrap_or(var)));
    for local in &procedure.locals {
        globals.remove(local);
    }
    Declared {
        header: encoding::header(name, &procedure.tree),
        body,
        globals,
    }
}
