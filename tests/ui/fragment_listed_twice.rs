use catawhile::prelude::*;

#[derive(Signature)]
#[syntax(Stm = "unless" Bexp "do" Stm)]
struct Unless<K = ()>(K, K);

language! { Mine = While + Unless + Unless }

fn main() {}
