use catawhile::prelude::*;

fn main() {
    let _ = stm! { if x = 1 y := 2 };
}
