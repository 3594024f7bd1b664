use catawhile::prelude::*;

fn main() {
    let n = 3_u8;
    let _ = stm! { #n := 1 };
}
