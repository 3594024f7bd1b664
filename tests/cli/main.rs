//! The binary, as a script would use it.

mod cases;
mod extended;
mod files;
mod input;
mod languages;
mod limits;
#[cfg(unix)]
mod manual;
mod messages;
mod own_language;
mod pipes;
mod reading;
mod running;
mod showing;
mod verifying;
mod warnings;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const FACTORIAL: &str = "y := 1; while !(x = 1) do (y := y * x; x := x - 1)";
/// A time limit that only a hang reaches, for `verify` and `equiv`, whose defaults a busy machine can.
const AMPLE_TIME: &str = "--timeout=3600";
const ENGINES: [&str; 10] = [
    "vm",
    "denotational",
    "am",
    "am1",
    "am2",
    "continuation",
    "effects",
    "natural",
    "structural",
    "fine",
];

#[derive(Debug, PartialEq)]
struct Answer {
    exit: i32,
    out: String,
    err: String,
}

impl Answer {
    fn json(&self) -> (i32, Value) {
        (self.exit, serde_json::from_str(&self.out).unwrap())
    }
}

fn binary(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_catawhile"));
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn start(arguments: &[&str]) -> Child {
    binary(arguments).spawn().unwrap()
}

fn finish(child: Child) -> Answer {
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Answer {
        exit: output.status.code().unwrap(),
        out,
        err,
    }
}

fn call_with_input(arguments: &[&str], input: &[u8]) -> Answer {
    let mut child = start(arguments);
    child.stdin.take().unwrap().write_all(input).unwrap();
    finish(child)
}

fn call(arguments: &[&str]) -> Answer {
    call_with_input(arguments, b"")
}

fn prints(out: &str) -> Answer {
    Answer {
        exit: 0,
        out: out.to_owned(),
        err: String::new(),
    }
}
