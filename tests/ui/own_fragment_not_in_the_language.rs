use catawhile::prelude::*;

#[derive(Signature)]
#[syntax(Stm = "unless" Bexp "do" Stm)]
struct Unless<K = ()>(K, K);

fn main() {
    let _ = Unless::term(bexp!(true), stm!(skip));
}
