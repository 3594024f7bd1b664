//! Code as text: instructions joined by `:`, and `ε` where there are none.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::kernel::operators;
use super::{Assembly, Code, Compiler, Instruction, Note};
use super::{Event, Flat, Piece, walk};
use crate::machine::Addresses;
use crate::runtime::{Access, Int, Limit, Limits, Operator, Var};
use crate::scheme::{Junction, Span};
use crate::syntax::Syntax;
use crate::text::{ReadError, literal, name, skip_blank};

const EMPTY: &str = "ε";

/// The instructions that are just a name.
const PLAIN: [(&str, Flat); 20] = [
    ("TRUE", Instruction::True),
    ("FALSE", Instruction::False),
    ("ADD", Instruction::Add),
    ("SUB", Instruction::Sub),
    ("MULT", Instruction::Mult),
    ("DIV", Instruction::Div),
    ("MOD", Instruction::Mod),
    ("EQ", Instruction::Eq),
    ("LE", Instruction::Le),
    ("AND", Instruction::And),
    ("NEG", Instruction::Neg),
    ("NOOP", Instruction::Noop),
    ("DUP", Instruction::Dup),
    ("POP", Instruction::Pop),
    ("SWAP", Instruction::Swap),
    ("LEAVE", Instruction::Leave),
    ("ABORT", Instruction::Abort),
    ("DISCARD", Instruction::Discard),
    ("READ", Instruction::Read),
    ("WRITE", Instruction::Write),
];

/// The accesses to an array that take no count.
const ACCESSES: [(&str, Access); 4] = [
    ("FILL", Access::Fill),
    ("INDEX", Access::Get),
    ("UPDATE", Access::Set),
    ("LENGTH", Access::Length),
];

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_code(self.flat(), None, f)
    }
}

/// Writes AM code or, given `addresses`, AM1 code.
pub(in crate::machine) fn write_code(
    flat: &[Flat],
    addresses: Option<&Addresses>,
    f: &mut dyn fmt::Write,
) -> fmt::Result {
    walk(flat).try_for_each(|event| match event {
        Event::Instruction { at, is_first } => {
            f.write_str(if is_first { "" } else { ":" })?;
            write_head(&flat[at], addresses, f)
        }
        Event::End { piece, is_empty } => {
            f.write_str(if is_empty { EMPTY } else { "" })?;
            f.write_str(match piece {
                Piece::Whole => "",
                Piece::First(_) => ",",
                Piece::Second(_) => ")",
            })
        }
    })
}

pub(in crate::machine) fn write_head(
    instruction: &Flat,
    addresses: Option<&Addresses>,
    f: &mut dyn fmt::Write,
) -> fmt::Result {
    match (instruction, addresses) {
        (Instruction::Fetch(x), Some(addresses)) => {
            return write!(f, "GET-{}", addresses.slot(x).0 + 1);
        }
        (Instruction::Store(x), Some(addresses)) => {
            return write!(f, "PUT-{}", addresses.slot(x).0 + 1);
        }
        (Instruction::Enter(x), Some(addresses)) => {
            return write!(f, "ENTER-{}", addresses.slot(x).0 + 1);
        }
        _ => {}
    }
    let written = |text| name::write(text, &[]);
    match instruction {
        Instruction::Push(n) => write!(f, "PUSH-{n}"),
        Instruction::Fetch(x) => write!(f, "FETCH-{}", written(x.as_str())),
        Instruction::Store(x) => write!(f, "STORE-{}", written(x.as_str())),
        Instruction::Enter(x) => write!(f, "ENTER-{}", written(x.as_str())),
        Instruction::Apply(operator) => write!(f, "APPLY-{}", written(operator.name())),
        Instruction::Exit(label) => write!(f, "EXIT-{}", written(label.as_str())),
        Instruction::Receive(label, ..) => write!(f, "RECEIVE-{}(", written(label.as_str())),
        Instruction::Array(access, a) => {
            match ACCESSES.into_iter().find(|(_, each)| each == access) {
                Some((word, _)) => f.write_str(word)?,
                None => write!(f, "LIST-{}", access.arity())?,
            }
            match addresses {
                Some(addresses) => write!(f, "-{}", addresses.slot(a).0 + 1),
                None => write!(f, "-{}", written(a.as_str())),
            }
        }
        Instruction::Control(control, ..) => write!(f, "{control}("),
        Instruction::Call(name, variables) | Instruction::Invoke(name, variables) => {
            let is_call = matches!(instruction, Instruction::Call(..));
            let word = if is_call { "CALL" } else { "INVOKE" };
            write!(f, "{word}-{}[", written(name.as_str()))?;
            for (position, variable) in variables.iter().enumerate() {
                f.write_str(if position == 0 { "" } else { "," })?;
                match (variable, addresses) {
                    (Some(x), Some(addresses)) => write!(f, "{}", addresses.slot(x).0 + 1)?,
                    (Some(x), None) => f.write_str(&written(x.as_str()))?,
                    (None, _) => f.write_str("*")?,
                }
            }
            f.write_str("]")
        }
        Instruction::WriteText(text) => write!(f, "WRITE-{}", literal::write(text)),
        Instruction::Branch(..) => f.write_str("BRANCH("),
        Instruction::Loop(..) => f.write_str("LOOP("),
        _ => {
            let found = PLAIN.into_iter().find(|(_, plain)| plain == instruction);
            f.write_str(found.expect("every other instruction is in the table").0)
        }
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Code {
    /// Reads code, as `parse` does, under other limits on size, nesting and numerals.
    pub fn parse_with(text: &str, limits: &Limits) -> Result<Self, ReadError> {
        Self::read(text, limits, &[])
    }

    /// [`parse_with`](Self::parse_with) for code that may apply the operators of the language `L`.
    pub fn parse_for<L>(text: &str, limits: &Limits) -> Result<Self, ReadError>
    where
        L: Syntax + Junction<Compiler, Assembly>,
    {
        Self::read(text, limits, &operators::<L>())
    }

    fn read(text: &str, limits: &Limits, operators: &[Operator]) -> Result<Self, ReadError> {
        ReadError::check_size(text, limits)?;
        let (flat, notes, open) = Default::default();
        Reader {
            source: text,
            at: 0,
            limits,
            operators,
            flat,
            notes,
            open,
        }
        .read()
    }
}

/// Reads code under the default [`Limits`]. White space and comments may stand between
/// instructions.
impl FromStr for Code {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::parse_with(text, &Limits::new())
    }
}

fn named<T, const N: usize>(table: [(&str, T); N], word: &str) -> Option<T> {
    table
        .into_iter()
        .find_map(|(name, it)| (name == word).then_some(it))
}

struct Reader<'s> {
    source: &'s str,
    at: usize,
    limits: &'s Limits,
    operators: &'s [Operator],
    flat: Vec<Flat>,
    notes: Vec<Note>,
    /// The index of each instruction whose bracket is open, and where its second piece starts, if
    /// known.
    open: Vec<(usize, Option<usize>)>,
}

impl<'s> Reader<'s> {
    fn read(mut self) -> Result<Code, ReadError> {
        let mut at_start_of_code = true;
        loop {
            self.skip_blank()?;
            let is_empty = at_start_of_code
                && (self.eat(EMPTY)?
                    || self.rest().is_empty()
                    || self.rest().starts_with([',', ')']));
            if !is_empty && self.instruction()? {
                at_start_of_code = true;
                continue;
            }
            at_start_of_code = loop {
                let here = self.flat.len();
                if self.eat(":")? {
                    break false;
                }
                match self.open.pop() {
                    None if self.rest().is_empty() => return Ok(Code::new(self.flat, self.notes)),
                    None => return Err(self.expected("`:`")),
                    Some((head, None)) => {
                        self.require(",", "`:` or `,`")?;
                        self.open.push((head, Some(here)));
                        break true;
                    }
                    Some((head, Some(middle))) => {
                        self.require(")", "`:` or `)`")?;
                        if let Instruction::Branch(first, second)
                        | Instruction::Loop(first, second)
                        | Instruction::Receive(_, first, second) = &mut self.flat[head]
                        {
                            (*first, *second) = (middle - head - 1, here - middle);
                        }
                    }
                }
            };
        }
    }

    /// Reads one instruction. If it has nested code, stops after its `(` and returns `true`.
    fn instruction(&mut self) -> Result<bool, ReadError> {
        let start = self.at;
        let instruction = match self.take(name::word_length(self.rest())) {
            "PUSH" => Instruction::Push(self.numeral()?),
            "FETCH" => Instruction::Fetch(self.variable()?),
            "STORE" => Instruction::Store(self.variable()?),
            "WRITE" if self.eat("-")? => Instruction::WriteText(self.text()?.into()),
            "ENTER" => Instruction::Enter(self.variable()?),
            "APPLY" => Instruction::Apply(self.operator()?),
            "EXIT" => Instruction::Exit(self.name("a label")?.into()),
            "RECEIVE" => Instruction::Receive(self.name("a label")?.into(), 0, 0),
            "CALL" => Instruction::Call(self.name("a function")?.into(), self.arguments()?),
            "INVOKE" => Instruction::Invoke(self.name("a function")?.into(), self.arguments()?),
            "BRANCH" => Instruction::Branch(0, 0),
            "LOOP" => Instruction::Loop(0, 0),
            "LIST" => Instruction::Array(Access::List(self.count()?), self.variable()?),
            word => match (named(PLAIN, word), named(ACCESSES, word)) {
                (Some(plain), _) => plain,
                (_, Some(access)) => Instruction::Array(access, self.variable()?),
                _ => {
                    self.at = start;
                    return Err(self.expected("an instruction"));
                }
            },
        };
        let opens = instruction.pieces().is_some();
        if opens {
            if self.open.len() == self.limits.nesting {
                return Err(ReadError::over(
                    self.source,
                    start..self.at,
                    Limit::Nesting(self.limits.nesting),
                ));
            }
            self.require("(", "`(`")?;
            self.open.push((self.flat.len(), None));
        }
        let span = Span::new(start..self.at);
        self.notes.push(Note {
            span,
            ..Note::default()
        });
        self.flat.push(instruction);
        Ok(opens)
    }

    fn numeral(&mut self) -> Result<Int, ReadError> {
        self.require("-", "`-` and an integer")?;
        let (start, rest) = (self.at, self.rest());
        let unsigned = rest.strip_prefix(['-', '−']).unwrap_or(rest);
        let after = unsigned.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
        let text = self.take(rest.len() - after.len());
        Int::parse_with(text, self.limits).map_err(|error| {
            ReadError::new(self.source, start..self.at, &error).with_limit(error.limit())
        })
    }

    fn count(&mut self) -> Result<usize, ReadError> {
        let (start, count) = (self.at, self.numeral()?);
        let refusal = |_| ReadError::new(self.source, start..self.at, "this is no number of cells");
        usize::try_from(count).map_err(refusal)
    }

    fn variable(&mut self) -> Result<Var, ReadError> {
        self.name("a variable").map(Var::from)
    }

    /// Reads an argument list such as `[a,*]`.
    fn arguments(&mut self) -> Result<Arc<[Option<Var>]>, ReadError> {
        self.require("[", "`[`")?;
        let mut variables = Vec::new();
        while !self.eat("]")? {
            if !variables.is_empty() {
                self.require(",", "`,` or `]`")?;
            }
            variables.push(match self.eat("*")? {
                true => None,
                false => Some(self.bare_name("a variable or `*`")?.into()),
            });
        }
        Ok(variables.into())
    }

    fn operator(&mut self) -> Result<Operator, ReadError> {
        let (start, name) = (self.at, self.name("an operator")?);
        let mut known = self.operators.iter().copied();
        known
            .find(|operator| operator.name() == name)
            .ok_or_else(|| {
                let message = format!("the language has no operator `{name}`");
                ReadError::new(self.source, start..self.at, message)
            })
    }

    fn name(&mut self, what: &str) -> Result<String, ReadError> {
        self.require("-", &format!("`-` and {what}"))?;
        self.bare_name(what)
    }

    fn bare_name(&mut self, what: &str) -> Result<String, ReadError> {
        match name::quoted_length(self.rest()).unwrap_or(name::word_length(self.rest())) {
            0 => Err(self.expected(what)),
            length => Ok(name::read(self.take(length)).into_owned()),
        }
    }

    fn text(&mut self) -> Result<String, ReadError> {
        let (text, length) = literal::read(self.rest()).ok_or_else(|| self.expected("a string"))?;
        self.at += length;
        Ok(text)
    }

    fn rest(&self) -> &'s str {
        &self.source[self.at..]
    }

    fn take(&mut self, length: usize) -> &'s str {
        self.at += length;
        &self.source[self.at - length..self.at]
    }

    fn skip_blank(&mut self) -> Result<(), ReadError> {
        self.at = skip_blank(self.source, self.at)?;
        Ok(())
    }

    fn eat(&mut self, symbol: &str) -> Result<bool, ReadError> {
        self.skip_blank()?;
        let found = self.rest().starts_with(symbol);
        self.at += if found { symbol.len() } else { 0 };
        Ok(found)
    }

    fn require(&mut self, symbol: &str, what: &str) -> Result<(), ReadError> {
        if self.eat(symbol)? {
            Ok(())
        } else {
            Err(self.expected(what))
        }
    }

    fn expected(&self, what: &str) -> ReadError {
        let one_character = self.rest().chars().next().map_or(0, char::len_utf8);
        let length = name::word_length(self.rest()).max(one_character);
        ReadError::expected(self.source, self.at..self.at + length, what)
    }
}
