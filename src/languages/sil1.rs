//! SIL1: assignment, sequence and `if e then S else S end`, where a condition holds unless it is 0.
//!
//! Only the `if` is a new fragment. [`Stm::run`] gives its semantics as a function on states, and
//! [`Stm::computation`] its semantics through the state effect. It has natural and structural rules
//! too, and [compiles](compile) to [SMALL](super::small).
//!
//! ```
//! use catawhile::languages::sil1::{self, Program};
//! use catawhile::prelude::*;
//!
//! let program: Program = "x := 2; if x then y := x + 3 else y := y + 1 end".parse()?;
//! let (start, end) = (State::from([("y", 1)]), State::from([("x", 2), ("y", 5)]));
//!
//! assert_eq!(program.run(&start)?, end);
//! assert_eq!(program.computation().execute(&start, Options::new())?, end);
//! assert_eq!(sil1::compile(&program).run(&start)?, end);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::collections::LinkedList;

use catawhile::Syntax;
use catawhile::direct::{Denotation, Direct};
use catawhile::effect::Row;
use catawhile::effectful::{Action, Effectful};
use catawhile::fragments::{Add, Assign, Numeral, Seq, Variable};
use catawhile::natural::{Inference, Natural};
use catawhile::prelude::*;
use catawhile::small_step::{Rule, Structural};

use super::small::{Code, Instruction};

/// `if e then S1 else S2 end`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "if" Aexp "then" Stm "else" Stm "end")]
pub struct IfNonzero<K = ()>(pub K, pub K, pub K);

language! {
    /// The language.
    pub Sil1 = Numeral + Variable + Add + Assign + Seq + IfNonzero
}

/// A statement of SIL1.
pub type Program = Stm<Sil1>;

impl Algebra<IfNonzero, Denotation> for Direct {
    fn apply(&mut self, IfNonzero(e, s1, s2): IfNonzero<Denotation>) -> Denotation {
        Denotation::cond(e.step(|_, n: Int| Ok(!n.is_zero())), s1, s2)
    }
}

impl<X: Row> Algebra<IfNonzero, Action<X>> for Effectful {
    fn apply(&mut self, IfNonzero(e, s1, s2): IfNonzero<Action<X>>) -> Action<X> {
        Self::step("if").then(Self::with(e, |n: Int| if n.is_zero() { s2 } else { s1 }))
    }
}

impl<L: Syntax> Algebra<IfNonzero, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: IfNonzero<Fix<L>>) -> Inference<L> {
        Inference::when(move |s| {
            let (rule, branch) = layer.branch(&s.int(&layer.0)?);
            Ok(Inference::by(rule, [branch]))
        })
    }
}

impl<L: Syntax> Algebra<IfNonzero, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: IfNonzero<Fix<L>>) -> Rule<L> {
        Rule::axiom(move |s| {
            let (rule, branch) = layer.branch(&s.int(&layer.0)?);
            Ok((rule, Some(branch)))
        })
    }
}

impl<K: Clone> IfNonzero<K> {
    fn branch(&self, condition: &Int) -> (&'static str, K) {
        if condition.is_zero() {
            ("if-zero", self.2.clone())
        } else {
            ("if-nonzero", self.1.clone())
        }
    }
}

/// The program's SMALL code.
pub fn compile(program: &Program) -> Code {
    use Instruction::{Cnst, Jump, Jumpfalse, Pop, Push, Store};
    let listing = program.cata(junction!(
        |Numeral(n)| Listing::from([Cnst(n)]),
        |Variable(x)| Listing::from([Push(x)]),
        |Add(e1, e2)| join([e1, e2, [Instruction::Add].into()]),
        |Assign(x, e)| join([e, [Store(x), Pop].into()]),
        |Seq(s1, s2)| join([s1, s2]),
        |IfNonzero(e, s1, s2): IfNonzero<Listing>| {
            let test = [Jumpfalse((s1.len() + 3).into()), Pop];
            let skip = [Jump((s2.len() + 2).into()), Pop];
            join([e, test.into(), s1, skip.into(), s2])
        },
    ));
    Code::from_iter(listing)
}

/// A linked list joins in O(1), so compiling takes linear time whatever the program's shape.
type Listing = LinkedList<Instruction>;

fn join<const N: usize>(parts: [Listing; N]) -> Listing {
    parts
        .into_iter()
        .fold(Listing::new(), |mut whole, mut part| {
            whole.append(&mut part);
            whole
        })
}
