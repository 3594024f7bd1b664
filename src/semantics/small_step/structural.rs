//! The rules of the book's structural semantics, a fragment at a time.

use super::local::Local;
use super::{Rule, Within};
use crate::runtime::{Failure, Stop, Var};
use crate::scheme::{self, Algebra, Fix, Has, Signature};
use crate::semantics::operational::{after_repeat, counting, output, unfold};
use crate::syntax::fragments::{
    Abort, Add, Annotation, Assign, Block, Call, Choice, Compare, Division, Exceptions, If, IfThen,
    Logic, Loops, Mul, Negate, Numeral, Or, Parallel, Read, Relation, Reserved, Seq, Skip,
    Specification, Sub, Variable, WhileDo, Write,
};
use crate::syntax::{Desugar, HasCore, Syntax};

/// The algebra that gives a statement's structural rules.
#[derive(Debug, Default)]
pub struct Structural;

impl<L: Syntax> Algebra<Assign, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, Assign(x, a): Assign<Fix<L>>) -> Rule<L> {
        Rule::axiom(move |s| {
            let value = s.value(&a)?;
            s.assign(&x, value)?;
            Ok(("ass", None))
        })
    }
}

impl<L: Syntax> Algebra<Skip, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, Skip: Skip) -> Rule<L> {
        Rule::end("skip")
    }
}

impl<L: Syntax + Has<Seq>> Algebra<Seq, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, Seq(s1, s2): Seq<Fix<L>>) -> Rule<L> {
        sequence(["comp-1", "comp-2"], s1, s2)
    }
}

impl<L: Syntax> Algebra<If, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, If(b, s1, s2): If<Fix<L>>) -> Rule<L> {
        branch(b, s1, s2)
    }
}

impl<L: Syntax + Has<Skip>> Algebra<IfThen, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, IfThen(b, s): IfThen<Fix<L>>) -> Rule<L> {
        branch(b, s, Fix::inject(Skip))
    }
}

impl<L: HasCore> Algebra<WhileDo, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, WhileDo(b, s): WhileDo<Fix<L>>) -> Rule<L> {
        Rule::to("while", unfolded(b, s))
    }
}

impl<L: HasCore + Has<Loops>> Algebra<Loops, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Loops<Fix<L>>) -> Rule<L> {
        match layer {
            Loops::Repeat(s, b) => {
                Rule::to("repeat", Fix::inject(Seq(s.clone(), after_repeat(&s, &b))))
            }
            Loops::For(x, a1, a2, body) => Rule::axiom(move |s| {
                let (first, last) = (s.int(&a1)?, s.int(&a2)?);
                s.set(&x, first);
                Ok(("for", Some(counting(&x, last, body))))
            }),
        }
    }
}

impl<L: Syntax> Algebra<Abort, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Abort<Fix<L>>) -> Rule<L> {
        let assert = |b, next| {
            Rule::axiom(move |s| {
                if s.truth(&b)? {
                    Ok(("assert", next))
                } else {
                    Err(Failure::Abort.into())
                }
            })
        };
        match layer {
            Abort::Abort => fail(Failure::Abort),
            Abort::Assert(b) => assert(b, None),
            Abort::AssertBefore(b, s) => assert(b, Some(s)),
        }
    }
}

impl<L: Syntax> Algebra<Read, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Read) -> Rule<L> {
        read("read", layer)
    }
}

impl<L: Syntax> Algebra<Write, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Write<Fix<L>>) -> Rule<L> {
        Rule::axiom(move |s| Ok((output(&layer, s)?, None)))
    }
}

impl<L: Syntax> Algebra<Choice, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, Choice(s1, s2): Choice<Fix<L>>) -> Rule<L> {
        Rule::to("or-1", s1).or(Rule::to("or-2", s2))
    }
}

impl<L: Syntax + Has<Parallel>> Algebra<Parallel, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Parallel<Fix<L>>) -> Rule<L> {
        parallel(["par-1", "par-2", "par-3", "par-4", "protect"], layer)
    }
}

/// A step within a block takes time and memory quadratic in its variables, so a block with more
/// than this many is split in two.
const WIDEST_BLOCK: usize = 32;

impl<L: Syntax + Has<Block> + Has<Numeral>> Algebra<Block, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, block: Block<Fix<L>>) -> Rule<L> {
        let Block {
            mut variables,
            procedures,
            body,
        } = block;
        if !procedures.is_empty() {
            return Rule::refuse("proc");
        }
        if variables.len() > WIDEST_BLOCK {
            let inner = block_of(variables.split_off(variables.len() / 2), body);
            return Rule::to("block-split", block_of(variables, inner));
        }
        if variables.is_empty() {
            let rebuild = |body| block_of(Vec::new(), body);
            return Within::new("block-1", body, rebuild)
                .ending(Rule::end("block-2"))
                .into();
        }
        // The first variable's value is kept in the term, as its initialiser.
        let ((x, a), is_last) = (variables.remove(0), variables.is_empty());
        let inner = if is_last {
            body
        } else {
            block_of(variables, body)
        };
        let name = x.clone();
        let rebuild = move |inner: Fix<L>, value: Local| {
            let first = vec![(name.clone(), value.into_term())];
            match inner.project().filter(|_| !is_last) {
                Some(Block {
                    variables, body, ..
                }) => block_of([first, variables.clone()].concat(), body.clone()),
                None => block_of(first, inner),
            }
        };
        match Local::of(&a) {
            Some(value) => Within::with_value("block-1", inner, Some((x, value)), rebuild)
                .ending(Rule::end("block-2"))
                .into(),
            None => Rule::axiom(move |s| Ok(("var", Some(rebuild(inner, Local::Int(s.int(&a)?)))))),
        }
    }
}

impl<L: Syntax> Algebra<Call, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, _: Call) -> Rule<L> {
        Rule::refuse("call")
    }
}

impl<L: Syntax + Has<Exceptions>> Algebra<Exceptions, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Exceptions<Fix<L>>) -> Rule<L> {
        match layer {
            Exceptions::Raise(e) => fail(Failure::Exception(e)),
            Exceptions::Handle(s1, e, s2) => {
                let (name, handler) = (e.clone(), s2.clone());
                let within = Within::new("handle-1", s1, move |s1| {
                    Fix::inject(Exceptions::Handle(s1, name.clone(), handler.clone()))
                });
                within
                    .ending(Rule::end("handle-2"))
                    .catching("handle-3", Some(e), s2)
                    .into()
            }
            Exceptions::Try(s1, s2) => {
                let handler = s2.clone();
                let within = Within::new("try-1", s1, move |s1| {
                    Fix::inject(Exceptions::Try(s1, handler.clone()))
                });
                within
                    .ending(Rule::end("try-2"))
                    .catching("try-3", None, s2)
                    .into()
            }
        }
    }
}

impl<L: Syntax> Algebra<Specification, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Specification<Fix<L>>) -> Rule<L> {
        match layer {
            Specification::Assume(b) => Rule::axiom(move |s| {
                s.truth(&b)?
                    .then_some(("assume", None))
                    .ok_or(Stop::Discarded)
            }),
            Specification::Havoc(x) => Algebra::<Read, Fix<L>, _>::apply(self, Read(x)),
        }
    }
}

impl<L: HasCore> Algebra<Annotation, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Annotation<Fix<L>>) -> Rule<L> {
        Algebra::<WhileDo, _, _>::apply(self, layer.into_parts().0)
    }
}

impl<L: Syntax> Algebra<Reserved, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Reserved<Fix<L>>) -> Rule<L> {
        layer.absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: scheme::Within<L>>, L: Syntax> Algebra<F, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: F::Layer<Fix<L>>) -> Rule<L> {
        unfold::<F, L, _>(layer)
    }
}

fn branch<L: Syntax>(b: Fix<L>, yes: Fix<L>, no: Fix<L>) -> Rule<L> {
    Rule::axiom(move |s| {
        Ok(if s.truth(&b)? {
            ("if-tt", Some(yes))
        } else {
            ("if-ff", Some(no))
        })
    })
}

fn block_of<L: Has<Block>>(variables: Vec<(Var, Fix<L>)>, body: Fix<L>) -> Fix<L> {
    Fix::inject(Block {
        variables,
        procedures: Vec::new(),
        body,
    })
}

// The fine semantics shares the helpers below, with its own rule names.

pub(super) fn fail<L: Syntax>(failure: Failure) -> Rule<L> {
    Rule::axiom(|_| Err(failure.into()))
}

pub(super) fn read<L: Syntax>(name: &'static str, Read(x): Read) -> Rule<L> {
    Rule::axiom(move |s| {
        let n = s.read()?;
        s.set(&x, n);
        Ok((name, None))
    })
}

pub(super) fn sequence<L: Syntax + Has<Seq>>(
    [stepping, ending]: [&'static str; 2],
    s1: Fix<L>,
    s2: Fix<L>,
) -> Rule<L> {
    let ending = Rule::to(ending, s2.clone());
    Within::new(stepping, s1, move |s1| Fix::inject(Seq(s1, s2.clone())))
        .ending(ending)
        .into()
}

/// `if b then (s; while b do s) else skip`
pub(super) fn unfolded<L: HasCore>(b: Fix<L>, s: Fix<L>) -> Fix<L> {
    let again = Fix::inject(WhileDo(b.clone(), s.clone()));
    Fix::inject(If(b, Fix::inject(Seq(s, again)), Fix::inject(Skip)))
}

pub(super) fn parallel<L: Syntax + Has<Parallel>>(
    names: [&'static str; 5],
    layer: Parallel<Fix<L>>,
) -> Rule<L> {
    match layer {
        Parallel::Par(s1, s2) => {
            let (first, second) = (s1.clone(), s2.clone());
            let (left_ends, right_ends) = (
                Rule::to(names[1], s2.clone()),
                Rule::to(names[3], s1.clone()),
            );
            let left = Within::new(names[0], s1, move |s1| {
                Fix::inject(Parallel::Par(s1, second.clone()))
            });
            let right = Within::new(names[2], s2, move |s2| {
                Fix::inject(Parallel::Par(first.clone(), s2))
            });
            Rule::from(left.ending(left_ends)).or(right.ending(right_ends).into())
        }
        Parallel::Protect(s) => Within::new(names[4], s, |s| Fix::inject(Parallel::Protect(s)))
            .atomic()
            .into(),
    }
}

// Expressions take no steps of their own.
macro_rules! expressions {
    ($($fragment:ident)*) => {$(
        impl<L: Syntax> Algebra<$fragment, Fix<L>, Rule<L>> for Structural {
            fn apply(&mut self, _: <$fragment as Signature>::Layer<Fix<L>>) -> Rule<L> {
                Rule::expression()
            }
        }
    )*};
}

expressions!(Numeral Variable Add Sub Mul Division Negate Logic Or Compare Relation);
