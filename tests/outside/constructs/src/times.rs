use catawhile::prelude::*;

/// `times n do S`, which evaluates `n` once.
#[derive(Signature, PartialEq)]
#[syntax(Stm = "times" Aexp "do" Body)]
pub struct Times<K = ()>(K, K);

impl Desugar for Times {
    type Into = Basis;

    fn desugar(Times(n, s): Times<Template<Basis>>) -> Template<Basis> {
        let i = Self::fresh_var("i");
        stm!(in _; @local #i := #n in while #i > 0 do (#i := #i - 1; #s)).into()
    }
}
