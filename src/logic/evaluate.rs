//! The value of an assertion in a state, with no solver.
//!
//! The search evaluates the same few terms in many states, so each is first compiled for a small
//! stack machine.

use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use super::assertion::{Annotated, Assertion, Number, Tree, range};
use super::encoding::{FILL, GET, LEN, LIST, STORE};
use super::functions::Functions;
use crate::runtime::{Array, Int, Limits, Meter, Name, State, Stop, Value, Var};
use crate::scheme::{Signature, junction};
use crate::syntax::fragments::{
    Add, Compare, Division, Functional, Logic, Mul, Negate, Numeral, Or, Quantified, Relation, Sub,
    Variable,
};

/// The most bodies of functions and of quantifiers that are evaluated for one term.
const MAX_BODIES: usize = 5000;
const MAX_NESTED_QUANTIFIERS: usize = 16;
const MAX_CELLS: usize = 10_000;
/// The caches are cleared when they hold more entries than this.
const MAX_REMEMBERED: usize = 50_000;

enum Instruction {
    Push(Value),
    Load(Var),
    Compute(fn(&Meter, &Int, &Int) -> Result<Int, Stop>),
    Order(fn(&Int, &Int) -> bool),
    Equal,
    Not,
    /// Forward jumps by this many instructions. `SkipUnless` jumps if it pops `false`.
    Skip(usize),
    SkipUnless(usize),
    Call(Name, usize),
    /// A quantifier: whether it is universal, its variable, and its least value, greatest value and
    /// body.
    Quantify(bool, Var, [Tree; 3]),
    /// A term that this machine cannot evaluate.
    Fail,
}

type Code = VecDeque<Instruction>;

/// Concatenates code by moving the shorter part into the longer, to avoid quadratic copying.
fn join(parts: impl IntoIterator<Item = Code>) -> Code {
    parts
        .into_iter()
        .fold(Code::new(), |mut first, mut second| {
            if first.len() >= second.len() {
                first.append(&mut second);
                return first;
            }
            (first.into_iter().rev()).for_each(|instruction| second.push_front(instruction));
            second
        })
}

fn compile(phrase: &Tree) -> Code {
    use Instruction::{Call, Compute, Equal, Fail, Load, Not, Order, Push, Quantify};
    type Part<'t> = (&'t Tree, Code);
    let one = |instruction| Code::from([instruction]);
    let binary = |(_, m): Part<'_>, (_, n): Part<'_>, instruction| join([m, n, one(instruction)]);
    let truth = |holds: bool| one(Push(holds.into()));
    let choose = |b: Code, yes: Code, no: Code| {
        let skips = [
            Instruction::SkipUnless(yes.len() + 1),
            Instruction::Skip(no.len()),
        ];
        let [over_yes, over_no] = skips.map(one);
        join([b, over_yes, yes, over_no, no])
    };
    let quantify = |is_universal, x: Var, body: &Tree| match range(&x, body, is_universal) {
        Some([least, most]) => one(Quantify(is_universal, x, [least, most, body.clone()])),
        None => one(Fail),
    };
    phrase.para(|layer: <Annotated as Signature>::Layer<Part<'_>>| {
        junction!(
            |Numeral(n)| one(Push(n.into())),
            |Variable(x)| one(Load(x)),
            |Add(m, n)| binary(m, n, Compute(Meter::add)),
            |Sub(m, n)| binary(m, n, Compute(Meter::sub)),
            |Mul(m, n)| binary(m, n, Compute(Meter::mul)),
            |layer: Logic<Part<'_>>| match layer {
                Logic::True => truth(true),
                Logic::False => truth(false),
                Logic::Not((_, b)) => join([b, one(Not)]),
                Logic::And((_, b1), (_, b2)) => choose(b1, b2, truth(false)),
            },
            |layer: Compare<Part<'_>>| match layer {
                Compare::Equal(m, n) => binary(m, n, Equal),
                Compare::AtMost(m, n) => binary(m, n, Order(Int::le)),
            },
            |Negate((_, n))| join([one(Push(Int::ZERO.into())), n, one(Compute(Meter::sub))]),
            |Or((_, b1), (_, b2))| choose(b1, truth(true), b2),
            |layer: Relation<Part<'_>>| match layer {
                Relation::Unequal(m, n) => join([binary(m, n, Equal), one(Not)]),
                Relation::Less(m, n) => binary(m, n, Order(Int::lt)),
                Relation::Greater(m, n) => binary(m, n, Order(Int::gt)),
                Relation::AtLeast(m, n) => binary(m, n, Order(Int::ge)),
            },
            |layer: Division<Part<'_>>| match layer {
                Division::Div(m, n) => binary(m, n, Compute(Meter::div)),
                Division::Rem(m, n) => binary(m, n, Compute(Meter::rem)),
            },
            |layer: Quantified<Part<'_>>| match layer {
                Quantified::Implies((_, b1), (_, b2)) => choose(b1, b2, truth(true)),
                Quantified::Forall(x, (body, _)) => quantify(true, x, body),
                Quantified::Exists(x, (body, _)) => quantify(false, x, body),
            },
            |layer: Functional<Part<'_>>| match layer {
                Functional::Conditional((_, b), (_, yes), (_, no)) => choose(b, yes, no),
                Functional::Apply(name, arguments) => {
                    let call = one(Call(name, arguments.len()));
                    join(arguments.into_iter().map(|(_, code)| code).chain([call]))
                }
            };
            else |_| one(Fail)
        )(layer)
    })
}

type Call = (Name, Vec<Value>);

/// A stack frame, for a term or for the body of a function.
struct Frame {
    code: Rc<Code>,
    next: usize,
    state: State,
    call: Option<Call>,
}

pub(super) struct Evaluator<'f> {
    functions: &'f Functions,
    known: HashMap<Call, Value>,
    /// Code, cached by the term's address. The entry keeps the term alive so the address is not
    /// reused.
    compiled: HashMap<usize, (Tree, Rc<Code>)>,
    meter: Meter,
    bodies_left: usize,
}

impl<'f> Evaluator<'f> {
    pub(super) fn new(functions: &'f Functions) -> Self {
        Self {
            functions,
            known: HashMap::new(),
            compiled: HashMap::new(),
            meter: Meter::new(Limits::new().max_bits(1 << 14)),
            bodies_left: 0,
        }
    }

    /// Evaluates the assertion. Returns `None` if it has an unbounded quantifier, a zero divisor,
    /// an index out of bounds or an operator that raises, or if it takes too much work.
    pub(super) fn holds(&mut self, assertion: &Assertion, state: &State) -> Option<bool> {
        self.value(assertion.as_fix(), state)?.try_into().ok()
    }

    pub(super) fn integer(&mut self, term: &Number, state: &State) -> Option<Int> {
        self.value(term.as_fix(), state)?.try_into().ok()
    }

    pub(super) fn value(&mut self, phrase: &Tree, state: &State) -> Option<Value> {
        if self.known.len() + self.compiled.len() > MAX_REMEMBERED {
            (self.known, self.compiled) = Default::default();
        }
        self.bodies_left = MAX_BODIES;
        self.run(phrase, state, 0)
    }

    fn frame(&mut self, phrase: &Tree, state: State, call: Option<Call>) -> Option<Frame> {
        self.bodies_left = self.bodies_left.checked_sub(1)?;
        let address = std::ptr::from_ref(phrase.layer()).addr();
        let entry = self.compiled.entry(address);
        let (_, code) = entry.or_insert_with(|| (phrase.clone(), Rc::new(compile(phrase))));
        Some(Frame {
            code: code.clone(),
            next: 0,
            state,
            call,
        })
    }

    /// Runs a term. Call frames are kept on the heap, so recursion cannot overflow the native
    /// stack.
    fn run(&mut self, phrase: &Tree, state: &State, quantifiers: usize) -> Option<Value> {
        let (mut frame, mut callers) = (self.frame(phrase, state.clone(), None)?, Vec::new());
        let mut stack: Vec<Value> = Vec::new();
        let int = |value: Option<Value>| Int::try_from(value?).ok();
        loop {
            let code = frame.code.clone();
            let Some(instruction) = code.get(frame.next) else {
                let Some(call) = frame.call else {
                    return stack.pop();
                };
                self.known.insert(call, stack.last()?.clone());
                frame = callers.pop()?;
                continue;
            };
            frame.next += 1;
            let value = match instruction {
                Instruction::Push(value) => value.clone(),
                Instruction::Load(x) => frame.state.value(x),
                Instruction::Compute(operation) => {
                    let (n, m) = (int(stack.pop())?, int(stack.pop())?);
                    operation(&self.meter, &m, &n).ok()?.into()
                }
                Instruction::Order(holds) => {
                    let (n, m) = (int(stack.pop())?, int(stack.pop())?);
                    holds(&m, &n).into()
                }
                Instruction::Equal => match (stack.pop()?, stack.pop()?) {
                    (Value::Int(n), Value::Int(m)) => (m == n).into(),
                    (b, a) => (cells(&a)? == cells(&b)?).into(),
                },
                Instruction::Not => (stack.pop()? == Value::Bool(false)).into(),
                Instruction::Skip(count) => {
                    frame.next += count;
                    continue;
                }
                Instruction::SkipUnless(count) => {
                    frame.next += count * usize::from(stack.pop()? == Value::Bool(false));
                    continue;
                }
                Instruction::Quantify(is_universal, x, parts) => {
                    self.quantify(*is_universal, x, parts, &frame.state, quantifiers + 1)?
                }
                Instruction::Fail => return None,
                Instruction::Call(name, arity) => {
                    let call = (name.clone(), stack.split_off(stack.len() - arity));
                    // Prefer an operator's Rust function to a definition, which only describes it.
                    match (
                        self.functions.of_operator(name),
                        self.functions.definition(name),
                    ) {
                        (Some(function), _) => {
                            let operands = call.1.into_iter().map(Some).map(int);
                            let operands = operands.collect::<Option<Vec<_>>>()?;
                            function.evaluate(&self.meter, &operands)?.into()
                        }
                        (None, None) => access(name.as_str(), &call.1)?,
                        _ if self.known.contains_key(&call) => self.known[&call].clone(),
                        (None, Some(function)) => {
                            let mut state = State::new();
                            for (parameter, value) in function.parameters.iter().zip(&call.1) {
                                state.assign(parameter, value.clone());
                            }
                            let callee = self.frame(function.body.as_fix(), state, Some(call))?;
                            callers.push(std::mem::replace(&mut frame, callee));
                            continue;
                        }
                    }
                }
            };
            stack.push(value);
        }
    }

    fn quantify(
        &mut self,
        is_universal: bool,
        x: &Var,
        [least, most, body]: &[Tree; 3],
        state: &State,
        depth: usize,
    ) -> Option<Value> {
        (depth <= MAX_NESTED_QUANTIFIERS).then_some(())?;
        let mut bound = |term| Int::try_from(self.run(term, state, depth)?).ok();
        let (mut value, most, mut state) = (bound(least)?, bound(most)?, state.clone());
        while value <= most {
            state.set(x, value.clone());
            if self.run(body, &state, depth)? != Value::Bool(is_universal) {
                return Some((!is_universal).into());
            }
            value = value + 1;
        }
        Some(is_universal.into())
    }
}

/// A variable that was never given an array holds 0, and counts as an empty one.
fn cells(value: &Value) -> Option<&Array> {
    match value {
        Value::Array(array) => Some(array),
        Value::Int(n) if n.is_zero() => Some(Array::empty()),
        _ => None,
    }
}

fn access(name: &str, arguments: &[Value]) -> Option<Value> {
    let position = |index: &Int, limit: usize| usize::try_from(index).ok().filter(|&n| n < limit);
    Some(match (name, arguments) {
        (LEN, [array]) => Int::from(cells(array)?.len()).into(),
        (GET, [array, Value::Int(index)]) => {
            (cells(array)?.get(usize::try_from(index).ok()?)?.clone()).into()
        }
        (STORE, [array, Value::Int(index), Value::Int(value)]) => {
            let mut array = cells(array)?.clone();
            array.set(position(index, array.len())?, value.clone());
            array.into()
        }
        (FILL, [Value::Int(size), Value::Int(value)]) => {
            Array::filled(position(size, MAX_CELLS)?, value).into()
        }
        (LIST, values) => {
            let values = values.iter().map(|value| Int::try_from(value.clone()).ok());
            values.collect::<Option<Array>>()?.into()
        }
        _ => return None,
    })
}
