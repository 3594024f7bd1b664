use catawhile::prelude::*;

#[derive(Signature)]
#[syntax(Stm = "unless" Bexp "do" Stm)]
struct Unless<K = ()>(K, K);

language! { Mine = While + Unless }

fn main() {
    let _ = stm! { in Mine; unless x + 1 do skip };
}
