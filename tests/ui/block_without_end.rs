use catawhile::prelude::*;

fn main() {
    let _ = stm! { begin var x := 1; x := x + 1 };
}
