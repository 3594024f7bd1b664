//! The rules of the fine structural semantics, a fragment at a time.

use std::cmp::Ordering;

use super::arrays::or_whole;
use super::structural::{fail, parallel, read, sequence, unfolded};
use super::{Rule, Within};
use crate::runtime::{Failure, Int, Meter, Stop, Value, Var};
use crate::scheme::{self, Algebra, Fix, Has, Layer};
use crate::semantics::World;
use crate::semantics::operational::{after_repeat, counting, output, unfold};
use crate::syntax::fragments::{
    Abort, Add, Annotation, Assign, Block, Call, Choice, Compare, Division, Exceptions, If, IfThen,
    Logic, Loops, Mul, Negate, Numeral, Or, Parallel, Read, Relation, Reserved, Seq, Skip,
    Specification, Sub, Variable, WhileDo, Write,
};
use crate::syntax::{Desugar, HasCore, Syntax};

/// The algebra that gives a term's fine structural rules.
#[derive(Debug, Default)]
pub struct Fine;

impl<L: Syntax> Algebra<Numeral, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, _: Numeral) -> Rule<L> {
        Rule::end("NUM")
    }
}

impl<L: Syntax + Has<Numeral>> Algebra<Variable, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Variable(x): Variable) -> Rule<L> {
        Rule::axiom(move |s| Ok(("VAR", Some(Fix::inject(Numeral(s.load(&x).try_into()?))))))
    }
}

impl<L: Syntax + Has<Numeral> + Has<Add>> Algebra<Add, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Add(a1, a2): Add<Fix<L>>) -> Rule<L> {
        arithmetic(["ADD-L", "ADD-R", "ADD-N"], a1, a2, Add, Meter::add)
    }
}

impl<L: Syntax + Has<Numeral> + Has<Sub>> Algebra<Sub, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Sub(a1, a2): Sub<Fix<L>>) -> Rule<L> {
        arithmetic(["SUB-L", "SUB-R", "SUB-N"], a1, a2, Sub, Meter::sub)
    }
}

impl<L: Syntax + Has<Numeral> + Has<Mul>> Algebra<Mul, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Mul(a1, a2): Mul<Fix<L>>) -> Rule<L> {
        arithmetic(["MUL-L", "MUL-R", "MUL-N"], a1, a2, Mul, Meter::mul)
    }
}

impl<L: HasCore + Has<Division>> Algebra<Division, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Division<Fix<L>>) -> Rule<L> {
        match layer {
            Division::Div(a1, a2) => arithmetic(
                ["DIV-L", "DIV-R", "DIV-N"],
                a1,
                a2,
                Division::Div,
                Meter::div,
            ),
            Division::Rem(a1, a2) => arithmetic(
                ["MOD-L", "MOD-R", "MOD-N"],
                a1,
                a2,
                Division::Rem,
                Meter::rem,
            ),
        }
    }
}

impl<L: Syntax + Has<Numeral> + Has<Negate>> Algebra<Negate, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Negate(a): Negate<Fix<L>>) -> Rule<L> {
        match number(&a) {
            Some(n) => Rule::axiom(move |s| {
                Ok((
                    "MINUS-N",
                    Some(Fix::inject(Numeral(s.meter().sub(&Int::ZERO, &n)?))),
                ))
            }),
            None => reduce("MINUS-R", a, Negate),
        }
    }
}

impl<L: HasCore> Algebra<Logic, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Logic<Fix<L>>) -> Rule<L> {
        match layer {
            Logic::True => Rule::end("TRUE"),
            Logic::False => Rule::end("FALSE"),
            Logic::Not(b) => decide(
                &b,
                Rule::to("NEG-F", literal(false)),
                Rule::to("NEG-T", literal(true)),
            )
            .unwrap_or_else(|| reduce("NEG-R", b, Logic::Not)),
            Logic::And(b1, b2) => decide(
                &b1,
                Rule::to("AND-T", b2.clone()),
                Rule::to("AND-F", literal(false)),
            )
            .unwrap_or_else(|| reduce("AND-L", b1, move |b1| Logic::And(b1, b2.clone()))),
        }
    }
}

impl<L: HasCore + Has<Or>> Algebra<Or, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Or(b1, b2): Or<Fix<L>>) -> Rule<L> {
        decide(
            &b1,
            Rule::to("OR-T", literal(true)),
            Rule::to("OR-F", b2.clone()),
        )
        .unwrap_or_else(|| reduce("OR-L", b1, move |b1| Or(b1, b2.clone())))
    }
}

impl<L: HasCore> Algebra<Compare, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Compare<Fix<L>>) -> Rule<L> {
        match layer {
            Compare::Equal(a1, a2) => compare(
                ["EQ-L", "EQ-R", "EQ-T", "EQ-F"],
                a1,
                a2,
                Compare::Equal,
                Ordering::is_eq,
            ),
            Compare::AtMost(a1, a2) => compare(
                ["LE-L", "LE-R", "LE-T", "LE-F"],
                a1,
                a2,
                Compare::AtMost,
                Ordering::is_le,
            ),
        }
    }
}

impl<L: HasCore + Has<Relation>> Algebra<Relation, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Relation<Fix<L>>) -> Rule<L> {
        match layer {
            Relation::Unequal(a1, a2) => compare(
                ["NE-L", "NE-R", "NE-T", "NE-F"],
                a1,
                a2,
                Relation::Unequal,
                Ordering::is_ne,
            ),
            Relation::Less(a1, a2) => compare(
                ["LT-L", "LT-R", "LT-T", "LT-F"],
                a1,
                a2,
                Relation::Less,
                Ordering::is_lt,
            ),
            Relation::Greater(a1, a2) => compare(
                ["GT-L", "GT-R", "GT-T", "GT-F"],
                a1,
                a2,
                Relation::Greater,
                Ordering::is_gt,
            ),
            Relation::AtLeast(a1, a2) => compare(
                ["GE-L", "GE-R", "GE-T", "GE-F"],
                a1,
                a2,
                Relation::AtLeast,
                Ordering::is_ge,
            ),
        }
    }
}

impl<L: Syntax + Has<Numeral> + Has<Assign>> Algebra<Assign, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Assign(x, a): Assign<Fix<L>>) -> Rule<L> {
        let (target, value) = (x.clone(), number(&a));
        let within = Within::new("ASS-R", a.clone(), move |a| {
            Fix::inject(Assign(target.clone(), a))
        });
        let Some(n) = value else {
            let copy = move |s: &mut World<'_, L>, a: &Var| {
                let array = s.load(a);
                s.assign(&x, array)
            };
            return or_whole(&a, "ASS-A", copy, within.into());
        };
        within
            .ending(Rule::axiom(move |s| {
                s.set(&x, n);
                Ok(("ASS-N", None))
            }))
            .into()
    }
}

impl<L: Syntax> Algebra<Skip, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Skip: Skip) -> Rule<L> {
        Rule::end("SKIP")
    }
}

impl<L: Syntax + Has<Seq>> Algebra<Seq, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Seq(s1, s2): Seq<Fix<L>>) -> Rule<L> {
        sequence(["SEQ-L", "SEQ-R"], s1, s2)
    }
}

impl<L: HasCore> Algebra<If, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, If(b, s1, s2): If<Fix<L>>) -> Rule<L> {
        decide(
            &b,
            Rule::to("COND-T", s1.clone()),
            Rule::to("COND-F", s2.clone()),
        )
        .unwrap_or_else(|| reduce("COND-B", b, move |b| If(b, s1.clone(), s2.clone())))
    }
}

impl<L: HasCore + Has<IfThen>> Algebra<IfThen, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, IfThen(b, s): IfThen<Fix<L>>) -> Rule<L> {
        decide(
            &b,
            Rule::to("COND-T", s.clone()),
            Rule::to("COND-F", Fix::inject(Skip)),
        )
        .unwrap_or_else(|| reduce("COND-B", b, move |b| IfThen(b, s.clone())))
    }
}

impl<L: HasCore> Algebra<WhileDo, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, WhileDo(b, s): WhileDo<Fix<L>>) -> Rule<L> {
        Rule::to("LOOP", unfolded(b, s))
    }
}

impl<L: HasCore + Has<Loops>> Algebra<Loops, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Loops<Fix<L>>) -> Rule<L> {
        match layer {
            Loops::Repeat(s, b) => {
                Rule::to("REPEAT", Fix::inject(Seq(s.clone(), after_repeat(&s, &b))))
            }
            Loops::For(x, a1, a2, body) => {
                let (counter, turn) = (x.clone(), body.clone());
                operands(
                    ["FOR-L", "FOR-R"],
                    a1,
                    a2,
                    move |a1, a2| Loops::For(counter.clone(), a1, a2, turn.clone()),
                    |first, last| {
                        Rule::axiom(move |s| {
                            s.set(&x, first);
                            Ok(("FOR-N", Some(counting(&x, last, body))))
                        })
                    },
                )
            }
        }
    }
}

impl<L: HasCore + Has<Abort>> Algebra<Abort, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Abort<Fix<L>>) -> Rule<L> {
        match layer {
            Abort::Abort => fail(Failure::Abort),
            Abort::Assert(b) => decide(&b, Rule::end("ASSERT-T"), fail(Failure::Abort))
                .unwrap_or_else(|| reduce("ASSERT-B", b, Abort::Assert)),
            Abort::AssertBefore(b, s) => {
                decide(&b, Rule::to("ASSERT-T", s.clone()), fail(Failure::Abort)).unwrap_or_else(
                    || reduce("ASSERT-B", b, move |b| Abort::AssertBefore(b, s.clone())),
                )
            }
        }
    }
}

impl<L: HasCore> Algebra<Read, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Read) -> Rule<L> {
        read("READ", layer)
    }
}

impl<L: HasCore + Has<Write>> Algebra<Write, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Write<Fix<L>>) -> Rule<L> {
        match layer {
            Write::Int(a) if number(&a).is_none() => write_operand(a, Write::Int, ""),
            Write::IntLine(a) if number(&a).is_none() => write_operand(a, Write::IntLine, "\n"),
            Write::Bool(b) if truth(&b).is_none() => reduce("WRITE-R", b, Write::Bool),
            Write::BoolLine(b) if truth(&b).is_none() => reduce("WRITE-R", b, Write::BoolLine),
            reduced => Rule::axiom(move |s| output(&reduced, s).map(|_| ("WRITE-N", None))),
        }
    }
}

/// A `write` or a `print` of an operand that is no numeral.
fn write_operand<L: HasCore + Has<Write>>(
    a: Fix<L>,
    form: fn(Fix<L>) -> Write<Fix<L>>,
    end: &'static str,
) -> Rule<L> {
    let whole = move |s: &mut World<'_, L>, a: &Var| {
        let array = s.load(a);
        s.store.write_value(array, end)
    };
    or_whole(&a, "WRITE-A", whole, reduce("WRITE-R", a.clone(), form))
}

impl<L: HasCore> Algebra<Choice, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, Choice(s1, s2): Choice<Fix<L>>) -> Rule<L> {
        Rule::to("CHOICE-1", s1).or(Rule::to("CHOICE-2", s2))
    }
}

impl<L: HasCore + Has<Parallel>> Algebra<Parallel, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Parallel<Fix<L>>) -> Rule<L> {
        parallel(["PAR-1", "PAR-2", "PAR-3", "PAR-4", "PROTECT"], layer)
    }
}

impl<L: HasCore> Algebra<Block, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, _: Block<Fix<L>>) -> Rule<L> {
        Rule::refuse("begin")
    }
}

impl<L: HasCore> Algebra<Call, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, _: Call) -> Rule<L> {
        Rule::refuse("call")
    }
}

impl<L: HasCore> Algebra<Exceptions, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Exceptions<Fix<L>>) -> Rule<L> {
        Rule::refuse(layer.keyword())
    }
}

impl<L: HasCore + Has<Specification>> Algebra<Specification, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Specification<Fix<L>>) -> Rule<L> {
        match layer {
            Specification::Assume(b) => decide(
                &b,
                Rule::end("ASSUME-T"),
                Rule::axiom(|_| Err(Stop::Discarded)),
            )
            .unwrap_or_else(|| reduce("ASSUME-B", b, Specification::Assume)),
            Specification::Havoc(x) => Algebra::<Read, Fix<L>, _>::apply(self, Read(x)),
        }
    }
}

impl<L: HasCore> Algebra<Annotation, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Annotation<Fix<L>>) -> Rule<L> {
        Algebra::<WhileDo, _, _>::apply(self, layer.into_parts().0)
    }
}

impl<L: Syntax> Algebra<Reserved, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Reserved<Fix<L>>) -> Rule<L> {
        layer.absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: scheme::Within<L>>, L: Syntax> Algebra<F, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: F::Layer<Fix<L>>) -> Rule<L> {
        unfold::<F, L, _>(layer)
    }
}

pub(super) fn number<L: Has<Numeral>>(a: &Fix<L>) -> Option<Int> {
    a.project().map(|Numeral(n)| n.clone())
}

fn truth<L: HasCore>(b: &Fix<L>) -> Option<bool> {
    match b.project()? {
        Logic::True => Some(true),
        Logic::False => Some(false),
        _ => None,
    }
}

fn literal<L: HasCore>(truth: bool) -> Fix<L> {
    Fix::inject(if truth { Logic::True } else { Logic::False })
}

/// The value of a term that is a literal of either sort.
pub(super) fn literal_value<L: HasCore>(term: &Fix<L>) -> Option<Value> {
    number(term)
        .map(Value::Int)
        .or(truth(term).map(Value::Bool))
}

pub(super) fn value_literal<L: HasCore>(value: Value) -> Result<Fix<L>, Stop> {
    match value {
        Value::Bool(truth) => Ok(literal(truth)),
        other => Ok(Fix::inject(Numeral(other.try_into()?))),
    }
}

/// One of the two rules, if `b` is a literal.
pub(super) fn decide<L: HasCore>(b: &Fix<L>, yes: Rule<L>, no: Rule<L>) -> Option<Rule<L>> {
    truth(b).map(|holds| if holds { yes } else { no })
}

/// Steps an operand that is not yet a literal.
pub(super) fn reduce<L: Syntax + Has<N::Signature>, N: Layer<Fix<L>>>(
    name: &'static str,
    operand: Fix<L>,
    rebuild: impl Fn(Fix<L>) -> N + 'static,
) -> Rule<L> {
    Within::new(name, operand, move |operand| Fix::inject(rebuild(operand))).into()
}

/// Reduces the left operand, then the right, and then goes on with the two numbers.
fn operands<L: Syntax + Has<Numeral> + Has<N::Signature>, N: Layer<Fix<L>>>(
    [left, right]: [&'static str; 2],
    a1: Fix<L>,
    a2: Fix<L>,
    rebuild: impl Fn(Fix<L>, Fix<L>) -> N + 'static,
    both: impl FnOnce(Int, Int) -> Rule<L>,
) -> Rule<L> {
    match (number(&a1), number(&a2)) {
        (None, _) => reduce(left, a1, move |a1| rebuild(a1, a2.clone())),
        (_, None) => reduce(right, a2, move |a2| rebuild(a1.clone(), a2)),
        (Some(m), Some(n)) => both(m, n),
    }
}

fn arithmetic<L: Syntax + Has<Numeral> + Has<N::Signature>, N: Layer<Fix<L>> + 'static>(
    [left, right, name]: [&'static str; 3],
    a1: Fix<L>,
    a2: Fix<L>,
    rebuild: fn(Fix<L>, Fix<L>) -> N,
    operation: fn(&Meter, &Int, &Int) -> Result<Int, Stop>,
) -> Rule<L> {
    operands([left, right], a1, a2, rebuild, |m, n| {
        Rule::axiom(move |s| {
            Ok((
                name,
                Some(Fix::inject(Numeral(operation(s.meter(), &m, &n)?))),
            ))
        })
    })
}

fn compare<L: HasCore + Has<N::Signature>, N: Layer<Fix<L>> + 'static>(
    [left, right, yes, no]: [&'static str; 4],
    a1: Fix<L>,
    a2: Fix<L>,
    rebuild: fn(Fix<L>, Fix<L>) -> N,
    holds: fn(Ordering) -> bool,
) -> Rule<L> {
    operands([left, right], a1, a2, rebuild, |m, n| {
        let holds = holds(m.cmp(&n));
        Rule::to(if holds { yes } else { no }, literal(holds))
    })
}
