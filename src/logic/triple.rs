use std::fmt;

use super::assertion::{Annotated, Assertion, Names, project};
use super::embedding::{Embedding, embed};
use super::expand::{Refusal, expand};
use crate::runtime::{Name, Var};
use crate::scheme::{Fix, Junction, NotInLanguage};
use crate::syntax::fragments::{Annotation, Logic, Or, Quantified};
use crate::syntax::{Aexp, Stm, well_sorted};

/// `{P} S {Q}` or `[P] S [Q]`, with the functions that its assertions call.
///
/// Write one with [`triple!`](crate::triple), or `parse` one. It prints as text that reads back.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Triple {
    pub(super) pre: Assertion,
    pub(super) program: Stm<Annotated>,
    pub(super) post: Assertion,
    pub(super) is_total: bool,
    pub(super) functions: Vec<Function>,
}

/// `function f(x, y) = a`. It may call itself and those before it. Nothing is proved with it until
/// it has been shown to terminate.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Function {
    pub(super) name: Name,
    pub(super) parameters: Vec<Var>,
    pub(super) body: Aexp<Annotated>,
}

impl Function {
    /// The body may mention no variable but the parameters.
    pub fn new(name: impl Into<Name>, parameters: Vec<Var>, body: Aexp<Annotated>) -> Self {
        Self {
            name: name.into(),
            parameters,
            body,
        }
    }
}

impl Triple {
    /// `{pre} program {post}`. The program may be of any language that is While with sugar.
    pub fn partial<L: Junction<Embedding, Fix<Annotated>>>(
        pre: Assertion,
        program: &Stm<L>,
        post: Assertion,
    ) -> Self {
        Self {
            pre,
            program: embed(program),
            post,
            is_total: false,
            functions: Vec::new(),
        }
    }

    /// `[pre] program [post]`
    pub fn total<L: Junction<Embedding, Fix<Annotated>>>(
        pre: Assertion,
        program: &Stm<L>,
        post: Assertion,
    ) -> Self {
        Self {
            is_total: true,
            ..Self::partial(pre, program, post)
        }
    }

    /// `{true} program {true}`: the program's `assume` and `assert` say what is claimed.
    pub fn plain<L: Junction<Embedding, Fix<Annotated>>>(program: &Stm<L>) -> Self {
        Self::partial(true.into(), program, true.into())
    }

    /// The triple with one more function.
    #[must_use]
    pub fn with_function(mut self, function: Function) -> Self {
        self.functions.push(function);
        self
    }

    /// `P`
    pub fn pre(&self) -> &Assertion {
        &self.pre
    }

    /// `S`
    pub fn program(&self) -> &Stm<Annotated> {
        &self.program
    }

    /// `Q`
    pub fn post(&self) -> &Assertion {
        &self.post
    }

    /// Whether it also claims that every run ends.
    pub fn is_total(&self) -> bool {
        self.is_total
    }

    /// The program without its loops' annotations, as one that can be run. That fails if it has a
    /// quantifier or a function anywhere else.
    pub fn executable(&self) -> Result<Stm, NotInLanguage> {
        let plain = self.program.as_fix().cata_at(|span, layer| {
            if let Some(annotated) = project::<Annotation, _>(&layer) {
                Fix::inject(annotated.clone().into_parts().0).or_at(span)
            } else if let Some(Quantified::Implies(a, b)) = project::<Quantified, _>(&layer) {
                Fix::inject(Or(Fix::inject(Logic::Not(Fix::clone(a))), b.clone()))
            } else {
                Fix::<Annotated>::wrap_at(span, layer)
            }
        });
        plain.narrow().map(well_sorted)
    }

    /// The program with each statement that has no [rule](super::Rule) replaced by its definition.
    ///
    /// | Statement | Is |
    /// |---|---|
    /// | `if b then S` | `if b then S else skip` |
    /// | `assert b before S` | `assert b; S` |
    /// | `repeat S until b` | `S; while !b do S` |
    /// | `for x := a1 to a2 do S` | `last_x := a2; x := a1; while x <= last_x do (S; x := x + 1)` |
    /// | `begin var x := a; S end` | `outer_x := x; x := a; S; x := outer_x` |
    ///
    /// The new variables get numbers where the triple already has their names.
    pub fn expanded(&self) -> Result<Stm<Annotated>, Refusal> {
        expand(self)
    }

    /// A triple of the same kind, about a part of the program.
    pub(super) fn like(&self, pre: Assertion, program: Stm<Annotated>, post: Assertion) -> Self {
        Self {
            pre,
            program,
            post,
            is_total: self.is_total,
            functions: Vec::new(),
        }
    }

    pub(super) fn names(&self) -> Names {
        let mut names = Names::default();
        [self.pre.as_fix(), self.program.as_fix(), self.post.as_fix()]
            .into_iter()
            .for_each(|part| names.add(part));
        names
    }

    pub(crate) fn brackets(&self) -> [&'static str; 2] {
        if self.is_total {
            ["[", "]"]
        } else {
            ["{", "}"]
        }
    }
}

impl fmt::Display for Triple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.functions
            .iter()
            .try_for_each(|function| write!(f, "{function}; "))?;
        let (
            Self {
                pre, program, post, ..
            },
            [open, close],
        ) = (self, self.brackets());
        write!(f, "{open}{pre}{close} {program} {open}{post}{close}")
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = |text: &str| Aexp::<Annotated>::from(Var::new(text)).to_string();
        let parameters =
            Vec::from_iter(self.parameters.iter().map(|var| written(var.as_str()))).join(", ");
        write!(
            f,
            "function {}({parameters}) = {}",
            written(self.name.as_str()),
            self.body
        )
    }
}
