use catawhile::prelude::*;

fn main() {
    let _ = stm! { a[0] := 1 };
}
