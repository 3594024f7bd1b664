//! From AM's code to a routine, in one pass.

use std::collections::HashMap;

use super::emitter::{Emitter, Expression, Node, index};
use super::routine::{Op, Register, Routine, Target, Use};
use super::stack::{Entry, Shape, Stack};
use crate::machine::am::{Code, Event, Flat, Instruction, Note, Piece, walk};
use crate::runtime::{Arithmetic, Kind, Name, Operator, Unsupported, Var};

/// An instruction whose code is being lowered.
enum Open {
    /// `BRANCH(c,FALSE)`, where `c` only computes: a short-circuit `&&`, with its operands so far.
    Conjunction(Entry, Option<Entry>),
    /// With the index of the jump over the second piece, once that is written. A `RECEIVE` is one
    /// too, which has a label and whose second piece only an `EXIT` reaches.
    Branch {
        label: Option<Name>,
        otherwise: Target,
        end: Target,
        jump: usize,
    },
    Loop(Loop),
}

struct Loop {
    head: Target,
    exit: Target,
    /// [`Lowering::progress`] before the test.
    before_test: (usize, usize),
    /// Set if the test is only an expression, which is then repeated after the body to save a jump.
    test: Option<Expression>,
}

#[derive(Default)]
struct Lowering {
    out: Emitter,
    stack: Stack,
    /// Each with the stack and the number of local variables that it began with.
    open: Vec<(Open, Shape, usize)>,
    /// Where an `EXIT` to each label goes, innermost last.
    landings: HashMap<Name, Vec<Target>>,
    variables: HashMap<Var, Register>,
    /// What each local variable hides.
    hidden: Vec<(Var, Register)>,
    counts_steps: bool,
    charges: usize,
}

pub(super) fn lower(code: &Code, counts_steps: bool) -> Result<Routine, Unsupported> {
    let (flat, mut lowering) = (
        code.flat(),
        Lowering {
            counts_steps,
            out: Emitter::for_instructions(code.flat().len()),
            variables: HashMap::with_capacity(7),
            ..Lowering::default()
        },
    );
    let effects = effects_before(flat);
    let lowered = walk(flat).try_for_each(|event| match event {
        Event::Instruction { at, .. } => match conjoined(flat, at) {
            Some(length) if effects[at + 1 + length] == effects[at] => lowering.begin_conjunction(),
            _ => lowering.instruction(&flat[at], code.note(at)),
        },
        Event::End {
            piece: Piece::First(_),
            ..
        } => lowering.end_first(),
        Event::End {
            piece: Piece::Second(_),
            ..
        } => lowering.end_second(),
        Event::End { .. } => Some(()),
    });
    lowering.stack.settle(&mut lowering.out);
    let refused = lowered.is_none().then_some("stack of changing shape");
    Unsupported::check("vm", refused, lowering.out.finish())
}

/// The length of `c`, if the instruction is `BRANCH(c,FALSE)`.
fn conjoined(flat: &[Flat], at: usize) -> Option<usize> {
    match flat[at] {
        Instruction::Branch(length, 1) if flat[at + 1 + length] == Instruction::False => {
            Some(length)
        }
        _ => None,
    }
}

/// For each index, how many instructions before it do more than compute a value.
fn effects_before(flat: &[Flat]) -> Vec<u32> {
    use Instruction::{Add, And, Div, Eq, False, Fetch, Le, Mod, Mult, Neg, Push, Sub, True};
    let counts = flat.iter().enumerate().scan(0, |count, (at, instruction)| {
        let computes = matches!(
            instruction,
            Push(_) | True | False | Fetch(_) | Add | Sub | Mult | Div | Mod | Eq | Le | And | Neg
        );
        *count += u32::from(!computes && conjoined(flat, at).is_none());
        Some(*count)
    });
    std::iter::once(0).chain(counts).collect()
}

/// Each of these gives `None` where the stack does not have the shape that the code needs.
impl Lowering {
    fn instruction(&mut self, instruction: &Flat, note: Note) -> Option<()> {
        use Kind::{Integer, Truth};
        let arithmetic = |operator| move |a, b| Node::Arithmetic(operator, a, b, note.span);
        match instruction {
            Instruction::Push(n) => {
                let numeral = self.out.numeral(n);
                self.push(numeral, Integer, false)
            }
            Instruction::Fetch(x) => {
                let register = self.variable(x);
                self.push(Node::Register(register), Integer, false)
            }
            Instruction::True => self.push(Node::Truth(true), Truth, false),
            Instruction::False => self.push(Node::Truth(false), Truth, false),
            Instruction::Add => self.binary(Integer, Integer, arithmetic(Arithmetic::Add)),
            Instruction::Sub => self.binary(Integer, Integer, arithmetic(Arithmetic::Sub)),
            Instruction::Mult => self.binary(Integer, Integer, arithmetic(Arithmetic::Mul)),
            Instruction::Div => self.binary(Integer, Integer, arithmetic(Arithmetic::Div)),
            Instruction::Mod => self.binary(Integer, Integer, arithmetic(Arithmetic::Rem)),
            Instruction::Eq => self.binary(Integer, Truth, Node::Equal),
            Instruction::Le => self.binary(Integer, Truth, Node::AtMost),
            Instruction::And => {
                // `AND` is strict, so its second operand must get its chance to fail.
                if self.stack.peek(1)?.can_fail {
                    self.stack.settle(&mut self.out);
                }
                self.binary(Truth, Truth, Node::And)
            }
            Instruction::Neg => {
                let operand = self.stack.pop(Truth)?;
                self.push(Node::Not(operand.expression), Truth, operand.can_fail)
            }
            Instruction::Dup => {
                self.stack.settle(&mut self.out);
                self.stack.peek(0).map(|top| self.stack.push(top))
            }
            Instruction::Pop => {
                self.stack.settle(&mut self.out);
                self.stack.pop_any()?;
                let home = self.stack.next_home(&mut self.out);
                self.clear(home);
                Some(())
            }
            Instruction::Swap => self.stack.exchange(&mut self.out),
            Instruction::Apply(operator) => self.apply(*operator, note),
            Instruction::Leave => self.leave(),
            Instruction::Loop(..) => {
                self.begin_loop();
                Some(())
            }
            Instruction::Receive(label, ..) => {
                self.stack.settle(&mut self.out);
                let landing = self.begin_branch(Some(label.clone()));
                self.landings
                    .entry(label.clone())
                    .or_default()
                    .push(landing);
                Some(())
            }
            _ => self.step(instruction, note),
        }
    }

    /// An instruction that is a step, unless its note says otherwise.
    fn step(&mut self, instruction: &Flat, Note { span, is_uncounted }: Note) -> Option<()> {
        if !is_uncounted {
            self.charge();
        }
        let operand = match instruction {
            Instruction::Store(_) | Instruction::Enter(_) => Some(self.stack.pop(Kind::Integer)?),
            Instruction::Branch(..) => Some(self.stack.pop(Kind::Truth)?),
            Instruction::Write => Some(self.stack.pop_any()?),
            _ => None,
        };
        self.stack.settle(&mut self.out);
        match (instruction, operand) {
            (Instruction::Store(x), Some(value)) => {
                let to = self.variable(x);
                self.out.evaluate(value.expression, to);
            }
            (Instruction::Enter(x), Some(value)) => {
                let to = self.declare(x);
                self.out.evaluate(value.expression, to);
            }
            (Instruction::Branch(..), Some(condition)) => {
                let otherwise = self.begin_branch(None);
                self.out.jump(condition.expression, false, otherwise);
            }
            (
                _,
                Some(Entry {
                    expression,
                    kind: Kind::Integer,
                    ..
                }),
            ) => {
                let register = self.out.operand(expression);
                self.out.emit(Op::WriteInt(register), span);
            }
            (_, Some(truth)) => {
                let register = self.stack.next_home(&mut self.out);
                self.out.evaluate_truth(truth.expression, register);
                self.out.emit(Op::WriteBool(register), span);
            }
            (Instruction::WriteText(text), _) => {
                let text = self.out.text(text.clone());
                self.out.emit(Op::WriteText(text), span);
            }
            (Instruction::Exit(label), _) => {
                let op = match self.landings.get(label).and_then(|open| open.last()) {
                    Some(&landing) => Op::Jump(landing),
                    None => Op::Stray(self.out.text(label.as_str().into())),
                };
                self.out.emit(op, span);
            }
            (Instruction::Read, _) => {
                let home = self.stack.next_home(&mut self.out);
                self.out.emit(Op::Read(home), span);
                self.push(Node::Register(home), Kind::Integer, false);
            }
            (Instruction::Abort, _) => self.out.emit(Op::Abort, span),
            (Instruction::Discard, _) => self.out.emit(Op::Discard, span),
            _ => {}
        }
        Some(())
    }

    fn apply(&mut self, operator: Operator, note: Note) -> Option<()> {
        self.stack.settle(&mut self.out);
        let mut operands = Vec::new();
        for &kind in operator.operands().iter().rev() {
            self.stack.pop(kind)?;
            operands.push(self.stack.next_home(&mut self.out));
        }
        operands.reverse();
        let to = self.stack.next_home(&mut self.out);
        let application = index(self.out.routine.applications.len());
        self.out.routine.applications.push((operator, operands));
        self.out.emit(Op::Apply(to, application), note.span);
        self.push(Node::Register(to), operator.result(), false)
    }

    fn leave(&mut self) -> Option<()> {
        let outside = self.open.last().map_or(0, |(.., locals)| *locals);
        (self.hidden.len() > outside).then_some(())?;
        // What waits on the stack may still read the variable.
        self.stack.settle(&mut self.out);
        let (x, outer) = self.hidden.pop()?;
        let local = self.variables.insert(x, outer)?;
        self.clear(local);
        Some(())
    }

    /// Opens an instruction's code. With `is_sealed`, that may use nothing that is on the stack.
    fn begin(&mut self, open: Open, is_sealed: bool) {
        let shape = self.stack.open(is_sealed);
        self.open.push((open, shape, self.hidden.len()));
    }

    /// The instruction of which a piece has ended, if that left each variable that it entered.
    fn end_piece(&mut self) -> Option<(Open, Shape, usize)> {
        (self.open.pop()).filter(|(.., locals)| *locals == self.hidden.len())
    }

    /// Gives the label of the second piece.
    fn begin_branch(&mut self, label: Option<Name>) -> Target {
        let (otherwise, end, is_sealed) = (self.out.label(), self.out.label(), label.is_some());
        let open = Open::Branch {
            label,
            otherwise,
            end,
            jump: 0,
        };
        self.begin(open, is_sealed);
        otherwise
    }

    fn begin_conjunction(&mut self) -> Option<()> {
        let first = self.stack.pop(Kind::Truth)?;
        self.begin(Open::Conjunction(first, None), true);
        Some(())
    }

    fn begin_loop(&mut self) {
        self.stack.settle(&mut self.out);
        let (head, exit) = (self.out.label(), self.out.label());
        self.out.place(head);
        self.charge();
        let open = Loop {
            head,
            exit,
            before_test: self.progress(),
            test: None,
        };
        self.begin(Open::Loop(open), false);
    }

    fn end_first(&mut self) -> Option<()> {
        let (mut open, mut shape, locals) = self.end_piece()?;
        match &mut open {
            Open::Conjunction(_, second) => *second = Some(self.stack.pop(Kind::Truth)?),
            Open::Branch {
                label,
                otherwise,
                end,
                jump,
            } => {
                if let Some(label) = label {
                    self.landings.get_mut(label)?.pop();
                }
                self.stack.settle(&mut self.out);
                self.stack.swap(&mut shape);
                *jump = self.out.routine.ops.len();
                self.out.emit(Op::Jump(*end), None);
                self.out.place(*otherwise);
            }
            Open::Loop(Loop {
                head,
                exit,
                before_test,
                test,
            }) => {
                let condition = self.stack.pop(Kind::Truth)?.expression;
                self.stack.settle(&mut self.out);
                self.stack.has(&shape).then_some(())?;
                *test = (self.progress() == *before_test).then_some(condition);
                self.charge();
                self.out.jump(condition, false, *exit);
                if test.is_some() {
                    self.out.place(*head);
                }
            }
        }
        self.open.push((open, shape, locals));
        Some(())
    }

    fn end_second(&mut self) -> Option<()> {
        let (open, shape, _) = self.end_piece()?;
        if let Open::Conjunction(first, Some(second)) = open {
            self.stack.pop(Kind::Truth)?;
            self.stack.close(&shape)?;
            let both = Node::And(first.expression, second.expression);
            return self.push(both, Kind::Truth, first.can_fail || second.can_fail);
        }
        self.stack.settle(&mut self.out);
        match open {
            Open::Branch {
                otherwise,
                end,
                jump,
                ..
            } => {
                if self.out.routine.ops.len() == jump + 1 {
                    self.out.routine.ops.pop();
                    self.out.place(otherwise);
                }
                self.out.place(end);
            }
            Open::Loop(Loop {
                head, exit, test, ..
            }) => {
                match test {
                    Some(condition) => {
                        // For the `LOOP` and the `BRANCH`.
                        self.charge();
                        self.charge();
                        self.out.jump(condition, true, head);
                    }
                    None => self.out.emit(Op::Jump(head), None),
                }
                self.out.place(exit);
                self.charge();
            }
            Open::Conjunction(..) => return None,
        }
        self.stack.close(&shape)
    }

    fn push(&mut self, node: Node, kind: Kind, can_fail: bool) -> Option<()> {
        let can_fail = can_fail
            || matches!(
                node,
                Node::Arithmetic(Arithmetic::Div | Arithmetic::Rem, ..)
            );
        self.stack.push(Entry {
            expression: self.out.node(node),
            kind,
            can_fail,
        });
        Some(())
    }

    fn binary(
        &mut self,
        operands: Kind,
        result: Kind,
        node: impl FnOnce(Expression, Expression) -> Node,
    ) -> Option<()> {
        let (left, right) = (self.stack.pop(operands)?, self.stack.pop(operands)?);
        self.push(
            node(left.expression, right.expression),
            result,
            left.can_fail || right.can_fail,
        )
    }

    fn variable(&mut self, x: &Var) -> Register {
        self.variables.get(x).copied().unwrap_or_else(|| {
            let register = self.out.register(Use::Lasting);
            self.variables.insert(x.clone(), register);
            self.out.routine.globals.push((x.clone(), register));
            register
        })
    }

    /// With no procedures, a local variable is simply another register.
    fn declare(&mut self, x: &Var) -> Register {
        let (outer, local) = (self.variable(x), self.out.register(Use::Lasting));
        self.hidden.push((x.clone(), outer));
        self.variables.insert(x.clone(), local);
        local
    }

    /// A large value that was left in a register would keep the run off the loop on words.
    fn clear(&mut self, register: Register) {
        let zero = self.out.constant(0);
        self.out.emit(Op::Move(register, zero), None);
    }

    fn charge(&mut self) {
        if self.counts_steps {
            self.charges += 1;
            self.out.charge();
        }
    }

    /// It is the same for as long as nothing is written.
    fn progress(&self) -> (usize, usize) {
        (self.out.routine.ops.len(), self.charges)
    }
}
