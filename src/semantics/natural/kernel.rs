//! The natural rules of the kernel's fragments.

use super::inference::Kind;
use super::{Inference, Natural};
use crate::runtime::{Failure, Stop};
use crate::scheme::{Algebra, Fix, Has};
use crate::semantics::operational::array_statement;
use crate::semantics::operational::loop_labels::with_labels;
use crate::syntax::Syntax;
use crate::syntax::fragments::{Arrays, Calls, Functional, Kernel, Routines};

impl<L: Syntax + Has<Kernel>> Algebra<Kernel, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Kernel<Fix<L>>) -> Inference<L> {
        const LABEL: [&str; 2] = ["label-1", "label-2"];
        match layer {
            Kernel::Local(x, a, s) => Inference::block(vec![(x, a)], Vec::new(), s),
            Kernel::LocalInt(..) | Kernel::LocalBool(..) => Inference::expression(),
            Kernel::RunInt(..) | Kernel::RunBool(..) => Inference::expression(),
            Kernel::Label(l, s) => Inference::receiving(LABEL, s, l, None),
            Kernel::Landing(l, s1, s2) => Inference::receiving(LABEL, s1, l, Some(s2)),
            Kernel::Jump(l) => Inference::new(Kind::Jump(l, with_labels)),
        }
    }
}

impl<L: Syntax> Algebra<Arrays, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Arrays<Fix<L>>) -> Inference<L> {
        Inference::when(move |s| Ok(Inference::by(array_statement(layer.clone(), s)?, [])))
    }
}

impl<L: Syntax> Algebra<Routines, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, Routines { routines, body }: Routines<Fix<L>>) -> Inference<L> {
        Inference::new(Kind::Block {
            variables: None,
            routines,
            body,
        })
    }
}

impl<L: Syntax> Algebra<Calls, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Calls<Fix<L>>) -> Inference<L> {
        match layer {
            Calls::Invoke(p, arguments) => Inference::new(Kind::Call(p, arguments)),
            Calls::Return(a) => Inference::when(move |s| {
                let returned = a.as_ref().map(|a| s.int(a)).transpose()?;
                Err(Stop::from(Failure::Return(returned)))
            }),
        }
    }
}

/// A call within an expression is part of a side condition, and so has no judgement of its own.
impl<L: Syntax> Algebra<Functional, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Functional<Fix<L>>) -> Inference<L> {
        match layer {
            Functional::Apply(..) => Inference::new(Kind::Apply),
            Functional::Conditional(..) => Inference::expression(),
        }
    }
}
