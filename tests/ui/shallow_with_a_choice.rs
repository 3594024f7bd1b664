catawhile::shallow! {
    fn either(x: u8) -> (y: u8) { y := x or y := 0 }
}

fn main() {
    let _ = either(1);
}
