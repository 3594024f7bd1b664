use catawhile::prelude::*;

fn main() {
    let _ = stm! { in Core; read x };
}
