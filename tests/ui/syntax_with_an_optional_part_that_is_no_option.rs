use catawhile::prelude::*;

#[derive(Signature)]
#[syntax(Stm = "return" (Aexp)?)]
struct Return<K = ()>(K);

fn main() {}
