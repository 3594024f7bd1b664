use catawhile::prelude::*;

fn main() {
    let _ = stm! { x := then + 1 };
}
