//! Random triples with arrays, routines, aliases, jumps, outlines and tuple variants, against runs
//! from every state that their precondition allows.
//!
//! Assertions, contracts and variants are drawn at random too, so many are wrong. In the program
//! that is run, each assertion of an outline is an `assert`.

use catawhile::{Extended, Limit, Stop};
use quickcheck::Gen;

use super::*;
use crate::support::generator;

const PRECONDITION: &str =
    "0 <= x <= 1 && 0 <= y <= 1 && g = 0 && len(a) = 2 && 0 <= a[0] <= 1 && 0 <= a[1] <= 1";
/// Stand around an assertion of the outline.
const MARKS: [&str; 2] = ["«", "»"];

struct Writer(Gen);

impl Writer {
    fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        *self.0.choose(among).unwrap()
    }

    /// `names` are the variables in scope. Only the main program calls routines.
    fn number(&mut self, names: &[&'static str], calls: bool) -> String {
        let (x, y) = (self.pick(names), self.pick(names));
        match self.pick(&[0, 1, 2, 3, 4, 5, 6][..5 + 2 * usize::from(calls)]) {
            0 => self.pick(&["0", "1", "2"]).to_owned(),
            1 => format!("{x} + 1"),
            2 => format!("{x} - {y}"),
            3 => format!("a[{}]", self.pick(&["0", "1", "g % 2", x])),
            4 => x.to_owned(),
            5 => format!("{x} + f({y})"),
            _ => format!("max(f({x}), g)"),
        }
    }

    fn test(&mut self, names: &[&'static str], calls: bool) -> String {
        let (x, sign) = (self.pick(names), self.pick(&["<", "=", ">=", "!="]));
        format!("{x} {sign} {}", self.number(names, calls))
    }

    fn statement(
        &mut self,
        names: &[&'static str],
        depth: u32,
        is_main: bool,
        exit: &str,
    ) -> String {
        let (x, y) = (self.pick(names), self.pick(names));
        let kinds = if depth == 0 {
            &[0, 0, 1, 2, 3, 4][..]
        } else {
            &[5, 5, 6, 7]
        };
        match self.pick(kinds) {
            1 => format!(
                "a[{}] := {}",
                self.pick(&["0", "1", "g % 2"]),
                self.number(names, is_main)
            ),
            2 if is_main => format!("p({x}, {y})"),
            3 if !exit.is_empty() => format!("(if {} then {exit})", self.test(names, false)),
            4 if is_main => format!(
                "«{}» skip",
                self.pick(&["g >= 0 && len(a) = 2", "x >= 0 && len(a) = 2", "len(a) = 2"])
            ),
            5 => {
                let [first, second] =
                    [(); 2].map(|()| self.statement(names, depth - 1, is_main, exit));
                format!("({first}; {second})")
            }
            6 => {
                let [yes, no] = [(); 2].map(|()| self.statement(names, depth - 1, is_main, exit));
                format!(
                    "(if {} then ({yes}) else ({no}))",
                    self.test(names, is_main)
                )
            }
            7 if is_main => {
                let exit = self.pick(&["break", "continue"]);
                let body = self.statement(names, depth - 1, is_main, exit);
                let variant = self.pick(&["", "", "⟨(2 - i, x)⟩", "⟨(x, 2 - i)⟩", "⟨(0, i)⟩"]);
                let step = self.pick(&["i := i + 1", "i := i + 1", "i := i + 1", "i := i + x"]);
                format!("{{ var i := 0; while i < 2 {variant} do ({step}; {body}); }}")
            }
            _ => format!("{x} := {}", self.number(names, is_main)),
        }
    }

    /// The routines and the main program.
    fn program(&mut self) -> [String; 2] {
        let change = self.statement(&["u", "v", "g"], 1, false, "return");
        let first = self.pick(&["", "", "‹u = old(u) + 1›", "‹v = old(v) || g >= old(g)›"]);
        let effect = self.statement(&["n", "g"], 0, false, "return 1");
        let second = self.pick(&["", "", "‹result >= 0›", "‹result = n && g = old(g)›"]);
        let value = self.pick(&["n", "g", "n * n"]);
        let routines = format!(
            "proc p(var u, var v) {first} {{ u := u + 1; {change}; }}\nfun f(n) {second} {{ {effect}; return {value}; }}\n"
        );
        [routines, self.statement(&["x", "y", "g"], 2, true, "")]
    }
}

/// The text with what stands between these marks, and the marks, as `put` says.
fn marked(text: &str, [open, close]: [&str; 2], put: impl Fn(&str) -> String) -> String {
    let mut parts = text.split(open);
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |whole, part| {
        let (within, rest) = part.split_once(close).unwrap();
        whole + &put(within) + rest
    })
}

#[test]
#[ignore = "needs z3"]
fn no_verdict_on_the_extended_language_contradicts_brute_force() {
    let (mut writer, mut cases) = (Writer(generator()), Vec::new());
    for round in 0..40 {
        let [routines, main] = writer.program();
        let plain = [["‹", "›"], ["⟨", "⟩"]]
            .into_iter()
            .fold(routines.clone() + &main, |text, marks| {
                marked(&text, marks, |_| String::new())
            });
        let program: Stm<Extended> = marked(&plain, MARKS, |b| format!("assert {b};"))
            .parse()
            .unwrap();
        let (mut has_failed, mut has_looped, mut ends) = (false, false, Vec::new());
        for bits in 0..16 {
            let start = State::from([("x", bits & 1), ("y", bits >> 1 & 1)])
                .with_array("a", [bits >> 2 & 1, bits >> 3]);
            match program.run_with(&start, Options::new().limits(Limits::new().max_steps(2000))) {
                Ok(end) => ends.push(&end["x"] + &end["g"] + end.array("a").get(1).unwrap()),
                Err(error) if matches!(error.stop(), Stop::Limit(Limit::Steps(_))) => {
                    has_looped = true
                }
                Err(_) => has_failed = true,
            }
        }
        let (is_total, is_tight) = (round % 2 == 0, round % 5 == 0 && !ends.is_empty());
        let bound = ends.into_iter().max().unwrap_or_default() - i64::from(is_tight);
        let [open, close] = if is_total { ["[", "]"] } else { ["{", "}"] };
        let text = format!(
            "{routines}{open}{PRECONDITION}{close}\n{main}\n{open}x + g + a[1] <= {bound}{close}"
        );
        let text = marked(&text, MARKS, |b| format!("{{{b}}}"));
        let text = marked(&text, ["‹", "›"], |b| format!("ensures {b}"));
        let text = marked(&text, ["⟨", "⟩"], |a| format!("variant {a}"));
        cases.push((
            extended(&text),
            !(is_tight || has_failed || (is_total && has_looped)),
        ));
    }
    assert_sound(cases, 3);
}
