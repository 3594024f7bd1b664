//! From AM's code to a routine, in one pass.

use std::collections::HashMap;

use super::emitter::{Emitter, Expression, Node, index};
use super::routine::{Op, Register, Routine, Target, Use};
use super::stack::{Entry, Kind, Shape, Stack};
use crate::machine::am::{Code, Event, Flat, Instruction, Note, Piece, Role, walk};
use crate::runtime::{Operator, Unsupported, Var};

/// A `BRANCH` or `LOOP` whose code is being lowered.
enum Open {
    /// `BRANCH(c,FALSE)`, where `c` only computes: a short-circuit `&&`, with its operands so far.
    Conjunction(Entry, Option<Entry>),
    /// With the index of the jump over the second piece, once that is written.
    Branch {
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
    open: Vec<(Open, Shape)>,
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
            Instruction::Add => self.binary(Integer, Integer, arithmetic(Operator::Add)),
            Instruction::Sub => self.binary(Integer, Integer, arithmetic(Operator::Sub)),
            Instruction::Mult => self.binary(Integer, Integer, arithmetic(Operator::Mul)),
            Instruction::Div => self.binary(Integer, Integer, arithmetic(Operator::Div)),
            Instruction::Mod => self.binary(Integer, Integer, arithmetic(Operator::Rem)),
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
            _ => self.step(instruction, note),
        }
    }

    /// An instruction that is a step, unless its note says otherwise.
    fn step(&mut self, instruction: &Flat, Note { span, role }: Note) -> Option<()> {
        if let Instruction::Loop(..) = instruction {
            self.begin_loop();
            return Some(());
        }
        if matches!(role, Role::Plain | Role::Declares) {
            self.charge();
        }
        let operand = match instruction {
            Instruction::Store(_) => Some(self.stack.pop(Kind::Integer)?),
            Instruction::Branch(..) => Some(self.stack.pop(Kind::Truth)?),
            Instruction::Write => Some(self.stack.pop_any()?),
            _ => None,
        };
        self.stack.settle(&mut self.out);
        match (instruction, operand) {
            (Instruction::Store(x), Some(value)) => {
                let to = if role == Role::Declares {
                    self.declare(x)
                } else {
                    self.variable(x)
                };
                self.out.evaluate(value.expression, to);
            }
            (Instruction::Branch(..), Some(condition)) => {
                let (otherwise, end) = (self.out.label(), self.out.label());
                self.out.jump(condition.expression, false, otherwise);
                self.open.push((
                    Open::Branch {
                        otherwise,
                        end,
                        jump: 0,
                    },
                    self.stack.open(false),
                ));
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
                self.out
                    .emit(Op::WriteText(index(self.out.routine.texts.len())), span);
                self.out.routine.texts.push(text.clone());
            }
            (Instruction::Read, _) => {
                let home = self.stack.next_home(&mut self.out);
                self.out.emit(Op::Read(home), span);
                self.push(Node::Register(home), Kind::Integer, false);
            }
            (Instruction::Abort, _) => self.out.emit(Op::Abort, span),
            (Instruction::Discard, _) => self.out.emit(Op::Discard, span),
            _ if role == Role::EndsScope => {
                let (x, outer) = self.hidden.pop()?;
                let local = self.variables.insert(x, outer)?;
                self.clear(local);
            }
            _ => {}
        }
        Some(())
    }

    fn begin_conjunction(&mut self) -> Option<()> {
        let first = self.stack.pop(Kind::Truth)?;
        self.open
            .push((Open::Conjunction(first, None), self.stack.open(true)));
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
        self.open.push((Open::Loop(open), self.stack.open(false)));
    }

    fn end_first(&mut self) -> Option<()> {
        let (mut open, mut shape) = self.open.pop()?;
        match &mut open {
            Open::Conjunction(_, second) => *second = Some(self.stack.pop(Kind::Truth)?),
            Open::Branch {
                otherwise,
                end,
                jump,
            } => {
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
        self.open.push((open, shape));
        Some(())
    }

    fn end_second(&mut self) -> Option<()> {
        let (open, shape) = self.open.pop()?;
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
        let can_fail =
            can_fail || matches!(node, Node::Arithmetic(Operator::Div | Operator::Rem, ..));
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
