use catawhile::prelude::*;

fn main() {
    let _ = aexp!(x + #(0.5_f64));
}
