use catawhile::prelude::*;

fn main() {
    let sum = aexp!(x + 1);
    let _ = stm! { if #sum then skip };
}
