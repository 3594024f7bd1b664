//! A While program in the peers' languages, statement for statement, with local variables.

use std::io::Write;
use std::process::{Command, Stdio};

use catawhile::fragments::*;
use catawhile::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Lua,
    /// Its numbers are floats, which are exact for these programs.
    LuaJit,
    Python,
    Rhai,
}

use Dialect::{Lua, LuaJit, Python, Rhai};

/// The body of a function that gives `result`.
pub(crate) fn script(dialect: Dialect, text: &str, n: i64, result: &str) -> String {
    let program: Stm = text.parse().unwrap();
    let pick = |lua, python, rhai| match dialect {
        Lua | LuaJit => lua,
        Python => python,
        Rhai => rhai,
    };
    let end = pick("", "", ";");
    let block = |body: String| {
        format!(
            "\n  {}\n",
            if body.is_empty() {
                pick("", "pass", "").into()
            } else {
                body.replace('\n', "\n  ")
            }
        )
    };
    let body = program.cata(junction!(
        |Numeral(n)| n.to_string(),
        |Variable(x)| x.to_string(),
        |Add(a, b)| format!("({a} + {b})"),
        |Sub(a, b)| format!("({a} - {b})"),
        |Mul(a, b)| format!("({a} * {b})"),
        |layer: Division<String>| match layer {
            Division::Div(a, b) if dialect == LuaJit => format!("floor({a} / {b})"),
            Division::Div(a, b) => format!("({a} {} {b})", pick("//", "//", "/")),
            Division::Rem(a, b) => format!("({a} % {b})"),
        },
        |layer: Compare<String>| match layer {
            Compare::Equal(a, b) => format!("({a} == {b})"),
            Compare::AtMost(a, b) => format!("({a} <= {b})"),
        },
        |layer: Logic<String>| match layer {
            // Nobody would write `not (a == b)` in these languages.
            Logic::Not(b) if b.matches("==").count() == 1 => b.replace("==", pick("~=", "!=", "!=")),
            Logic::And(b, c) => format!("({b} {} {c})", pick("and", "and", "&&")),
            _ => unimplemented!("no workload has it"),
        },
        |Assign(x, a): Assign<String>| match a.strip_prefix(&format!("({x} ")).and_then(|rest| rest.strip_suffix(')')) {
            Some(rest) if dialect == Rhai => format!("{x} {}={};", &rest[..1], &rest[1..]),
            _ => format!("{x} = {a}{end}"),
        },
        |Skip| String::new(),
        |Seq(first, rest)| format!("{first}\n{rest}"),
        |If(b, yes, no): If<String>| {
            let otherwise = if no.is_empty() { no } else { format!("{}{}", pick("else", "else:", "} else {"), block(no)) };
            format!("if {b}{}{}{otherwise}{}", pick(" then", ":", " {"), block(yes), pick("end", "", "}"))
        },
        |WhileDo(b, body)| format!("while {b}{}{}{}", pick(" do", ":", " {"), block(body), pick("end", "", "}"));
        else |_| unimplemented!("no workload has it")
    ));
    let declare = |x: &Var| {
        format!(
            "{}{x} = {}{end}\n",
            pick("local ", "", "let "),
            if x.as_str() == "n" { n } else { 0 }
        )
    };
    let floor = if dialect == LuaJit {
        "local floor = math.floor\n"
    } else {
        ""
    };
    format!(
        "{floor}{}{body}\nreturn {result}{end}",
        String::from_iter(program.free_vars().iter().map(declare))
    )
}

/// Has the interpreter load and run the script, and time itself. Gives the result and the seconds.
pub(crate) fn interpret(interpreter: &str, dialect: Dialect, script: &str) -> (i64, f64) {
    let driver = match dialect {
        Python => format!(
            "import time\nstart = time.perf_counter()\nexec({:?})\nresult = f()\nprint(result, time.perf_counter() - start)",
            format!("def f():\n  {}", script.replace('\n', "\n  "))
        ),
        _ => format!(
            "local start = os.clock()\nlocal result = assert(load({script:?}))()\nprint(string.format('%d %f', result, os.clock() - start))"
        ),
    };
    let spawned = Command::new(interpreter)
        .arg("-")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn();
    let mut child = spawned.unwrap_or_else(|error| {
        panic!("`{interpreter}`: {error}; on Debian, `apt install lua5.4 luajit python3`")
    });
    child
        .stdin
        .take()
        .unwrap()
        .write_all(driver.as_bytes())
        .unwrap();
    let printed = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let (result, seconds) = printed.trim().split_once(' ').expect("a result and a time");
    (result.parse().unwrap(), seconds.parse().unwrap())
}
