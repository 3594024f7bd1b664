//! A plain recursive interpreter, which shares no syntax, evaluation or arithmetic with the library.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use catawhile::{Failure, Scope, State};
use num_bigint::BigInt;
use num_integer::Integer;

use crate::program::{Condition, Loop, Mode, Name, Number, Routine, Statement};
use crate::{INPUT, Outcome};

#[derive(Clone)]
enum Held {
    Integer(BigInt),
    Array(Vec<BigInt>),
}

type Location = Rc<RefCell<Held>>;

/// How a statement ends, if not normally.
enum Abrupt {
    Break,
    Continue,
    Halt,
    Return(Option<BigInt>),
    Failed(Failure),
}

#[derive(Clone, Default)]
struct Environment<'p> {
    variables: BTreeMap<Name, Location>,
    /// The variables that are not declared: the global ones, or under local scope a call's own.
    others: Rc<RefCell<BTreeMap<Name, Location>>>,
    /// Each with those that it was declared with, and the environment before them.
    routines: BTreeMap<Name, (&'p Routine, &'p [Routine], Rc<Environment<'p>>)>,
}

impl<'p> Environment<'p> {
    fn location(&self, x: Name) -> Location {
        let other = || {
            self.others
                .borrow_mut()
                .entry(x)
                .or_insert_with(|| integer(0))
                .clone()
        };
        self.variables.get(x).cloned().unwrap_or_else(other)
    }

    fn with(&self, x: Name, location: Location) -> Self {
        let mut inner = self.clone();
        inner.variables.insert(x, location);
        inner
    }

    fn among(&self, routines: &'p [Routine]) -> Self {
        let (mut inner, before) = (self.clone(), Rc::new(self.clone()));
        inner.routines.extend(
            routines
                .iter()
                .map(|it| (it.name, (it, routines, before.clone()))),
        );
        inner
    }

    fn cells(&self, a: Name) -> Vec<BigInt> {
        match &*self.location(a).borrow() {
            Held::Array(cells) => cells.clone(),
            Held::Integer(_) => Vec::new(),
        }
    }

    fn set(&self, x: Name, value: Held) {
        self.location(x).replace(value);
    }

    fn position(&self, a: Name, index: &BigInt) -> Result<usize, Abrupt> {
        let within = usize::try_from(index)
            .ok()
            .filter(|&at| at < self.cells(a).len());
        within.ok_or(raise("out_of_bounds"))
    }

    fn set_cell(&self, a: Name, index: &BigInt, value: BigInt) -> Result<(), Abrupt> {
        let (mut cells, at) = (self.cells(a), self.position(a, index)?);
        cells[at] = value;
        self.set(a, Held::Array(cells));
        Ok(())
    }
}

fn integer(value: impl Into<BigInt>) -> Location {
    Rc::new(RefCell::new(Held::Integer(value.into())))
}

fn raise(exception: &str) -> Abrupt {
    Abrupt::Failed(Failure::Exception(exception.into()))
}

struct Interpreter {
    scope: Scope,
    input: std::str::Split<'static, char>,
    output: String,
}

pub(crate) fn run(program: &Statement, start: &State, scope: Scope) -> Outcome {
    let globals = Environment::default();
    for x in crate::generator::INTEGERS {
        globals.set(x, Held::Integer((&start[x]).into()));
    }
    for a in crate::generator::ARRAYS {
        globals.set(
            a,
            Held::Array(start.array(a).iter().map(BigInt::from).collect()),
        );
    }
    let mut interpreter = Interpreter {
        scope,
        input: INPUT.split(' '),
        output: String::new(),
    };
    let stop = match interpreter.execute(program, &globals) {
        Err(Abrupt::Failed(failure)) => Some(failure.into()),
        _ => None,
    };
    let mut end = State::new();
    for (name, location) in globals.others.borrow().iter() {
        match location.borrow().clone() {
            Held::Integer(n) => end.set(*name, n),
            Held::Array(cells) => end.set_array(*name, cells),
        }
    }
    (end, stop, interpreter.output)
}

impl Interpreter {
    fn value<'p>(&mut self, e: &'p Number, env: &Environment<'p>) -> Result<Held, Abrupt> {
        match e {
            Number::Variable(x) => Ok(env.location(x).borrow().clone()),
            other => self.number(other, env).map(Held::Integer),
        }
    }

    fn two<'p>(
        &mut self,
        [a, b]: &'p [Number; 2],
        env: &Environment<'p>,
    ) -> Result<[BigInt; 2], Abrupt> {
        Ok([self.number(a, env)?, self.number(b, env)?])
    }

    fn number<'p>(&mut self, e: &'p Number, env: &Environment<'p>) -> Result<BigInt, Abrupt> {
        Ok(match e {
            Number::Numeral(n) => (*n).into(),
            Number::Variable(x) => match self.value(e, env)? {
                Held::Integer(n) => n,
                Held::Array(_) => panic!("the generator used the array `{x}` as an integer"),
            },
            Number::Cell(a, index) => {
                let index = self.number(index, env)?;
                let at = env.position(a, &index)?;
                env.cells(a).swap_remove(at)
            }
            Number::Length(a) => env.cells(a).len().into(),
            Number::Binary(operator, both) => match (*operator, self.two(both, env)?) {
                ("+", [m, n]) => m + n,
                ("-", [m, n]) => m - n,
                ("min", [m, n]) => m.min(n),
                ("max", [m, n]) => m.max(n),
                (_, [_, n]) if n == BigInt::ZERO => return Err(raise("division_by_zero")),
                ("/", [m, n]) => m.div_floor(&n),
                (_, [m, n]) => m.mod_floor(&n),
            },
            Number::Select(b, both) => {
                let side = usize::from(!self.truth(b, env)?);
                self.number(&both[side], env)?
            }
            Number::Read => self
                .input
                .next()
                .ok_or(Abrupt::Failed(Failure::EndOfInput))?
                .parse()
                .unwrap(),
            Number::Call(name, arguments) => self.call(name, arguments, true, env)?.unwrap(),
        })
    }

    fn truth<'p>(&mut self, b: &'p Condition, env: &Environment<'p>) -> Result<bool, Abrupt> {
        Ok(match b {
            Condition::And(both) => self.truth(&both[0], env)? && self.truth(&both[1], env)?,
            Condition::Or(both) => self.truth(&both[0], env)? || self.truth(&both[1], env)?,
            Condition::Compare(operator, both) => match (*operator, self.two(both, env)?) {
                ("=", [m, n]) => m == n,
                ("!=", [m, n]) => m != n,
                ("<", [m, n]) => m < n,
                ("<=", [m, n]) => m <= n,
                (">", [m, n]) => m > n,
                (_, [m, n]) => m >= n,
            },
        })
    }

    fn call<'p>(
        &mut self,
        name: Name,
        arguments: &'p [Number],
        wants_value: bool,
        env: &Environment<'p>,
    ) -> Result<Option<BigInt>, Abrupt> {
        let (routine, siblings, before) = &env.routines[name];
        let declared = before.among(siblings);
        let mut inner = match self.scope {
            Scope::Static => declared,
            Scope::Mixed => Environment {
                routines: declared.routines,
                ..env.clone()
            },
            Scope::Dynamic => env.clone(),
            _ => Environment {
                routines: declared.routines,
                ..Environment::default()
            },
        };
        let mut results = Vec::new();
        for (&(mode, x), argument) in routine.parameters.iter().zip(arguments) {
            let location = match (mode, argument) {
                (Mode::Var, Number::Variable(y)) => env.location(y),
                (Mode::Res, Number::Variable(y)) => {
                    let is_shared = routine.parameters.contains(&(Mode::Val, x));
                    let own = if is_shared {
                        inner.location(x)
                    } else {
                        integer(0)
                    };
                    results.push((own.clone(), env.location(y)));
                    own
                }
                _ => Rc::new(RefCell::new(self.value(argument, env)?)),
            };
            inner = inner.with(x, location);
        }
        let returned = match self.execute(&routine.body, &inner) {
            Err(Abrupt::Return(returned)) => returned,
            other => other.map(|()| None)?,
        };
        if wants_value && returned.is_none() {
            return Err(Abrupt::Failed(Failure::NoValue(name.into())));
        }
        for (own, argument) in results {
            argument.replace(own.borrow().clone());
        }
        Ok(returned)
    }

    fn execute<'p>(&mut self, s: &'p Statement, env: &Environment<'p>) -> Result<(), Abrupt> {
        match s {
            Statement::Assign(x, e) => env.set(x, self.value(e, env)?),
            Statement::Both(names, values) => {
                for (x, value) in names.iter().zip(self.two(values, env)?) {
                    env.set(x, Held::Integer(value));
                }
            }
            Statement::List(a, cells) => {
                let cells = cells.iter().map(|cell| self.number(cell, env));
                env.set(a, Held::Array(cells.collect::<Result<_, _>>()?));
            }
            Statement::Fill(a, operands) => {
                let [size, value] = self.two(operands, env)?;
                let size = usize::try_from(size).map_err(|_| raise("out_of_bounds"))?;
                env.set(a, Held::Array(vec![value; size]));
            }
            Statement::Set(a, operands) => {
                let [index, value] = self.two(operands, env)?;
                env.set_cell(a, &index, value)?;
            }
            Statement::AddTo(a, [index, more]) => {
                let index = self.number(index, env)?;
                let old = env.cells(a).swap_remove(env.position(a, &index)?);
                env.set_cell(a, &index, old + self.number(more, env)?)?;
            }
            Statement::Print(e) => {
                let text = match self.value(e, env)? {
                    Held::Integer(n) => format!("{n}\n"),
                    Held::Array(cells) => format!("{cells:?}\n"),
                };
                self.output += &text;
            }
            Statement::Sequence(all) => all.iter().try_for_each(|s| self.execute(s, env))?,
            Statement::If(b, both) => {
                let side = usize::from(!self.truth(b, env)?);
                self.execute(&both[side], env)?;
            }
            Statement::Twice(kind, body) => {
                let counts = match kind {
                    Loop::Upward | Loop::Stepping => [0, 1],
                    Loop::Downward => [1, 0],
                    Loop::TestedLast => [1, 2],
                    Loop::Counted => [0, 0],
                };
                for i in counts {
                    match self.execute(body, &env.with("i", integer(i))) {
                        Err(Abrupt::Break) => break,
                        Err(Abrupt::Continue) => {}
                        other => other?,
                    }
                }
            }
            Statement::Let(x, e, body) => {
                let inner = env.with(x, integer(self.number(e, env)?));
                self.execute(body, &inner)?;
            }
            Statement::Declare(x, body) => self.execute(body, &env.with(x, integer(0)))?,
            Statement::Try(wanted, both) => match self.execute(&both[0], env) {
                Err(Abrupt::Failed(Failure::Exception(e)))
                    if wanted.is_none_or(|it| it == e.as_str()) =>
                {
                    self.execute(&both[1], env)?
                }
                other => other?,
            },
            Statement::Raise(e) => return Err(raise(e)),
            Statement::Break => return Err(Abrupt::Break),
            Statement::Continue => return Err(Abrupt::Continue),
            Statement::Halt => return Err(Abrupt::Halt),
            Statement::Return(e) => {
                return Err(Abrupt::Return(
                    e.as_ref().map(|e| self.number(e, env)).transpose()?,
                ));
            }
            Statement::Call(name, arguments) => drop(self.call(name, arguments, false, env)?),
            Statement::Routines(routines, body) => self.execute(body, &env.among(routines))?,
        }
        Ok(())
    }
}
