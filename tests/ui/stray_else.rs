use catawhile::prelude::*;

fn main() {
    let _ = stm! { skip; else skip };
}
