//! `CS` for the statements beyond the core.

use super::{Assembly, Compiler, Instruction, Role};
use crate::scheme::{Algebra, Junction};
use crate::syntax::Desugar;
use crate::syntax::fragments::{
    Abort, Annotation, Block, Call, Choice, Exceptions, Loops, Parallel, Read, Reserved,
    Specification, WhileDo, Write,
};

impl Algebra<Loops, Assembly> for Compiler {
    fn apply(&mut self, layer: Loops<Assembly>) -> Assembly {
        match layer {
            Loops::Repeat(s, b) => {
                Instruction::Loop(s.then(b).then(Instruction::Neg), nothing()).into()
            }
            // The bound waits on the stack, which every statement leaves as it found it.
            Loops::For(x, a1, a2, s) => {
                let (fetch, store) = (Instruction::Fetch(x.clone()), Instruction::Store(x));
                let within = Assembly::from(Instruction::Dup)
                    .then(fetch.clone())
                    .then(Instruction::Le);
                let body = s
                    .then(Instruction::Push(1.into()))
                    .then(fetch)
                    .then(Instruction::Add)
                    .then(store.clone());
                a2.then(a1)
                    .then(store)
                    .then(Instruction::Loop(within, body))
                    .then(Instruction::Pop)
            }
        }
    }
}

impl Algebra<Abort, Assembly> for Compiler {
    fn apply(&mut self, layer: Abort<Assembly>) -> Assembly {
        let abort = self.fallible(Instruction::Abort);
        match layer {
            Abort::Abort => abort,
            Abort::Assert(b) => b.then(Instruction::Branch(
                nothing(),
                abort.playing(Role::Continues),
            )),
            Abort::AssertBefore(b, s) => {
                b.then(Instruction::Branch(s, abort.playing(Role::Continues)))
            }
        }
    }
}

impl Algebra<Read, Assembly> for Compiler {
    fn apply(&mut self, Read(x): Read) -> Assembly {
        self.fallible(Instruction::Read)
            .then(playing(Instruction::Store(x), Role::Continues))
    }
}

impl Algebra<Write, Assembly> for Compiler {
    fn apply(&mut self, layer: Write<Assembly>) -> Assembly {
        let text = |text: &str| Assembly::from(Instruction::WriteText(text.into()));
        match layer {
            Write::Int(e) | Write::Bool(e) => e.then(Instruction::Write),
            Write::IntLine(e) | Write::BoolLine(e) => e
                .then(Instruction::Write)
                .then(text("\n").playing(Role::Continues)),
            Write::Text(words) => text(&words),
            Write::TextLine(words) => text(&(words + "\n")),
            Write::Line => text("\n"),
        }
    }
}

impl Algebra<Block, Assembly> for Compiler {
    fn apply(&mut self, block: Block<Assembly>) -> Assembly {
        if !self.has_blocks && !block.variables.is_empty() {
            return self.refuse("var");
        }
        if !block.procedures.is_empty() {
            return self.refuse("proc");
        }
        block
            .variables
            .into_iter()
            .rfold(block.body, |body, (x, a)| {
                a.then(playing(Instruction::Store(x), Role::Declares))
                    .then(body)
                    .then(playing(Instruction::Noop, Role::EndsScope))
            })
    }
}

impl Algebra<Call, Assembly> for Compiler {
    fn apply(&mut self, _: Call) -> Assembly {
        self.refuse("call")
    }
}

impl Algebra<Exceptions, Assembly> for Compiler {
    fn apply(&mut self, layer: Exceptions<Assembly>) -> Assembly {
        self.refuse(layer.keyword())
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
            Specification::Assume(b) => b.then(Instruction::Branch(
                nothing(),
                self.fallible(Instruction::Discard).playing(Role::Continues),
            )),
            Specification::Havoc(x) => Algebra::<Read, Assembly, _>::apply(self, Read(x)),
        }
    }
}

impl Algebra<Annotation, Assembly> for Compiler {
    fn apply(&mut self, layer: Annotation<Assembly>) -> Assembly {
        Algebra::<WhileDo, _, _>::apply(self, layer.into_parts().0)
    }
}

fn playing(instruction: Instruction<Assembly>, role: Role) -> Assembly {
    Assembly::from(instruction).playing(role)
}

/// A `NOOP` that stands for no `skip`.
fn nothing() -> Assembly {
    playing(Instruction::Noop, Role::Continues)
}

impl Algebra<Reserved, Assembly> for Compiler {
    fn apply(&mut self, layer: Reserved<Assembly>) -> Assembly {
        layer.absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Assembly>>> Algebra<F, Assembly> for Compiler {
    fn apply(&mut self, layer: F::Layer<Assembly>) -> Assembly {
        F::expand(layer, F::Into::junction(self))
    }
}
