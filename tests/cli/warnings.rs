//! Warnings and notes on standard error.

use super::*;

const DOUBTFUL: &str = "k := 3;\nx := 10 -- k";

#[test]
fn a_warning_shows_the_line_and_a_remedy_and_leaves_the_result_alone() {
    let err = "\
warning: `read` is read as a variable, which nothing assigns or gives
 --> <-e>:2:6
  |
2 | x := read
  |      ^^^^
  |
  = help: to take an integer of the input, write the statement `read x`
";
    let expected = Answer {
        err: err.to_owned(),
        ..prints("read = 0\nx = 0\n")
    };
    assert_eq!(call(&["run", "-e", "skip;\nx := read"]), expected);
}

#[test]
fn every_command_that_reads_a_program_warns_once_and_can_deny() {
    for command in [
        &["run"][..],
        &["trace"],
        &["tree"],
        &["explore"],
        &["compile"],
        &["check"],
        &["fmt"],
        &["verify", "--timeout", "0"],
        &["equiv", "-e", "k := 3; x := 13", "k=0"],
    ] {
        let arguments = [command, &["-e", DOUBTFUL]].concat();
        let warned = call(&arguments);
        assert_eq!(
            warned.err.matches("warning: this `--`").count(),
            1,
            "{command:?}: {warned:?}"
        );
        assert_ne!(warned.exit, 2, "{command:?}");

        let denied = call(&[&arguments[..], &["--deny-warnings"]].concat());
        assert_eq!((denied.exit, denied.out.as_str()), (2, ""), "{command:?}");
        assert!(
            denied.err.starts_with("error: this `--`"),
            "{command:?}: {denied:?}"
        );
    }
    assert_eq!(
        call(&["run", "-e", "x := 1", "--deny-warnings"]),
        prints("x = 1\n")
    );
}

#[test]
fn a_variable_that_is_given_gets_no_warning() {
    assert_eq!(
        call(&["run", "-e", "x := input", "input=0"]),
        prints("input = 0\nx = 0\n")
    );
    assert_eq!(
        call(&["equiv", "-e", "x := input", "-e", "x := 4", "input=4"]).err,
        ""
    );
    assert_eq!(
        call_with_input(&["repl"], b"input := 2\nx := input\n"),
        prints("input = 2\nx = 2\n")
    );
}

#[test]
fn the_repl_warns_and_can_deny() {
    let input = b"x := 1 -- x\n:am x := True\nx\n";
    let warned = call_with_input(&["repl"], input);
    assert_eq!(
        (warned.out.as_str(), warned.err.matches("warning:").count()),
        ("x = 1\nFETCH-True:STORE-x\n1\n", 2)
    );
    assert_eq!(
        call_with_input(&["repl", "--deny-warnings"], input).out,
        "0\n"
    );
}

#[test]
fn a_denied_warning_keeps_fmt_from_writing() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, DOUBTFUL).unwrap();
    let answer = call(&[
        "fmt",
        "--write",
        "--deny-warnings",
        file.path().to_str().unwrap(),
    ]);
    assert_eq!(
        (
            answer.exit,
            std::fs::read_to_string(&file).unwrap().as_str()
        ),
        (2, DOUBTFUL)
    );
}

#[test]
fn a_run_that_prints_nothing_says_that_its_variables_were_local() {
    for text in ["begin var x := 1; x := 2 end", "{ int x; x = 2; }"] {
        let answer = call(&["run", "-e", text]);
        assert_eq!((answer.exit, answer.out.as_str()), (0, ""));
        assert!(
            answer.err.starts_with("note:") && answer.err.contains("every variable was local"),
            "{answer:?}"
        );
        assert_eq!(call(&["run", "-e", text, "--quiet"]), prints(""));
    }
    assert_eq!(call(&["run", "-e", "skip"]), prints(""));
    assert_eq!(
        call(&["run", "-e", "begin var x := 1; print x end"]),
        prints("1\n")
    );
    assert_eq!(
        call(&["run", "-e", "begin var x := 1; y := x end"]),
        prints("y = 1\n")
    );
}
