use catawhile::fragments::Division;
use catawhile::prelude::*;

language! { Mine = Core - Division }

fn main() {
    let _ = stm! { in Mine; skip };
}
