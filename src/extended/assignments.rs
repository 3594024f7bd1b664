//! More ways to give variables their values.

use catawhile::WithHoles;
use catawhile::prelude::*;

use super::Plain;

/// `let x := a in S end`, a block of one variable.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "let" Var ":=" Aexp bind "in" Stm "end")]
pub struct Let<K = ()>(pub Var, pub K, pub K);

impl Desugar for Let {
    type Into = Basis;

    fn desugar(Let(x, a, s): Let<Template<Basis>>) -> Template<Basis> {
        stm!(in _; @local #x := #a in #s).into()
    }
}

/// `x, y := y, x`, which evaluates every right side first. The fields are the first variable, the
/// others, the first value, and the others. It aborts unless there are as many of each.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = Var "," (Var)","* ":=" Aexp ("," Aexp)*)]
pub struct Simultaneous<K = ()>(pub Var, pub Vec<Var>, pub K, pub Vec<K>);

impl Desugar for Simultaneous {
    type Into = Plain;

    fn desugar(
        Simultaneous(first, others, value, mut values): Simultaneous<Template<Plain>>,
    ) -> Template<Plain> {
        if values.len() != others.len() {
            return stm!(in _; abort).into();
        }
        values.insert(0, value);
        let held = |position: usize| Self::fresh_var(&position.to_string());
        let assigned = (1..).zip(others).fold(
            stm!(in _; #first := #(held(0))),
            |before, (position, x)| stm!(in _; #before; #x := #(held(position))),
        );
        let declare = |body: Stm<WithHoles<Plain>>, (position, a): (usize, Template<Plain>)| stm!(in _; @local #(held(position)) := #a in #body);
        values
            .into_iter()
            .enumerate()
            .rfold(assigned, declare)
            .into()
    }
}

/// Reading integers from the input.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Input {
    /// `input x, y`, which reads each in turn.
    #[syntax(Stm = "input" Var ("," Var)*)]
    Each(Var, Vec<Var>),
    /// `read()`, the next integer.
    #[syntax(Aexp = "read" "(" ")")]
    Next,
}

impl Desugar for Input {
    type Into = Plain;

    fn desugar(layer: Input) -> Template<Plain> {
        match layer {
            Input::Each(first, others) => {
                let then = |before: Stm<WithHoles<Plain>>, x: Var| stm!(in _; #before; read #x);
                others
                    .into_iter()
                    .fold(stm!(in _; read #first), then)
                    .into()
            }
            Input::Next => {
                let next = Self::fresh_var("next");
                aexp!(in _; @local #next := 0 in @run read #next in #next).into()
            }
        }
    }
}
