//! Encodings, and what `fmt --write` keeps of a file.

use std::fs;

use super::reading::{encode, save};
use super::*;

/// An encoding, some letters, and their bytes. Only the first is also valid Windows-1252.
const SAMPLES: [(&str, &str, &[u8]); 4] = [
    ("windows-1251", "Привет", b"\xcf\xf0\xe8\xe2\xe5\xf2"),
    ("gbk", "丂说明", b"\x81@\xcb\xb5\xc3\xf7"),
    ("shift_jis", "表、本", b"\x95\\\x81A\x96{"),
    ("cp949", "갂안녕", b"\x81A\xbe\xc8\xb3\xe7"),
];

/// `text`, with `letters` for each `@`.
fn filled(text: &str, letters: &[u8]) -> Vec<u8> {
    Vec::from_iter(text.split('@').map(str::as_bytes)).join(letters)
}

#[test]
fn comments_in_any_code_page_need_no_flag() {
    for (name, _, bytes) in SAMPLES {
        let text = filled("// @\nx := 1; /* @*/ print \"a\" # @", bytes);
        assert_eq!(
            call_with_input(&["run", "-"], &text),
            prints("a\nx = 1\n"),
            "{name}"
        );
    }
}

#[test]
fn a_string_in_a_code_page_is_never_misread_in_silence() {
    for (name, letters, bytes) in SAMPLES {
        let text = filled("// @\nprint \"@\"\n// @", bytes);
        let told = call_with_input(&["run", "-", "--encoding", name], &text);
        assert_eq!(told, prints(&format!("{letters}\n")));

        let Answer { exit, err, .. } = call_with_input(&["run", "-"], &text);
        let (expected, says) = match name {
            "windows-1251" => (0, "is read as Windows-1252"),
            _ => (2, "<stdin>:2:8"),
        };
        assert!(
            exit == expected && err.contains(says) && err.contains("--encoding"),
            "{err}"
        );
    }
}

#[test]
fn bytes_that_cannot_be_read_are_refused_at_their_place() {
    for (arguments, says) in [
        (
            &["check", "-"][..],
            "nor Windows-1252, so this cannot be read\n --> <stdin>:1:6",
        ),
        (
            &["check", "-", "--encoding", "gbk"],
            "byte 5: this is not GBK",
        ),
    ] {
        let Answer { exit, err, .. } = call_with_input(arguments, b"skip \x81 ");
        assert!(exit == 2 && err.contains(says), "{err}");
    }
    let answer = call(&["check", "-e", "skip", "--encoding", "morse"]);
    assert!(answer.exit == 2 && answer.err.contains("expected a name such as"));
}

#[test]
fn fmt_rewrites_a_code_page_only_when_it_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for (name, _, bytes) in SAMPLES {
        let before = filled("x=1;print \"@\" # @", bytes);
        let file = save(folder.path(), "a.while", &before);
        let Answer { exit, err, .. } = call(&["fmt", "--write", &file]);
        assert!(exit == 2 && err.contains("--encoding"), "{err}");
        assert_eq!(fs::read(&file).unwrap(), before);

        assert_eq!(
            call(&["fmt", "--write", &file, "--encoding", name]),
            prints("")
        );
        assert_eq!(
            fs::read(&file).unwrap(),
            filled("x := 1;\nprint \"@\" // @\n", bytes)
        );
    }
}

#[test]
fn fmt_keeps_the_byte_order_mark_and_the_line_ends() {
    let folder = tempfile::tempdir().unwrap();
    for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"] {
        for end in ["\n", "\r\n", "\r"] {
            let saved = |text: &str| encode(&text.replace('\n', end), encoding);
            let file = save(folder.path(), "a.while", saved("x=1 # é\ny=2"));
            assert_eq!(call(&["fmt", "--write", &file]), prints(""));
            assert_eq!(fs::read(&file).unwrap(), saved("x := 1; // é\ny := 2\n"));
            assert_eq!(call(&["fmt", "--check", &file]), prints(""));
        }
    }
}

#[cfg(unix)]
#[test]
fn fmt_keeps_the_owner_and_hard_links() {
    use std::os::unix::fs::{MetadataExt, chown};

    let folder = tempfile::tempdir().unwrap();
    let [alone, linked] = ["alone", "linked"].map(|name| save(folder.path(), name, "x   =   1   "));
    let link = folder.path().join("link");
    fs::hard_link(&linked, &link).unwrap();
    // Only root may give a file away. For other users the owner to keep is their own.
    let _ = chown(&alone, Some(4321), Some(4321));
    let owner = || {
        fs::metadata(&alone)
            .map(|file| (file.uid(), file.gid()))
            .unwrap()
    };
    let before = owner();

    assert_eq!(call(&["fmt", "--write", &alone, &linked]), prints(""));
    assert_eq!(owner(), before);
    assert_eq!(fs::read_to_string(&alone).unwrap(), "x := 1\n");
    assert_eq!(fs::read_to_string(&link).unwrap(), "x := 1\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}
