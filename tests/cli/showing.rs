//! `trace`, `tree`, `explore` and `equiv`.

use super::*;

#[test]
fn explore_reports_every_ending_with_a_schedule() {
    let explore = |text, more: &[&str]| {
        call(&[&["explore", "--engine", "effects", "-e", text], more].concat())
    };
    let program = "(while true do skip) or x := 4 or abort";
    let text = "ends in [x ↦ 4]  (schedule LR)\nfails: the program aborted  (schedule R)\nloops  (schedule LL)\n";
    assert_eq!(explore(program, &[]), prints(text));
    let expected = json!({
        "finals": [{ "x": "4" }], "can_fail": true, "can_loop": true, "complete": true,
        "configurations": null, "strongly_deterministic": null, "weakly_deterministic": true,
        "schedules": { "finals": ["LR"], "fail": "R", "fork": null, "loop": "LL" },
    });
    assert_eq!(
        explore(program, &["--format", "json"]).json(),
        (0, expected)
    );

    let (exit, found) = explore(
        "x := 4 or while true do x := x + 1",
        &["--max-states", "500", "--format", "json"],
    )
    .json();
    assert_eq!(
        (exit, &found["finals"], &found["complete"]),
        (3, &json!([{ "x": "4" }]), &json!(false))
    );
}

#[test]
fn trace_has_one_entry_a_step_and_says_how_it_ends() {
    let trace = |text, more: &[&str]| {
        call(&[&["trace", "-e", text, "--format", "json"], more].concat()).json()
    };
    let (exit, factorial) = trace(FACTORIAL, &["x=3"]);
    let steps = factorial["steps"].as_array().unwrap();
    assert_eq!(
        (exit, &factorial["outcome"], steps.len()),
        (0, &json!("finished"), 12)
    );
    assert_eq!(
        (&steps[0]["rule"], &steps[0]["rules"], &steps[11]["state"]),
        (
            &json!("comp-2"),
            &json!(["comp-2", "ass"]),
            &json!({ "x": "1", "y": "6" })
        )
    );
    for engine in ["structural", "fine", "am", "am1", "am2"] {
        for (text, exit, outcome) in [
            ("while true do skip", 3, "loops"),
            ("while true do x := x + 1", 3, "limit"),
            ("abort", 1, "failed"),
        ] {
            let (found, answer) = trace(text, &["--engine", engine, "--max-steps", "50"]);
            assert_eq!(
                (found, &answer["outcome"]),
                (exit, &json!(outcome)),
                "{engine}: {text}"
            );
        }
    }
    assert_eq!(
        trace("while true do x := x + 1", &["--engine", "am2"]).1["steps"]
            .as_array()
            .unwrap()
            .len(),
        10_000
    );
    assert_eq!(
        trace("x := 1 or x := 2", &["--schedule", "R"]).1["state"],
        json!({ "x": "2" })
    );
}

#[test]
fn a_printed_trace_is_marked_right_and_a_changed_one_wrong() {
    let printed = call(&["trace", "-e", FACTORIAL, "x=2"]).out;
    let mark = |text: &str, more: &[&str]| {
        call_with_input(
            &[&["trace", "--check", "-"], more].concat(),
            text.as_bytes(),
        )
    };
    assert_eq!(
        mark(&printed, &[]),
        prints("all 8 step(s) are right, and the sequence is complete\n")
    );
    assert_eq!(
        mark(&printed, &["-e", FACTORIAL, "x=3"]).out,
        "the first configuration, on line 1, is wrong: x should be 3, not 2\n"
    );
    let (exit, answer) = mark(
        &printed.replace("s2 = [x ↦ 2, y ↦ 2]", "s2 = [x ↦ 2, y ↦ 3]"),
        &["--format", "json"],
    )
    .json();
    assert_eq!(
        (exit, &answer["step"], &answer["reason"]),
        (1, &json!(4), &json!("y should be 2, not 3"))
    );
    assert_eq!(
        mark("<skip, s9>", &[]).err,
        "error: no line such as `s9 = [x ↦ 1]` says what this state is\n --> <stdin>:1:8\n  |\n1 | <skip, s9>\n  |        ^^\n"
    );
}

#[test]
fn a_tree_says_where_it_was_cut_short() {
    let Answer { exit, out, .. } = call(&["tree", "-e", "while true do skip", "--max-steps", "3"]);
    assert!(
        exit == 3
            && out.contains("→ ?")
            && out.contains("// cut short: the limit of 3 steps was reached"),
        "{out}"
    );
    let (exit, tree) = call(&["tree", "--syntax", "-e", "x := 1 + y", "--format", "json"]).json();
    assert_eq!(
        (
            exit,
            &tree["nodes"][1]["rule"],
            &tree["nodes"][1]["premises"]
        ),
        (0, &json!("Add"), &json!([2, 3]))
    );
}

#[test]
fn explore_is_structural_unless_asked() {
    let explore = |more: &[&str]| {
        call(&[&["explore", "-e", "x := 1 par (x := 2; x := x + 2)"], more].concat())
    };
    assert!(
        explore(&[])
            .out
            .ends_with("ends in [x ↦ 1]  (schedule RR)\n9 configurations; not deterministic\n")
    );
    assert_eq!(
        explore(&["--engine", "natural", "--format", "json"])
            .json()
            .1["finals"],
        json!([{ "x": "4" }, { "x": "1" }])
    );
    assert!(
        explore(&["--graph", "--max-drawn", "2"])
            .out
            .contains("// cut short: only the first 2 configurations are shown")
    );
    assert_eq!(explore(&["--engine", "natural", "--format", "dot"]).exit, 2);
}

#[test]
fn equiv_has_three_verdicts() {
    let equiv = |a, b, more: &[&str]| {
        call(
            &[
                &["equiv", "-e", a, "-e", b, "--format", "json", AMPLE_TIME],
                more,
            ]
            .concat(),
        )
        .json()
    };
    let (exit, answer) = equiv("y := x + x", "y := x * x", &[]);
    assert_eq!(
        (exit, &answer["verdict"], &answer["witness"]),
        (1, &json!("different"), &json!({ "x": "1", "y": "0" }))
    );
    let (exit, answer) = equiv("print 1; y := x + x", "print 1; y := 2 * x", &[]);
    assert_eq!((exit, &answer["verdict"]), (3, &json!("unknown")));
    assert_eq!(
        equiv("y := x + x", "y := x * x", &["x=2"]),
        (0, json!({ "verdict": "equivalent", "from": { "x": "2" } }))
    );
    assert_eq!(
        call(&["equiv", "workloads/gcd.while", "workloads/gcd.while"]),
        prints("equivalent\n")
    );
    assert_eq!(call(&["equiv", "workloads/gcd.while"]).exit, 2);
}

#[test]
fn a_state_can_be_given_with_only_a_sequence() {
    let answer = call_with_input(&["trace", "--check", "-", "x=4"], b"<skip, [x -> 3]>");
    assert!(
        answer.exit == 1 && answer.out.contains("x should be 4, not 3"),
        "{answer:?}"
    );
}

#[test]
fn every_engine_takes_the_same_side_of_or() {
    let program = "for i := 1 to 20 do (x := 2 * x or x := 2 * x + 1)";
    let [first, others @ ..] = ["effects", "natural", "structural", "fine"]
        .map(|engine| call(&["run", "-e", program, "--engine", engine]));
    assert!(others.iter().all(|other| *other == first));
}

#[test]
fn what_happens_within_protect_is_not_hidden() {
    let (exit, trace) = call(&[
        "trace",
        "-e",
        "protect x := 1; print 7; abort end",
        "--format",
        "json",
    ])
    .json();
    assert_eq!(
        (exit, &trace["state"], &trace["output"]),
        (1, &json!({ "x": "1" }), &json!("7\n"))
    );
    let graph = |text| call(&["explore", "--graph", "-e", text]).out;
    assert!(graph("protect while true do skip end").contains("⇒ 0 [never ends]"));
    assert!(!graph("protect skip or (skip; skip); skip end").contains("never ends"));
}

#[test]
fn a_legend_has_just_the_states_that_are_shown() {
    let trace = call(&[
        "trace",
        "-e",
        "begin var x := 1; x := x + 1; y := x end",
        "x=9",
    ])
    .out;
    assert!(
        trace.ends_with("where\n  s0 = [x ↦ 9, y ↦ 0]\n  s1 = [x ↦ 9, y ↦ 2]\n"),
        "{trace}"
    );
}

#[test]
fn the_body_of_a_latex_document_can_be_had_alone() {
    let [whole, body] = ["latex", "latex-body"]
        .map(|format| call(&["tree", "-e", "x := 1", "--format", format]).out);
    let contents = body
        .strip_prefix('{')
        .unwrap()
        .strip_suffix("\\par}\n")
        .unwrap();
    assert!(
        whole.ends_with(&format!(
            "\\begin{{document}}\n{contents}\\end{{document}}\n"
        )),
        "{body}"
    );
}

/// For each configuration of a trace, the text at one of its `places`.
fn texts_at(place: &str, program: &str, engine: &str) -> Vec<Option<String>> {
    let (_, trace) = call(&["trace", "-e", program, "--engine", engine, "--format=json"]).json();
    let steps = trace["steps"].as_array().unwrap().iter();
    let configurations = [&trace["start"]]
        .into_iter()
        .chain(steps.map(|step| &step["configuration"]));
    let places = trace["places"].as_array().unwrap();
    let text_at = |(configuration, places): (&Value, &Value)| {
        let range: Option<[usize; 2]> = serde_json::from_value(places[place].clone()).unwrap();
        let text = match place {
            "source" => program,
            _ => configuration.as_str().unwrap(),
        };
        range.map(|[start, end]| text[start..end].to_owned())
    };
    configurations.zip(places).map(text_at).collect()
}

#[test]
fn a_trace_says_where_the_next_step_is() {
    let program = "ö:=1;  y:=ö+2";
    let then_nothing = |texts: &[&str]| {
        let texts = texts.iter().map(|text| Some(text.to_string()));
        Vec::from_iter(texts.chain([None]))
    };
    assert_eq!(
        texts_at("source", program, "structural"),
        then_nothing(&["ö:=1", "y:=ö+2"])
    );
    assert_eq!(
        texts_at("redex", program, "structural"),
        then_nothing(&["ö := 1", "y := ö + 2"])
    );
    assert_eq!(texts_at("code", program, "structural"), [None, None, None]);

    let on_am = |place| Vec::from_iter(texts_at(place, "x:=7", "am").into_iter().flatten());
    assert_eq!(on_am("source"), ["x:=7", "x:=7"]);
    assert_eq!(on_am("code"), ["PUSH-7:STORE-x", "STORE-x", "ε"]);
    assert_eq!(on_am("stack"), ["ε", "7", "ε"]);
}

#[test]
fn a_step_is_traced_to_its_own_place_among_equal_terms() {
    // The spaces tell equal statements apart in the text, but not as terms.
    let the_loop = "while x<1 do x :=1";
    for (program, places) in [
        ("x:=1; x :=1; x:= 1", &["x:=1", "x :=1", "x:= 1"][..]),
        (
            the_loop,
            &[the_loop, the_loop, "x :=1", the_loop, the_loop, the_loop],
        ),
        (
            "begin var a:=1; var b:=1; x:=a; x :=a end",
            &["x:=a", "x :=a"],
        ),
    ] {
        let found = texts_at("source", program, "structural").into_iter();
        assert_eq!(Vec::from_iter(found.flatten()), places, "{program}");
    }

    let race = "(x:=1; y:=2) par (x :=1; y :=2)";
    let (_, trace) = call(&["trace", "-e", race, "--schedule=LRR", "--format=json"]).json();
    let starts = [0, 1, 2, 3].map(|step| trace["places"][step]["source"][0].as_u64());
    assert_eq!(starts, [1, 18, 25, 7].map(Some));
}

#[test]
fn a_page_has_a_title_and_the_program_as_it_was_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a&b.while");
    std::fs::write(&path, "// </pre>\r\nx:=1\r\n").unwrap();
    for (command, title) in [
        ("trace", "Derivation sequence"),
        ("tree", "Derivation tree"),
        ("explore", "State graph"),
    ] {
        let page = call(&[command, path.to_str().unwrap(), "--format=html"]).out;
        assert!(
            page.contains(&format!("<title>{title} of a&#38;b.while</title>"))
                && page.contains("<pre id=\"program\">// &#60;/pre&#62;\nx:=1</pre>"),
            "{page}"
        );
        let page = call(&[command, "-e", "x:=1", "--format=html"]).out;
        assert!(page.contains(&format!("<title>{title}</title>")), "{page}");
    }
}
