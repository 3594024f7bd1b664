//! The weakest liberal precondition, as an algebra. A statement denotes a function from a
//! postcondition to a proof, whose precondition is the weakest one.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use super::assertion::{Annotated, Assertion, Tree, and, defined, guarded, implies, nodes};
use super::budget::Budget;
use super::checker::turn;
use super::encoding::{Note, as_claim, is_plain};
use super::expand::{MAX_NODES, Refusal, expand_unchecked};
use super::{Embedding, Proof, Rule, Triple};
use crate::bexp;
use crate::effect::{Free, Row, Shared, Throw};
use crate::runtime::{Limits, Name};
use crate::scheme::{Algebra, Fix, Junction, Partial, Signature, language};
use crate::syntax::fragments::{
    Abort, Annotation, Assign, Choice, Exceptions, If, Seq, Skip, Specification, WhileDo,
};
use crate::syntax::{Stm, Term, well_sorted};

/// `wlp(S, Q)`: what must hold before `program` so that no run fails, and each that ends satisfies
/// `post`.
///
/// The precondition of a loop is taken to be its invariant, so each loop needs one. This function
/// does not check the invariant; the triple's [`conditions`](Triple::conditions) do.
///
/// ```
/// use catawhile::logic::{Annotated, wlp};
/// use catawhile::prelude::*;
///
/// let before = wlp(&stm! { x := x + 1; y := 10 / x }, &bexp!(in Annotated; y > x))?;
/// assert_eq!(before.to_string(), "x + 1 != 0 && 10 / (x + 1) > x + 1");
/// # Ok::<(), catawhile::logic::Refusal>(())
/// ```
pub fn wlp<L: Junction<Embedding, Fix<Annotated>>>(
    program: &Stm<L>,
    post: &Assertion,
) -> Result<Assertion, Refusal> {
    let triple = Triple::partial(true.into(), program, post.clone());
    let expanded = expand_unchecked(&triple)?;
    let mut hints = Vec::new();
    for node in nodes(expanded.as_fix()) {
        let invariant = match (
            node.project::<Annotation<_>>(),
            node.project::<WhileDo<_>>(),
        ) {
            (None, None) if as_claim(node).is_none() => continue,
            (None, None) => as_claim(node),
            (annotated, _) => annotated.and_then(|annotated| annotated.clone().into_parts().1),
        };
        let invariant =
            invariant.ok_or_else(|| Refusal::new(node.span(), "this loop needs an invariant"))?;
        hints.push(Hint {
            invariant: well_sorted(invariant),
            rule: Rule::While,
        });
    }
    // The limit on the size of conditions bounds this, so the result need not depend on a clock.
    let untimed = Budget::new(&Limits::new().timeout(Duration::MAX));
    let proof =
        prove(&triple, &expanded, hints, &untimed).map_err(|why| Refusal::new(None, why))?;
    Ok(proof.conclusion().pre.clone())
}

/// How to prove a loop: its invariant, and the rule, which holds its variant. An assertion of an
/// outline also has a hint, whose `invariant` is what is known at that point.
#[derive(Clone)]
pub(super) struct Hint {
    pub(super) invariant: Assertion,
    pub(super) rule: Rule,
}

/// A proof of the whole triple, which is valid if the hints are right. The hints are for the loops
/// of `expanded`, in post-order.
pub(super) fn proof(
    triple: &Triple,
    expanded: &Stm<Annotated>,
    hints: Vec<Hint>,
    budget: &Budget,
) -> Result<Proof, String> {
    let proof = consequence(
        &triple.pre,
        prove(triple, expanded, hints, budget)?,
        &triple.post,
    );
    Ok(
        match *expanded == triple.program && is_plain(expanded.as_fix()) {
            true => Proof::by(proof.rule().clone(), triple.clone(), proof.premises()),
            false => Proof::by(Rule::Unfold, triple.clone(), [proof]),
        },
    )
}

/// The proof from the weakest precondition.
pub(super) fn prove(
    triple: &Triple,
    expanded: &Stm<Annotated>,
    hints: Vec<Hint>,
    budget: &Budget,
) -> Result<Proof, String> {
    let context = Rc::new(Context {
        kind: triple.clone(),
        budget: budget.clone(),
        nodes: Cell::new(0),
    });
    let mut algebra = Weakest {
        context,
        hints: hints.into_iter(),
        statement: expanded.as_fix().clone(),
    };
    let whole = expanded.as_fix().cata_at(|span, layer| {
        algebra.statement = Fix::wrap_at(
            span,
            Annotated::map_ref(&layer, |part: &Meaning| part.term.clone()),
        );
        algebra.apply_partially(layer)
    });
    whole
        .before(triple.post.clone(), &Vec::new())
        .result()
        .run()
}

/// A proof under construction. As a `Free`, it does not overflow the stack on long programs.
type Proving = Free<Row![Throw<String>], Proof>;

/// The condition for a jump to each enclosing label.
type Exits = Vec<(Name, Assertion)>;

/// A phrase, and for a statement its predicate transformer.
#[derive(Clone)]
struct Meaning {
    term: Tree,
    transformer: Shared<dyn Fn(Assertion, Exits) -> Proving>,
}

impl Meaning {
    fn before(&self, post: Assertion, exits: &Exits) -> Proving {
        let (transformer, exits) = (self.transformer.clone(), exits.clone());
        Free::defer(move || transformer.get().expect("only a statement is proved")(post, exits))
    }

    fn term<S>(&self) -> Term<S, Annotated> {
        well_sorted(self.term.clone())
    }
}

struct Weakest {
    context: Rc<Context>,
    hints: std::vec::IntoIter<Hint>,
    /// The phrase whose clause is being applied.
    statement: Tree,
}

struct Context {
    kind: Triple,
    budget: Budget,
    /// The total size of the preconditions so far.
    nodes: Cell<usize>,
}

/// A statement whose proof is being put together.
#[derive(Clone)]
struct Subject(Rc<Context>, Tree, Exits);

impl Subject {
    fn by<const N: usize>(
        &self,
        rule: Rule,
        pre: Assertion,
        post: Assertion,
        premises: [Proof; N],
    ) -> Proof {
        Proof::by(
            rule,
            Triple {
                exits: self.2.clone(),
                ..self.0.kind.like(pre, well_sorted(self.1.clone()), post)
            },
            premises,
        )
    }

    /// Checks the time and size limits, since substitution can double a condition at each
    /// statement.
    fn admit(&self, proof: Proof) -> Proving {
        let (
            Context {
                budget,
                nodes: total,
                ..
            },
            size,
        ) = (&*self.0, nodes(proof.conclusion().pre.as_fix()).len());
        total.set(total.get() + size);
        match budget.poll() {
            Err(why) => Throw::throw(why),
            Ok(()) if size > MAX_NODES || total.get() > 50 * MAX_NODES => {
                Throw::throw("the conditions of the proof grow too large".to_owned())
            }
            Ok(()) => Free::pure(proof),
        }
    }
}

impl Weakest {
    fn statement(&self, transformer: impl Fn(Subject, Assertion) -> Proving + 'static) -> Meaning {
        let (context, statement) = (self.context.clone(), self.statement.clone());
        let subject = move |exits| Subject(context.clone(), statement.clone(), exits);
        Meaning {
            term: self.statement.clone(),
            transformer: Shared::new(Rc::new(move |post, exits| {
                transformer(subject(exits), post)
            })),
        }
    }

    fn axiom(&self, rule: Rule, pre: impl Fn(&Assertion) -> Assertion + 'static) -> Meaning {
        self.statement(move |s, q| s.admit(s.by(rule.clone(), pre(&q), q, [])))
    }

    /// An axiom whose precondition also says that the expression does not fail.
    fn evaluating(
        &self,
        rule: Rule,
        expression: Meaning,
        pre: impl Fn(&Meaning, &Assertion) -> Assertion + 'static,
    ) -> Meaning {
        let condition = defined(&expression.term, &self.context.kind.functions);
        self.axiom(rule, move |q| {
            guarded(condition.clone(), pre(&expression, q))
        })
    }

    /// Proves both branches against one postcondition. `conclude` maps their weakest preconditions
    /// to the preconditions of the whole statement, the first branch and the second.
    fn branching(
        &self,
        rule: Rule,
        [s1, s2]: [Meaning; 2],
        conclude: impl Fn(&Assertion, &Assertion) -> [Assertion; 3] + Clone + 'static,
    ) -> Meaning {
        self.statement(move |s, q| {
            let (second, rule, conclude) =
                (s2.before(q.clone(), &s.2), rule.clone(), conclude.clone());
            s1.before(q.clone(), &s.2).bind(|first| {
                second.bind(move |second| {
                    let [pre, left, right] =
                        conclude(&first.conclusion().pre, &second.conclusion().pre);
                    let premises = [
                        consequence(&left, first, &q),
                        consequence(&right, second, &q),
                    ];
                    s.admit(s.by(rule, pre, q, premises))
                })
            })
        })
    }
}

language! {
/// The statement fragments that can occur in an expanded program.
pub(super) Statements = Assign + Skip + Seq + If + WhileDo + Annotation + Choice + Abort + Specification + Exceptions }

impl Partial<Annotated, Meaning> for Weakest {
    type Known = Statements;

    fn otherwise(&mut self, _: <Annotated as Signature>::Layer<Meaning>) -> Meaning {
        Meaning {
            term: self.statement.clone(),
            transformer: Shared::NONE,
        }
    }
}

impl Algebra<Assign, Meaning> for Weakest {
    fn apply(&mut self, Assign(x, a): Assign<Meaning>) -> Meaning {
        self.evaluating(Rule::Assign, a, move |a, q| q.substitute(&x, &a.term()))
    }
}

impl Algebra<Skip, Meaning> for Weakest {
    fn apply(&mut self, Skip: Skip) -> Meaning {
        self.axiom(Rule::Skip, Assertion::clone)
    }
}

impl Algebra<Abort, Meaning> for Weakest {
    fn apply(&mut self, layer: Abort<Meaning>) -> Meaning {
        match layer {
            Abort::Assert(b) => self.evaluating(Rule::Assert, b, |b, q| and(&b.term(), q)),
            _ => self.axiom(Rule::Abort, |_| false.into()),
        }
    }
}

impl Algebra<Specification, Meaning> for Weakest {
    fn apply(&mut self, layer: Specification<Meaning>) -> Meaning {
        match layer {
            Specification::Assume(b) if Note::assumed(&b.term).is_some() => {
                let known = self
                    .hints
                    .next()
                    .expect("each assertion has a hint")
                    .invariant;
                self.statement(move |s, q| {
                    let passed = s.by(Rule::Outline, known.clone(), known.clone(), []);
                    Free::pure(consequence(&known, passed, &q))
                })
            }
            Specification::Assume(b) => {
                self.evaluating(Rule::Assume, b, |b, q| implies(&b.term(), q))
            }
            Specification::Havoc(x) => self.axiom(Rule::Havoc, move |q| bexp!(in _; forall #x. #q)),
        }
    }
}

impl Algebra<Exceptions, Meaning> for Weakest {
    fn apply(&mut self, layer: Exceptions<Meaning>) -> Meaning {
        match layer {
            Exceptions::Raise(label) => self.statement(move |s, q| {
                let needed = s.2.iter().rfind(|(known, _)| *known == label);
                let (_, pre) = needed.expect("each jump has its label");
                s.admit(s.by(Rule::Jump, pre.clone(), q, []))
            }),
            Exceptions::Handle(body, label, landing) => self.statement(move |s, q| {
                let (body, label) = (body.clone(), label.clone());
                landing.before(q.clone(), &s.2).bind(move |landing| {
                    let exits = [&s.2[..], &[(label, landing.conclusion().pre.clone())]].concat();
                    body.before(q.clone(), &exits).map(move |body| {
                        s.by(
                            Rule::Label,
                            body.conclusion().pre.clone(),
                            q,
                            [body, landing],
                        )
                    })
                })
            }),
            Exceptions::Try(..) => unreachable!("an expanded program has no `try`"),
        }
    }
}

impl Algebra<Seq, Meaning> for Weakest {
    fn apply(&mut self, Seq(s1, s2): Seq<Meaning>) -> Meaning {
        self.statement(move |s, q| {
            let s1 = s1.clone();
            s2.before(q.clone(), &s.2).bind(move |second| {
                let first = s1.before(second.conclusion().pre.clone(), &s.2);
                first.map(move |first| {
                    s.by(
                        Rule::Compose,
                        first.conclusion().pre.clone(),
                        q,
                        [first, second],
                    )
                })
            })
        })
    }
}

impl Algebra<If, Meaning> for Weakest {
    fn apply(&mut self, If(test, s1, s2): If<Meaning>) -> Meaning {
        let can_test = defined(&test.term, &self.context.kind.functions);
        self.branching(Rule::If, [s1, s2], move |yes, no| {
            let b: Assertion = test.term();
            let p = guarded(
                can_test.clone(),
                bexp!(in _; (#b ==> #yes) && (!#b ==> #no)),
            );
            [p.clone(), and(&b, &p), and(&!b, &p)]
        })
    }
}

impl Algebra<Choice, Meaning> for Weakest {
    fn apply(&mut self, Choice(s1, s2): Choice<Meaning>) -> Meaning {
        self.branching(Rule::Choice, [s1, s2], |left, right| {
            [(); 3].map(|()| and(left, right))
        })
    }
}

impl Algebra<Annotation, Meaning> for Weakest {
    fn apply(&mut self, layer: Annotation<Meaning>) -> Meaning {
        Algebra::<WhileDo, _>::apply(self, layer.into_parts().0)
    }
}

impl Algebra<WhileDo, Meaning> for Weakest {
    fn apply(&mut self, WhileDo(test, body): WhileDo<Meaning>) -> Meaning {
        let Hint { invariant: p, rule } = self.hints.next().expect("each loop has a hint");
        let b: Assertion = test.term();
        let [start, end] = match &rule {
            Rule::Variant(a, z) => [bexp!(in _; #b && #p && #a = #z), bexp!(in _; #p && #a < #z)],
            Rule::Lexicographic(parts) => turn(&b, &p, parts),
            _ => [and(&b, &p), p.clone()],
        };
        self.statement(move |s, q| {
            let (rule, p, exit, start, end) = (
                rule.clone(),
                p.clone(),
                and(&!&b, &p),
                start.clone(),
                end.clone(),
            );
            body.before(end.clone(), &s.2).map(move |turn| {
                let whole = s.by(rule, p.clone(), exit, [consequence(&start, turn, &end)]);
                consequence(&p, whole, &q)
            })
        })
    }
}

/// Adapts a proof to these conditions by the rule of consequence, if they differ from its own.
fn consequence(pre: &Assertion, proof: Proof, post: &Assertion) -> Proof {
    let proved = proof.conclusion();
    if (pre, post) == (&proved.pre, &proved.post) {
        return proof;
    }
    let conclusion = proved.like(pre.clone(), proved.program.clone(), post.clone());
    let premises = if *proof.rule() == Rule::Consequence {
        proof.premises()
    } else {
        vec![proof]
    };
    Proof::by(Rule::Consequence, conclusion, premises)
}
