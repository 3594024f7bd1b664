//! The command line of `examples/tally`, a language that is not While.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::{AMPLE_TIME, Answer, finish};

const COPRIME: &str = "examples/tally/coprime.tally";

fn tally(arguments: &[&str], input: &str) -> Answer {
    let mut command = Command::new(env!("CARGO"));
    command
        .args(["run", "--quiet", "--example", "tally", "--"])
        .args(arguments);
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    finish(child)
}

#[test]
#[ignore = "builds an example, and needs z3"]
fn a_language_of_ones_own_has_every_command() {
    let shows = |arguments: &[&str], input, part: &str| {
        let answer = tally(arguments, input);
        assert!(
            answer.exit == 0 && answer.out.contains(part),
            "{arguments:?}: {answer:?}"
        );
        answer.out
    };
    shows(&["--version"], "", "tally (catawhile ");
    // Euler's totient of 12 is 4.
    for engine in crate::ENGINES {
        shows(
            &["run", COPRIME, "n=12", "--engine", engine],
            "",
            "****\ncount = 4\n",
        );
    }
    let twice = "times 2 do x := gcd(4, 6)";
    shows(&["trace", "-e", twice, "--engine", "fine"], "", "[GCD-N]");
    shows(&["tree", "-e", twice, "--format", "svg"], "", "Times");
    shows(&["explore", "-e", twice], "", "ends in [x ↦ 2]");
    shows(&["check", COPRIME], "", "");
    shows(&["fmt", "-e", "TIMES 2 DO x=gcd(4,6) OD"], "", twice);
    shows(&["fmt", "--check", COPRIME], "", "");
    let code = shows(&["compile", "-e", twice], "", "APPLY-gcd");
    shows(&["run", "-", "--lang", "am"], &code, "x = 2\n");
    shows(
        &["repl"],
        "times 3 do x := x + 4\ngcd(x, 18)\n",
        "x = 12\n6\n",
    );
    let triple = "{x = 0} times 3 do x := x + 2 {x = 6}";
    shows(&["verify", "-e", triple, AMPLE_TIME], "", "proved");
    shows(&["run", "-e", triple], "", "x = 6\n");
    shows(
        &["equiv", "-e", twice, "-e", "x := 2", "x=0"],
        "",
        "equivalent",
    );
    shows(&["--help"], "", "Usage: tally");
    shows(&["completions", "bash"], "", "_tally");

    let lacking = tally(&["run", "-e", "x := 1 / 2"], "");
    assert!(
        lacking.exit == 2 && lacking.err.contains('/'),
        "{lacking:?}"
    );
}
