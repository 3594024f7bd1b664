//! The book's translations `CA`, `CB` and `CS`, written a fragment at a time. A derived operator
//! compiles to the code of its desugaring.

use super::kernel::receive;
use super::{Assembly, Code, Instruction};
use crate::runtime::{HALT, Int, Unsupported};
use crate::scheme::{Algebra, Fix, Junction, Signature, Span};
use crate::syntax::Term;
use crate::syntax::fragments::{
    Add, Assign, Compare, Division, If, IfThen, Logic, Mul, Negate, Numeral, Or, Relation, Seq,
    Skip, Sub, Variable, WhileDo,
};

/// The algebra that translates to AM. It puts the right operand's code first, so that the left
/// operand is on top of the stack; [`Assembly::above`] describes the exception.
#[derive(Debug)]
pub struct Compiler {
    refused: Option<&'static str>,
    span: Option<Span>,
    /// Whether the code is only for the register machine, which takes blocks, exceptions and routines.
    pub(super) is_for_registers: bool,
    /// How many of the term's layers have been translated.
    pub(super) layers: usize,
}

impl Compiler {
    pub(crate) fn for_registers() -> Self {
        Self {
            refused: None,
            span: None,
            is_for_registers: true,
            layers: 0,
        }
    }

    #[inline(never)]
    pub(in crate::machine) fn translate<L: Junction<Self, Assembly>>(
        mut self,
        term: &Fix<L>,
    ) -> Result<Code, Unsupported> {
        let assembly = term.cata_at(|span, layer| self.layer::<L>(span, layer));
        self.finish(assembly)
    }

    /// Compiles one layer, whose source is at `span`.
    #[inline]
    pub(crate) fn layer<L: Junction<Self, Assembly>>(
        &mut self,
        span: Option<Span>,
        layer: L::Layer<Assembly>,
    ) -> Assembly {
        (self.span, self.layers) = (span, self.layers + 1);
        L::dispatch(self, layer)
    }

    /// Finishes the code of a whole term. Fails if any construct was refused.
    pub(crate) fn finish(self, assembly: Assembly) -> Result<Code, Unsupported> {
        let whole = receive(HALT.into(), assembly, Assembly::default());
        Unsupported::check("am", self.refused, whole).map(Code::from)
    }

    /// Tags the instruction with the span of the construct being translated. A failure, a limit or
    /// a pause at the instruction is reported at that span.
    pub fn fallible(&self, instruction: Instruction<Assembly>) -> Assembly {
        Assembly::from(instruction).at(self.span)
    }

    /// Records that AM cannot express `construct`, and returns placeholder code. The whole
    /// translation then fails.
    pub fn refuse(&mut self, construct: &'static str) -> Assembly {
        self.refused.get_or_insert(construct);
        Assembly::default()
    }
}

impl<S, L: Signature> Term<S, L> {
    /// Translates the term to code for the [abstract machine](super).
    pub fn compile(&self) -> Result<Code, Unsupported>
    where
        L: Junction<Compiler, Assembly>,
    {
        Compiler {
            is_for_registers: false,
            ..Compiler::for_registers()
        }
        .translate(self.as_fix())
    }
}

impl Algebra<Numeral, Assembly> for Compiler {
    fn apply(&mut self, Numeral(n): Numeral) -> Assembly {
        Instruction::Push(n).into()
    }
}

impl Algebra<Variable, Assembly> for Compiler {
    fn apply(&mut self, Variable(x): Variable) -> Assembly {
        Instruction::Fetch(x).into()
    }
}

impl Algebra<Add, Assembly> for Compiler {
    fn apply(&mut self, Add(a1, a2): Add<Assembly>) -> Assembly {
        a1.above(a2).then(self.fallible(Instruction::Add))
    }
}

impl Algebra<Sub, Assembly> for Compiler {
    fn apply(&mut self, Sub(a1, a2): Sub<Assembly>) -> Assembly {
        a1.above(a2).then(self.fallible(Instruction::Sub))
    }
}

impl Algebra<Mul, Assembly> for Compiler {
    fn apply(&mut self, Mul(a1, a2): Mul<Assembly>) -> Assembly {
        a1.above(a2).then(self.fallible(Instruction::Mult))
    }
}

impl Algebra<Division, Assembly> for Compiler {
    fn apply(&mut self, layer: Division<Assembly>) -> Assembly {
        match layer {
            Division::Div(a1, a2) => a1.above(a2).then(self.fallible(Instruction::Div)),
            Division::Rem(a1, a2) => a1.above(a2).then(self.fallible(Instruction::Mod)),
        }
    }
}

impl Algebra<Negate, Assembly> for Compiler {
    fn apply(&mut self, Negate(a): Negate<Assembly>) -> Assembly {
        a.then(Instruction::Push(Int::ZERO))
            .then(self.fallible(Instruction::Sub))
    }
}

impl Algebra<Logic, Assembly> for Compiler {
    fn apply(&mut self, layer: Logic<Assembly>) -> Assembly {
        match layer {
            Logic::True => Instruction::True.into(),
            Logic::False => Instruction::False.into(),
            Logic::Not(b) => not(b),
            Logic::And(b1, b2) => and(b1, b2),
        }
    }
}

impl Algebra<Or, Assembly> for Compiler {
    fn apply(&mut self, Or(b1, b2): Or<Assembly>) -> Assembly {
        not(and(not(b1), not(b2)))
    }
}

impl Algebra<Compare, Assembly> for Compiler {
    fn apply(&mut self, layer: Compare<Assembly>) -> Assembly {
        match layer {
            Compare::Equal(a1, a2) => equal(a1, a2),
            Compare::AtMost(a1, a2) => at_most(a1, a2),
        }
    }
}

impl Algebra<Relation, Assembly> for Compiler {
    fn apply(&mut self, layer: Relation<Assembly>) -> Assembly {
        match layer {
            Relation::Unequal(a1, a2) => not(equal(a1, a2)),
            Relation::Less(a1, a2) => not(at_least(a1, a2)),
            Relation::Greater(a1, a2) => not(at_most(a1, a2)),
            Relation::AtLeast(a1, a2) => at_least(a1, a2),
        }
    }
}

impl Algebra<Assign, Assembly> for Compiler {
    fn apply(&mut self, Assign(x, a): Assign<Assembly>) -> Assembly {
        a.then(self.fallible(Instruction::Store(x)))
    }
}

impl Algebra<Skip, Assembly> for Compiler {
    fn apply(&mut self, Skip: Skip) -> Assembly {
        self.fallible(Instruction::Noop)
    }
}

impl Algebra<Seq, Assembly> for Compiler {
    fn apply(&mut self, Seq(s1, s2): Seq<Assembly>) -> Assembly {
        s1.then(s2)
    }
}

impl Algebra<If, Assembly> for Compiler {
    fn apply(&mut self, If(b, s1, s2): If<Assembly>) -> Assembly {
        b.then(self.fallible(Instruction::Branch(s1, s2)))
    }
}

impl Algebra<IfThen, Assembly> for Compiler {
    fn apply(&mut self, IfThen(b, s): IfThen<Assembly>) -> Assembly {
        b.then(self.fallible(Instruction::Branch(s, self.fallible(Instruction::Noop))))
    }
}

impl Algebra<WhileDo, Assembly> for Compiler {
    fn apply(&mut self, WhileDo(b, s): WhileDo<Assembly>) -> Assembly {
        self.looping(s, |s| self.fallible(Instruction::Loop(b, s)))
    }
}

fn not(b: Assembly) -> Assembly {
    b.then(Instruction::Neg)
}

/// `AND` evaluates both operands, `b2` first. If a failure or an effect could reveal that, this
/// short-circuits with a `BRANCH` instead.
fn and(b1: Assembly, b2: Assembly) -> Assembly {
    if b2.can_fail() || b2.has_effects() || b1.has_effects() {
        b1.then(Assembly::from(Instruction::Branch(b2, Instruction::False.into())).uncounted())
    } else {
        b2.then(b1).then(Instruction::And)
    }
}

fn equal(a1: Assembly, a2: Assembly) -> Assembly {
    a1.above(a2).then(Instruction::Eq)
}

fn at_most(a1: Assembly, a2: Assembly) -> Assembly {
    a1.above(a2).then(Instruction::Le)
}

fn at_least(a1: Assembly, a2: Assembly) -> Assembly {
    a1.then(a2).then(Instruction::Le)
}
