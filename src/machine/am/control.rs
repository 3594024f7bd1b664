//! Compiling calls, exceptions and routines. Only the register machine supports the last two.

use std::fmt;
use std::sync::Arc;

use super::{Assembly, Compiler, Instruction};
use crate::runtime::{Header, Name};
use crate::scheme::Algebra;
use crate::syntax::fragments::{Call, Calls, Exceptions, Functional, Routines};

/// An instruction that only the register machine has. Each has two pieces of nested code, which are
/// empty unless its variant describes them.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[allow(unreachable_pub, reason = "a hidden variant of `Instruction` holds it")]
pub enum Control {
    /// The pieces are the body, and the handler for this exception or, with `None`, for any.
    Try(Option<Name>),
    Raise(Name),
    /// The first piece has a `Body` for each header. The second is the code in their scope.
    Routines(Vec<Header>),
    /// The first piece is the body of the routine at this position in `Routines`.
    Body(usize),
    /// The first piece evaluates the arguments, each followed by an `Argument`.
    Call {
        routine: Name,
        arguments: usize,
        wants_value: bool,
    },
    /// Marks the top of the stack as the named routine's argument at this position.
    Argument(Name, usize),
    /// Returns the top of the stack, or no value.
    Return {
        has_value: bool,
    },
}

impl Control {
    fn with(self, first: Assembly, second: Assembly) -> Instruction<Assembly> {
        Instruction::Control(Arc::new(self), first, second)
    }

    fn alone(self) -> Instruction<Assembly> {
        self.with(Assembly::default(), Assembly::default())
    }
}

/// A snapshot's fingerprint is a hash of this text, so the format must never change.
impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Try(None) => f.write_str("TRY"),
            Self::Try(Some(exception)) => write!(f, "TRY-{exception}"),
            Self::Raise(exception) => write!(f, "RAISE-{exception}"),
            Self::Routines(headers) => {
                f.write_str("ROUTINES")?;
                headers.iter().try_for_each(|header| write!(f, "-{header}"))
            }
            Self::Body(position) => write!(f, "BODY-{position}"),
            Self::Call {
                routine,
                arguments,
                wants_value,
            } => {
                let word = if *wants_value { "CALL" } else { "INVOKE" };
                write!(f, "{word}-{routine}-{arguments}")
            }
            Self::Argument(_, position) => write!(f, "ARGUMENT-{position}"),
            Self::Return { has_value } => write!(f, "RETURN-{}", u8::from(*has_value)),
        }
    }
}

impl Compiler {
    /// Compiles `body` in the scope of `routines`.
    pub(super) fn routines(
        &mut self,
        routines: Vec<(Header, Assembly)>,
        body: Assembly,
    ) -> Assembly {
        if !self.is_for_registers {
            return self.refuse("proc");
        }
        let (headers, bodies): (_, Vec<_>) = routines.into_iter().unzip();
        let each = |(position, body)| Control::Body(position).with(body, Assembly::default());
        let bodies =
            (bodies.into_iter().enumerate().map(each)).fold(Assembly::default(), Assembly::then);
        Control::Routines(headers).with(bodies, body).into()
    }

    fn call(&mut self, routine: Name, arguments: Vec<Assembly>, wants_value: bool) -> Assembly {
        // AM refuses every declaration of a routine, so in AM code every call goes to the host.
        if !self.is_for_registers {
            let variables = arguments.iter().map(Assembly::as_variable).collect();
            let call = match wants_value {
                true => Instruction::Call(routine, variables),
                false => Instruction::Invoke(routine, variables),
            };
            let operands = (arguments.into_iter()).fold(Assembly::default(), Assembly::then);
            return operands.then(self.fallible(call));
        }
        let count = arguments.len();
        let each = |(position, a): (_, Assembly)| {
            a.then(Control::Argument(routine.clone(), position).alone())
        };
        let code =
            (arguments.into_iter().enumerate().map(each)).fold(Assembly::default(), Assembly::then);
        let call = Control::Call {
            routine,
            arguments: count,
            wants_value,
        };
        self.fallible(call.with(code, Assembly::default()))
    }
}

impl Algebra<Exceptions, Assembly> for Compiler {
    fn apply(&mut self, layer: Exceptions<Assembly>) -> Assembly {
        match layer {
            _ if !self.is_for_registers => self.refuse(layer.keyword()),
            Exceptions::Raise(e) => self.fallible(Control::Raise(e).alone()),
            Exceptions::Handle(s1, e, s2) => Control::Try(Some(e)).with(s1, s2).into(),
            Exceptions::Try(s1, s2) => Control::Try(None).with(s1, s2).into(),
        }
    }
}

impl Algebra<Routines, Assembly> for Compiler {
    fn apply(&mut self, layer: Routines<Assembly>) -> Assembly {
        self.routines(layer.routines, layer.body)
    }
}

impl Algebra<Call, Assembly> for Compiler {
    fn apply(&mut self, Call(p): Call) -> Assembly {
        match self.is_for_registers {
            true => self.call(p, Vec::new(), false),
            false => self.refuse("call"),
        }
    }
}

impl Algebra<Calls, Assembly> for Compiler {
    fn apply(&mut self, layer: Calls<Assembly>) -> Assembly {
        match layer {
            Calls::Invoke(p, arguments) => self.call(p, arguments, false),
            Calls::Return(_) if !self.is_for_registers => self.refuse("return"),
            Calls::Return(a) => {
                let leave = Control::Return {
                    has_value: a.is_some(),
                };
                a.unwrap_or_default().then(self.fallible(leave.alone()))
            }
        }
    }
}

impl Algebra<Functional, Assembly> for Compiler {
    fn apply(&mut self, layer: Functional<Assembly>) -> Assembly {
        match layer {
            Functional::Apply(f, arguments) => self.call(f, arguments, true),
            Functional::Conditional(b, a1, a2) => {
                b.then(Assembly::from(Instruction::Branch(a1, a2)).uncounted())
            }
        }
    }
}
