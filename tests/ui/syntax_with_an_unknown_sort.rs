use catawhile::prelude::*;

#[derive(Signature)]
#[syntax(Stm = "unless" Bool "do" Stm)]
struct Unless<K = ()>(K, K);

fn main() {}
