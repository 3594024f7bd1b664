use catawhile::prelude::*;

fn main() {
    let _ = bexp!(true && !x);
}
