//! The algebra that finds a program's paths.

use std::collections::BTreeSet;
use std::mem::take;

use super::{Action, Actions, Head, MAX_PARTS, Path, Skeleton, Target};
use crate::logic::assertion::{
    Annotated, Assertion, Names, Number, Tree, conjuncts, defined, nodes,
};
use crate::logic::conditions::Goal;
use crate::logic::encoding::{self, Note, STORE, as_call, as_claim, as_variable, components};
use crate::logic::expand::Refusal;
use crate::logic::functions::Functions;
use crate::logic::weakest::Statements;
use crate::logic::{Triple, arrays};
use crate::runtime::{Var, sorting};
use crate::scheme::{Algebra, Fix, Partial, Signature, Span};
use crate::syntax::fragments::{
    Abort, Annotation, Assign, Block, Choice, Clause, Compare, Division, Exceptions, Functional,
    If, Seq, Skip, Specification, WhileDo,
};
use crate::syntax::{Stm, well_sorted};

/// Branches multiply paths, so there is a limit.
const MAX_PATHS: usize = 4096;
/// Limits on the paths' total length, since a few long paths cost as much as many short ones.
const MAX_JOINS: usize = 500_000;
const MAX_ACTIONS: usize = 100_000;

impl Skeleton {
    pub(in crate::logic) fn of(
        triple: &Triple,
        expanded: &Stm<Annotated>,
    ) -> Result<Self, Refusal> {
        let mut names = triple.names();
        let written = (names.0.iter().filter(|var| !var.is_fresh()).cloned()).collect();
        names.add(expanded.as_fix());
        let mut cutter = Cutter {
            heads: Vec::new(),
            taken: taken(triple, expanded),
            roles: roles(triple),
            names,
            functions: triple.functions.clone(),
            span: None,
            term: expanded.as_fix().clone(),
            joins: 0,
            is_too_large: false,
        };
        let whole = expanded.as_fix().cata_at(|span, layer| {
            (cutter.span, cutter.term) = (
                span,
                Fix::wrap_at(
                    span,
                    Annotated::map_ref(&layer, |part: &Part| part.term.clone()),
                ),
            );
            cutter.apply_partially(layer)
        });
        let post = Target::Check(
            triple.post.clone(),
            Goal::Postcondition,
            triple.post.as_fix().span(),
        );
        let started = cutter.then(step([Action::Assume(triple.pre.clone())]), whole.paths);
        let paths = cutter.then(started, vec![Path::new(None, [], post)]);
        let too_large = || {
            Refusal::new(
                None,
                format!(
                    "the verifier takes up to {MAX_PATHS} paths between loops, of {MAX_ACTIONS} statements in all"
                ),
            )
        };
        if cutter.is_too_large {
            return Err(too_large());
        }
        for (index, invariant) in assertions_before_loops(&cutter.heads, &paths) {
            cutter.heads[index].invariant.get_or_insert(invariant);
        }
        let mut variables: BTreeSet<Var> = [
            triple.pre.free_vars(),
            expanded.free_vars(),
            triple.post.free_vars(),
        ]
        .into_iter()
        .flatten()
        .collect();
        for snapshot in cutter.heads.iter().flat_map(|head| &head.snapshots) {
            variables.remove(snapshot);
        }
        let parts = [triple.pre.as_fix(), expanded.as_fix(), triple.post.as_fix()];
        let has_havoc = |node: &&Tree| matches!(node.project(), Some(Specification::Havoc(_)));
        let is_exact = cutter.roles.is_none() || !nodes(expanded.as_fix()).iter().any(has_havoc);
        let is_used = |text: &str| {
            cutter
                .names
                .0
                .iter()
                .any(|name| name.as_str().contains(text))
        };
        let mark = (1..)
            .map(|count| "·".repeat(count))
            .find(|mark| !is_used(mark))
            .expect("names are finite");
        let skeleton = Self {
            has_primes: is_used("'"),
            mark,
            heads: cutter.heads,
            arrays: &arrays::among(&parts, &triple.functions) & &variables,
            is_exact,
            paths,
            variables,
            written,
        };
        // Paths share their actions, but their formulas will not.
        let mut actions = 0;
        let fits = skeleton.paths.iter().all(|path| {
            actions += path.actions().len();
            actions <= MAX_ACTIONS
        });
        fits.then_some(skeleton).ok_or_else(too_large)
    }
}

/// Each loop that comes straight after an assertion of an outline, and that assertion.
fn assertions_before_loops(heads: &[Head], paths: &[Path]) -> Vec<(usize, Assertion)> {
    let mut entries = vec![Vec::new(); heads.len()];
    for path in paths {
        if let Target::Head {
            index,
            is_entry: true,
        } = path.to
        {
            entries[index].push(path);
        }
    }
    let loops = entries
        .into_iter()
        .enumerate()
        .filter_map(|(index, entries)| {
            let [entry] = entries[..] else { return None };
            let before = &heads[entry.from?];
            let is_next = before.guard.is_none() && entry.actions().is_empty();
            Some((index, before.invariant.clone().filter(|_| is_next)?))
        });
    loops.collect()
}

/// The variables that an outline cannot use to name the value of a variant.
fn taken(triple: &Triple, expanded: &Stm<Annotated>) -> Names {
    let whole = triple.like(triple.pre.clone(), expanded.clone(), triple.post.clone());
    Triple {
        program: well_sorted(whole.without_annotations()),
        ..whole
    }
    .names()
}

/// If the program has routines, the goal of each check that a contract generates, by span.
fn roles(triple: &Triple) -> Option<Vec<(Option<Span>, Goal)>> {
    let (mut roles, mut has_routines) = (Vec::new(), false);
    for node in nodes(triple.program.as_fix()) {
        match Note::of(node) {
            Some(Note::Clause(Clause::Ensures(b))) => roles.push((b.span(), Goal::Contract)),
            Some(Note::Clause(Clause::Variant(parts))) => {
                roles.extend(parts.iter().map(|a| (a.span(), Goal::Recursion)));
            }
            _ => roles.extend(as_call(node).map(|_| (node.span(), Goal::Call))),
        }
        for (_, procedure) in node
            .project::<Block<Tree>>()
            .iter()
            .flat_map(|it| &it.procedures)
        {
            roles.push((encoding::body(procedure).span(), Goal::Recursion));
            has_routines = true;
        }
        // A check that the user wrote takes priority over a generated one with the same span.
        if let Some(Abort::Assert(_) | Abort::Abort) = node.project::<Abort<Tree>>() {
            roles.insert(0, (node.span(), Goal::Assertion));
        }
    }
    has_routines.then_some(roles)
}

/// A phrase; and for a statement, its paths, the variables that it changes, and its number of
/// heads.
struct Part {
    term: Tree,
    paths: Vec<Path>,
    /// Each changed variable, and whether it is assigned as a whole.
    changed: BTreeSet<(Var, bool)>,
    heads: usize,
}

struct Cutter {
    heads: Vec<Head>,
    taken: Names,
    roles: Option<Vec<(Option<Span>, Goal)>>,
    names: Names,
    functions: Functions,
    /// The phrase whose clause is being applied, and its place.
    term: Tree,
    span: Option<Span>,
    joins: usize,
    is_too_large: bool,
}

fn step(actions: impl Into<Vec<Action>>) -> Vec<Path> {
    vec![Path::new(None, actions, Target::Onward)]
}

impl Cutter {
    /// Composes two statements' paths. Each path that leaves `first` is joined to each that enters
    /// `second`, and all other paths are kept.
    fn then(&mut self, first: Vec<Path>, second: Vec<Path>) -> Vec<Path> {
        let (out, mut paths): (Vec<_>, Vec<_>) = first
            .into_iter()
            .partition(|path| matches!(path.to, Target::Onward));
        let (into, later): (Vec<_>, Vec<_>) =
            second.into_iter().partition(|path| path.from.is_none());
        self.joins += out.len() * into.len();
        self.is_too_large |= self.joins > MAX_JOINS
            || out.len() * into.len() + paths.len() + later.len() > MAX_PATHS;
        if self.is_too_large {
            return Vec::new();
        }
        for end in &into {
            let joined = |start: &Path| Path {
                from: start.from,
                actions: Fix::wrap(Actions::Then(start.actions.clone(), end.actions.clone())),
                to: end.to.clone(),
            };
            paths.extend(out.iter().map(joined));
        }
        paths.extend(later);
        paths
    }

    fn check(&self, condition: Assertion, goal: Goal, span: Option<Span>) -> Vec<Path> {
        let checked = Path::new(None, [], Target::Check(condition.clone(), goal, span));
        [vec![checked], step([Action::Assume(condition)])].concat()
    }

    /// Precedes `paths` with a check that the expression does not fail.
    fn evaluating(&mut self, expression: &Part, paths: Vec<Path>) -> Vec<Path> {
        let Some(condition) = defined(&expression.term, &self.functions) else {
            return paths;
        };
        let can_raise = nodes(&expression.term).iter().any(|node| {
            matches!(node.project(), Some(Functional::Apply(name, _)) if self.functions.raising(name).is_some())
        });
        let divides =
            (nodes(&expression.term).iter()).any(|node| node.project::<Division<_>>().is_some());
        let indexes = !encoding::is_plain(&expression.term);
        let goal = match (can_raise, divides, indexes) {
            (false, _, false) => Goal::Divisor,
            (false, false, true) => Goal::Bounds,
            _ => Goal::Operator,
        };
        self.then(self.check(condition, goal, expression.term.span()), paths)
    }

    fn part(
        &self,
        paths: Vec<Path>,
        changes: Option<(Var, bool)>,
        within: impl IntoIterator<Item = Part>,
    ) -> Part {
        let mut whole = Part {
            term: self.term.clone(),
            paths,
            changed: sorting::inserted(changes),
            heads: 0,
        };
        for mut part in within {
            if part.changed.len() > whole.changed.len() {
                std::mem::swap(&mut part.changed, &mut whole.changed);
            }
            whole.changed.extend(part.changed);
            whole.heads += part.heads;
        }
        whole
    }

    fn either(&mut self, [left, right]: [Action; 2], s1: &mut Part, s2: &mut Part) -> Vec<Path> {
        [
            self.then(step([left]), take(&mut s1.paths)),
            self.then(step([right]), take(&mut s2.paths)),
        ]
        .concat()
    }

    fn cut(
        &mut self,
        WhileDo(test, mut body): WhileDo<Part>,
        invariant: Option<Part>,
        variant: Option<Part>,
    ) -> Part {
        let (index, b): (_, Assertion) = (self.heads.len(), well_sorted(test.term.clone()));
        let ending = |to| Path::new(None, [], to);
        let starts = vec![
            Path::new(
                None,
                [Action::Assume(b.clone())],
                Target::Variant {
                    index,
                    has_turned: false,
                },
            ),
            Path::new(
                None,
                [Action::Assume(b.clone()), Action::Snapshot(index)],
                Target::Onward,
            ),
        ];
        let ends = vec![
            ending(Target::Head {
                index,
                is_entry: false,
            }),
            ending(Target::Variant {
                index,
                has_turned: true,
            }),
        ];
        let variant = variant
            .map(|part| components(&part.term))
            .unwrap_or_default();
        let snapshots = self.snapshots(&variant, &body.paths, invariant.as_ref());
        let has_exits = body
            .paths
            .iter()
            .any(|path| matches!(path.to, Target::Jump(_)));
        let turns = self.then(starts, take(&mut body.paths));
        let from_head = [self.then(turns, ends), step([Action::Assume(!&b)])].concat();
        let from_head = self
            .evaluating(&test, from_head)
            .into_iter()
            .map(|path| Path {
                from: path.from.or(Some(index)),
                ..path
            });
        let paths = [ending(Target::Head {
            index,
            is_entry: true,
        })]
        .into_iter()
        .chain(from_head)
        .collect();
        self.heads.push(Head {
            span: self.span,
            guard: Some(b),
            invariant: invariant.map(|part| well_sorted(part.term)),
            variant,
            snapshots,
            has_exits,
            within: index - body.heads..index,
            changed: body.changed.iter().map(|(var, _)| var.clone()).collect(),
            replaced: (body.changed.iter().filter(|(_, is_whole)| *is_whole))
                .map(|(var, _)| var.clone())
                .collect(),
        });
        body.heads += 1;
        self.part(paths, None, [body])
    }

    /// A variable for each part of a variant. An outline names one by starting the body with an
    /// assertion such as `{… && n - i = z}`, where `z` is in nothing but annotations.
    fn snapshots(
        &mut self,
        variant: &[Number],
        body: &[Path],
        invariant: Option<&Part>,
    ) -> Vec<Var> {
        let first = body.iter().find_map(|path| match path.to {
            Target::Head { index, .. } if path.from.is_none() && path.actions().is_empty() => self
                .heads[index]
                .invariant
                .as_ref()
                .filter(|_| self.heads[index].guard.is_none()),
            _ => None,
        });
        let stated = first.map(conjuncts).unwrap_or_default();
        let mut taken = self.taken.clone();
        let parts = variant
            .iter()
            .map(Number::as_fix)
            .chain(invariant.map(|part| &part.term));
        parts.for_each(|part| taken.add(part));
        let mut snapshots: Vec<Var> = Vec::new();
        for position in 0..variant.len().max(MAX_PARTS) {
            let named = stated.iter().find_map(|fact| {
                let Compare::Equal(left, right) = fact.as_fix().project::<Compare<Tree>>()? else {
                    return None;
                };
                let mut sides = [(left, right), (right, left)].into_iter();
                let (_, z) =
                    sides.find(|(a, _)| Some(*a) == variant.get(position).map(Number::as_fix))?;
                as_variable(z)
                    .filter(|z| taken.0.insert((*z).clone()))
                    .cloned()
            });
            let base = snapshots
                .first()
                .map_or("z".to_owned(), |z| format!("{z}_{}", position + 1));
            snapshots.push(named.unwrap_or_else(|| self.names.fresh(&base)));
        }
        snapshots
    }

    /// Cuts the program at an assertion of an outline.
    fn claim(&mut self, assertion: Tree) -> Part {
        let index = self.heads.len();
        self.heads.push(Head {
            span: self.span,
            guard: None,
            invariant: Some(well_sorted(assertion)),
            variant: Vec::new(),
            snapshots: Vec::new(),
            has_exits: false,
            within: index..index,
            changed: BTreeSet::new(),
            replaced: BTreeSet::new(),
        });
        let is_entry = true;
        let paths = vec![
            Path::new(None, [], Target::Head { index, is_entry }),
            Path::new(Some(index), [], Target::Onward),
        ];
        Part {
            heads: 1,
            ..self.part(paths, None, [])
        }
    }

    /// The goal of the current check, if a contract generated it.
    fn role(&self) -> Option<Goal> {
        let mut roles = self.roles.iter().flatten();
        let (_, goal) = roles.find(|(span, _)| span.is_some() && *span == self.span)?;
        Some(*goal).filter(|goal| *goal != Goal::Assertion)
    }
}

impl Partial<Annotated, Part> for Cutter {
    type Known = Statements;

    fn otherwise(&mut self, _: <Annotated as Signature>::Layer<Part>) -> Part {
        self.part(Vec::new(), None, [])
    }
}

impl Algebra<Assign, Part> for Cutter {
    fn apply(&mut self, Assign(x, a): Assign<Part>) -> Part {
        let paths = self.evaluating(
            &a,
            step([Action::Assign(x.clone(), well_sorted(a.term.clone()))]),
        );
        let stores = matches!(as_call(&a.term), Some((STORE, [before, ..])) if as_variable(before) == Some(&x));
        self.part(paths, Some((x, !stores)), [])
    }
}

impl Algebra<Skip, Part> for Cutter {
    fn apply(&mut self, Skip: Skip) -> Part {
        self.part(step([]), None, [])
    }
}

impl Algebra<Abort, Part> for Cutter {
    fn apply(&mut self, layer: Abort<Part>) -> Part {
        let paths = match layer {
            Abort::Assert(b) => self.evaluating(
                &b,
                self.check(
                    well_sorted(b.term.clone()),
                    self.role().unwrap_or(Goal::Assertion),
                    self.span,
                ),
            ),
            _ => vec![Path::new(
                None,
                [],
                Target::Check(
                    false.into(),
                    self.role().map_or(Goal::Unreachable, |_| Goal::Return),
                    self.span,
                ),
            )],
        };
        self.part(paths, None, [])
    }
}

impl Algebra<Specification, Part> for Cutter {
    fn apply(&mut self, layer: Specification<Part>) -> Part {
        if let Some(assertion) = as_claim(&self.term) {
            return self.claim(assertion);
        }
        let (paths, changes) = match layer {
            Specification::Assume(b) => (
                self.evaluating(&b, step([Action::Assume(well_sorted(b.term.clone()))])),
                None,
            ),
            Specification::Havoc(x) => (step([Action::Havoc(x.clone())]), Some((x, true))),
        };
        self.part(paths, changes, [])
    }
}

impl Algebra<Exceptions, Part> for Cutter {
    fn apply(&mut self, layer: Exceptions<Part>) -> Part {
        match layer {
            Exceptions::Raise(label) => {
                self.part(vec![Path::new(None, [], Target::Jump(label))], None, [])
            }
            Exceptions::Handle(mut body, label, mut landing) => {
                let lands = |path: &Path| matches!(&path.to, Target::Jump(to) if *to == label);
                let (mut jumps, mut paths): (Vec<_>, Vec<_>) =
                    take(&mut body.paths).into_iter().partition(lands);
                jumps.iter_mut().for_each(|path| path.to = Target::Onward);
                paths.extend(self.then(jumps, take(&mut landing.paths)));
                self.part(paths, None, [body, landing])
            }
            Exceptions::Try(..) => unreachable!("an expanded program has no `try`"),
        }
    }
}

impl Algebra<Seq, Part> for Cutter {
    fn apply(&mut self, Seq(mut s1, mut s2): Seq<Part>) -> Part {
        let paths = self.then(take(&mut s1.paths), take(&mut s2.paths));
        self.part(paths, None, [s1, s2])
    }
}

impl Algebra<If, Part> for Cutter {
    fn apply(&mut self, If(test, mut s1, mut s2): If<Part>) -> Part {
        let b: Assertion = well_sorted(test.term.clone());
        let branches = self.either(
            [Action::Assume(b.clone()), Action::Assume(!b)],
            &mut s1,
            &mut s2,
        );
        let paths = self.evaluating(&test, branches);
        self.part(paths, None, [s1, s2])
    }
}

impl Algebra<Choice, Part> for Cutter {
    fn apply(&mut self, Choice(mut s1, mut s2): Choice<Part>) -> Part {
        let paths = self.either([true, false].map(Action::Choose), &mut s1, &mut s2);
        self.part(paths, None, [s1, s2])
    }
}

impl Algebra<WhileDo, Part> for Cutter {
    fn apply(&mut self, layer: WhileDo<Part>) -> Part {
        self.cut(layer, None, None)
    }
}

impl Algebra<Annotation, Part> for Cutter {
    fn apply(&mut self, layer: Annotation<Part>) -> Part {
        let (plain, invariant, variant) = layer.into_parts();
        self.cut(plain, invariant, variant)
    }
}
