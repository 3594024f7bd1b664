use std::fmt;

use super::assertion::{Annotated, Assertion, Names, Tree};
use super::embedding::Embedding;
use super::encoding::{Note, skip};
use super::expand::{Refusal, expand};
use super::functions::Functions;
use super::surface::{decode, written};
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
    pub(super) functions: Functions,
    /// Within a proof, the condition for a jump to each enclosing label, innermost last.
    pub(super) exits: Vec<(Name, Assertion)>,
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
    /// `{pre} program {post}`. The program may be of any language that is While with sugar and
    /// operators.
    pub fn partial<L: Junction<Embedding, Fix<Annotated>>>(
        pre: Assertion,
        program: &Stm<L>,
        post: Assertion,
    ) -> Self {
        let mut embedding = Embedding::new();
        let program = embedding.program(program);
        embedding.functions.define_standard(&[]);
        Self {
            pre,
            program,
            post,
            is_total: false,
            functions: embedding.functions,
            exits: Vec::new(),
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

    /// The triple with one more function. One that has the name of an operator in the program is
    /// trusted to describe it.
    #[must_use]
    pub fn with_function(mut self, function: Function) -> Self {
        // It takes the place of a standard definition of the same name.
        let is_replaced =
            |known: &Function| known.name == function.name && Functions::is_standard(known);
        self.functions.defined.retain(|known| !is_replaced(known));
        self.functions.define(function);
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
    /// quantifier, a function or an operator anywhere else, or what `While` lacks. [`program_for`](super::program_for)
    /// reads the program in a language of your own.
    pub fn executable(&self) -> Result<Stm, NotInLanguage> {
        decode(&self.without_annotations(), false)
            .narrow()
            .map(well_sorted)
    }

    /// The program with plain loops and no clauses, and with `!a || b` for `a ==> b`.
    pub(super) fn without_annotations(&self) -> Tree {
        self.program.as_fix().rewrite(|node| {
            if let Some(annotated) = node.project::<Annotation<_>>() {
                Some(Fix::inject(annotated.clone().into_parts().0).or_at(node.span()))
            } else if let Some(Quantified::Implies(a, b)) = node.project() {
                Some(Fix::inject(Or(
                    Fix::inject(Logic::Not(Fix::clone(a))),
                    b.clone(),
                )))
            } else {
                matches!(Note::of(node), Some(Note::Clause(_))).then(skip)
            }
        })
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
    /// The new variables get numbers where the triple already has their names. In a program with
    /// arrays, jumps or routines each local variable gets a name of its own instead, and a call is
    /// replaced by its routine's body or contract.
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
            functions: Functions::default(),
            exits: self.exits.clone(),
        }
    }

    pub(super) fn names(&self) -> Names {
        let mut names = Names::default();
        [self.pre.as_fix(), self.program.as_fix(), self.post.as_fix()]
            .into_iter()
            .chain(self.exits.iter().map(|(_, exit)| exit.as_fix()))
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
            .defined
            .iter()
            .filter(|function| !Functions::is_standard(function))
            .try_for_each(|function| write!(f, "{function}; "))?;
        let (
            Self {
                pre, program, post, ..
            },
            [open, close],
        ) = (self, self.brackets());
        let (pre, program, post) = (written(pre), written(program), written(post));
        write!(f, "{open}{pre}{close} {program} {open}{post}{close}")
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |text: &str| Aexp::<Annotated>::from(Var::new(text)).to_string();
        let parameters =
            Vec::from_iter(self.parameters.iter().map(|var| word(var.as_str()))).join(", ");
        write!(
            f,
            "function {}({parameters}) = {}",
            word(self.name.as_str()),
            written(&self.body)
        )
    }
}
