//! `--lang` for the four small languages.

use super::*;

const SIL: &str = "x := 2; if x then y := x + 3 else y := y + 1 end";

#[test]
fn expressions_print_their_values() {
    assert_eq!(
        call(&["run", "--lang", "sal1", "-e", "x - -y", "x=1", "y=2"]),
        prints("3\n")
    );
    assert_eq!(
        call(&["run", "--lang", "sal2", "-e", "not false or false"]),
        prints("true\n")
    );
    let answer = call(&[
        "run",
        "--lang",
        "cil",
        "-e",
        "@loc1 + 1",
        "--store",
        "3,4",
        "--format",
        "json",
    ]);
    let expected = json!({ "outcome": "finished", "value": "4", "state": { "loc1": "3", "loc2": "4" }, "output": "" });
    assert_eq!(answer.json(), (0, expected));
}

#[test]
fn sil_runs_on_its_engines_and_as_small_code_by_extension() {
    let end = prints("x = 2\ny = 5\n");
    for engine in ["denotational", "effects", "natural", "structural"] {
        assert_eq!(
            call(&["run", "--lang", "sil", "-e", SIL, "--engine", engine]),
            end
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sample.small");
    std::fs::write(
        &path,
        call(&["compile", "--lang", "sil", "-e", SIL, "--target", "small"]).out,
    )
    .unwrap();
    assert_eq!(call(&["run", path.to_str().unwrap()]), end);

    let (_, trace) = call(&[
        "trace", "--lang", "sil", "-e", SIL, "--engine", "small", "--format", "json",
    ])
    .json();
    let rules = trace["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| &step["rule"]);
    let expected = "Cnst Store Pop Push Jumpfalse Pop Push Cnst Add Store Pop Jump";
    assert!(rules.eq(expected.split(' ')), "{trace}");
    assert!(
        call(&["tree", "--lang", "sil", "-e", SIL])
            .out
            .contains("[if-nonzero]")
    );
}

#[test]
fn a_small_trace_that_comes_round_loops() {
    let (exit, trace) = call(&[
        "trace", "--lang", "small", "-e", "Jump 0", "--format", "json",
    ])
    .json();
    assert_eq!((exit, &trace["outcome"]), (3, &json!("loops")));
}

#[test]
fn cil_has_a_store_steps_and_a_typing_tree() {
    let cil = |arguments: &[&str]| call(&[arguments, &["--lang", "cil"]].concat());
    for engine in ["denotational", "fine"] {
        let answer = cil(&[
            "run",
            "-e",
            "loc2 := @loc1; loc3 := 9",
            "--store",
            "-3,4",
            "--engine",
            engine,
        ]);
        assert_eq!(answer, prints("loc1 = -3\nloc2 = -3\n"));
    }
    assert!(
        cil(&["run", "-e", "loc10 := 1"])
            .out
            .ends_with("loc9 = 0\nloc10 = 1\n")
    );
    assert!(
        cil(&["trace", "-e", "@loc1 + 1", "--store", "3"])
            .out
            .contains("⟨3 + 1, s0⟩")
    );
    assert!(
        cil(&["tree", "--types", "-e", "~@loc1 = 0"])
            .out
            .contains("loc1 : intloc")
    );
}

#[test]
fn what_is_ill_formed_does_not_run() {
    for (arguments, says) in [
        (
            &["run", "--lang", "sal1", "-e", "1 + y", "x=1"][..],
            &["`y` has no value", "<-e>:1:5"][..],
        ),
        (
            &["check", "--lang", "sal2", "-e", "true and 1"],
            &["`and` needs a boolean", "<-e>:1:10"],
        ),
        (
            &["run", "--lang", "cil", "-e", "loc1 := ~true"],
            &["needs intexp", "<-e>:1:9"],
        ),
        (
            &["run", "--lang", "cil", "-e", "skip", "--store", "1,x"],
            &["in `--store`, at `x`"],
        ),
        (
            &["run", "--lang", "cil", "-e", "loc99999999999 := 1"],
            &["give one with `--store`"],
        ),
        (
            &["run", "--lang", "cil", "-e", "skip", "x=1"],
            &["CIL has no names"],
        ),
        (
            &["run", "-e", "skip", "--store", "1"],
            &["`--store` is for `--lang cil`"],
        ),
        (
            &["compile", "-e", "skip", "--target", "small"],
            &["`--lang sil`"],
        ),
        (&["tree", "--types", "-e", "skip"], &["no typing tree"]),
        (
            &["run", "--lang", "sil", "-e", "x := 1", "--engine", "am"],
            &["SIL1 has no engine `am`"],
        ),
    ] {
        let Answer { exit, out, err } = call(arguments);
        assert!(
            exit == 2 && out.is_empty() && says.iter().all(|words| err.contains(words)),
            "{arguments:?}: {err}"
        );
    }
}
