//! Every command that the manual or `--help` shows.

use std::path::Path;

use super::*;

/// A line for the shell, and what the page says that it prints.
type Example = (String, Option<String>);

fn examples() -> Vec<Example> {
    let files = std::fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut pages = Vec::from_iter(
        files
            .chain(["README.md".into()])
            .map(|path| std::fs::read_to_string(path).unwrap()),
    );
    let help = call(&["--help"]).out;
    let commands = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    for command in commands.filter(|command| *command != "help") {
        pages.push(call(&[command, "--help"]).out);
        assert!(
            pages
                .last()
                .unwrap()
                .contains(&format!("\n  catawhile {command}")),
            "{command} has no example"
        );
    }
    pages.push(help);

    let mut examples = Vec::new();
    for page in pages {
        let lines = Vec::from_iter(page.lines());
        for (index, line) in lines.iter().enumerate() {
            let line = line.trim_start().replace("cargo run -- ", "catawhile ");
            if let Some(command) = line.strip_prefix("$ ") {
                let shown = lines[index + 1..]
                    .iter()
                    .take_while(|line| !line.starts_with("```") && !line.starts_with("$ "));
                examples.push((
                    command.to_owned(),
                    Some(Vec::from_iter(shown.copied()).join("\n")),
                ));
            } else if line.starts_with("catawhile ") && !line.starts_with("catawhile =") {
                examples.push((line, None));
            }
        }
    }
    examples
}

/// A shell function that tries `verify` and `equiv` again with more time, if they need it.
const PATIENT: &str = r#"catawhile() {
    case $1 in verify | equiv) ;; *) command catawhile "$@"; return ;; esac
    for seconds in 10 100 3600; do
        printed=$(command catawhile "$@" --timeout $seconds 2>&1)
        status=$?
        [ $status = 3 ] || break
    done
    printf '%s\n' "$printed"
    return $status
}"#;

fn run_examples(with_the_solver: bool) {
    let folder = tempfile::tempdir().unwrap();
    for name in ["workloads", "examples"] {
        std::os::unix::fs::symlink(
            Path::new(name).canonicalize().unwrap(),
            folder.path().join(name),
        )
        .unwrap();
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_catawhile")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let needs_solver = |line: &str| line.contains(" verify ") || line.contains(" equiv ");
    let chosen = Vec::from_iter(
        examples()
            .into_iter()
            .filter(|(line, _)| needs_solver(line) == with_the_solver),
    );
    assert!(chosen.len() > 4);
    for (line, shown) in chosen {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("{PATIENT}\n{line}")])
            .current_dir(&folder)
            .env("PATH", &path)
            .env("XDG_STATE_HOME", folder.path());
        let answer = finish(
            shell
                .stdin(Stdio::null())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        );
        match shown {
            Some(shown) => assert_eq!(
                (answer.out + &answer.err).trim_end(),
                shown.trim_end(),
                "{line}"
            ),
            None => assert_eq!(answer.exit, 0, "{line}: {answer:?}"),
        }
    }
}

#[test]
fn each_command_that_is_shown_works() {
    run_examples(false);
}

#[test]
#[ignore = "needs z3"]
fn so_does_each_that_needs_the_solver() {
    run_examples(true);
}
