use catawhile::prelude::*;

fn main() {
    let _ = stm! { x := y <= 2 };
}
