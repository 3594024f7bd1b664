//! The walk through a program, with the variables that are in scope at each point.

use std::collections::HashMap;

use super::CheckError;
use super::calls::Routine;
use super::kinds::{Declared, Kind, Kinds};
use crate::runtime::{Host, Int, Name, Scope, State, Var};
use crate::scheme::{Fix, Span};
use crate::semantics::direct::Quoted;
use crate::syntax::fragments::{
    Annotation, Arrays, Assign, BREAK, Block, CONTINUE, Kernel, Loops, Numeral, Parallel, Read,
    Specification, Variable, WhileDo, Write,
};

pub(super) type Tree = Fix<Quoted>;
pub(super) type Checked = Result<(), CheckError>;

/// The enclosing constructs that a `return`, a `break` or a `continue` could leave.
#[derive(Clone, Copy, Default)]
pub(super) struct Within {
    pub(super) routine: bool,
    /// Whether `break`, and whether `continue`, has a target here.
    receives: [bool; 2],
}

pub(super) enum Task<'t> {
    Visit(&'t Tree, Within),
    Bind(&'t Var, Declared),
    Unbind(&'t Var),
    /// Hides all variables, at the start of a routine's body under local scope.
    Hide,
    Reveal,
    Undeclare(Name),
}

/// The declarations of each name, innermost last. The first may be that of a global variable.
type Variables<'t> = HashMap<&'t Var, Vec<Declared>>;

pub(super) struct Walk<'t> {
    /// The stack of pending work.
    tasks: Vec<Task<'t>>,
    pub(super) kinds: Kinds,
    variables: Variables<'t>,
    hidden: Vec<Variables<'t>>,
    /// The routines in scope for each name, innermost last.
    pub(super) routines: HashMap<Name, Vec<Routine>>,
    pub(super) scope: Scope,
    pub(super) host: Option<&'t Host<'t>>,
}

/// Checks the program, and returns the global variables that are arrays.
pub(super) fn check(
    program: &Tree,
    start: &State,
    scope: Scope,
    host: Option<&Host<'_>>,
) -> Result<Vec<Var>, CheckError> {
    let mut walk = Walk {
        tasks: vec![Task::Visit(program, Within::default())],
        kinds: Kinds::default(),
        variables: HashMap::new(),
        hidden: Vec::new(),
        routines: HashMap::new(),
        scope,
        host,
    };
    // A variable that is listed as 0 may also be used as an array that has not been created.
    let integers = start.iter().filter(|(_, value)| !value.is_zero());
    let given = (integers.map(|(x, _)| (x, Kind::Integer)))
        .chain(start.arrays().map(|(a, _)| (a, Kind::Array)));
    for (name, kind) in given {
        walk.require(name, kind, None)?;
    }
    while let Some(task) = walk.tasks.pop() {
        walk.perform(task)?;
    }
    let Walk {
        variables,
        mut kinds,
        ..
    } = walk;
    let globals = variables
        .into_iter()
        .filter_map(|(name, open)| Some((name, *open.first()?)));
    let arrays = globals.filter(|&(_, global)| kinds.kind(global) == Some(Kind::Array));
    Ok(arrays.map(|(name, _)| name.clone()).collect())
}

impl<'t> Walk<'t> {
    fn perform(&mut self, task: Task<'t>) -> Checked {
        match task {
            Task::Visit(node, within) => return self.visit(node, within),
            Task::Bind(x, declared) => {
                // Declare the global variable of this name first, so that it stays at the bottom of
                // the stack.
                self.variable(x);
                self.variables.entry(x).or_default().push(declared);
            }
            Task::Unbind(x) => _ = self.variables.entry(x).or_default().pop(),
            Task::Hide => self.hidden.push(std::mem::take(&mut self.variables)),
            Task::Reveal => self.variables = self.hidden.pop().unwrap_or_default(),
            Task::Undeclare(name) => _ = self.routines.entry(name).or_default().pop(),
        }
        Ok(())
    }

    /// Schedules these tasks to run next, in this order.
    pub(super) fn then(&mut self, tasks: impl IntoIterator<Item = Task<'t>>) {
        let first = self.tasks.len();
        self.tasks.extend(tasks);
        self.tasks[first..].reverse();
    }

    fn visit(&mut self, node: &'t Tree, within: Within) -> Checked {
        let span = node.span();
        let here = |child| Task::Visit(child, within);
        let turn = |body| {
            Task::Visit(
                body,
                Within {
                    receives: [true; 2],
                    ..within
                },
            )
        };
        if self.visit_routines(node, within)? {
            return Ok(());
        } else if let Some(Variable(x)) = node.project() {
            self.require(x, Kind::Integer, span)?;
        } else if let Some(Assign(x, a)) = node.project() {
            let target = self.variable(x);
            return self.copy((x, target), a, within, span);
        } else if let Some(Write::Int(a) | Write::IntLine(a)) = node.project()
            && as_variable(a).is_some()
        {
            return Ok(());
        } else if let Some(
            Arrays::List(a, _)
            | Arrays::Fill(a, ..)
            | Arrays::Set(a, ..)
            | Arrays::Get(a, _)
            | Arrays::Length(a),
        ) = node.project()
        {
            self.require(a, Kind::Array, span)?;
        } else if let Some(Read(x)) = node.project() {
            self.require(x, Kind::Integer, span)?;
        } else if let Some(Specification::Havoc(x)) = node.project() {
            self.require(x, Kind::Integer, span)?;
        } else if let Some(Block {
            variables,
            procedures,
            body,
        }) = node.project()
        {
            let declared = variables.iter().map(|(x, a)| (x, a));
            self.declare(declared, within, |walk| {
                walk.procedures(procedures, body, within)
            });
            return Ok(());
        } else if let Some(layer) = node.project::<Kernel<_>>() {
            return self.visit_kernel(layer, within, span);
        }

        let children = node.children();
        if let Some(WhileDo(b, s)) = node.project() {
            self.then([here(b), turn(s)]);
        } else if let Some(
            Annotation::Invariant(b, _, s)
            | Annotation::Variant(b, _, s)
            | Annotation::Both(b, _, _, s),
        ) = node.project()
        {
            self.then([here(b), turn(s)]);
        } else if let Some(Loops::Repeat(s, b)) = node.project() {
            self.then([turn(s), here(b)]);
        } else if let Some(Loops::For(x, a1, a2, s)) = node.project() {
            self.require(x, Kind::Integer, span)?;
            self.then([here(a1), here(a2), turn(s)]);
        } else if let Some(Parallel::Par(..)) = node.project() {
            let thread = Within {
                receives: [false; 2],
                ..within
            };
            self.then(children.into_iter().map(|child| Task::Visit(child, thread)));
        } else {
            self.then(children.into_iter().map(here));
        }
        Ok(())
    }

    fn visit_kernel(
        &mut self,
        layer: &'t Kernel<Tree>,
        within: Within,
        span: Option<Span>,
    ) -> Checked {
        let of_loop = |label: &Name| {
            [BREAK, CONTINUE]
                .iter()
                .position(|own| *own == label.as_str())
        };
        let labelled = |label, body| {
            let mut inner = within;
            of_loop(label)
                .into_iter()
                .for_each(|which| inner.receives[which] = true);
            Task::Visit(body, inner)
        };
        match layer {
            Kernel::Local(x, a, body)
            | Kernel::LocalInt(x, a, body)
            | Kernel::LocalBool(x, a, body) => {
                self.declare([(x, a)].into_iter(), within, |_| {
                    vec![Task::Visit(body, within)]
                });
            }
            Kernel::RunInt(s, e) | Kernel::RunBool(s, e) => {
                self.then([s, e].map(|it| Task::Visit(it, within)))
            }
            Kernel::Label(label, s) => self.then([labelled(label, s)]),
            Kernel::Landing(label, s1, s2) => {
                self.then([labelled(label, s1), Task::Visit(s2, within)])
            }
            Kernel::Jump(label) if of_loop(label).is_some_and(|which| !within.receives[which]) => {
                let reason = format!("`{label}` is outside any loop of its own routine and thread");
                return Err(CheckError::new(span, reason));
            }
            Kernel::Jump(_) => {}
        }
        Ok(())
    }

    /// Schedules the declaration of local variables with their initialisers, and then the tasks for
    /// their scope.
    fn declare(
        &mut self,
        variables: impl Iterator<Item = (&'t Var, &'t Tree)> + Clone,
        within: Within,
        scope: impl FnOnce(&mut Self) -> Vec<Task<'t>>,
    ) {
        let mut tasks = Vec::new();
        for (x, a) in variables.clone() {
            let local = self.kinds.declare();
            // `var x;` starts at 0, which says nothing of its kind.
            if a.project() != Some(&Numeral(Int::ZERO)) {
                self.kinds.require(local, Kind::Integer);
            }
            tasks.extend([Task::Visit(a, within), Task::Bind(x, local)]);
        }
        tasks.extend(scope(self));
        self.then(
            tasks
                .into_iter()
                .chain(variables.map(|(x, _)| Task::Unbind(x))),
        );
    }

    /// Checks that the variable or parameter `x` can receive the value of `a`, which may be an
    /// array.
    pub(super) fn copy(
        &mut self,
        (x, target): (&Var, Declared),
        a: &'t Tree,
        within: Within,
        span: Option<Span>,
    ) -> Checked {
        let Some(y) = as_variable(a) else {
            self.then([Task::Visit(a, within)]);
            return match self.kinds.require(target, Kind::Integer) {
                true => Ok(()),
                false => Err(CheckError::new(
                    span,
                    format!("`{x}` is an array, but this gives it an integer"),
                )),
            };
        };
        let source = self.variable(y);
        if self.kinds.unite(target, source) {
            return Ok(());
        }
        let (array, integer) = if self.kinds.kind(source) == Some(Kind::Array) {
            (y, x)
        } else {
            (x, y)
        };
        let reason = format!(
            "`{array}` is an array and `{integer}` is an integer, so one cannot get the other's value"
        );
        Err(CheckError::new(span, reason))
    }

    fn variable(&mut self, x: &'t Var) -> Declared {
        let open = self.variables.entry(x).or_default();
        if open.is_empty() {
            open.push(self.kinds.declare());
        }
        open[open.len() - 1]
    }

    pub(super) fn require(&mut self, x: &'t Var, kind: Kind, span: Option<Span>) -> Checked {
        let variable = self.variable(x);
        match (self.kinds.require(variable, kind), kind) {
            (true, _) => Ok(()),
            (_, Kind::Integer) => Err(CheckError::new(
                span,
                format!("`{x}` is an array, but is used here as an integer"),
            )),
            (_, Kind::Array) => Err(CheckError::new(
                span,
                format!("`{x}` is an integer, but is used here as an array"),
            )),
        }
    }
}

pub(super) fn as_variable(a: &Tree) -> Option<&Var> {
    a.project().map(|Variable(x)| x)
}
