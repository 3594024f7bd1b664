use catawhile::prelude::*;

catawhile::sort! {
    /// One case of a `switch`.
    pub Arm: Stm
}

/// A choice by value, which takes the first case that has it.
#[derive(Signature, PartialEq)]
pub enum Switch<K = ()> {
    /// `switch a of … default: S end`
    #[syntax(Stm = "switch" Aexp "of" (Arm)* ("default" ":" Stm)? "end")]
    Switch(K, Vec<K>, Option<K>),
    /// `case a: S`
    #[syntax(Arm = "case" Aexp ":" Stm, prefix = 0)]
    Case(K, K),
}

impl Desugar for Switch {
    type Into = Basis;

    fn desugar(layer: Switch<Template<Basis>>) -> Template<Basis> {
        let (value, done) = (Self::fresh_var("value"), Self::fresh_label("done"));
        match layer {
            Switch::Case(a, s) => stm!(in _; if #value = #a then (#s; @jump #done)).into(),
            Switch::Switch(a, arms, default) => {
                let last = default.unwrap_or(stm!(in _; skip).into());
                let all = arms
                    .iter()
                    .rfold(last, |rest, arm| stm!(in _; #arm; #rest).into());
                stm!(in _; @local #value := #a in @label #done: #all).into()
            }
        }
    }
}
