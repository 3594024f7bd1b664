use catawhile::prelude::*;

fn main() {
    let _ = stm! { in Core; x := x / 2 };
}
