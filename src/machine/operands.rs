//! The operand stack and the store, and the instructions that AM, AM1 and AM2 share.

use super::am::{Flat, Instruction};
use crate::runtime::{
    Access, Binding, Failure, Int, Meter, Name, Operator, RunError, Slot, Slots, State, Stop,
    Store, Value, Var,
};

#[derive(Debug)]
pub(crate) struct Operands<'io> {
    pub(crate) stack: Vec<Value>,
    pub(crate) store: Store<'io>,
    /// The bindings that local variables shadow, innermost last.
    pub(crate) hidden: Vec<(Slot, Binding)>,
}

/// The height of the stack and the number of local variables when a `RECEIVE` began.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mark {
    stack: usize,
    hidden: usize,
}

impl<'io> Operands<'io> {
    pub(super) fn new(store: Store<'io>) -> Self {
        let (stack, hidden) = Default::default();
        Self {
            stack,
            store,
            hidden,
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            stack: self.stack.len(),
            hidden: self.hidden.len(),
        }
    }

    /// Pops the values and ends the local variables that were added since `mark`.
    pub(super) fn unwind(&mut self, mark: Mark) {
        self.stack.truncate(mark.stack);
        while self.hidden.len() > mark.hidden {
            self.leave();
        }
    }

    /// Builds the run's final state or its error. The state must show global variables, so the
    /// shadowed ones are swapped in and then swapped out again.
    pub(super) fn conclude(
        &mut self,
        ending: Result<bool, Stop>,
        slots: &Slots,
        start: &State,
    ) -> Result<State, RunError> {
        let exchange = |store: &mut Store<'_>, (slot, value): &mut (Slot, Binding)| {
            *value = store.contents.replace(*slot, value.clone());
        };
        let Self { store, hidden, .. } = self;
        hidden
            .iter_mut()
            .rev()
            .for_each(|each| exchange(store, each));
        let result = store.conclude(ending, slots, start);
        hidden.iter_mut().for_each(|each| exchange(store, each));
        result.map(|(_, end)| end)
    }

    /// Executes an instruction that has no nested code. `slot` gives the slot of its variable, if
    /// it has one. An error leaves the configuration unchanged.
    #[inline(always)]
    pub(super) fn execute(
        &mut self,
        instruction: &Flat,
        slots: &Slots,
        slot: impl FnOnce() -> Slot,
    ) -> Result<(), Stop> {
        match instruction {
            Instruction::Push(n) => self.stack.push(n.clone().into()),
            Instruction::True => self.stack.push(true.into()),
            Instruction::False => self.stack.push(false.into()),
            Instruction::Fetch(_) => self.stack.push(self.store.load(slot())),
            Instruction::Store(_) => match self.stack.pop() {
                Some(Value::Int(n)) => self.store.set(slot(), n),
                Some(array @ Value::Array(_)) => self.store.assign(slot(), array)?,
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
            Instruction::Discard => return Err(Stop::Discarded),
            Instruction::Read => self.stack.push(self.store.read()?.into()),
            Instruction::Write => {
                let value = self.top("WRITE needs a value on the stack")?.clone();
                self.store.write_value(value, "")?;
                self.stack.pop();
            }
            Instruction::WriteText(text) => self.store.write(text)?,
            Instruction::Swap => {
                let [.., second, top] = &mut self.stack[..] else {
                    return Err(stuck("SWAP needs two values on the stack"));
                };
                std::mem::swap(second, top);
            }
            Instruction::Apply(operator) => self.apply(*operator)?,
            Instruction::Array(access, _) => self.access(*access, slot())?,
            Instruction::Call(f, variables) => self.call(f, variables, slots, true)?,
            Instruction::Invoke(p, variables) => self.call(p, variables, slots, false)?,
            Instruction::Control(..) => return Err(stuck("only the register machine has this")),
            Instruction::Enter(_) => self.enter(slot())?,
            Instruction::Leave => self.leave().ok_or_else(|| stuck("LEAVE needs an ENTER"))?,
            // Each machine handles an `EXIT` that has a matching `RECEIVE` itself, so this one has
            // none.
            Instruction::Exit(label) => return Err(Failure::Jump(label.clone()).into()),
            Instruction::Branch(..) | Instruction::Loop(..) | Instruction::Receive(..) => {
                unreachable!("control is each machine's own")
            }
        }
        Ok(())
    }

    fn apply(&mut self, operator: Operator) -> Result<(), Stop> {
        let first = self.stack.len().checked_sub(operator.operands().len());
        let first = first.ok_or_else(|| stuck("APPLY needs its operands on the stack"))?;
        let value = operator.apply(self.store.meter(), &self.stack[first..])?;
        self.stack.truncate(first);
        self.stack.push(value);
        Ok(())
    }

    #[inline(never)]
    fn call(
        &mut self,
        name: &Name,
        variables: &[Option<Var>],
        slots: &Slots,
        wants_value: bool,
    ) -> Result<(), Stop> {
        let first = self.stack.len().checked_sub(variables.len());
        let first = first.ok_or_else(|| stuck("a call needs its arguments on the stack"))?;
        let variables = Vec::from_iter(variables.iter().map(|x| slots.get(x.as_ref()?)));
        let arguments = self.stack[first..].to_vec();
        let value = (self.store).call_host(name, arguments, &variables, wants_value)?;
        self.stack.truncate(first);
        self.stack.extend(wants_value.then_some(value));
        Ok(())
    }

    fn access(&mut self, access: Access, a: Slot) -> Result<(), Stop> {
        const NEEDS: &str = "an array's operands must be integers on the stack";
        let first = self.stack.len().checked_sub(access.arity());
        let first = first.ok_or_else(|| stuck(NEEDS))?;
        let operands = self.stack[first..].iter().cloned().map(Int::try_from);
        let operands = operands
            .collect::<Result<Vec<_>, _>>()
            .map_err(|_| stuck(NEEDS))?;
        let value = self.store.access(access, a, &operands)?;
        self.stack.truncate(first);
        self.stack.extend(access.is_expression().then_some(value));
        Ok(())
    }

    fn enter(&mut self, slot: Slot) -> Result<(), Stop> {
        let Some(Value::Int(n)) = self.stack.last().cloned() else {
            return Err(stuck("ENTER needs an integer on the stack"));
        };
        (self.store.meter()).admit_memory(2 * size_of_val(&self.hidden[..]))?;
        self.stack.pop();
        self.hidden
            .push((slot, self.store.contents.replace(slot, Binding::Int(n))));
        Ok(())
    }

    fn leave(&mut self) -> Option<()> {
        let (slot, outer) = self.hidden.pop()?;
        self.store.contents.replace(slot, outer);
        Some(())
    }

    fn top(&self, needs: &'static str) -> Result<&Value, Stop> {
        self.stack.last().ok_or_else(|| stuck(needs))
    }

    #[inline]
    pub(super) fn pop_condition(&mut self, needs: &'static str) -> Result<bool, Stop> {
        let Some(&Value::Bool(truth)) = self.stack.last() else {
            return Err(stuck(needs));
        };
        // Hand-written code can grow the stack without bound. Every loop pops a condition, so check
        // here.
        self.store
            .meter()
            .admit_memory(2 * size_of_val(&self.stack[..]))?;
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

fn stuck(why: &'static str) -> Stop {
    Failure::Stuck(why).into()
}
