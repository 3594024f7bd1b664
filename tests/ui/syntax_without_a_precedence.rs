use catawhile::prelude::*;

#[derive(Signature)]
#[syntax(Stm = Stm "unless" Bexp)]
struct Unless<K = ()>(K, K);

fn main() {}
