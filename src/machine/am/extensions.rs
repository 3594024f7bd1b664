//! `CS` for the statements beyond the core.

use super::{Assembly, Compiler, Instruction};
use crate::runtime::Header;
use crate::scheme::{Algebra, Junction};
use crate::syntax::fragments::{
    Abort, Annotation, Block, Choice, Loops, Parallel, Read, Reserved, Specification, WhileDo,
    Write,
};
use crate::syntax::{Desugar, is_copied_too_often};

impl Algebra<Loops, Assembly> for Compiler {
    fn apply(&mut self, layer: Loops<Assembly>) -> Assembly {
        match layer {
            Loops::Repeat(s, b) => self.looping(s, |s| {
                self.fallible(Instruction::Loop(
                    s.then(b).then(Instruction::Neg),
                    nothing(),
                ))
            }),
            // The upper bound stays on the stack during the loop, since statements leave the stack
            // unchanged.
            Loops::For(x, a1, a2, s) => self.looping(s, |s| {
                let (fetch, store) = (
                    Instruction::Fetch(x.clone()),
                    self.fallible(Instruction::Store(x)),
                );
                let within = Assembly::from(Instruction::Dup)
                    .then(fetch.clone())
                    .then(Instruction::Le);
                let body = s
                    .then(Instruction::Push(1.into()))
                    .then(fetch)
                    .then(self.fallible(Instruction::Add))
                    .then(store.clone());
                a1.above(a2)
                    .then(store)
                    .then(self.fallible(Instruction::Loop(within, body)))
                    .then(Instruction::Pop)
            }),
        }
    }
}

impl Algebra<Abort, Assembly> for Compiler {
    fn apply(&mut self, layer: Abort<Assembly>) -> Assembly {
        let abort = self.fallible(Instruction::Abort);
        match layer {
            Abort::Abort => abort,
            Abort::Assert(b) => {
                b.then(self.fallible(Instruction::Branch(nothing(), abort.uncounted())))
            }
            Abort::AssertBefore(b, s) => {
                b.then(self.fallible(Instruction::Branch(s, abort.uncounted())))
            }
        }
    }
}

impl Algebra<Read, Assembly> for Compiler {
    fn apply(&mut self, Read(x): Read) -> Assembly {
        self.fallible(Instruction::Read)
            .then(Assembly::from(Instruction::Store(x)).uncounted())
    }
}

impl Algebra<Write, Assembly> for Compiler {
    fn apply(&mut self, layer: Write<Assembly>) -> Assembly {
        let output = layer.into_output();
        let text = self.fallible(Instruction::WriteText(output.text.as_str().into()));
        match output
            .operand
            .map(|e| e.then(self.fallible(Instruction::Write)))
        {
            Some(value) if output.text.is_empty() => value,
            Some(value) => value.then(text.uncounted()),
            None => text,
        }
    }
}

impl Algebra<Block, Assembly> for Compiler {
    fn apply(&mut self, block: Block<Assembly>) -> Assembly {
        if !self.is_for_registers && !block.variables.is_empty() {
            return self.refuse("var");
        }
        let plain = |(p, s)| (Header::procedure(p, []), s);
        let body = match block.procedures.is_empty() {
            true => block.body,
            false => self.routines(
                block.procedures.into_iter().map(plain).collect(),
                block.body,
            ),
        };
        let declare = |body, (x, a): (_, Assembly)| a.then(self.local(x, body));
        block.variables.into_iter().rfold(body, declare)
    }
}

impl Algebra<Choice, Assembly> for Compiler {
    fn apply(&mut self, _: Choice<Assembly>) -> Assembly {
        self.refuse("or")
    }
}

impl Algebra<Parallel, Assembly> for Compiler {
    fn apply(&mut self, layer: Parallel<Assembly>) -> Assembly {
        self.refuse(layer.keyword())
    }
}

impl Algebra<Specification, Assembly> for Compiler {
    fn apply(&mut self, layer: Specification<Assembly>) -> Assembly {
        match layer {
            Specification::Assume(b) => b.then(self.fallible(Instruction::Branch(
                nothing(),
                self.fallible(Instruction::Discard).uncounted(),
            ))),
            Specification::Havoc(x) => Algebra::<Read, Assembly, _>::apply(self, Read(x)),
        }
    }
}

impl Algebra<Annotation, Assembly> for Compiler {
    fn apply(&mut self, layer: Annotation<Assembly>) -> Assembly {
        Algebra::<WhileDo, _, _>::apply(self, layer.into_parts().0)
    }
}

/// A `NOOP` that is no `skip` of the source, and so is not counted as a step.
fn nothing() -> Assembly {
    Assembly::from(Instruction::Noop).uncounted()
}

impl Algebra<Reserved, Assembly> for Compiler {
    fn apply(&mut self, layer: Reserved<Assembly>) -> Assembly {
        layer.absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Assembly>>> Algebra<F, Assembly> for Compiler {
    fn apply(&mut self, layer: F::Layer<Assembly>) -> Assembly {
        let code = F::expand(layer, F::Into::junction(self));
        match is_copied_too_often(code.len(), self.layers) {
            true => self.refuse("sugar that is nested so deep"),
            false => code,
        }
    }
}
