//! How a triple encodes the constructs that [`Annotated`] has no fragment for.
//!
//! That language is public API, so adding fragments would break users. Arrays, clauses, jumps and
//! routines are encoded as constructs that it does have, under names that start with `@`. Only this
//! file knows the encodings, and [`surface`](super::surface) turns them back into source syntax.
//!
//! | Construct | Is held as |
//! |---|---|
//! | `a[i]`, `len(a)` | `@get(a, i)`, `@len(a)` |
//! | `a[i] := e` | `a := @store(a, i, e)`, so the rule for assignment covers it |
//! | `a := array(n, v)`, `a := [e1, e2]` | `a := @fill(n, v)`, `a := @list(e1, e2)` |
//! | `old(x)` | The variable whose name is `old(x)` |
//! | A clause, a call as a statement, `return` | A *note*: `assume @kind(…) = 0` |
//! | `@jump l`, `@label l: S` | `raise @l`, `begin S handle @l: skip end` |
//! | A routine | A block's procedure, whose body is a block with the parameters as its variables |

use super::assertion::{Number, Tree, nodes};
use crate::runtime::{Header, Int, Name, Parameter, Passing, Var};
use crate::scheme::Span;
use crate::syntax::fragments::{
    Assign, Block, Call, Clause, Compare, Exceptions, Functional, Numeral, Seq, Skip,
    Specification, Variable,
};
use crate::syntax::well_sorted;

pub(super) const GET: &str = "@get";
pub(super) const LEN: &str = "@len";
pub(super) const STORE: &str = "@store";
pub(super) const FILL: &str = "@fill";
pub(super) const LIST: &str = "@list";
/// A variant of several parts.
const TUPLE: &str = "@tuple";
/// `@let(x, a, e)` is a local variable within an expression that calls a routine.
pub(super) const LET: &str = "@let";

/// Whether this names an array operation of this arity.
pub(super) fn is_built_in(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        (LEN, 1) | (GET | FILL, 2) | (STORE, 3) | (LIST, _)
    )
}

pub(super) fn call(name: &str, arguments: impl IntoIterator<Item = Tree>) -> Tree {
    Tree::inject(Functional::Apply(
        name.into(),
        arguments.into_iter().collect(),
    ))
}

pub(super) fn as_call(tree: &Tree) -> Option<(&str, &[Tree])> {
    match tree.project()? {
        Functional::Apply(name, arguments) => Some((name.as_str(), arguments)),
        Functional::Conditional(..) => None,
    }
}

pub(super) fn variable(var: &Var) -> Tree {
    Tree::inject(Variable(var.clone()))
}

pub(super) fn as_variable(tree: &Tree) -> Option<&Var> {
    tree.project().map(|Variable(var)| var)
}

pub(super) fn numeral(n: impl Into<Int>) -> Tree {
    Tree::inject(Numeral(n.into()))
}

pub(super) fn as_numeral(tree: &Tree) -> Option<&Int> {
    tree.project().map(|Numeral(n)| n)
}

pub(super) fn assign(var: &Var, value: Tree) -> Tree {
    Tree::inject(Assign(var.clone(), value))
}

pub(super) fn skip() -> Tree {
    Tree::inject(Skip)
}

/// The statements in order; `skip` if there are none.
pub(super) fn sequence(statements: impl IntoIterator<Item = Tree>) -> Tree {
    let reversed = Vec::from_iter(statements).into_iter().rev();
    reversed
        .reduce(|rest, first| Tree::inject(Seq(first, rest)))
        .unwrap_or_else(skip)
}

/// `if b then 1 else 0`, which is how a call takes a truth value.
pub(super) fn as_integer(b: Tree) -> Tree {
    Tree::inject(Functional::Conditional(b, numeral(1), numeral(0)))
}

/// The variable for the value that `var` has at the start of the program, or of the routine.
pub(super) fn old(var: &Var) -> Var {
    format!("old({var})").into()
}

/// The variable whose old value this is, if it is one.
pub(super) fn as_old(var: &Var) -> Option<Var> {
    let name = var.as_str().strip_prefix("old(")?.strip_suffix(')')?;
    Some(name.into())
}

/// A readable word to base a new variable's name on. For a variable that sugar generated, it is the
/// last part of the name.
pub(super) fn readable(var: &Var) -> String {
    let last = var.as_str().rsplit(['.', '@']).next().unwrap_or_default();
    let word = String::from_iter(last.chars().filter(|c| c.is_alphanumeric() || *c == '_'));
    match word.starts_with(char::is_alphabetic) {
        true => word,
        false => format!("t{word}"),
    }
}

/// A variant as one term.
pub(super) fn tuple(parts: &[Number]) -> Number {
    match parts {
        [only] => only.clone(),
        _ => well_sorted(call(TUPLE, parts.iter().map(|a| a.as_fix().clone()))),
    }
}

pub(super) fn as_tuple(tree: &Tree) -> Option<&[Tree]> {
    as_call(tree).and_then(|(name, parts)| (name == TUPLE).then_some(parts))
}

/// The inverse of [`tuple`].
pub(super) fn components(variant: &Tree) -> Vec<Number> {
    let parts = as_tuple(variant).unwrap_or(std::slice::from_ref(variant));
    parts.iter().cloned().map(well_sorted).collect()
}

/// A statement that [`Annotated`] lacks, which is encoded as `assume @kind(…) = 0`.
pub(super) enum Note {
    Clause(Clause<Tree>),
    Invoke(Name, Vec<Tree>),
    Return(Option<Tree>),
}

const INVOKE: &str = "@call ";

/// The name under which a note calls this routine.
pub(super) fn invocation(routine: &Name) -> String {
    format!("{INVOKE}{routine}")
}

/// The inverse of [`invocation`].
pub(super) fn invoked(name: &str) -> Option<&str> {
    name.strip_prefix(INVOKE)
}

impl Note {
    pub(super) fn encode(self, span: Option<Span>) -> Tree {
        let noted = match self {
            Self::Clause(Clause::Claim(b)) => call("@assert", [as_integer(b)]),
            Self::Clause(Clause::Invariant(b)) => call("@invariant", [as_integer(b)]),
            Self::Clause(Clause::Requires(b)) => call("@requires", [as_integer(b)]),
            Self::Clause(Clause::Ensures(b)) => call("@ensures", [as_integer(b)]),
            Self::Clause(Clause::Variant(parts)) => call("@decreases", parts),
            Self::Invoke(name, arguments) => call(&invocation(&name), arguments),
            Self::Return(value) => call("@return", value),
        };
        let holds = Tree::inject(Compare::Equal(noted.or_at(span), numeral(0)));
        Tree::inject(Specification::Assume(holds)).or_at(span)
    }

    pub(super) fn of(statement: &Tree) -> Option<Self> {
        match statement.project()? {
            Specification::Assume(b) => Self::assumed(b),
            Specification::Havoc(_) => None,
        }
    }

    /// The note that `assume b` is, if it is one.
    pub(super) fn assumed(b: &Tree) -> Option<Self> {
        let Compare::Equal(noted, _) = b.project()? else {
            return None;
        };
        let (name, arguments) = as_call(noted)?;
        let condition = || match arguments.first()?.project()? {
            Functional::Conditional(b, ..) => Some(Tree::clone(b)),
            Functional::Apply(..) => None,
        };
        Some(match name {
            "@assert" => Self::Clause(Clause::Claim(condition()?)),
            "@invariant" => Self::Clause(Clause::Invariant(condition()?)),
            "@requires" => Self::Clause(Clause::Requires(condition()?)),
            "@ensures" => Self::Clause(Clause::Ensures(condition()?)),
            "@decreases" => Self::Clause(Clause::Variant(arguments.to_vec())),
            "@return" => Self::Return(arguments.first().cloned()),
            _ => Self::Invoke(invoked(name)?.into(), arguments.to_vec()),
        })
    }
}

/// The assertion of a proof outline that this statement is, if it is one.
pub(super) fn as_claim(statement: &Tree) -> Option<Tree> {
    match Note::of(statement)? {
        Note::Clause(Clause::Claim(b)) => Some(b),
        _ => None,
    }
}

pub(super) fn jump(label: &str) -> Tree {
    Tree::inject(Exceptions::Raise(format!("@{label}").into()))
}

/// `body`, and then `landing` if that jumps to the label.
pub(super) fn labelled(label: &str, body: Tree, landing: Tree) -> Tree {
    Tree::inject(Exceptions::Handle(
        body,
        format!("@{label}").into(),
        landing,
    ))
}

/// The label that this name of an exception stands for, if it stands for one.
pub(super) fn as_label(exception: &Name) -> Option<&str> {
    exception.as_str().strip_prefix('@')
}

const PASSING: [(&str, Passing); 3] = [
    ("@val", Passing::Value),
    ("@var", Passing::Reference),
    ("@res", Passing::Result),
];
const KINDS: [&str; 2] = ["@proc", "@fun"];

/// A routine as a block's procedure.
pub(super) fn routine(header: &Header, body: Tree) -> (Name, Tree) {
    let variables = header.parameters().iter().map(|parameter| {
        let mut marks = PASSING.into_iter();
        let mark = marks.find(|(_, passing)| *passing == parameter.passing);
        let cells = parameter.is_array.then(|| numeral(0));
        let marked = call(mark.expect("every way has a mark").0, cells);
        (parameter.name.clone(), marked)
    });
    let block = Block {
        variables: variables.collect(),
        procedures: vec![(KINDS[usize::from(header.is_function())].into(), skip())],
        body,
    };
    (header.name().clone(), Tree::inject(block))
}

/// Whether a block with these procedures encodes a routine's header, with the parameters as its
/// variables.
pub(super) fn is_heading<K>(procedures: &[(Name, K)]) -> bool {
    matches!(procedures, [(kind, _)] if KINDS.contains(&kind.as_str()))
}

/// Decodes a procedure's header. A plain `While` procedure has no parameters.
pub(super) fn header(name: &Name, procedure: &Tree) -> Header {
    let heading = (procedure.project::<Block<_>>()).filter(|block| is_heading(&block.procedures));
    let Some(block) = heading else {
        return Header::procedure(name, []);
    };
    let parameters = block.variables.iter().filter_map(|(var, marked)| {
        let (mark, cells) = as_call(marked)?;
        let (_, passing) = PASSING.into_iter().find(|(known, _)| *known == mark)?;
        let parameter = Parameter::new(var, passing);
        Some(match cells {
            [] => parameter,
            _ => parameter.array(),
        })
    });
    match block.procedures[0].0.as_str() == KINDS[1] {
        true => Header::function(name, parameters),
        false => Header::procedure(name, parameters),
    }
}

/// The statement that a procedure runs.
pub(super) fn body(procedure: &Tree) -> &Tree {
    match procedure.project::<Block<_>>() {
        Some(block) if is_heading(&block.procedures) => &block.body,
        _ => procedure,
    }
}

/// Whether the program has no array, jump or routine.
pub(super) fn is_plain(program: &Tree) -> bool {
    !nodes(program).into_iter().any(|node| {
        as_call(node).is_some_and(|(name, arguments)| is_built_in(name, arguments.len()))
            || matches!(Note::of(node), Some(Note::Invoke(..) | Note::Return(_)))
            || matches!(node.project(), Some(Exceptions::Raise(name)) if as_label(name).is_some())
            || matches!(node.project(), Some(Block { procedures, .. }) if !procedures.is_empty())
            || node.project::<Call>().is_some()
    })
}

/// The node's children, from left to right.
pub(super) fn children(node: &Tree) -> Vec<&Tree> {
    node.children()
}
