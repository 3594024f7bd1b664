//! Lowers AM's stack code to register code, in one pass.

mod boxes;
mod control;
mod order;
mod pauses;
mod variables;

use std::collections::{HashMap, HashSet};

use control::{Body, Callee, Opened, Site};
use order::{conjoined, effects_before, exchanges_operands};

use super::emitter::{Emitter, Expression, ExpressionNode, index};
use super::pauses::Phase;
use super::routine::{Op, Routine, Storage, Target};
use super::stack::{Entry, Shape, Stack};
use crate::machine::am::{Code, Event, Flat, Instruction, Note, Piece, walk};
use crate::runtime::{Arithmetic, Failure, HALT, Kind, Name, Operator, Stop, Unsupported, Var};

/// The settings that a routine is specialised for.
#[derive(Clone, Copy, Default)]
pub(in crate::machine) struct Variant {
    pub(in crate::machine) counts_steps: bool,
    /// Whether the scope rule is local rather than static.
    pub(in crate::machine) is_local: bool,
}

impl Variant {
    /// A distinct index for each variant, from 0 to 3.
    pub(in crate::machine) fn index(self) -> usize {
        usize::from(self.counts_steps) + 2 * usize::from(self.is_local)
    }
}

/// What makes control go to an instruction's second piece.
enum Guard {
    Condition,
    /// An `EXIT` to this label.
    Label(Name),
    Try,
}

/// An instruction whose nested code is being lowered.
enum Open {
    /// `BRANCH(c,FALSE)`, where `c` only computes: a short-circuit `&&`, with its operands so far.
    Conjunction(Entry, Option<Entry>),
    /// A `BRANCH`, a `RECEIVE` or a `try`. `jump` is the index of the jump over the second piece,
    /// once that is emitted.
    Branch {
        guard: Guard,
        otherwise: Target,
        end: Target,
        jump: usize,
    },
    Loop(Loop),
    Control(Opened),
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
    /// The enclosing instructions, each with the stack shape and the number of locals at its start.
    open: Vec<(Open, Shape, usize)>,
    /// Where an `EXIT` to each label goes, innermost last.
    landings: HashMap<Name, Vec<Target>>,
    variables: HashMap<Var, Storage>,
    /// The storage that each local variable shadows.
    hidden: Vec<(Var, Storage)>,
    boxed: HashSet<Var>,
    callees: Vec<Callee>,
    /// The indices of the callees of each name, innermost last.
    routines: HashMap<Name, Vec<usize>>,
    /// The names of each group of routines that is in scope.
    groups: Vec<Vec<Name>>,
    bodies: Vec<Body>,
    sites: Vec<Site>,
    /// The index in [`Routine::handlers`] of the innermost handler.
    handler: Option<usize>,
    halts_from_routine: bool,
    variant: Variant,
    charges: usize,
    /// The index and the note of the instruction that is being lowered.
    instruction: usize,
    note: Note,
    /// The index in `Pauses::locals` of the innermost local variable. `passed` is the index in
    /// `Pauses::passed` of the latest boxed argument.
    local: Option<u32>,
    passed: Option<u32>,
}

/// Lowers `code` to a routine that accepts a start state in which the variables `arrays` hold
/// arrays.
pub(super) fn lower(
    code: &Code,
    variant: Variant,
    arrays: Vec<Var>,
) -> Result<Routine, Unsupported> {
    let flat = code.flat();
    let boxes = boxes::find(flat, arrays.iter());
    if !boxes.arrays.is_empty() && boxes::keeps_array_on_stack(flat, &boxes.arrays) {
        return Err(Unsupported::new("vm", "array on the stack"));
    }
    let mut lowering = Lowering {
        variant,
        out: Emitter::for_instructions(flat.len()),
        variables: HashMap::with_capacity(7),
        boxed: boxes.boxed,
        ..Lowering::default()
    };
    lowering.out.routine.given_arrays = arrays;
    lowering.out.routine.arrays = boxes.arrays;
    let effects = effects_before(flat);
    let lowered = walk(flat).try_for_each(|event| {
        let (at, piece) = match event {
            Event::Instruction { at, .. } => (at, None),
            Event::End {
                piece: piece @ (Piece::First(at) | Piece::Second(at)),
                ..
            } => (at, Some(piece)),
            Event::End { .. } => return Some(()),
        };
        (lowering.instruction, lowering.note) = (at, code.note(at));
        match (piece, conjoined(flat, at)) {
            (Some(Piece::First(_)), _) => lowering.end_first(),
            (Some(_), _) => lowering.end_second(),
            (_, Some(length)) if effects[at + 1 + length] == effects[at] => {
                lowering.begin_conjunction()
            }
            _ if exchanges_operands(flat, at) => lowering.stack.exchange_operands(),
            _ => lowering.instruction(&flat[at], lowering.note),
        }
    });
    lowering.stack.settle(&mut lowering.out);
    // `halt` inside a routine is lowered to `End`. That is correct only if no `RECEIVE` but the
    // outermost one catches `halt`.
    let receives_halt =
        |it: &Flat| matches!(it, Instruction::Receive(label, ..) if label.as_str() == HALT);
    let refused = match lowered {
        None if matches!(
            flat[lowering.instruction],
            Instruction::Call(..) | Instruction::Invoke(..)
        ) =>
        {
            Some("CALL")
        }
        None => Some("stack of changing shape"),
        _ if lowering.halts_from_routine && flat.iter().skip(1).any(receives_halt) => {
            Some("@label halt")
        }
        _ => lowering
            .is_too_large_to_link()
            .then_some("routine with so many variables and calls"),
    };
    Unsupported::check("vm", refused, ())?;
    lowering.link();
    lowering.finish_pauses();
    Ok(lowering.out.finish())
}

/// These methods return `None` if the stack does not have the shape that the code needs.
impl Lowering {
    fn instruction(&mut self, instruction: &Flat, note: Note) -> Option<()> {
        use Kind::{Integer, Truth};
        let arithmetic =
            |operator| move |a, b| ExpressionNode::Arithmetic(operator, a, b, note.span);
        match instruction {
            Instruction::Push(n) => {
                let numeral = self.out.numeral(n);
                self.push(numeral, Integer, false)
            }
            Instruction::Fetch(x) => self.fetch(x),
            Instruction::Array(access, a) => self.access(*access, a, note),
            Instruction::Control(control, ..) => self.control(control, note),
            Instruction::True => self.push(ExpressionNode::Truth(true), Truth, false),
            Instruction::False => self.push(ExpressionNode::Truth(false), Truth, false),
            Instruction::Add => self.binary(Integer, Integer, arithmetic(Arithmetic::Add)),
            Instruction::Sub => self.binary(Integer, Integer, arithmetic(Arithmetic::Sub)),
            Instruction::Mult => self.binary(Integer, Integer, arithmetic(Arithmetic::Mul)),
            Instruction::Div => self.binary(Integer, Integer, arithmetic(Arithmetic::Div)),
            Instruction::Mod => self.binary(Integer, Integer, arithmetic(Arithmetic::Rem)),
            Instruction::Eq => self.binary(Integer, Truth, ExpressionNode::Equal),
            Instruction::Le => self.binary(Integer, Truth, ExpressionNode::AtMost),
            Instruction::And => {
                // `AND` does not short-circuit, so a second operand that can fail must be evaluated
                // now.
                if self.stack.peek(1)?.can_fail {
                    self.stack.settle(&mut self.out);
                }
                self.binary(Truth, Truth, ExpressionNode::And)
            }
            Instruction::Neg => {
                let operand = self.stack.pop(Truth)?;
                self.push(
                    ExpressionNode::Not(operand.expression),
                    Truth,
                    operand.can_fail,
                )
            }
            Instruction::Dup => {
                self.stack.settle(&mut self.out);
                self.stack.peek(0).map(|top| self.stack.push(top))
            }
            Instruction::Pop => {
                self.stack.settle(&mut self.out);
                self.stack.pop_any()?;
                let home = self.stack.next_home(&mut self.out);
                self.clear(Storage::Register(home));
                self.stack.settle(&mut self.out);
                Some(())
            }
            Instruction::Swap => self.stack.exchange(&mut self.out),
            Instruction::Apply(operator) => self.apply(*operator, note),
            Instruction::Leave => self.leave(),
            // These are AM's host calls. The register machine needs `Control::Call`, which marks
            // each argument so that arrays can be passed.
            Instruction::Call(..) | Instruction::Invoke(..) => None,
            Instruction::Loop(..) => {
                self.begin_loop();
                Some(())
            }
            Instruction::Receive(label, ..) => {
                self.stack.settle(&mut self.out);
                let landing = self.begin_branch(Guard::Label(label.clone()));
                self.landings
                    .entry(label.clone())
                    .or_default()
                    .push(landing);
                Some(())
            }
            _ => self.step(instruction, note),
        }
    }

    /// Lowers an instruction that counts as a step, unless its note says otherwise.
    fn step(&mut self, instruction: &Flat, Note { span, is_uncounted }: Note) -> Option<()> {
        if !is_uncounted {
            self.charge(Phase::Step);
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
                self.assign(to, value.expression, true);
            }
            (Instruction::Enter(x), Some(value)) => {
                let to = self.declare(x);
                self.assign(to, value.expression, false);
            }
            (Instruction::Branch(..), Some(condition)) => {
                let otherwise = self.begin_branch(Guard::Condition);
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
                let op = match self.out.box_of(expression) {
                    Some(handle) => Op::WriteBoxed(handle),
                    None => Op::WriteInt(self.out.operand(expression)),
                };
                self.out.emit(op, span);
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
            (Instruction::Exit(label), _) => self.exit(label, span),
            (Instruction::Read, _) => {
                let home = self.stack.next_home(&mut self.out);
                self.out.emit(Op::Read(home), span);
                self.note_point(Phase::Waiting, self.stack.len());
                self.stack.push_result(Kind::Integer, &mut self.out);
            }
            (Instruction::Abort, _) => self.out.fail(Failure::Abort, span),
            (Instruction::Discard, _) => self.out.fail(Stop::Discarded, span),
            _ => {}
        }
        Some(())
    }

    fn apply(&mut self, operator: Operator, note: Note) -> Option<()> {
        let operands = self.pop_settled(operator.operands().iter().copied())?;
        let to = self.stack.next_home(&mut self.out);
        let application = index(self.out.routine.applications.len());
        self.out.routine.applications.push((operator, operands));
        self.out.emit(Op::Apply(to, application), note.span);
        self.stack.push_result(operator.result(), &mut self.out);
        Some(())
    }

    /// Starts an instruction's nested code. If `is_sealed`, that code may not pop existing entries.
    fn begin(&mut self, open: Open, is_sealed: bool) {
        let shape = self.stack.open(is_sealed);
        self.open.push((open, shape, self.hidden.len()));
    }

    /// Pops the instruction whose piece has ended. `None` if the piece did not leave every variable
    /// that it entered.
    fn end_piece(&mut self) -> Option<(Open, Shape, usize)> {
        (self.open.pop()).filter(|(.., locals)| *locals == self.hidden.len())
    }

    /// Starts a two-way branch, and returns the label of its second piece.
    fn begin_branch(&mut self, guard: Guard) -> Target {
        let (otherwise, end) = (self.out.label(), self.out.label());
        let is_sealed = !matches!(guard, Guard::Condition);
        let open = Open::Branch {
            guard,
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
        self.charge(Phase::Step);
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
            Open::Control(opened) => self.end_control_piece(opened)?,
            Open::Branch {
                guard,
                otherwise,
                end,
                jump,
            } => {
                self.stack.settle(&mut self.out);
                match guard {
                    Guard::Condition => {}
                    Guard::Label(label) => drop(self.landings.get_mut(label)?.pop()),
                    Guard::Try => self.protect_by(self.out.routine.handlers[self.handler?].outer),
                }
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
                let computed = self.stack.computed();
                let condition = self.stack.pop(Kind::Truth)?.expression;
                self.stack.settle(&mut self.out);
                self.stack.has(&shape).then_some(())?;
                *test = (self.progress() == *before_test).then_some(condition);
                self.charge_with(Phase::Test, computed.max(self.stack.len()));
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
        if let Open::Control(opened) = open {
            self.end_control(&opened);
            self.stack.release(&shape);
            return Some(());
        }
        if let Open::Conjunction(first, Some(second)) = open {
            self.stack.pop(Kind::Truth)?;
            self.stack.close(&shape)?;
            let both = ExpressionNode::And(first.expression, second.expression);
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
                        // Count the steps of the `LOOP` and the `BRANCH` that this repeated test
                        // stands for.
                        self.charge(Phase::Step);
                        self.charge(Phase::Test);
                        self.out.jump(condition, true, head);
                    }
                    None => self.out.emit(Op::Jump(head), None),
                }
                self.out.blame_last(self.note.span);
                self.out.place(exit);
                self.charge(Phase::Exit);
            }
            Open::Conjunction(..) | Open::Control(_) => return None,
        }
        self.stack.close(&shape)
    }

    fn push(&mut self, node: ExpressionNode, kind: Kind, can_fail: bool) -> Option<()> {
        let can_fail = can_fail
            || matches!(
                node,
                ExpressionNode::Arithmetic(Arithmetic::Div | Arithmetic::Rem, ..)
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
        node: impl FnOnce(Expression, Expression) -> ExpressionNode,
    ) -> Option<()> {
        let (left, right) = (self.stack.pop(operands)?, self.stack.pop(operands)?);
        self.push(
            node(left.expression, right.expression),
            result,
            left.can_fail || right.can_fail,
        )
    }

    /// A value that changes whenever an operation is emitted or a step is counted.
    fn progress(&self) -> (usize, usize) {
        (self.out.routine.ops.len(), self.charges)
    }
}
