//! A plain recursive interpreter on `BigInt`, which shares no evaluation or arithmetic with the
//! library. The engines are compared with it.

use std::collections::BTreeMap;
use std::rc::Rc;

use catawhile::fragments::*;
use catawhile::prelude::*;
use catawhile::{Failure, Name, RunError, Scope, Stop};
use num_bigint::BigInt;

type Tree = Fix<While>;

/// What every program gets to read.
pub(crate) const INPUT: &str = "3 -9223372036854775809\n0b11";

/// The state at the end, why the run failed if it did, and the output.
pub(crate) type Outcome = (State, Option<Stop>, String);

/// What an engine does, given options with input and output.
pub(crate) fn observe(engine: impl FnOnce(Options<'_>) -> Result<State, RunError>) -> Outcome {
    let mut output = Vec::new();
    let result = engine(Options::new().input(INPUT.as_bytes()).output(&mut output));
    let stop = result.as_ref().err().map(|error| error.stop().clone());
    (
        result.unwrap_or_else(|error| error.state().clone()),
        stop,
        String::from_utf8(output).unwrap(),
    )
}

pub(crate) fn run(program: &Stm, start: &State) -> Outcome {
    run_in(Scope::Static, program, start)
}

pub(crate) fn run_in(scope: Scope, program: &Stm, start: &State) -> Outcome {
    let mut interpreter = Interpreter {
        scope,
        cells: start
            .iter()
            .map(|(name, value)| ((name.clone(), 0), value.into()))
            .collect(),
        locations: 0,
        input: vec![3.into(), BigInt::from(i64::MIN) - 1, 3.into()],
        output: String::new(),
        env: Env::default(),
    };
    let failure = interpreter.execute(program.as_fix()).err();
    let globals = interpreter
        .cells
        .into_iter()
        .filter(|((_, location), _)| *location == 0);
    (
        globals.map(|((name, _), value)| (name, value)).collect(),
        failure,
        interpreter.output,
    )
}

/// The quotient rounded down and its remainder, from Rust's that round toward zero.
pub(crate) fn divide(a: &BigInt, b: &BigInt) -> Option<(BigInt, BigInt)> {
    let quotient = a.checked_div(b)?;
    let rounded_up = &quotient * b != *a && a.sign() != b.sign();
    let quotient = quotient - u8::from(rounded_up);
    Some((quotient.clone(), a - quotient * b))
}

/// Location 0 is a global's. A procedure has its whole block, and the scope before that block's
/// procedures.
#[derive(Clone, Default)]
struct Env {
    variables: BTreeMap<Var, usize>,
    procedures: BTreeMap<Name, (Tree, Vec<(Name, Tree)>, Rc<Env>)>,
}

impl Env {
    fn cell(&self, x: &Var) -> (Var, usize) {
        (x.clone(), self.variables.get(x).copied().unwrap_or(0))
    }

    fn declare(&mut self, procedures: &[(Name, Tree)]) {
        let before = Rc::new(self.clone());
        for (name, body) in procedures {
            self.procedures.insert(
                name.clone(),
                (body.clone(), procedures.to_vec(), before.clone()),
            );
        }
    }
}

struct Interpreter {
    scope: Scope,
    cells: BTreeMap<(Var, usize), BigInt>,
    locations: usize,
    input: Vec<BigInt>,
    output: String,
    env: Env,
}

impl Interpreter {
    fn integer(&self, a: &Tree) -> Result<BigInt, Failure> {
        let divide = |a, b| {
            divide(&self.integer(a)?, &self.integer(b)?)
                .ok_or(Failure::Exception("division_by_zero".into()))
        };
        Ok(if let Some(Numeral(n)) = a.project() {
            n.into()
        } else if let Some(Variable(x)) = a.project() {
            self.get(x)
        } else if let Some(Add(a, b)) = a.project() {
            self.integer(a)? + self.integer(b)?
        } else if let Some(Sub(a, b)) = a.project() {
            self.integer(a)? - self.integer(b)?
        } else if let Some(Mul(a, b)) = a.project() {
            self.integer(a)? * self.integer(b)?
        } else if let Some(Negate(a)) = a.project() {
            -self.integer(a)?
        } else {
            match a.project().unwrap() {
                Division::Div(a, b) => divide(a, b)?.0,
                Division::Rem(a, b) => divide(a, b)?.1,
            }
        })
    }

    fn truth(&self, b: &Tree) -> Result<bool, Failure> {
        Ok(if let Some(Or(b, c)) = b.project() {
            self.truth(b)? || self.truth(c)?
        } else if let Some(logic) = b.project() {
            match logic {
                Logic::True => true,
                Logic::False => false,
                Logic::Not(b) => !self.truth(b)?,
                Logic::And(b, c) => self.truth(b)? && self.truth(c)?,
            }
        } else if let Some(compare) = b.project() {
            match compare {
                Compare::Equal(a, b) => self.integer(a)? == self.integer(b)?,
                Compare::AtMost(a, b) => self.integer(a)? <= self.integer(b)?,
            }
        } else {
            match b.project().unwrap() {
                Relation::Unequal(a, b) => self.integer(a)? != self.integer(b)?,
                Relation::Less(a, b) => self.integer(a)? < self.integer(b)?,
                Relation::Greater(a, b) => self.integer(a)? > self.integer(b)?,
                Relation::AtLeast(a, b) => self.integer(a)? >= self.integer(b)?,
            }
        })
    }

    fn execute(&mut self, s: &Tree) -> Result<(), Stop> {
        if let Some(Assign(x, a)) = s.project() {
            self.set(x, self.integer(a)?);
        } else if let Some(Seq(first, second)) = s.project() {
            self.execute(first)?;
            self.execute(second)?;
        } else if let Some(If(b, yes, no)) = s.project() {
            self.execute(if self.truth(b)? { yes } else { no })?;
        } else if let Some(IfThen(b, body)) = s.project() {
            if self.truth(b)? {
                self.execute(body)?;
            }
        } else if let Some(WhileDo(b, body)) = s.project() {
            while self.truth(b)? {
                self.execute(body)?;
            }
        } else if s.project() != Some(&Skip) {
            self.execute_extension(s)?;
        }
        Ok(())
    }

    fn execute_extension(&mut self, s: &Tree) -> Result<(), Stop> {
        if let Some(loops) = s.project() {
            match loops {
                Loops::Repeat(body, b) => {
                    while {
                        self.execute(body)?;
                        !self.truth(b)?
                    } {}
                }
                Loops::For(x, first, last, body) => {
                    let (first, last) = (self.integer(first)?, self.integer(last)?);
                    self.set(x, first);
                    while self.get(x) <= last {
                        self.execute(body)?;
                        self.set(x, self.get(x) + 1);
                    }
                }
            }
        } else if let Some(abort) = s.project() {
            match abort {
                Abort::Assert(b) if self.truth(b)? => {}
                Abort::AssertBefore(b, body) if self.truth(b)? => self.execute(body)?,
                _ => return Err(Failure::Abort.into()),
            }
        } else if let Some(specification) = s.project() {
            match specification {
                Specification::Assume(b) if self.truth(b)? => {}
                Specification::Assume(_) => return Err(Stop::Discarded),
                Specification::Havoc(x) => self.execute(&Fix::inject(Read(x.clone())))?,
            }
        } else if let Some(annotated) = s.project::<Annotation<_>>() {
            self.execute(&Fix::inject(annotated.clone().into_parts().0))?;
        } else if let Some(Read(x)) = s.project() {
            let next = (!self.input.is_empty()).then(|| self.input.remove(0));
            self.set(x, next.ok_or(Failure::EndOfInput)?);
        } else if let Some(write) = s.project() {
            let text = match write {
                Write::Int(a) => self.integer(a)?.to_string(),
                Write::Bool(b) => self.truth(b)?.to_string(),
                Write::Text(text) => text.clone(),
                Write::Line => "\n".to_owned(),
                Write::IntLine(a) => format!("{}\n", self.integer(a)?),
                Write::BoolLine(b) => format!("{}\n", self.truth(b)?),
                Write::TextLine(text) => format!("{text}\n"),
            };
            self.output += &text;
        } else if let Some(exceptions) = s.project() {
            let (body, wanted, handler) = match exceptions {
                Exceptions::Raise(e) => return Err(Failure::Exception(e.clone()).into()),
                Exceptions::Handle(body, e, handler) => (body, Some(e), handler),
                Exceptions::Try(body, handler) => (body, None, handler),
            };
            match self.execute(body) {
                Err(Stop::Failure(Failure::Exception(e)))
                    if wanted.is_none_or(|wanted| *wanted == e) =>
                {
                    self.execute(handler)?
                }
                other => other?,
            }
        } else {
            let outer = self.env.clone();
            let result = self.execute_in_new_scope(s);
            self.env = outer;
            result?;
        }
        Ok(())
    }

    fn execute_in_new_scope(&mut self, s: &Tree) -> Result<(), Stop> {
        if let Some(Call(p)) = s.project() {
            let (body, block, declared) = self
                .env
                .procedures
                .get(p)
                .cloned()
                .ok_or(Failure::Undeclared(p.clone()))?;
            if self.scope != Scope::Dynamic {
                let caller = std::mem::replace(&mut self.env, Env::clone(&declared));
                self.env.declare(&block);
                if self.scope == Scope::Mixed {
                    self.env.variables = caller.variables;
                }
            }
            return self.execute(&body);
        }
        let Block {
            variables,
            procedures,
            body,
        } = s.project().unwrap();
        for (x, a) in variables {
            let value = self.integer(a)?;
            self.locations += 1;
            self.env.variables.insert(x.clone(), self.locations);
            self.set(x, value);
        }
        self.env.declare(procedures);
        self.execute(body)
    }

    fn get(&self, x: &Var) -> BigInt {
        self.cells
            .get(&self.env.cell(x))
            .cloned()
            .unwrap_or_default()
    }

    fn set(&mut self, x: &Var, value: BigInt) {
        self.cells.insert(self.env.cell(x), value);
    }
}
