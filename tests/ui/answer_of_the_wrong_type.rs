use catawhile::effect::{Alt, Free, Row};

fn main() {
    let program: Free<Row![Alt], bool> = Alt::flip();
    program.handle(Free::pure, |Alt::Flip(k)| k.resume("yes")).run();
}
