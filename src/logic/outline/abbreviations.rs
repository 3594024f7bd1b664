//! Names for long invariants. An outline repeats an invariant at every line, so it defines a long
//! one as a predicate `I(x, y)`. What must hold before `x := x + 1` is then just `I(x + 1, y)`.

use std::collections::{BTreeMap, BTreeSet};

use crate::logic::arrays::is_construction;
use crate::logic::assertion::{Assertion, Names, Tree, all, conjuncts, nodes};
use crate::logic::encoding::{as_call, as_old, as_variable, call, children, numeral, variable};
use crate::logic::oracle::calls;
use crate::logic::{Proof, Rule};
use crate::runtime::Var;
use crate::runtime::sorting;
use crate::syntax::fragments::{Compare, Quantified};
use crate::syntax::{Phrase, well_sorted};

/// An invariant with more nodes than `LONGEST` gets a name, up to `MAX_NAMES` of them.
const LONGEST: usize = 36;
const MAX_NAMES: usize = 20;

struct Abbreviation {
    name: Var,
    parameters: BTreeSet<Var>,
    conjuncts: Vec<Assertion>,
    /// The variables that its quantifiers bind.
    bound: BTreeSet<Var>,
}

/// The longest first, since the invariant of an inner loop often has that of the outer within it.
pub(super) struct Abbreviations(Vec<Abbreviation>);

impl Abbreviations {
    pub(super) fn of(proof: &Proof) -> Self {
        let triple = proof.conclusion();
        let mut names = triple.names();
        let functions = &triple.functions;
        let taken = functions
            .defined
            .iter()
            .map(|it| &it.name)
            .chain(functions.of_operators.iter().map(|it| &it.name));
        names.0.extend(taken.map(|name| Var::new(name.as_str())));
        let (mut found, mut pending) = (Vec::<Abbreviation>::new(), vec![proof.clone()]);
        while let Some(node) = pending.pop().filter(|_| found.len() < MAX_NAMES) {
            pending.extend(node.premises().into_iter().rev());
            let invariant = &node.conclusion().pre;
            let (parameters, conjuncts) = (invariant.free_vars(), conjuncts(invariant));
            let is_loop = matches!(
                node.rule(),
                Rule::While | Rule::Variant(..) | Rule::Lexicographic(_)
            );
            // The oracle inlines a predicate only if its body has no calls.
            if is_loop
                && nodes(invariant.as_fix()).len() > LONGEST
                && calls(invariant.as_fix()).is_empty()
                && parameters.iter().all(|var| as_old(var).is_none())
                && found.iter().all(|known| known.conjuncts != conjuncts)
            {
                let binders = nodes(invariant.as_fix()).into_iter().filter_map(|node| {
                    match node.project()? {
                        Quantified::Forall(x, _) | Quantified::Exists(x, _) => Some(x.clone()),
                        Quantified::Implies(..) => None,
                    }
                });
                let bound = BTreeSet::from_iter(binders);
                found.extend(bound.is_disjoint(&parameters).then(|| Abbreviation {
                    name: Names::fresh(&mut names, "I"),
                    parameters,
                    conjuncts,
                    bound,
                }));
            }
        }
        sorting::sort_by_key(&mut found, |it| std::cmp::Reverse(it.conjuncts.len()));
        Self(found)
    }

    /// Each predicate's call on its parameters, and its body.
    pub(super) fn definitions(&self) -> Vec<(Tree, Assertion)> {
        let mut sorted = Vec::from_iter(&self.0);
        sorting::sort_by_key(&mut sorted, |it| (it.name.as_str().len(), &it.name));
        let definition = |it: &Abbreviation| {
            (
                call(it.name.as_str(), it.parameters.iter().map(variable)),
                all(it.conjuncts.clone()),
            )
        };
        sorted.into_iter().map(definition).collect()
    }

    /// The assertion, with a call in place of each run of conjuncts that is an instance of an
    /// invariant.
    pub(super) fn apply(&self, b: &Assertion) -> Assertion {
        let mut parts = conjuncts(b);
        for abbreviation in &self.0 {
            let count = abbreviation.conjuncts.len();
            let mut windows = parts.windows(count).enumerate();
            if let Some((start, call)) =
                windows.find_map(|(start, it)| Some((start, abbreviation.call_for(it)?)))
            {
                parts.splice(start..start + count, [call]);
            }
        }
        all(parts)
    }

    /// The call, if this is what [`apply`](Self::apply) makes of one.
    pub(super) fn as_call<'t>(&self, conjunct: &'t Tree) -> Option<&'t Tree> {
        let Compare::Equal(call, _) = conjunct.project()? else {
            return None;
        };
        let (name, _) = as_call(call)?;
        self.0
            .iter()
            .any(|it| it.name.as_str() == name)
            .then_some(call)
    }
}

impl Abbreviation {
    fn call_for(&self, conjuncts: &[Assertion]) -> Option<Assertion> {
        let mut arguments = BTreeMap::new();
        let mut pending = Vec::from_iter(
            self.conjuncts
                .iter()
                .zip(conjuncts)
                .map(|(a, b)| (a.as_fix(), b.as_fix())),
        );
        while let Some((pattern, term)) = pending.pop() {
            if let Some(parameter) =
                as_variable(pattern).filter(|var| self.parameters.contains(*var))
            {
                (*arguments.entry(parameter).or_insert(term) == term).then_some(())?;
                continue;
            }
            let [ours, theirs] = [pattern, term].map(|node| node.shape());
            (ours == theirs).then_some(())?;
            pending.extend(children(pattern).into_iter().zip(children(term)));
        }
        let can_pass = |term: &&Tree| {
            Phrase::free_vars(&well_sorted((*term).clone())).is_disjoint(&self.bound)
                && !nodes(term).into_iter().any(is_construction)
        };
        arguments.values().all(can_pass).then_some(())?;
        let call = call(self.name.as_str(), arguments.into_values().cloned());
        Some(well_sorted(Tree::inject(Compare::Equal(call, numeral(1)))))
    }
}
