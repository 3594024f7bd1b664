//! `operator!`: a fragment, with an algebra for every engine, from one Rust function.

/// Makes a Rust function an expression that every engine can evaluate.
///
/// ```
/// use catawhile::Engine;
/// use catawhile::prelude::*;
///
/// operator! { fn larger(a: Int, b: Int) -> Int { a.max(b) } }
///
/// operator! {
///     /// An error is the name of an exception.
///     #[syntax(Aexp = Aexp "^" Aexp, right = 120)]
///     fn power(base: Int, exponent: Int) -> Result<Int, &'static str> {
///         let exponent = u8::try_from(&exponent).map_err(|_| "bad_exponent")?;
///         Ok((0..exponent).fold(Int::from(1), |power, _| power * &base))
///     }
/// }
///
/// language! { Mine = While + Larger + Power }
///
/// let program: Stm<Mine> = "x := larger(2, 3) ^ 2".parse()?;
/// for engine in Engine::ALL {
///     assert_eq!(engine.run(&program, &State::new())?["x"], 9);
/// }
/// let caught: Stm<Mine> = "begin x := 2 ^ -1 handle bad_exponent: x := 7 end".parse()?;
/// assert_eq!(caught.run(&State::new())?["x"], 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The function itself is left unchanged. It takes one or more operands, each an
/// [`Int`](crate::Int) or a `bool`. It returns one of those, or a `Result` whose error converts
/// into the [`Name`](crate::Name) of an exception. It must return the same result for the same
/// operands.
///
/// A run's limits are checked on the result, but cannot interrupt the function. So if a result can
/// be huge, add `#[bits(f)]`, after any `#[syntax]`. The named function `f` borrows the operands, and
/// returns a lower bound on the result's size in bits, as a `u64`. If that exceeds the limit, the
/// run ends without calling the function.
///
/// For a function `gcd(a, b)` the macro declares:
///
/// - the fragment `Gcd { a, b }`, which is written `gcd(a, b)` unless `#[syntax]` says otherwise;
/// - the constructor `Gcd::term`, and the [`Operator`](crate::kernel::Operator) `Gcd::operator()`;
/// - the fine rules `GCD-a`, `GCD-b` and `GCD-N`, and the instruction `APPLY-gcd`.
///
/// The verifier treats it as an uninterpreted function, unless the triple defines a function of the
/// same name. That definition must terminate, and is then trusted to describe the Rust function. An
/// operator that returns a `Result` may raise wherever a second function, `NAME_raises`, is not 0;
/// that too is uninterpreted unless it is defined. Truth values are 1 and 0 in both. A
/// counterexample is always replayed with the Rust function.
#[doc(hidden)]
#[macro_export]
macro_rules! __operator {
    ($(#[doc = $doc:literal])* $(#[syntax $notation:tt])? $(#[bits($bits:path)])?
        $vis:vis fn $name:ident $operands:tt -> Result<$result:ident, $error:ty> $body:block
    ) => {
        $crate::__operator! { @notation [$($notation)?] $name $operands $result {
            $(#[doc = $doc])* $vis fn $name $operands -> Result<$result, $error> $body
        } [$($doc)*] $vis, true, [$($bits)?], |outcome: Result<$result, $error>| {
            outcome.map_err(|name| $crate::Failure::Exception(name.into()))
        } }
    };
    ($(#[doc = $doc:literal])* $(#[syntax $notation:tt])? $(#[bits($bits:path)])?
        $vis:vis fn $name:ident $operands:tt -> $result:ident $body:block
    ) => {
        $crate::__operator! { @notation [$($notation)?] $name $operands $result {
            $(#[doc = $doc])* $vis fn $name $operands -> $result $body
        } [$($doc)*] $vis, false, [$($bits)?], Ok::<$result, $crate::Failure> }
    };
    (@notation [] $name:ident ($($($operand:ident)+: $kind:ident),+ $(,)?) $result:ident $($rest:tt)*) => {
        $crate::__operator! {
            @notation [(fn $name($($kind),+) -> $result)] $name ($($($operand)+: $kind),+) $result $($rest)*
        }
    };
    (@notation [$notation:tt] $name:ident $operands:tt $($rest:tt)*) => {
        $crate::__operator! { @operands [] $operands $notation $name $($rest)* }
    };
    // An operand may be `mut`, which is no part of its name.
    (@operands [$($done:tt)*] (mut $($more:tt)*) $($rest:tt)*) => {
        $crate::__operator! { @operands [$($done)*] ($($more)*) $($rest)* }
    };
    (@operands [$($done:tt)*] ($operand:ident: $kind:ident $(, $($more:tt)*)?) $($rest:tt)*) => {
        $crate::__operator! { @operands [$($done)* $operand $kind] ($($($more)*)?) $($rest)* }
    };
    (@operands [$($operand:ident $kind:ident)+] () $notation:tt $name:ident $result:ident
        { $function:item } [$($doc:literal)*] $vis:vis, $can_fail:literal, $bits:tt, $lift:expr
    ) => {
        $function

        // Only the names pass through `paste`, which would join the strings of an attribute.
        $crate::__private::paste! { $crate::__operator! {
            @fragment [<$name:camel>] [<$name:upper>] [$($operand $kind)+] $notation $name $result
            [$($doc)*] $vis, $can_fail, $bits, $lift
        } }
    };
    (@fragment $fragment:ident $rule:ident [$($operand:ident $kind:ident)+] $notation:tt $name:ident $result:ident
        [$($doc:literal)*] $vis:vis, $can_fail:literal, $bits:tt, $lift:expr
    ) => {
        #[doc = concat!("The operator [`", stringify!($name), "()`], as a fragment.")]
        #[doc = ""]
        $(#[doc = $doc])*
        #[derive($crate::scheme::Signature, Debug, Clone, PartialEq, Eq, Hash)]
        #[signature(crate = $crate)]
        #[syntax $notation]
        $vis struct $fragment<K = ()> {
            $(#[doc = "An operand."] pub $operand: K,)+
        }

        impl $fragment {
            /// The function, as the engines apply it.
            $vis fn operator() -> $crate::kernel::Operator {
                static DECLARATION: $crate::__private::Declaration = $crate::__private::Declaration {
                    name: stringify!($name),
                    operands: &[$(<$kind as $crate::__private::Operand>::KIND),+],
                    result: <$result as $crate::__private::Operand>::KIND,
                    can_fail: $can_fail,
                    least_bits: $crate::__operator!(@bits $bits $($kind)+),
                    function: |values| {
                        let mut values = values.iter().cloned();
                        let outcome = $name($(<$kind>::try_from(values.next().unwrap_or($crate::Value::Unit))?),+);
                        Ok(($lift)(outcome)?.into())
                    },
                };
                DECLARATION.operator()
            }
        }

        // The algebras import names such as `Natural` that could shadow the fragment, so alias it.
        const _: () = {
            type __Fragment<K = ()> = $fragment<K>;
            $crate::__operator! { @algebras __Fragment
                [$(concat!(stringify!($rule), "-", stringify!($operand))),+]
                concat!(stringify!($rule), "-N")
            }
        };
    };
    (@bits [] $($kind:ident)+) => { |_| Ok(0) };
    (@bits [$bits:path] $($kind:ident)+) => {
        |values| {
            let mut values = values.iter().cloned();
            Ok($bits($(&<$kind>::try_from(values.next().unwrap_or($crate::Value::Unit))?),+))
        }
    };
    (@algebras $fragment:ident $stepping:tt $applying:expr) => { const _: () = {
        use $crate::am::{Assembly, Compiler};
        use $crate::kernel::{Define, Domain};
        use $crate::natural::{Inference, Natural};
        use $crate::scheme::{Algebra, Fix, Has, Signature};
        use $crate::small_step::{Fine, Rule, Structural};
        use $crate::{Desugaring, HasCore, Syntax};

        impl Define for $fragment {
            fn define<M: Domain>(cx: &mut M::Context, layer: $fragment<M>) -> M {
                M::operate(cx, Self::operator(), Self::children(layer))
            }
        }

        $crate::kernel::denote!($fragment);

        impl Algebra<$fragment, Assembly> for Compiler {
            fn apply(&mut self, layer: $fragment<Assembly>) -> Assembly {
                self.operate($fragment::operator(), $fragment::children(layer))
            }
        }

        impl<L: Syntax> Algebra<$fragment, Fix<L>, Inference<L>> for Natural {
            fn apply(&mut self, _: $fragment<Fix<L>>) -> Inference<L> {
                Inference::expression()
            }
        }

        impl<L: Syntax> Algebra<$fragment, Fix<L>, Rule<L>> for Structural {
            fn apply(&mut self, _: $fragment<Fix<L>>) -> Rule<L> {
                Rule::expression()
            }
        }

        impl<L: HasCore + Has<$fragment>> Algebra<$fragment, Fix<L>, Rule<L>> for Fine {
            fn apply(&mut self, layer: $fragment<Fix<L>>) -> Rule<L> {
                $crate::__private::operator_rules::<$fragment, L>($fragment::operator(), &$stepping, $applying, layer)
            }
        }

        impl<L: Has<$fragment>> Algebra<$fragment, Fix<L>> for Desugaring {
            fn apply(&mut self, layer: $fragment<Fix<L>>) -> Fix<L> {
                self.keep(layer)
            }
        }

        $crate::__embed_operator!($fragment);
    }; };
}

/// Gives an operator's fragment its algebra for the verifier. A `cfg` within `operator!` would test
/// the features of the crate that calls it, so this is defined once for each case.
#[cfg(feature = "logic")]
#[doc(hidden)]
#[macro_export]
macro_rules! __embed_operator {
    ($fragment:ident) => {
        const _: () = {
            use $crate::logic::{Annotated, Embedding};
            use $crate::scheme::{Algebra, Fix, Signature};

            impl Algebra<$fragment, Fix<Annotated>> for Embedding {
                fn apply(&mut self, layer: $fragment<Fix<Annotated>>) -> Fix<Annotated> {
                    self.operate($fragment::operator(), $fragment::children(layer))
                }
            }
        };
    };
}

#[cfg(not(feature = "logic"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __embed_operator {
    ($fragment:ident) => {};
}
