use catawhile::prelude::*;

fn main() {
    let _ = stm! { x == 1 };
}
