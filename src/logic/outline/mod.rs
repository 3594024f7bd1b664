//! A proof as an outline: its program, with an assertion between each two statements.
//!
//! The assertions come from the inference tree, so they are weakest preconditions. The one for an
//! `if` repeats both branches, so where possible the outline instead reasons forward to the `if`.

mod abbreviations;
mod printer;

use std::collections::{BTreeSet, HashMap};

use abbreviations::Abbreviations;
use printer::Printer;

use super::arrays::{is_construction, without_stores};
use super::assertion::{Assertion, Number, Tree, all, conjuncts, negation, nodes};
use super::encoding::{self, as_label, as_numeral};
use super::functions::Functions;
use super::{Proof, Rule};
use crate::runtime::Var;
use crate::syntax::fragments::{
    Abort, Annotation, Assign, BREAK, CONTINUE, Exceptions, If, Logic, Quantified, Relation, Skip,
    Specification, WhileDo,
};
use crate::syntax::well_sorted;

/// An assertion with more nodes than this is left out, unless it is an invariant or the user's own.
/// The steps before and after it then become one step.
const MAX_NODES: usize = 250;
/// The most statements in a row that are reasoned about forward. Each adds a conjunct.
const MAX_FORWARD: usize = 16;

/// A line of an outline.
#[derive(Debug, Clone)]
pub(crate) struct Line {
    pub(crate) text: String,
    pub(crate) is_assertion: bool,
}

impl Proof {
    /// The proof as courses write it: the program, with what holds before and after each statement.
    /// The text reads back as a triple, which is proved with no [inference](super::Verifier::inference).
    ///
    /// The program is the [expanded](super::Triple::expanded) one.
    ///
    /// ```
    /// use catawhile::logic::{Proof, Rule};
    /// use catawhile::triple;
    ///
    /// let axiom = Proof::by(Rule::Assign, triple! { {x + 1 > 0} x := x + 1 {x > 0} }, []);
    /// let proof = Proof::by(Rule::Consequence, triple! { {x >= 0} x := x + 1 {x > 0} }, [axiom]);
    /// assert_eq!(proof.outline(), "{x >= 0}\n{x + 1 > 0}\nx := x + 1\n{x > 0}\n");
    /// ```
    pub fn outline(&self) -> String {
        self.outline_lines()
            .into_iter()
            .map(|line| line.text + "\n")
            .collect()
    }

    pub(crate) fn outline_lines(&self) -> Vec<Line> {
        let triple = self.conclusion();
        let mut printer = Printer {
            lines: Vec::new(),
            names: triple.names(),
            words: HashMap::new(),
            last: None,
            abbreviations: Abbreviations::of(self),
        };
        steps(self)
            .iter()
            .for_each(|step| printer.names.add(step.conclusion().program.as_fix()));
        for function in triple
            .functions
            .defined
            .iter()
            .filter(|it| !Functions::is_standard(it))
        {
            printer.line(0, format!("{function};"), false);
        }
        for (head, body) in printer.abbreviations.definitions() {
            let head = format!("function {} = ", printer.term(&head));
            printer.conjunction(0, tidy(&body), [&head, ";"], false);
        }
        printer.assertion(0, &triple.pre, triple.brackets());
        // Print the invariant of a leading loop even if it equals the precondition, since the
        // parser never takes the precondition for an invariant.
        let first = steps(self)
            .into_iter()
            .find(|step| *step.rule() != Rule::Outline);
        if first.as_ref().is_some_and(starts_with_loop) {
            printer.last = None;
        }
        let mut pending = block(self, Some(triple.pre.clone()), 0);
        pending.pop();
        pending.reverse();
        while let Some(task) = pending.pop() {
            match task {
                Task::Assert(depth, b, is_needed) => printer.claim(depth, &b, is_needed),
                Task::Write(depth, parts) => printer.statement(depth, parts),
                Task::Block(depth, proof, known) => {
                    let first = known.clone().map(|b| Task::Assert(depth, b, true));
                    let tasks =
                        Vec::from_iter(first.into_iter().chain(block(&proof, known, depth)));
                    pending.extend(tasks.into_iter().rev());
                }
            }
        }
        printer.postcondition(&triple.post, triple.brackets());
        printer.lines
    }
}

enum Task {
    /// An assertion, with its indentation and whether it must be printed whatever its size.
    Assert(usize, Assertion, bool),
    Write(usize, Vec<Part>),
    /// The proof of a body, and what is known at its start.
    Block(usize, Proof, Option<Assertion>),
}

enum Part {
    Text(String),
    Term(Tree),
}

impl From<&str> for Part {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

/// The proofs of the statements of a sequence.
fn steps(proof: &Proof) -> Vec<Proof> {
    let (mut steps, mut pending) = (Vec::new(), vec![proof.clone()]);
    while let Some(node) = pending.pop() {
        match node.rule() {
            Rule::Compose | Rule::Consequence | Rule::Unfold => {
                pending.extend(node.premises().into_iter().rev())
            }
            _ => steps.push(node),
        }
    }
    steps
}

fn looping(statement: &Tree) -> Option<WhileDo<Tree>> {
    match statement.project::<Annotation<_>>() {
        Some(annotated) => Some(annotated.clone().into_parts().0),
        None => statement.project().cloned(),
    }
}

/// The body of `@label l: S`, if the statement is that.
fn labelled<'t>(statement: &'t Tree, label: &str) -> Option<&'t Tree> {
    match statement.project()? {
        Exceptions::Handle(body, name, landing) if as_label(name) == Some(label) => {
            Tree::project::<Skip>(landing).map(|_| body)
        }
        _ => None,
    }
}

fn starts_with_loop(step: &Proof) -> bool {
    let statement = step.conclusion().program.as_fix();
    looping(labelled(statement, BREAK).unwrap_or(statement)).is_some()
}

/// The strongest postcondition, if that is just one more conjunct.
fn forward(known: &Assertion, step: &Proof) -> Option<Assertion> {
    let statement = step.conclusion().program.as_fix();
    let fact = match (
        step.rule(),
        statement.project(),
        statement.project(),
        statement.project(),
    ) {
        (Rule::Assign, Some(Assign(x, a)), ..) => {
            let a: Number = well_sorted(Tree::clone(a));
            let is_new = !known.free_vars().contains(x) && !a.free_vars().contains(x);
            (is_new && !is_construction(a.as_fix())).then(|| Number::from(x.clone()).equals(a))?
        }
        (Rule::Assume, _, Some(Specification::Assume(b)), _)
        | (Rule::Assert, .., Some(Abort::Assert(b))) => well_sorted(Tree::clone(b)),
        (Rule::Havoc, _, Some(Specification::Havoc(x)), _) if !known.free_vars().contains(x) => {
            true.into()
        }
        _ => return None,
    };
    Some(known & fact)
}

/// How many of these statements to reason about forward: those up to one that has branches, or
/// those around a `havoc`, whose weakest precondition has a quantifier.
fn reach(start: &Assertion, steps: &[Proof]) -> usize {
    let (mut known, mut has_havoc) = (start.clone(), false);
    for (index, step) in steps.iter().enumerate().take(MAX_FORWARD) {
        has_havoc |= *step.rule() == Rule::Havoc;
        match forward(&known, step) {
            Some(more) => known = more,
            None if starts_with_loop(step) || *step.rule() == Rule::Outline => {
                return index * usize::from(has_havoc);
            }
            None if has_havoc || matches!(step.rule(), Rule::If | Rule::Label | Rule::Choice) => {
                return index + 1;
            }
            None => return 0,
        }
    }
    steps.len().min(MAX_FORWARD) * usize::from(has_havoc)
}

/// What to print for a sequence, up to its postcondition, which comes last.
fn block(proof: &Proof, mut known: Option<Assertion>, depth: usize) -> Vec<Task> {
    let (steps, mut tasks) = (steps(proof), Vec::new());
    let last = steps.iter().rposition(|step| *step.rule() != Rule::Outline);
    // How many more statements start from what is known, and not from their weakest preconditions.
    let mut ahead = 0;
    for (index, step) in steps.iter().enumerate() {
        if let (0, Some(start)) = (ahead, &known) {
            ahead = reach(start, &steps[index..]);
        }
        let pre = match known.take() {
            Some(known) if ahead > 0 => known,
            _ => step.conclusion().pre.clone(),
        };
        let is_needed = ahead > 0 || starts_with_loop(step) || *step.rule() == Rule::Outline;
        tasks.push(Task::Assert(depth, pre.clone(), is_needed));
        let end = if Some(index) == last { "" } else { ";" };
        statement(
            step,
            (is_needed || is_printable(&pre)).then_some(&pre),
            depth,
            end,
            &mut tasks,
        );
        ahead = ahead.saturating_sub(1);
        known = match step.rule() {
            _ if ahead > 0 => forward(&pre, step),
            Rule::Outline => Some(pre),
            Rule::While | Rule::Variant(..) | Rule::Lexicographic(_) => {
                let test = looping(step.conclusion().program.as_fix()).map(|WhileDo(b, _)| b);
                let exit = test.map(|b| &pre & negation(&well_sorted(b)));
                tasks.extend(exit.clone().map(|b| Task::Assert(depth, b, true)));
                exit
            }
            _ => None,
        };
    }
    if last.is_none() {
        tasks.push(Task::Write(depth, vec!["skip".into()]));
    }
    let goes_on = !matches!(
        steps.last().map(Proof::rule),
        Some(Rule::Jump | Rule::Abort)
    );
    tasks.push(match goes_on {
        true => Task::Assert(depth, proof.conclusion().post.clone(), false),
        false => Task::Write(depth, Vec::new()),
    });
    tasks
}

/// `pre` is the assertion that is printed before the statement, if one is.
fn statement(
    step: &Proof,
    pre: Option<&Assertion>,
    depth: usize,
    end: &str,
    tasks: &mut Vec<Task>,
) {
    let (tree, premises) = (step.conclusion().program.as_fix(), step.premises());
    let write = |parts: Vec<Part>| Task::Write(depth, parts);
    let close = || write(vec![Part::Text(format!("){end}"))]);
    let within = |index: usize, known| {
        premises
            .get(index)
            .map(|it| Task::Block(depth + 1, it.clone(), known))
    };
    let and = |b: Assertion| pre.map(|pre| pre & b);
    if let (Rule::Label, Some(body)) = (step.rule(), premises.first())
        && labelled(tree, BREAK).and_then(looping).is_some()
        && let [inner] = &steps(body)[..]
        && looping(inner.conclusion().program.as_fix()).is_some()
    {
        return statement(inner, pre, depth, end, tasks);
    }
    if let Some(WhileDo(b, _)) = looping(tree) {
        let named = match step.rule() {
            Rule::Variant(a, z) => vec![(a.clone(), z.clone())],
            Rule::Lexicographic(parts) => parts.clone(),
            _ => Vec::new(),
        };
        let mut head = vec!["while ".into(), Part::Term(b.clone())];
        if !named.is_empty() {
            let variant = encoding::tuple(&Vec::from_iter(named.iter().map(|(a, _)| a.clone())));
            head.extend([" variant ".into(), Part::Term(variant.into_fix())]);
        }
        head.push(" do (".into());
        let equations = named.into_iter().map(|(a, z)| a.equals(z));
        let known = and(all([well_sorted(b)].into_iter().chain(equations)));
        // A loop implicitly receives `continue`, so do not print that label.
        let turn = premises.first().map(|turn| match &steps(turn)[..] {
            [only] if labelled(only.conclusion().program.as_fix(), CONTINUE).is_some() => {
                only.premises().first().unwrap_or(turn).clone()
            }
            _ => turn.clone(),
        });
        tasks.push(write(head));
        tasks.extend(turn.map(|turn| Task::Block(depth + 1, turn, known)));
        tasks.push(close());
    } else if let (Rule::If, Some(If(b, ..))) = (step.rule(), tree.project::<If<Tree>>()) {
        let holds: Assertion = well_sorted(b.clone());
        tasks.push(write(vec![
            "if ".into(),
            Part::Term(b.clone()),
            " then (".into(),
        ]));
        tasks.extend(within(0, and(holds.clone())));
        tasks.push(write(vec![") else (".into()]));
        tasks.extend(within(1, and(negation(&holds))));
        tasks.push(close());
    } else if *step.rule() == Rule::Choice {
        tasks.push(write(vec!["(".into()]));
        tasks.extend(within(0, pre.cloned()));
        tasks.push(write(vec![") or (".into()]));
        tasks.extend(within(1, pre.cloned()));
        tasks.push(close());
    } else if let Some(Exceptions::Handle(_, name, landing)) = tree.project::<Exceptions<Tree>>() {
        let label = Number::from(Var::new(as_label(name).unwrap_or_default()));
        tasks.push(write(vec![Part::Text(format!("@label {label}: ("))]));
        tasks.extend(within(0, pre.cloned()));
        if landing.project::<Skip>().is_none() {
            tasks.push(write(vec![") landing (".into()]));
            tasks.extend(within(1, None));
        }
        tasks.push(close());
    } else if *step.rule() != Rule::Outline {
        tasks.push(write(vec![Part::Term(tree.clone()), end.into()]));
    }
}

fn is_printable(b: &Assertion) -> bool {
    let plain = without_stores(b.as_fix());
    nodes(b.as_fix()).len() <= MAX_NODES && {
        let all = nodes(&plain);
        all.len() <= MAX_NODES && !all.into_iter().any(is_construction)
    }
}

/// The conjuncts of an assertion, each once, and with each negated comparison turned round.
fn tidy(b: &Assertion) -> Vec<Assertion> {
    let plain = without_stores(b.as_fix()).rewrite(|node| match node.project()? {
        Logic::Not(within) => Some(negation(&well_sorted(Tree::clone(within))).into_fix()),
        _ => None,
    });
    let (mut parts, mut seen) = (conjuncts(&well_sorted(plain)), BTreeSet::new());
    let is_vacuous = |part: &Assertion| matches!(part.as_fix().project(), Some(Quantified::Implies(b, _)) if *b == Tree::inject(Logic::False));
    // Drop the trivial checks of constant divisors, such as `2 != 0`.
    let is_safe_divisor = |part: &Assertion| match part.as_fix().project() {
        Some(Relation::Unequal(a, b)) => as_numeral(a)
            .zip(as_numeral(b))
            .is_some_and(|(a, b)| a != b),
        _ => false,
    };
    parts.retain(|part| {
        !is_vacuous(part) && !is_safe_divisor(part) && seen.insert(part.to_string())
    });
    parts
}
