//! Files as people write and save them; messages that point into them; and `fmt`.

use std::fs;
use std::path::Path;

use super::*;

pub(super) fn encode(text: &str, encoding: &str) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    match encoding {
        "utf-8" => text.into(),
        "utf-8-sig" => marked.into(),
        "utf-16" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "utf-16-be" => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        // The samples keep to the letters that it shares with Unicode.
        "cp1252" => text
            .chars()
            .map(|letter| u8::try_from(letter).unwrap())
            .collect(),
        _ => panic!("{encoding}"),
    }
}

pub(super) fn save(folder: &Path, name: &str, bytes: impl AsRef<[u8]>) -> String {
    fs::write(folder.join(name), bytes).unwrap();
    folder.join(name).to_str().unwrap().to_owned()
}

#[test]
fn a_program_saved_in_other_ways_gives_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["collatz", "gcd", "primes"] {
        let path = format!("workloads/{name}.while");
        let (text, expected) = (
            fs::read_to_string(&path).unwrap() + "// déjà vu\n",
            call(&["run", &path, "n=12"]),
        );
        assert_eq!(expected.exit, 0);
        for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"] {
            for (line_end, space) in [("\r\n", "\t"), ("\r", "\u{a0}"), (" \n\n", " ")] {
                let saved = encode(&text.replace(' ', space).replace('\n', line_end), encoding);
                let answer = call(&["run", &save(folder.path(), "saved.while", saved), "n=12"]);
                assert_eq!(answer, expected, "{name}, {encoding}, {line_end:?}");
            }
        }
    }
}

#[test]
fn a_message_shows_the_line_and_a_remedy() {
    let expected = "\
error: expected `then` or `->`, found `thn`
 --> <stdin>:2:10
  |
2 | if é < 1 thn skip
  |          ^^^
  |
  = help: if `thn` is meant as a keyword, write `then`
";
    assert_eq!(
        call_with_input(&["check", "-"], "skip;\rif é < 1 thn skip\rskip".as_bytes()).err,
        expected
    );

    let failure = call(&["run", "-e", "x := 1;\ny := x / (x - 1)"]);
    assert_eq!((failure.exit, failure.out.as_str()), (1, "x = 1\ny = 0\n"));
    assert!(
        failure
            .err
            .ends_with("--> <-e>:2:6\n  |\n2 | y := x / (x - 1)\n  |      ^^^^^^^^^^^\n"),
        "{failure:?}"
    );
}

#[test]
fn fmt_prints_checks_and_writes() {
    let (folder, clean) = (tempfile::tempdir().unwrap(), "x := 1; // café\ny := 2\n");
    let file = save(folder.path(), "a.while", "x = 1 # café\ny = 2");
    assert_eq!(call(&["fmt", &file]), prints(clean));
    assert_eq!(
        call(&["fmt", "--check", &file]),
        Answer {
            exit: 1,
            ..prints(&format!("{file}\n"))
        }
    );

    assert_eq!(call(&["fmt", "--write", &file]), prints(""));
    assert_eq!(fs::read_to_string(&file).unwrap(), clean);
    assert_eq!(call(&["fmt", "--check", &file]), prints(""));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn fmt_touches_no_file_if_any_has_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let [good, bad, locked] = [("good", "x=1"), ("bad", "x :="), ("locked", "x=2")]
        .map(|(name, text)| save(folder.path(), name, text));
    let mut permissions = fs::metadata(&locked).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&locked, permissions).unwrap();
    for other in [&bad, &locked] {
        assert_eq!(call(&["fmt", "--write", &good, other]).exit, 2);
    }
    assert_eq!(
        [good, bad, locked].map(|file| fs::read_to_string(file).unwrap()),
        ["x=1", "x :=", "x=2"]
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn fmt_writes_through_a_link_and_keeps_the_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (
        save(folder.path(), "real", "x=1"),
        folder.path().join("link"),
    );
    fs::set_permissions(&file, fs::Permissions::from_mode(0o750)).unwrap();
    symlink(&file, &link).unwrap();
    assert_eq!(
        call(&["fmt", "--write", link.to_str().unwrap()]),
        prints("")
    );
    assert!(link.is_symlink() && fs::read_to_string(&file).unwrap() == "x := 1\n");
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o750
    );
}
