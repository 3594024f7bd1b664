use std::fmt;
use std::ops::Range;

use super::instruction::Flat;
use super::{Assembly, Code, Instruction};
use crate::runtime::{
    Failure, Int, Meter, Options, RunError, Slot, Slots, State, Stop, Store, Value,
};

impl Code {
    /// Runs the code from `start` until none is left, under the default [`Options`], and gives the
    /// final state. That lists the variables of `start` and of the code.
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        Machine::new(self, start).run()
    }

    /// [`run`](Self::run) under other options.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        Machine::with_options(self, start, options).run()
    }
}

/// A configuration of AM, which can be stepped and looked at. See the [module](super) for an
/// example.
#[derive(Debug)]
pub struct Machine<'io> {
    code: Code,
    /// The code that is left is `current`, then `later` from its end. No code is copied to run it.
    current: Range<usize>,
    later: Vec<Pending>,
    stack: Vec<Value>,
    store: Store<'io>,
    slots: Slots,
    /// The slot of the variable of each instruction that has one.
    slot_at: Vec<Option<Slot>>,
    start: State,
}

#[derive(Debug, Clone)]
enum Pending {
    /// Never empty.
    Code(Range<usize>),
    /// `BRANCH(c2:LOOP(c1,c2),NOOP)`, for the loop that spans `whole`.
    LoopBranch {
        whole: Range<usize>,
        body: Range<usize>,
    },
    /// The `NOOP` of that branch.
    Noop,
}

impl<'io> Machine<'io> {
    /// ⟨`code`, ε, `start`⟩, under the default [`Options`].
    pub fn new(code: &Code, start: &State) -> Self {
        Self::with_options(code, start, Options::new())
    }

    /// ⟨`code`, ε, `start`⟩. A time limit counts from now.
    pub fn with_options(code: &Code, start: &State, options: impl Into<Options<'io>>) -> Self {
        let mut slots = Slots::default();
        let slot = |instruction: &Flat| match instruction {
            Instruction::Fetch(var) | Instruction::Store(var) => Some(slots.of(var.clone())),
            _ => None,
        };
        Self {
            slot_at: code.flat().iter().map(slot).collect(),
            current: 0..code.flat().len(),
            code: code.clone(),
            later: Vec::new(),
            stack: Vec::new(),
            store: Store::new(&slots, start, options.into()),
            slots,
            start: start.clone(),
        }
    }

    /// Makes one transition, and says whether there was one to make: `false` means that the code
    /// is empty. After an error the configuration is as it was.
    pub fn step(&mut self) -> Result<bool, RunError> {
        let code = self.code.clone();
        match self.transition(code.flat()) {
            Ok(true) => Ok(true),
            ending => self.conclude(ending).map(|_| false),
        }
    }

    /// Steps until the code is empty, whatever is then on the stack, and gives the final state.
    pub fn run(&mut self) -> Result<State, RunError> {
        let code = self.code.clone();
        let flat = code.flat();
        loop {
            match self.transition(flat) {
                Ok(true) => {}
                ending => return self.conclude(ending),
            }
        }
    }

    /// The code that is left. It is put together on each call.
    pub fn code(&self) -> Code {
        let part = |range: &Range<usize>| Assembly::from_flat(&self.code.flat()[range.clone()]);
        let later = self.later.iter().rev().map(|pending| match pending {
            Pending::Code(range) => part(range),
            Pending::LoopBranch { whole, body } => {
                Instruction::Branch(part(body).then(part(whole)), Instruction::Noop.into()).into()
            }
            Pending::Noop => Instruction::Noop.into(),
        });
        later.fold(part(&self.current), Assembly::then).into()
    }

    /// The stack, with its top last.
    pub fn stack(&self) -> &[Value] {
        &self.stack
    }

    /// The state.
    pub fn state(&self) -> State {
        self.store.state(&self.slots, &self.start)
    }

    fn conclude(&mut self, ending: Result<bool, Stop>) -> Result<State, RunError> {
        let (_, end) = self.store.conclude(ending, &self.slots, &self.start)?;
        Ok(end)
    }

    #[inline(always)]
    fn transition(&mut self, flat: &[Flat]) -> Result<bool, Stop> {
        if self.current.is_empty() {
            match self.later.last() {
                None => return Ok(false),
                Some(Pending::Code(range)) => {
                    self.current = range.clone();
                    self.later.pop();
                }
                Some(_) => return self.end_loop_test().map(|()| true),
            }
        }
        self.store.step()?;
        let at = self.current.start;
        match &flat[at] {
            Instruction::Push(n) => self.stack.push(n.clone().into()),
            Instruction::True => self.stack.push(true.into()),
            Instruction::False => self.stack.push(false.into()),
            Instruction::Fetch(_) => self
                .stack
                .push(self.store.get(self.slot(at)).clone().into()),
            Instruction::Store(_) => match self.stack.pop() {
                Some(Value::Int(n)) => self.store.set(self.slot(at), n),
                other => {
                    self.stack.extend(other);
                    return Err(stuck("STORE needs an integer on the stack"));
                }
            },
            Instruction::Add => {
                self.on_integers("ADD needs two integers on the stack", Meter::add)?
            }
            Instruction::Sub => {
                self.on_integers("SUB needs two integers on the stack", Meter::sub)?
            }
            Instruction::Mult => {
                self.on_integers("MULT needs two integers on the stack", Meter::mul)?
            }
            Instruction::Div => {
                self.on_integers("DIV needs two integers on the stack", Meter::div)?
            }
            Instruction::Mod => {
                self.on_integers("MOD needs two integers on the stack", Meter::rem)?
            }
            Instruction::Eq => self
                .on_integers("EQ needs two integers on the stack", |_, z1, z2| {
                    Ok(z1 == z2)
                })?,
            Instruction::Le => self
                .on_integers("LE needs two integers on the stack", |_, z1, z2| {
                    Ok(z1 <= z2)
                })?,
            Instruction::And => {
                let [.., Value::Bool(t2), Value::Bool(t1)] = &mut self.stack[..] else {
                    return Err(stuck("AND needs two truth values on the stack"));
                };
                *t2 &= *t1;
                self.stack.pop();
            }
            Instruction::Neg => {
                let Some(Value::Bool(t)) = self.stack.last_mut() else {
                    return Err(stuck("NEG needs a truth value on the stack"));
                };
                *t = !*t;
            }
            Instruction::Noop => {}
            Instruction::Dup => self
                .stack
                .push(self.top("DUP needs a value on the stack")?.clone()),
            Instruction::Pop => {
                self.top("POP needs a value on the stack")?;
                self.stack.pop();
            }
            Instruction::Abort => return Err(Failure::Abort.into()),
            Instruction::Read => self.stack.push(self.store.read()?.into()),
            Instruction::Write => {
                match self.top("WRITE needs a value on the stack")?.clone() {
                    Value::Bool(truth) => self.store.write(truth)?,
                    value => self.store.write(value)?,
                }
                self.stack.pop();
            }
            Instruction::WriteText(text) => self.store.write(text)?,
            &Instruction::Branch(first, second) => {
                let (c1, c2) = inner_code(at, first, second);
                let taken = self.pop_condition()?;
                self.defer(c2.end..self.current.end);
                self.current = if taken { c1 } else { c2 };
                return Ok(true);
            }
            &Instruction::Loop(first, second) => {
                let (c1, body) = inner_code(at, first, second);
                self.defer(body.end..self.current.end);
                self.later.push(Pending::LoopBranch {
                    whole: at..body.end,
                    body,
                });
                self.current = c1;
                return Ok(true);
            }
        }
        self.current.start += 1;
        Ok(true)
    }

    /// The transition of a `BRANCH` or `NOOP` that a `LOOP` became.
    fn end_loop_test(&mut self) -> Result<(), Stop> {
        self.store.step()?;
        let is_branch = matches!(self.later.last(), Some(Pending::LoopBranch { .. }));
        let again = is_branch && self.pop_condition()?;
        match self.later.pop() {
            Some(Pending::LoopBranch { whole, body }) if again => {
                self.defer(whole);
                self.current = body;
            }
            Some(Pending::LoopBranch { .. }) => self.later.push(Pending::Noop),
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn defer(&mut self, code: Range<usize>) {
        if !code.is_empty() {
            self.later.push(Pending::Code(code));
        }
    }

    #[inline]
    fn slot(&self, at: usize) -> Slot {
        self.slot_at[at].expect("every variable was given a slot")
    }

    fn top(&self, needs: &'static str) -> Result<&Value, Stop> {
        self.stack.last().ok_or_else(|| stuck(needs))
    }

    #[inline]
    fn pop_condition(&mut self) -> Result<bool, Stop> {
        let Some(&Value::Bool(truth)) = self.stack.last() else {
            return Err(stuck("BRANCH needs a truth value on the stack"));
        };
        self.stack.pop();
        Ok(truth)
    }

    #[inline]
    fn on_integers<T: Into<Value>>(
        &mut self,
        needs: &'static str,
        operation: impl FnOnce(&Meter, &Int, &Int) -> Result<T, Stop>,
    ) -> Result<(), Stop> {
        let [.., second, Value::Int(z1)] = &mut self.stack[..] else {
            return Err(stuck(needs));
        };
        let Value::Int(z2) = second else {
            return Err(stuck(needs));
        };
        *second = operation(self.store.meter(), z1, z2)?.into();
        self.stack.pop();
        Ok(())
    }
}

/// Where the two pieces of code within the instruction at `at` are.
fn inner_code(at: usize, first: usize, second: usize) -> (Range<usize>, Range<usize>) {
    let middle = at + 1 + first;
    (at + 1..middle, middle..middle + second)
}

fn stuck(why: &'static str) -> Stop {
    Failure::Stuck(why).into()
}

/// `⟨code, stack, state⟩`, with the top of the stack first and `ε` for what is empty.
impl fmt::Display for Machine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<_> = self.stack.iter().rev().map(Value::to_string).collect();
        let stack = if values.is_empty() {
            "ε".to_owned()
        } else {
            values.join(":")
        };
        write!(f, "⟨{}, {stack}, {}⟩", self.code(), self.state())
    }
}
