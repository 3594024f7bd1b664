use catawhile::prelude::*;

fn main() {
    let _ = aexp!(10u8);
}
