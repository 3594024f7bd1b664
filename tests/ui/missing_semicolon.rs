use catawhile::prelude::*;

fn main() {
    let _ = stm! { x := 1 y := 2 };
}
