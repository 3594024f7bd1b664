//! The algebra that finds a program's paths.

use std::collections::BTreeSet;
use std::mem::take;

use super::{Action, Actions, Loop, Outline, Path, Target};
use crate::logic::Triple;
use crate::logic::assertion::{Annotated, Assertion, Names, Tree, defined, nodes};
use crate::logic::conditions::Goal;
use crate::logic::expand::Refusal;
use crate::logic::functions::Functions;
use crate::logic::weakest::Statements;
use crate::runtime::Var;
use crate::scheme::{Algebra, Fix, Partial, Signature, Span};
use crate::syntax::fragments::{
    Abort, Annotation, Assign, Choice, Functional, If, Seq, Skip, Specification, WhileDo,
};
use crate::syntax::{Stm, well_sorted};

/// Branches multiply paths, so there is a limit.
const MAX_PATHS: usize = 4096;
/// Many long paths are as bad as too many.
const MAX_JOINS: usize = 500_000;
const MAX_ACTIONS: usize = 100_000;

impl Outline {
    pub(in crate::logic) fn of(
        triple: &Triple,
        expanded: &Stm<Annotated>,
    ) -> Result<Self, Refusal> {
        let mut names = triple.names();
        let written = (names.0.iter().filter(|var| !var.is_fresh()).cloned()).collect();
        names.add(expanded.as_fix());
        let mut cutter = Cutter {
            loops: Vec::new(),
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
        let variables = [
            triple.pre.free_vars(),
            expanded.free_vars(),
            triple.post.free_vars(),
        ]
        .into_iter()
        .flatten()
        .collect();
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
        let outline = Self {
            has_primes: is_used("'"),
            mark,
            loops: cutter.loops,
            paths,
            variables,
            written,
        };
        // Paths share their actions, but their formulas will not.
        let mut actions = 0;
        let fits = outline.paths.iter().all(|path| {
            actions += path.actions().len();
            actions <= MAX_ACTIONS
        });
        fits.then_some(outline).ok_or_else(too_large)
    }
}

/// A phrase; and for a statement, its paths, the variables that it changes, and its number of loops.
struct Part {
    term: Tree,
    paths: Vec<Path>,
    changed: BTreeSet<Var>,
    loops: usize,
}

struct Cutter {
    loops: Vec<Loop>,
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
    /// Each path of `first` that goes on, with each of `second` that comes in; and all their others.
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

    /// `paths`, once the expression is known not to fail.
    fn evaluating(&mut self, expression: &Part, paths: Vec<Path>) -> Vec<Path> {
        let Some(condition) = defined(&expression.term, &self.functions) else {
            return paths;
        };
        let can_raise = nodes(&expression.term).iter().any(|node| {
            matches!(node.project(), Some(Functional::Apply(name, _)) if self.functions.raising(name).is_some())
        });
        let goal = if can_raise {
            Goal::Operator
        } else {
            Goal::Divisor
        };
        self.then(self.check(condition, goal, expression.term.span()), paths)
    }

    fn part(
        &self,
        paths: Vec<Path>,
        changes: Option<Var>,
        within: impl IntoIterator<Item = Part>,
    ) -> Part {
        let mut whole = Part {
            term: self.term.clone(),
            paths,
            changed: changes.into_iter().collect(),
            loops: 0,
        };
        for mut part in within {
            if part.changed.len() > whole.changed.len() {
                std::mem::swap(&mut part.changed, &mut whole.changed);
            }
            whole.changed.extend(part.changed);
            whole.loops += part.loops;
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
        let (index, b): (_, Assertion) = (self.loops.len(), well_sorted(test.term.clone()));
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
        self.loops.push(Loop {
            span: self.span,
            guard: b,
            invariant: invariant.map(|part| well_sorted(part.term)),
            variant: variant.map(|part| well_sorted(part.term)),
            snapshot: self.names.fresh("z"),
            within: index - body.loops..index,
            changed: body.changed.clone(),
        });
        body.loops += 1;
        self.part(paths, None, [body])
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
        self.part(paths, Some(x), [])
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
                self.check(well_sorted(b.term.clone()), Goal::Assertion, self.span),
            ),
            _ => vec![Path::new(
                None,
                [],
                Target::Check(false.into(), Goal::Unreachable, self.span),
            )],
        };
        self.part(paths, None, [])
    }
}

impl Algebra<Specification, Part> for Cutter {
    fn apply(&mut self, layer: Specification<Part>) -> Part {
        let (paths, changes) = match layer {
            Specification::Assume(b) => (
                self.evaluating(&b, step([Action::Assume(well_sorted(b.term.clone()))])),
                None,
            ),
            Specification::Havoc(x) => (step([Action::Havoc(x.clone())]), Some(x)),
        };
        self.part(paths, changes, [])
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
