//! Programs as plain Rust data, and their text. Nothing here is the library's.

use std::fmt::{self, Display, Formatter};

pub(crate) type Name = &'static str;

#[derive(Clone, Debug)]
pub(crate) enum Number {
    Numeral(i64),
    Variable(Name),
    Cell(Name, Box<Number>),
    Length(Name),
    /// An infix operator, `min` or `max`.
    Binary(&'static str, Box<[Number; 2]>),
    Select(Box<Condition>, Box<[Number; 2]>),
    Read,
    Call(Name, Vec<Number>),
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Compare(&'static str, [Number; 2]),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Assign(Name, Number),
    Both([Name; 2], [Number; 2]),
    List(Name, Vec<Number>),
    Fill(Name, [Number; 2]),
    Set(Name, [Number; 2]),
    AddTo(Name, [Number; 2]),
    Print(Number),
    Sequence(Vec<Statement>),
    If(Condition, Box<[Statement; 2]>),
    /// One of several kinds of loop, each of which turns twice with a variable `i` of its own.
    Twice(Loop, Box<Statement>),
    Let(Name, Number, Box<Statement>),
    Declare(Name, Box<Statement>),
    Try(Option<Name>, Box<[Statement; 2]>),
    Raise(Name),
    Break,
    Continue,
    Halt,
    Return(Option<Number>),
    Call(Name, Vec<Number>),
    Routines(Vec<Routine>, Box<Statement>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Loop {
    Upward,
    Downward,
    Stepping,
    TestedLast,
    Counted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Val,
    Var,
    Res,
}

#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub(crate) name: Name,
    pub(crate) parameters: &'static [(Mode, Name)],
    pub(crate) body: Statement,
}

fn listed(items: impl IntoIterator<Item = impl Display>, between: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(between)
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numeral(n) => write!(f, "{n}"),
            Self::Variable(x) => write!(f, "{x}"),
            Self::Cell(a, i) => write!(f, "{a}[{i}]"),
            Self::Length(a) => write!(f, "len({a})"),
            Self::Binary(name @ ("min" | "max"), both) => {
                write!(f, "{name}({}, {})", both[0], both[1])
            }
            Self::Binary(operator, both) => write!(f, "({} {operator} {})", both[0], both[1]),
            Self::Select(b, both) => write!(f, "({b} ? {} : {})", both[0], both[1]),
            Self::Read => write!(f, "read()"),
            Self::Call(name, arguments) => write!(f, "{name}({})", listed(arguments, ", ")),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(operator, [a, b]) => write!(f, "{a} {operator} {b}"),
            Self::And(both) => write!(f, "({} && {})", both[0], both[1]),
            Self::Or(both) => write!(f, "({} || {})", both[0], both[1]),
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Assign(x, a) => write!(f, "{x} := {a}"),
            Self::Both([x, y], [a, b]) => write!(f, "{x}, {y} := {a}, {b}"),
            Self::List(a, cells) => write!(f, "{a} := [{}]", listed(cells, ", ")),
            Self::Fill(a, [n, v]) => write!(f, "{a} := array({n}, {v})"),
            Self::Set(a, [i, e]) => write!(f, "{a}[{i}] := {e}"),
            Self::AddTo(a, [i, e]) => write!(f, "{a}[{i}] += {e}"),
            Self::Print(a) => write!(f, "print {a}"),
            Self::Sequence(all) => write!(f, "({})", listed(all, "; ")),
            Self::If(b, both) => write!(f, "if {b} then ({}) else ({})", both[0], both[1]),
            Self::Twice(kind, s) => {
                write!(f, "let i := 0 in ")?;
                match kind {
                    Loop::Upward => write!(f, "for i := 0 to 1 do ({s})"),
                    Loop::Downward => write!(f, "for i := 1 downto 0 do ({s})"),
                    Loop::Stepping => write!(f, "for (skip; i < 2; i++) ({s})"),
                    Loop::TestedLast => write!(f, "do i++; {s} while i < 2"),
                    Loop::Counted => write!(f, "loop 2 do ({s})"),
                }?;
                write!(f, " end")
            }
            Self::Let(x, a, s) => write!(f, "let {x} := {a} in {s} end"),
            Self::Declare(x, s) => write!(f, "begin var {x}; {s} end"),
            Self::Try(None, both) => write!(f, "try ({}) catch ({})", both[0], both[1]),
            Self::Try(Some(e), both) => {
                write!(f, "begin ({}) handle {e}: ({}) end", both[0], both[1])
            }
            Self::Raise(e) => write!(f, "raise {e}"),
            Self::Break => write!(f, "break"),
            Self::Continue => write!(f, "continue"),
            Self::Halt => write!(f, "halt"),
            Self::Return(a) => write!(f, "return {}", listed(a, "")),
            Self::Call(name, arguments) => write!(f, "{name}({})", listed(arguments, ", ")),
            Self::Routines(routines, s) => write!(f, "({}\n({s}))", listed(routines, "\n")),
        }
    }
}

impl Display for Routine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let parameter =
            |(mode, name): &(Mode, Name)| format!("{} {name}", format!("{mode:?}").to_lowercase());
        let parameters = listed(self.parameters.iter().map(parameter), ", ");
        write!(f, "fun {}({parameters}) is ({});", self.name, self.body)
    }
}
