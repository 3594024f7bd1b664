use catawhile::effect::{Fail, Free, Row, State};

fn main() {
    let _: Free<Row![State<u8>], ()> = Fail::fail();
}
