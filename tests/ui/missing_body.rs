use catawhile::prelude::*;

fn main() {
    let _ = stm! { while x = 1 do };
}
