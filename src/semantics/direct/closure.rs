//! Closures on the store, typed by their result. One that gave a [`Value`] would be several times
//! slower, since each call would copy that through memory and test its kind.

use std::sync::Arc;

use crate::runtime::{Int, Stop, Store, Value};

/// What a [`Denotation`](super::Denotation) can give: an [`Int`], a `bool` or `()`.
pub trait Denotable: Into<Value> + TryFrom<Value, Error = Stop> + Kind + 'static {}

pub(super) use sealed::{Closure, Kind, Typed};

#[allow(unreachable_pub, reason = "these seal `Denotable`")]
mod sealed {
    use super::{Arc, Int, Stop, Store};

    /// The box keeps the result in registers.
    pub type Typed<T> = Arc<dyn Fn(&mut Store<'_>) -> Result<T, Box<Stop>> + Send + Sync>;

    #[derive(Clone)]
    pub enum Closure {
        Int(Typed<Int>),
        Bool(Typed<bool>),
        Unit(Typed<()>),
    }

    pub trait Kind: Sized {
        fn pack(closure: Typed<Self>) -> Closure;
        fn unpack(closure: &Closure) -> Option<&Typed<Self>>;
    }
}

macro_rules! kinds {
    ($($variant:ident $ty:ty;)*) => {
        $(
            impl Denotable for $ty {}

            impl Kind for $ty {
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
                    $(Self::$variant(closure) => closure(store).map(Value::from).map_err(|stop| *stop),)*
                }
            }
        }
    };
}

kinds! {
    Int Int;
    Bool bool;
    Unit ();
}
