//! Quotation: translating a program of any language into built-in terms or machine code.
//!
//! [`Stm::run`](crate::Stm::run) requires only that a language has a direct semantics. But the
//! direct algebra of sugar, or of an operator, only calls the algebras of built-in fragments. So
//! `Direct` has a *quoting* mode, in which those algebras return code or a term instead of a
//! function. A user's own algebra still returns a function, and then the program cannot be quoted.

use super::denotation::Form;
use super::{Denotation, Direct};
use crate::machine::am::{Assembly, Code, Compiler};
use crate::scheme::{Fix, Has, Junction, language};
use crate::semantics::domain::Define;
use crate::syntax::fragments::{Applied, Arrays, Calls, Functional, Kernel, Routines};
use crate::syntax::{While, is_copied_too_often};

language! {
/// What a program is quoted into.
pub(crate) Quoted = While + Kernel + Arrays + Routines + Calls + Functional + Applied }

/// What the built-in algebras give while a program is quoted.
#[derive(Debug)]
pub(super) enum Quoting {
    Code(Compiler),
    Term,
}

/// The program's code for the register machine, if it can be quoted and compiled.
pub(crate) fn as_code<L: Junction<Direct, Denotation>>(program: &Fix<L>) -> Option<Code> {
    match quote(program, Quoting::Code(Compiler::for_registers()))? {
        (Form::Code(code), Quoting::Code(compiler)) => compiler.finish(code).ok(),
        _ => None,
    }
}

/// The built-in term that the program stands for, if it can be quoted.
pub(crate) fn as_built_in<L: Junction<Direct, Denotation>>(
    program: &Fix<L>,
) -> Option<Fix<Quoted>> {
    match quote(program, Quoting::Term)? {
        (Form::Term(term, _), _) => Some(term),
        _ => None,
    }
}

#[inline(never)]
fn quote<L: Junction<Direct, Denotation>>(
    program: &Fix<L>,
    quoting: Quoting,
) -> Option<(Form, Quoting)> {
    let (mut direct, mut layers) = (Direct::new(), 0);
    direct.quoting = Some(quoting);
    let quoted = program.try_cata_at(|span, layer| {
        (direct.span, layers) = (span, layers + 1);
        let quoted = L::dispatch(&mut direct, layer);
        match &quoted.0 {
            Form::Code(code) if !is_copied_too_often(code.len(), layers) => Ok(quoted),
            Form::Term(_, nodes) if !is_copied_too_often(*nodes, layers) => Ok(quoted),
            _ => Err(()),
        }
    });
    let Denotation(form) = quoted.ok().filter(|_| direct.refused.is_none())?;
    Some((form, direct.quoting?))
}

impl Direct {
    /// The direct algebra of a built-in fragment.
    #[inline]
    pub(in crate::semantics) fn define_or_quote<F>(
        &mut self,
        layer: F::Layer<Denotation>,
    ) -> Denotation
    where
        F: Define + Junction<Compiler, Assembly>,
        Quoted: Has<F>,
    {
        let (span, mut nodes) = (self.span, 1);
        let quoted = match &mut self.quoting {
            None => return F::define(self, layer),
            Some(Quoting::Code(compiler)) => F::try_map(layer, |child| match child.0 {
                Form::Code(code) => Ok(code),
                _ => Err(()),
            })
            .map(|layer| Form::Code(compiler.layer::<F>(span, layer))),
            Some(Quoting::Term) => F::try_map(layer, |child| match child.0 {
                Form::Term(term, within) => {
                    nodes += within;
                    Ok(term)
                }
                _ => Err(()),
            })
            .map(|layer| Form::Term(Fix::wrap_at(span, Quoted::inject(layer)), nodes)),
        };
        // If a child could not be quoted, any function will do, since it makes `quote` give up.
        quoted.map_or_else(|()| Denotation::identity(), Denotation)
    }
}
