use catawhile::prelude::*;

/// `let x = a1 in a2`
#[derive(Signature, PartialEq)]
#[syntax(Aexp = "let" Var "=" Aexp bind "in" Aexp, prefix = 85)]
pub struct Let<K = ()>(Var, K, K);

impl Desugar for Let {
    type Into = Basis;

    fn desugar(Let(x, a1, a2): Let<Template<Basis>>) -> Template<Basis> {
        aexp!(in _; @local #x := #a1 in #a2).into()
    }
}
