catawhile::shallow! {
    fn double(x: u8) -> (z: u16) { y := 2 * x }
}

fn main() {
    let _ = double(1);
}
