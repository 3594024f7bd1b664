//! Pictures. The ignored tests hand them to the programs that show them.

use std::process::Command;

use catawhile::am::Machine;
use catawhile::prelude::*;
use catawhile::render::{Format, Graph, Trace, Tree};

const AWKWARD: &str = r#"x_1' := 1; größe := x_1' par print "</script> %$\\ & <b>{}#~^""#;
const SHOWN: &str = r#"print "</script> %$\\ & <b>{}#~^""#;

/// A tree, two traces and a graph.
fn pictures(text: &str, format: Format) -> [String; 4] {
    let (program, start) = (text.parse::<Stm>().unwrap(), State::from([("x", 3)]));
    let options = || {
        Options::new()
            .limits(Limits::new().max_steps(300))
            .output(std::io::sink())
    };
    let (rules, code) = (
        program.structural().unwrap(),
        text.replace("par", ";")
            .parse::<Stm>()
            .unwrap()
            .compile()
            .unwrap(),
    );
    [
        Tree::derivation(&program.natural().unwrap().derive(&start, options())).render(format),
        Trace::steps(rules.steps(&start, options())).render(format),
        Trace::am(Machine::with_options(&code, &start, options())).render(format),
        Graph::states(&rules.explore(&start, options()).unwrap(), 40).render(format),
    ]
}

#[test]
fn a_wide_tree_is_drawn_in_parts_that_fit_and_have_every_judgement() {
    let countdown = stm! { while x > 0 do (y := y + x; x := x - 1) }
        .natural()
        .unwrap();
    let text = Tree::derivation(&countdown.derive(&State::from([("x", 200)]), Options::new()))
        .render(Format::Text);
    assert!(text.lines().all(|line| line.chars().count() <= 120));
    assert_eq!(
        [
            text.matches("[while-tt]").count(),
            text.matches("[ass]").count()
        ],
        [200, 400]
    );
    let parts = text
        .lines()
        .filter(|line| line.starts_with('T') && line.ends_with(':'));
    assert!(
        parts
            .map(|name| name.trim_end_matches(':'))
            .all(|name| text.split_whitespace().any(|word| word == name))
    );
}

#[test]
fn a_long_run_is_cut_short_visibly_in_every_format() {
    for format in [
        Format::Text,
        Format::Latex,
        Format::Svg,
        Format::Dot,
        Format::Html,
    ] {
        for picture in pictures("while true do x := x + 1", format) {
            assert!(
                picture
                    .replace("\\ ", " ")
                    .contains("cut short: the limit of 300 steps"),
                "{format:?}"
            );
        }
    }
}

#[test]
fn large_terms_and_integers_are_abbreviated() {
    let long = Stm::from_iter((0..5000).map(|n| stm! { x := #n }));
    let program = stm! { y := #(Int::from(num_bigint::BigInt::from(1) << 5000_u32)); #long }
        .structural()
        .unwrap();
    let text =
        Trace::steps(program.steps(&State::new(), Limits::new().max_steps(1))).render(Format::Text);
    assert!(
        text.len() < 30_000
            && text.contains("⟨y := …; x := 0;")
            && text.contains("y ↦ … (5001 bits)")
    );
}

#[test]
fn users_text_stays_text() {
    for picture in pictures(AWKWARD, Format::Json) {
        let value: serde_json::Value = serde_json::from_str(&picture).unwrap();
        assert!(value.to_string().contains(r#"</script> %$\\\\ & <b>"#));
    }
    for (format, scripts) in [(Format::Svg, 0), (Format::Html, 1)] {
        for picture in pictures(AWKWARD, format) {
            assert!(picture.matches("</script>").count() == scripts && !picture.contains("<b>"));
        }
    }
    assert!(
        !pictures("print \"\u{1b}[2J\"", Format::Text)
            .concat()
            .contains('\u{1b}')
    );
}

#[test]
fn a_page_has_a_title_and_the_program_if_that_is_known() {
    let expected = [
        ("Derivation tree", true),
        ("Derivation sequence", true),
        ("Computation sequence", false),
        ("State graph", true),
    ];
    for (page, (title, has_program)) in pictures("x:=1", Format::Html).iter().zip(expected) {
        assert!(page.contains(&format!("<h1>{title}</h1>")), "{page}");
        assert_eq!(page.contains("id=\"program\">x := 1<"), has_program);
    }
}

/// What a shell script prints for a document, which it finds as `name` in a folder of its own.
fn shown_by(script: &str, name: &str, document: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), document).unwrap();

    let output = Command::new("sh")
        .args(["-c", script])
        .current_dir(&folder)
        .output()
        .unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{script}: {out}{err}");
    out
}

const FACTORIAL: &str = "y := 1; while !(x = 1) do (y := y * x; x := x - 1)";

const GREEK: &str = "print \"αβγδεζηθικλμνξοπρςστυφχψω\"; print \"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ\"; print \"ϵϑϖϱϕµ ήΏϊ x₀₉₊₍ₙᵪ\"";

#[test]
fn latex_has_commands_for_greek_letters_and_subscripts() {
    for picture in pictures(GREEK, Format::Latex) {
        assert!(!picture.contains("U+"), "{picture}");
        for expected in [
            r"$\alpha$$\beta$",
            r"$\xi$$o$$\pi$",
            r"$\psi$$\omega$",
            r"$\mathrm{P}$$\Sigma$",
            r"$\Psi$$\Omega$",
            r"$\acute{\eta}$",
            r"x${}_{0}$${}_{9}$${}_{+}$${}_{(}$${}_{n}$${}_{\chi}$",
        ] {
            assert!(picture.contains(expected), "{expected}: {picture}");
        }
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn latex_compiles_and_shows_the_text() {
    for (program, shown) in [
        (AWKWARD, r#""</script>%$\\&<b>{}#~^"#),
        (FACTORIAL, "x"),
        (GREEK, "αβγδεζηθικλ"),
        ("while true do x := x + 1", "cutshort"),
    ] {
        for picture in pictures(program, Format::Latex) {
            let text = shown_by(
                "pdflatex -halt-on-error p.tex >log && pdftotext p.pdf - || (cat log; false)",
                "p.tex",
                &picture,
            );
            assert!(
                text.replace(char::is_whitespace, "").contains(shown),
                "{text}"
            );
        }
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_the_text() {
    for picture in pictures(AWKWARD, Format::Dot) {
        let drawn = shown_by("dot -Tsvg p.dot", "p.dot", &picture);
        assert!(
            drawn.contains(r"&lt;/script&gt; %$\\ &amp; &lt;b&gt;{}#~^")
                && drawn.contains("x_1&#39;"),
            "{drawn}"
        );
    }
}

/// Loads the page, runs `script` in it, and gives what that passed to `say`.
fn in_chromium(page: &str, script: &str) -> Vec<String> {
    let driver = format!(
        "<script>const said = [], say = (text) => said.push(text), one = (selector) => document.querySelector(selector);
         const press = (key) => document.dispatchEvent(new KeyboardEvent('keydown', {{ key }}));
         const all = (selector) => [...document.querySelectorAll(selector)].map((it) => it.textContent).join();
         {script}; document.title = 'SAID' + encodeURIComponent(JSON.stringify(said)) + 'DONE';</script>"
    );
    let flags = [
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking",
        "--disable-component-update --disable-sync --user-data-dir=profile",
        // Chromium does not start as root with its sandbox.
        "$([ \"$(id -u)\" = 0 ] && echo --no-sandbox) --dump-dom \"file://$PWD/p.html\"",
    ];
    let dom = shown_by(
        &format!("chromium {}", flags.join(" ")),
        "p.html",
        &format!("{page}{driver}"),
    );
    let said = dom
        .split_once("<title>SAID")
        .and_then(|(_, rest)| rest.split_once("DONE"))
        .expect("the script ran")
        .0;
    let mut parts = said.split('%');
    let mut bytes = Vec::from(parts.next().unwrap());
    parts.for_each(|part| {
        bytes.extend(
            [u8::from_str_radix(&part[..2], 16).unwrap()]
                .into_iter()
                .chain(part[2..].bytes()),
        )
    });
    serde_json::from_slice(&bytes).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_steps_marks_and_folds() {
    let [tree, trace, ..] = pictures(FACTORIAL, Format::Html);
    let stepping = "const look = () => say([all('#place'), all('.frame.current > p mark'), all('.frame.current .changed')].join('|'));
                    look(); one('#forward').click(); press('ArrowRight'); press('ArrowRight'); press('ArrowRight'); look();
                    one('#back').click(); look(); press('End'); press('ArrowRight'); look(); one('#first').click(); look();
                    say(String([...document.querySelectorAll('.frame')].filter((it) => it.checkVisibility()).length))";
    let seen = [
        "0 of 12|y := 1|",
        "4 of 12|x := x - 1|3",
        "3 of 12|y := y * x|",
        "12 of 12||",
        "0 of 12|y := 1|",
        "1",
    ];
    assert_eq!(in_chromium(&trace, stepping), seen);

    let folding = "const count = () => say(String([...document.querySelectorAll('.conclusion')].filter((it) => it.checkVisibility()).length));
                   const rule = one('[data-step=\"3\"] + .rule');
                   count(); rule.click(); count(); rule.click(); count(); rule.click();
                   for (let i = 0; i < 4; i++) press('ArrowRight'); count(); say(all('main .current'))";
    assert_eq!(
        in_chromium(&tree, folding),
        ["11", "9", "11", "11", "⟨y := y * x, s1⟩ → s2"]
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_browser_shows_the_text() {
    let ([tree, trace, _, graph], [image, ..]) = (
        pictures(AWKWARD, Format::Html),
        pictures(AWKWARD, Format::Svg),
    );
    for page in [
        tree,
        trace,
        graph,
        format!("<!doctype html><meta charset=utf-8><title></title><main>{image}</main>"),
    ] {
        let said = in_chromium(&page, "say(all('main')); say(all('b'))");
        assert!(
            said[0].contains(SHOWN) && said[0].contains("x_1' := 1; größe") && said[1].is_empty(),
            "{said:?}"
        );
    }
}
