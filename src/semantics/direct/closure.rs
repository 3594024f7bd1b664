//! Closures on the store, typed by their result. Closures that returned a [`Value`] would be
//! several times slower, since each call would copy it through memory and test its kind.

use std::sync::Arc;

use crate::runtime::{Failure, Int, Slot, Stop, Store, Value};
use crate::scheme::Span;

/// What a [`Denotation`](super::Denotation) can give: an [`Int`], a `bool` or `()`.
pub trait Denotable: Into<Value> + TryFrom<Value, Error = Stop> + Kind + 'static {}

pub(super) use sealed::{Closure, Kind, Typed};

#[allow(unreachable_pub, reason = "these seal `Denotable`")]
mod sealed {
    use super::{Arc, Failure, Int, Slot, Span, Stop, Store};

    /// A closure that returns a `T`. Most operands are variables and constants, so those have their
    /// own variants, which avoid an indirect call.
    #[derive(Clone)]
    pub enum Typed<T> {
        Variable(Slot),
        Constant(T),
        /// The error is boxed so that the result fits in registers.
        Function(Function<T>),
        /// A function that counts a step first. This variant also saves an indirect call.
        Step(Function<T>, Option<Span>),
    }

    type Function<T> = Arc<dyn Fn(&mut Store<'_>) -> Result<T, Box<Stop>> + Send + Sync>;

    impl<T: Kind> Typed<T> {
        pub fn function(
            f: impl Fn(&mut Store<'_>) -> Result<T, Box<Stop>> + Send + Sync + 'static,
        ) -> Self {
            Self::Function(Arc::new(f))
        }

        #[inline(always)]
        pub fn call(&self, store: &mut Store<'_>) -> Result<T, Box<Stop>> {
            match self {
                Self::Variable(slot) => match store.contents.get(*slot) {
                    Ok(int) => Ok(T::of_variable(int)),
                    Err(_) => Err(not_an_integer()),
                },
                Self::Constant(value) => Ok(value.clone()),
                Self::Function(function) => function(store),
                Self::Step(function, span) => {
                    store.step_at(span)?;
                    function(store)
                }
            }
        }
    }

    #[cold]
    fn not_an_integer() -> Box<Stop> {
        Box::new(Failure::NOT_AN_INTEGER.into())
    }

    impl Typed<Int> {
        /// Borrows the value of a constant or an integer variable.
        #[inline(always)]
        pub fn borrow<'a>(&'a self, store: &'a Store<'_>) -> Option<&'a Int> {
            match self {
                Self::Variable(slot) => store.contents.get(*slot).ok(),
                Self::Constant(value) => Some(value),
                _ => None,
            }
        }
    }

    #[derive(Clone)]
    pub enum Closure {
        Int(Typed<Int>),
        Bool(Typed<bool>),
        Unit(Typed<()>),
    }

    pub trait Kind: Clone + Send + Sync {
        fn of_variable(value: &Int) -> Self;
        fn pack(closure: Typed<Self>) -> Closure;
        fn unpack(closure: &Closure) -> Option<&Typed<Self>>;
    }
}

macro_rules! kinds {
    ($($variant:ident $ty:ty, |$value:pat_param| $of_variable:expr;)*) => {
        $(
            impl Denotable for $ty {}

            impl Kind for $ty {
                #[inline(always)]
                fn of_variable($value: &Int) -> Self {
                    $of_variable
                }

                fn pack(closure: Typed<Self>) -> Closure {
                    Closure::$variant(closure)
                }

                fn unpack(closure: &Closure) -> Option<&Typed<Self>> {
                    match closure {
                        Closure::$variant(closure) => Some(closure),
                        _ => None,
                    }
                }
            }
        )*

        impl Closure {
            #[inline]
            pub(super) fn call(&self, store: &mut Store<'_>) -> Result<Value, Stop> {
                match self {
                    Self::Int(Typed::Variable(slot)) => Ok(store.load(*slot)),
                    $(Self::$variant(closure) => closure.call(store).map(Value::from).map_err(|stop| *stop),)*
                }
            }
        }
    };
}

kinds! {
    Int Int, |value| value.clone();
    Bool bool, |_| unreachable!("a variable is an integer");
    Unit (), |_| unreachable!("a variable is an integer");
}
