use catawhile::prelude::*;

fn main() {
    let _ = bexp!(0 < x < 10);
}
