//! Expands a program into the statements that the logic has rules for.

use std::collections::HashMap;

use super::assertion::{Annotated, Assertion, Names, Number, Tree, all, nodes, project};
use super::declarations::check_calls;
use super::embedding::refusal_in;
use super::encoding::{self, Note, as_call, as_label, components, labelled, skip};
use super::functions::Functions;
use super::{Triple, arrays, routines};
use crate::runtime::Var;
use crate::scheme::{Either, Fix, Signature, Span, refold};
use crate::stm;
use crate::syntax::fragments::{
    Abort, Annotation, BREAK, Block, CONTINUE, Clause, Exceptions, Functional, IfThen, Loops,
    Parallel, Read, Seq, WhileDo, Write,
};
use crate::syntax::{Phrase, Stm, well_sorted};

/// A triple that the logic does not accept: it has an unsupported construct, misuses a function, or
/// is too large.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct Refusal {
    reason: String,
    span: Option<Span>,
}

impl Refusal {
    pub(super) fn new(span: Option<Span>, reason: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            span,
        }
    }

    /// The part that is at fault, if it was read from text.
    pub fn span(&self) -> Option<Span> {
        self.span
    }
}

/// The most nodes in a program once it is expanded, and in any one condition.
pub(super) const MAX_NODES: usize = 100_000;
const MAX_REPEATED_NODES: usize = 10 * MAX_NODES;

pub(super) fn no_rule(construct: &str) -> String {
    format!("the verifier has no rule for `{construct}`")
}

pub(super) fn too_large() -> String {
    format!("the verifier takes programs of up to {MAX_NODES} nodes")
}

/// The triple's program with only these statements: `:=`, `skip`, `;`, `if … else`, `while`, `or`,
/// `abort`, `assert b`, `assume`, `havoc`, labels, jumps, and the assertions of an outline. The
/// variables that it adds are new to the triple.
pub(super) fn expand(triple: &Triple) -> Result<Stm<Annotated>, Refusal> {
    check_calls(
        &triple.functions,
        [triple.pre.as_fix(), triple.post.as_fix()],
    )?;
    let program = expand_unchecked(triple)?;
    let parts = [triple.pre.as_fix(), program.as_fix(), triple.post.as_fix()];
    check_calls(&triple.functions, [program.as_fix()])?;
    arrays::check_kinds(&parts, &triple.functions)?;
    Ok(program)
}

/// [`expand`], for a triple whose functions need not be declared.
pub(super) fn expand_unchecked(triple: &Triple) -> Result<Stm<Annotated>, Refusal> {
    let (program, names) = (triple.program.as_fix(), &mut triple.names());
    let expanded = match encoding::is_plain(program) {
        true => Expander::new(&triple.functions, names).program(program),
        false => routines::expand(triple, names),
    };
    expanded.map(well_sorted)
}

const HALT: &str = "halt";

/// Replaces statements by their definitions. It leaves calls as they are. No jump may leave a
/// block, since that would skip restoring the outer variables.
pub(super) struct Expander<'a> {
    functions: &'a Functions,
    names: &'a mut Names,
    /// Whether the program has routines, in which case an expression may have side effects.
    pub(super) has_routines: bool,
    repeated: usize,
}

/// An expanded phrase, with the clauses and jumps in it that an enclosing construct must consume.
struct Piece {
    /// `None` for a clause.
    tree: Option<Tree>,
    size: usize,
    clauses: Vec<(Clause<Tree>, Option<Span>)>,
    /// Each label that it jumps to, with the span of the first such jump.
    jumps: HashMap<String, Option<Span>>,
}

type Layer = <Annotated as Signature>::Layer<Phrase<Annotated>>;

impl<'a> Expander<'a> {
    pub(super) fn new(functions: &'a Functions, names: &'a mut Names) -> Self {
        Self {
            functions,
            names,
            has_routines: false,
            repeated: 0,
        }
    }

    pub(super) fn program(&mut self, program: &Tree) -> Result<Tree, Refusal> {
        let mut whole = program.try_cata_at(|span, layer| self.piece(span, layer))?;
        let halts = whole.jumps.remove(HALT).is_some();
        let (tree, _) = whole.closed(|_| false)?;
        Ok(if halts {
            labelled(HALT, tree, skip())
        } else {
            tree
        })
    }

    /// A routine's body, and the clauses of its contract.
    pub(super) fn routine(&mut self, body: &Tree) -> Result<(Tree, Vec<Clause<Tree>>), Refusal> {
        let whole = body.try_cata_at(|span, layer| self.piece(span, layer))?;
        whole.closed(|clause| !matches!(clause, Clause::Invariant(_)))
    }

    fn piece(
        &mut self,
        span: Option<Span>,
        layer: <Annotated as Signature>::Layer<Piece>,
    ) -> Result<Piece, Refusal> {
        // A sequence with a clause on one side is just its other side.
        let remainder = project::<Seq, _>(&layer)
            .filter(|Seq(first, second)| first.tree.is_none() || second.tree.is_none())
            .map(|Seq(first, second)| first.tree.clone().or(second.tree.clone()));
        let label = match project::<Exceptions, _>(&layer) {
            Some(Exceptions::Handle(_, name, _)) => as_label(name).map(str::to_owned),
            _ => None,
        };
        let mut whole = Piece {
            tree: None,
            size: 1,
            clauses: Vec::new(),
            jumps: HashMap::new(),
        };
        let mut received = label;
        let layer: Layer = Annotated::map(layer, |mut child| {
            received.take().map(|label| child.jumps.remove(&label));
            whole.size += child.size;
            whole.clauses.extend(child.clauses);
            for (label, span) in child.jumps {
                whole.jumps.entry(label).or_insert(span);
            }
            well_sorted(child.tree.unwrap_or_else(skip))
        });
        self.admit(&layer, span, &mut whole.size)?;
        let tree = match self.definition(&layer, &mut whole) {
            Some(defined) => placed(defined.into_fix(), span),
            None => Fix::wrap_at(span, Annotated::map(layer, Phrase::into_fix)),
        };
        if let Some(Exceptions::Raise(name)) = tree.project::<Exceptions<Tree>>() {
            whole
                .jumps
                .extend(as_label(name).map(|label| (label.to_owned(), span)));
        }
        match Note::of(&tree) {
            Some(Note::Clause(clause)) if !matches!(clause, Clause::Claim(_)) => {
                whole.clauses.push((clause, span));
            }
            _ => whole.tree = remainder.unwrap_or(Some(tree)),
        }
        Ok(whole)
    }

    /// Refuses a construct that has no rule, or a program that grows too large.
    fn admit(
        &mut self,
        layer: &Layer,
        span: Option<Span>,
        size: &mut usize,
    ) -> Result<(), Refusal> {
        // `repeat` duplicates its body, so count the size before anything traverses the result.
        *size *= 1 + usize::from(matches!(
            project::<Loops, _>(layer),
            Some(Loops::Repeat(..))
        ));
        if let Some(construct) = refused(layer) {
            return Err(Refusal::new(span, no_rule(construct)));
        }
        if let Some(Functional::Apply(name, _)) = project::<Functional, _>(layer) {
            if let Some(reason) = refusal_in(name) {
                return Err(Refusal::new(span, reason));
            }
            // The no-exception condition repeats the operands at each level of nesting.
            if self.functions.raising(name).is_some() || name.as_str() == encoding::GET {
                self.repeated += *size;
            }
            if self.repeated > MAX_REPEATED_NODES {
                let reason =
                    "operators that can raise an exception nest too deeply for the verifier";
                return Err(Refusal::new(span, reason));
            }
        }
        (*size <= MAX_NODES)
            .then_some(())
            .ok_or_else(|| Refusal::new(None, too_large()))
    }

    /// The definition of a derived statement. `within` has the clauses and jumps of the layer's
    /// children, from which a loop removes its own.
    fn definition(&mut self, layer: &Layer, within: &mut Piece) -> Option<Stm<Annotated>> {
        if let Some(IfThen(b, s)) = project::<IfThen, _>(layer) {
            return Some(stm! { in _; if #b then #s else skip });
        }
        if let Some(Abort::AssertBefore(b, s)) = project::<Abort, _>(layer) {
            return Some(stm! { in _; assert #b; #s });
        }
        if let Some(Block {
            variables, body, ..
        }) = project::<Block, _>(layer)
        {
            return Some(
                variables
                    .iter()
                    .rfold(stm! { in _; #body }, |body, (x, a)| {
                        let outer: Var = self.names.fresh(&format!("outer_{x}"));
                        stm! { in _; #outer := #x; #x := #a; #body; #x := #outer }
                    }),
            );
        }
        let annotated = project::<Annotation, _>(layer).map(|it| it.clone().into_parts());
        let plain = project::<WhileDo, _>(layer).map(|it| (it.clone(), None, None));
        let (looping, other) = (annotated.or(plain), project::<Loops, _>(layer));
        if looping.is_none() && other.is_none() {
            return None;
        }
        let [breaks, continues] =
            [BREAK, CONTINUE].map(|label| within.jumps.remove(label).is_some());
        let turn = |s: &Phrase<Annotated>| -> Stm<Annotated> {
            let s = s.as_fix().clone();
            well_sorted(if continues {
                labelled(CONTINUE, s, skip())
            } else {
                s
            })
        };
        let mut hints = Hints::take(&mut within.clauses);
        let whole = match (looping, other) {
            (Some((WhileDo(b, s), invariant, variant)), _) => {
                hints
                    .invariants
                    .splice(..0, invariant.map(|b| well_sorted(b.into_fix())));
                hints
                    .variant
                    .splice(..0, variant.iter().flat_map(|a| components(a.as_fix())));
                hints.on(well_sorted(b.into_fix()), turn(&s))
            }
            (_, Some(Loops::Repeat(s, b))) => {
                let b: Assertion = well_sorted(b.as_fix().clone());
                stm! { in _; #(turn(s)); #(hints.on(!b, turn(s))) }
            }
            (_, Some(Loops::For(x, a1, a2, s))) => {
                let last = self.names.fresh(&format!("last_{x}"));
                let test = Number::from(x.clone()).at_most(last.clone());
                let turns = hints.on(test, stm! { in _; #(turn(s)); #x := #x + 1 });
                let mut operands = [a1, a2].into_iter().flat_map(|a| nodes(a.as_fix()));
                if self.has_routines && operands.any(|node| as_call(node).is_some()) {
                    let first = self.names.fresh(&format!("first_{x}"));
                    stm! { in _; #first := #a1; #last := #a2; #x := #first; #turns }
                } else {
                    stm! { in _; #last := #a2; #x := #a1; #turns }
                }
            }
            (None, None) => return None,
        };
        Some(match breaks {
            true => well_sorted(labelled(BREAK, whole.into_fix(), skip())),
            false => whole,
        })
    }
}

impl Piece {
    /// Finishes a whole program or routine body, and returns it with its clauses. It is refused if
    /// it has a jump with no target, or a clause that is not `allowed`.
    fn closed(
        self,
        allowed: fn(&Clause<Tree>) -> bool,
    ) -> Result<(Tree, Vec<Clause<Tree>>), Refusal> {
        let start = |span: &Option<Span>| span.map(|span| span.bytes().start);
        if let Some((label, span)) = self
            .jumps
            .iter()
            .min_by_key(|(label, span)| (start(span), *label))
        {
            let reason = match label.as_str() {
                BREAK | CONTINUE => format!("this `{label}` is in no loop"),
                HALT => format!("{} within a routine", no_rule(HALT)),
                _ => format!("no label `{label}` is around this jump"),
            };
            return Err(Refusal::new(*span, reason));
        }
        if let Some((_, span)) = self.clauses.iter().find(|(clause, _)| !allowed(clause)) {
            return Err(Refusal::new(
                *span,
                "this clause has no loop or routine to belong to",
            ));
        }
        let clauses = self.clauses.into_iter().map(|(clause, _)| clause);
        Ok((self.tree.unwrap_or_else(skip), clauses.collect()))
    }
}

/// The invariants and the variant from a loop's clauses.
#[derive(Default)]
struct Hints {
    invariants: Vec<Assertion>,
    variant: Vec<Number>,
}

impl Hints {
    fn take(clauses: &mut Vec<(Clause<Tree>, Option<Span>)>) -> Self {
        let mut hints = Self::default();
        for (clause, span) in std::mem::take(clauses) {
            match clause {
                Clause::Invariant(b) => hints.invariants.push(well_sorted(b)),
                Clause::Variant(parts) => hints.variant.extend(parts.into_iter().map(well_sorted)),
                other => clauses.push((other, span)),
            }
        }
        hints
    }

    /// Builds `while b do s` with these annotations.
    fn on(self, b: Assertion, s: Stm<Annotated>) -> Stm<Annotated> {
        let invariant = (!self.invariants.is_empty()).then(|| all(self.invariants));
        let variant = (!self.variant.is_empty()).then(|| encoding::tuple(&self.variant));
        match (invariant, variant) {
            (None, None) => stm! { in _; while #b do #s },
            (Some(i), None) => stm! { in _; while #b invariant #i do #s },
            (None, Some(a)) => stm! { in _; while #b variant #a do #s },
            (Some(i), Some(a)) => stm! { in _; while #b invariant #i variant #a do #s },
        }
    }
}

/// The tree, with `span` on the nodes at its top that have none.
fn placed(tree: Tree, span: Option<Span>) -> Tree {
    let Some(span) = span else { return tree };
    let open = |node: &Tree| match node.span() {
        Some(_) => Either::Left(node.clone()),
        None => Either::Right(Annotated::map_ref(node.layer(), Fix::clone)),
    };
    refold::<Annotated, _, _>(
        tree,
        |node| open(&node),
        |layer| Fix::wrap_at(Some(span), layer),
    )
}

fn refused(layer: &Layer) -> Option<&'static str> {
    let is_exception = |layer: &&Exceptions<_>| match layer {
        Exceptions::Raise(name) | Exceptions::Handle(_, name, _) => as_label(name).is_none(),
        Exceptions::Try(..) => true,
    };
    (project::<Read, _>(layer).map(|_| "read"))
        .or(project::<Write, _>(layer).map(Write::keyword))
        .or(project::<Exceptions, _>(layer)
            .filter(is_exception)
            .map(Exceptions::keyword))
        .or(project::<Parallel, _>(layer).map(Parallel::keyword))
}
