//! Type-erased values, passed by reference to a frame or a prompt.

use std::any::Any;

use super::{take, wrong_answer};

macro_rules! lent {
    ($($variant:ident($scalar:ty)),*) => {
        /// A type-erased value. Downcasting a `dyn Any` costs a virtual call, so common scalars get
        /// variants of their own. The sender and the receiver know the type statically, so their
        /// type checks compile to nothing.
        pub(in crate::effect) enum Lent<'a> {
            $($variant($scalar),)*
            /// An `Option` of any other type.
            Other(&'a mut dyn Any),
        }

        impl<'a> Lent<'a> {
            #[inline(always)]
            pub(super) fn new<T: 'static>(value: &'a mut Option<T>) -> Self {
                $(if let Some(Some(scalar)) = (value as &dyn Any).downcast_ref::<Option<$scalar>>() {
                    return Self::$variant(*scalar);
                })*
                Self::Other(value)
            }

            #[inline(always)]
            pub(super) fn take<T: 'static>(&mut self) -> T {
                let mut taken = None::<T>;
                $(if let Some(place) = (&mut taken as &mut dyn Any).downcast_mut::<Option<$scalar>>() {
                    let Self::$variant(scalar) = *self else { wrong_answer() };
                    *place = Some(scalar);
                })*
                match (taken, self) {
                    (Some(scalar), _) => scalar,
                    (None, Self::Other(lent)) => take(*lent),
                    (None, _) => wrong_answer(),
                }
            }
        }
    };
}

lent! { Unit(()), Bool(bool), I32(i32), U32(u32), I64(i64), U64(u64), Usize(usize) }
