//! Output that nobody reads, and input that never comes.

use super::limits::{READERS, runners};
use super::*;

fn with_closed_pipe(command: &str, text: &str) -> Answer {
    let (_, mut closed) = std::io::pipe().unwrap();
    // A child that another test is starting holds the other end for a moment.
    while closed.write(b" ").is_ok() {}
    let is_timed = command.starts_with("verify") || command.starts_with("equiv");
    let arguments = command.split(' ').chain(is_timed.then_some(AMPLE_TIME));
    let mut child = binary(&Vec::from_iter(arguments))
        .stdout(closed)
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(text.as_bytes()).unwrap();
    drop(input);
    finish(child)
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    for command in READERS {
        let answer = with_closed_pipe(&format!("{command} --format json -"), "skip");
        assert_eq!(answer, prints(""), "{command}");
    }
    assert_eq!(with_closed_pipe("run -", "print 1"), prints(""));
    assert_eq!(with_closed_pipe("repl", "1\nabort\n"), prints(""));
}

#[test]
fn a_closed_pipe_keeps_the_exit_code_of_a_failure() {
    for (command, text, exit) in [
        ("run -", "print 1; abort", 1),
        ("run - --format json", "abort", 1),
        ("run -", "print 1; read x", 1),
        ("run - --max-steps 9", "while true do x := 1", 3),
        ("trace -", "abort", 1),
        ("tree -", "x := 1; abort", 1),
        ("trace --check -", "<x := 1, [x -> 0]>\n=> [x -> 2]", 1),
        ("explore - --max-states 9", "while true do x := x + 1", 3),
        ("verify -", "{true} x := 1 {x = 2}", 1),
        ("equiv -e skip -", "x := 1", 1),
        ("fmt --check -", "x=1", 1),
    ] {
        assert_eq!(with_closed_pipe(command, text).exit, exit, "{command}");
    }
}

#[test]
fn a_run_that_a_closed_pipe_cuts_short_is_no_success() {
    for engine in ENGINES {
        for text in [
            "while true do print 1",
            "for i := 1 to 99999 do print i; abort",
        ] {
            let answer = with_closed_pipe(&format!("run - --engine {engine}"), text);
            assert_eq!((answer.exit, answer.err.as_str()), (3, ""), "{engine}");
        }
    }
}

#[cfg(unix)]
#[test]
fn the_time_limit_ends_a_wait_for_input() {
    for runner in runners() {
        let arguments = runner
            .split(' ')
            .chain(["--timeout", "0.05", "-e", "read x"]);
        let mut child = start(&Vec::from_iter(arguments));
        let _open = child.stdin.take();
        let Answer { exit, out, err } = finish(child);
        assert!(
            exit == 3 && (out + &err).contains("time limit of 50ms"),
            "{runner}: {err}"
        );
    }
}

#[cfg(unix)]
#[test]
fn the_first_ctrl_c_ends_a_wait_for_input() {
    use std::io::Read;

    let mut child = start(&["run", "-e", "x := 7; write \"?\"; read y"]);
    let _open = child.stdin.take();
    // The prompt is flushed as the `read` starts.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let interrupt = format!("kill -INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &interrupt])
            .status()
            .unwrap()
            .success()
    );
    let expected = Answer {
        exit: 3,
        out: "\nx = 7\ny = 0\n".to_owned(),
        err: "error: the run was cancelled\n --> <-e>:1:20\n  |\n\
              1 | x := 7; write \"?\"; read y\n  |                    ^^^^^^\n"
            .to_owned(),
    };
    assert_eq!(finish(child), expected);
}
