use catawhile::direct::{Denotation, Direct};
use catawhile::prelude::*;

#[derive(Signature)]
#[syntax(Stm = "idle")]
struct Idle;

impl Algebra<Idle, Denotation> for Direct {
    fn apply(&mut self, Idle: Idle) -> Denotation {
        Denotation::identity()
    }
}

language! { Mine = Core + Idle }

fn main() {
    stm! { in Mine; idle }.prepare();
}
