//! The code of the kernel and of operators.

use super::{Assembly, Code, Compiler, Instruction};
use crate::runtime::{Int, Name, Operator, Var};
use crate::scheme::{Algebra, Junction};
use crate::syntax::Syntax;
use crate::syntax::fragments::{Applied, Arrays, BREAK, CONTINUE, Kernel, LOOP_END};
use crate::syntax::rule::{Field, Fields};

impl Algebra<Kernel, Assembly> for Compiler {
    fn apply(&mut self, layer: Kernel<Assembly>) -> Assembly {
        match layer {
            Kernel::Local(x, a, s) => a.then(self.local(x, s)),
            Kernel::LocalInt(x, a, e) | Kernel::LocalBool(x, a, e) => {
                a.then(self.local(x, e).uncounted())
            }
            Kernel::RunInt(s, e) | Kernel::RunBool(s, e) => s.then(e),
            Kernel::Label(l, s) => receive(l, s, Assembly::default()),
            Kernel::Landing(l, s1, s2) => receive(l, s1, s2),
            Kernel::Jump(l) => self.fallible(Instruction::Exit(l)),
        }
    }
}

impl Algebra<Applied, Assembly> for Compiler {
    fn apply(&mut self, Applied(operator, operands): Applied<Assembly>) -> Assembly {
        self.operate(operator, operands)
    }
}

impl Algebra<Arrays, Assembly> for Compiler {
    fn apply(&mut self, layer: Arrays<Assembly>) -> Assembly {
        let (access, a, operands) = layer.into_access(|| Instruction::Push(Int::ZERO).into());
        let operands = (operands.into_iter()).fold(Assembly::default(), Assembly::then);
        operands.then(self.fallible(Instruction::Array(access, a)))
    }
}

impl Compiler {
    /// Returns the code of each operand in turn, followed by the operator's instruction. It
    /// [refuses](Self::refuse) unless there is one operand for each of the operator's parameters.
    pub fn operate(&mut self, operator: Operator, operands: Vec<Assembly>) -> Assembly {
        if operands.len() != operator.operands().len() {
            return self.refuse("operator with the wrong number of operands");
        }
        let operands = operands
            .into_iter()
            .fold(Assembly::default(), Assembly::then);
        operands.then(self.fallible(Instruction::Apply(operator)))
    }

    /// Builds a loop by calling `make` on its body, and makes it the target of `break` and
    /// `continue` in that body.
    pub fn looping(&self, body: Assembly, make: impl FnOnce(Assembly) -> Assembly) -> Assembly {
        if !body.has_exits() {
            return make(body);
        }
        let leave = Assembly::from(Instruction::Exit(LOOP_END.into())).uncounted();
        let turn = receive(CONTINUE.into(), body, Assembly::default());
        let turn = receive(BREAK.into(), turn, leave);
        receive(LOOP_END.into(), make(turn), Assembly::default())
    }

    /// Runs `body` with a new local variable `x`, whose initial value is on the stack.
    pub(super) fn local(&self, x: Var, body: Assembly) -> Assembly {
        let enter = self.fallible(Instruction::Enter(x));
        enter.then(body).then(Instruction::Leave)
    }
}

/// Wraps `body` in a `RECEIVE`, unless it never jumps to `label`.
pub(super) fn receive(label: Name, body: Assembly, landing: Assembly) -> Assembly {
    match body.exits_to(&label) {
        true => Instruction::Receive(label, body, landing).into(),
        false => body,
    }
}

/// The operators of a language. They are found by compiling each construct whose fields are all
/// children, and keeping those that give a single `APPLY`.
pub(super) fn operators<L: Syntax + Junction<Compiler, Assembly>>() -> Vec<Operator> {
    let code_of = |index| {
        let holes = L::rule(index)
            .items
            .iter()
            .filter(|item| item.token().is_none());
        let children =
            holes.map(|item| item.child_sort().map(|_| Field::Child(Assembly::default())));
        let mut fields = children.collect::<Option<Vec<_>>>()?;
        let layer = L::assemble(index, &mut Fields(fields.drain(..)));
        Some(Code::from(
            Compiler::for_registers().layer::<L>(None, layer),
        ))
    };
    let operator = |code: Code| match code.flat() {
        [Instruction::Apply(operator)] => Some(*operator),
        _ => None,
    };
    (0..L::RULES)
        .filter_map(code_of)
        .filter_map(operator)
        .collect()
}
