use catawhile::prelude::*;

#[derive(Signature)]
#[syntax(Stm = "unless" Bexp "do" Stm)]
struct Unless<K = ()>(K, K);

language! { Mine = While + Unless }

fn main() {
    let (one, skip) = (aexp!(in Mine; 1), stm!(in Mine; skip));
    let _ = Unless::term(one, skip);
}
