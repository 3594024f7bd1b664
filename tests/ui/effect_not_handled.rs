use catawhile::effect::{Fail, Free, Row, State};

fn main() {
    let program: Free<Row![State<u8>, Fail], ()> = Fail::fail();
    program.run_state(0).run();
}
