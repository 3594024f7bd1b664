use catawhile::prelude::*;

fn main() {
    let _ = aexp!(2 * (x +));
}
