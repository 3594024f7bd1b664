use catawhile::prelude::*;

catawhile::sort! { Arm: Stm }

#[derive(Signature)]
#[syntax(Stm = "switch" Aexp "of" (Arm)* "end")]
struct Switch<K = ()>(K, Vec<K>);

language! { Mine = While + Switch }

fn main() {
    let body = stm! { in Mine; skip };
    let _ = stm! { in Mine; switch x of #body end };
}
