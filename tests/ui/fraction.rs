use catawhile::prelude::*;

fn main() {
    let _ = aexp!(x * 1.5);
}
