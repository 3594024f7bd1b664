//! The public macros. Each hands `$crate` to a procedural macro, so that it works whatever name
//! this crate is imported under.

#[doc(hidden)]
#[allow(missing_docs, reason = "only expansions call it")]
pub mod shallow;

/// A While statement, as a Rust expression of type [`Stm`](crate::Stm).
///
/// It takes the textbook's spelling and Rust's, which give the same term.
///
/// ```
/// use catawhile::prelude::*;
///
/// let textbook = stm! { y := 1; while x != 1 do (y := y * x; x := x - 1) };
/// let rust = stm! {
///     y = 1;
///     while x != 1 { y *= x; x -= 1; }
/// };
/// assert_eq!(textbook, rust);
/// ```
///
/// A plain `=` assigns only where the macro has no `:=`. Integer literals may have any length.
/// A mistake of syntax or sort is a compile error.
///
/// # Splices
///
/// `#name` and `#(expression)` splice a Rust value in. They borrow it.
///
/// | In place of | Splice |
/// |---|---|
/// | an integer expression | a Rust integer, an [`Int`](crate::Int), a [`Var`](crate::Var), an [`Aexp`](crate::Aexp) |
/// | a boolean expression | a `bool`, a [`Bexp`](crate::Bexp) |
/// | a statement | a [`Stm`](crate::Stm) |
/// | a variable that is assigned to or declared | a [`Var`](crate::Var) |
/// | the name of a procedure or an exception | a [`Name`](crate::Name) |
/// | an `Int` or a `Text` of a construct of your own | an integer; a string |
///
/// A [`Phrase`](crate::Phrase) fits in place of any term, and panics if its sort is wrong.
///
/// ```
/// use catawhile::prelude::*;
///
/// fn times(n: u32, counter: &Var, body: &Stm) -> Stm {
///     stm! { #counter := #n; while #counter > 0 do (#body; #counter := #counter - 1) }
/// }
///
/// let power = times(100, &Var::new("i"), &stm! { x := #(1 + 1) * x });
/// assert_eq!(power.run(&State::from([("x", 1)]))?["x"].bits(), 101);
/// # Ok::<(), catawhile::RunError>(())
/// ```
///
/// # Other languages
///
/// Start with `in Language;` for another language than [`While`](crate::While). It may be a type
/// parameter, or `_` to infer it, and needs just the fragments that the text uses.
///
/// ```
/// use catawhile::prelude::*;
///
/// fn reset<L: HasCore>() -> Stm<L> {
///     stm! { in L; x := 0 }
/// }
///
/// assert_eq!(reset(), stm! { in Core; x := 0 });
/// ```
///
/// The text has the notation that the language's fragments declare with
/// [`#[syntax]`](crate::Syntax), and mistakes in it are compile errors too.
///
/// ```
/// use catawhile::prelude::*;
///
/// #[derive(Signature, PartialEq)]
/// #[syntax(Stm = "unless" Bexp "do" Body)]
/// struct Unless<K = ()>(K, K);
///
/// language! { Mine = While + Unless }
///
/// let program = stm! { in Mine; unless x = 1 do y := 7 };
/// assert_eq!(program, stm! { in Mine; unless x == 1 { y = 7 } });
/// assert_eq!(program, Unless::term(bexp!(in Mine; x = 1), stm!(in Mine; y := 7)));
/// ```
///
/// [`Extended`](crate::Extended) is such a language, so `stm!(in Extended; …)` has arrays and routines.
///
/// Name the language as it was declared or imported, or by a path. In a
/// [`Template`](crate::Template), write `in WithHoles<Mine>;`. With a type parameter, an associated
/// type, a type alias or `_`, only the built-in notation is available, since a macro cannot resolve
/// types.
///
/// Rust must be able to tokenise your notation, so `#`, `\`, `//`, symbols outside ASCII and
/// unmatched brackets cannot be written here. If two constructs differ only in the sort of a child,
/// and that child is a splice, the first that fits is chosen.
#[macro_export]
macro_rules! stm {
    ($($text:tt)*) => { $crate::__private::term!([$crate] Stm $($text)*) };
}

/// An arithmetic expression of While, as a Rust expression of type [`Aexp`](crate::Aexp).
///
/// Splices and languages are as for [`stm!`].
///
/// ```
/// use catawhile::prelude::*;
///
/// let half = aexp!(340282366920938463463374607431768211456 / 2);
/// assert_eq!(half.eval(&State::new())?, Int::from(1_u128 << 127));
/// # Ok::<(), catawhile::RunError>(())
/// ```
#[macro_export]
macro_rules! aexp {
    ($($text:tt)*) => { $crate::__private::term!([$crate] Aexp $($text)*) };
}

/// A boolean expression of While, as a Rust expression of type [`Bexp`](crate::Bexp).
///
/// Splices and languages are as for [`stm!`]. As in While and unlike in Rust, `!` binds more
/// loosely than a comparison.
///
/// ```
/// use catawhile::prelude::*;
///
/// assert_eq!(bexp!(!x = 1), bexp!(!(x == 1)));
/// assert!(bexp!(x = 0 || 1 / x > 0).eval(&State::new())?);
/// # Ok::<(), catawhile::RunError>(())
/// ```
#[macro_export]
macro_rules! bexp {
    ($($text:tt)*) => { $crate::__private::term!([$crate] Bexp $($text)*) };
}

/// A Hoare triple, as a Rust expression of type [`Triple`](crate::logic::Triple): `{P} S {Q}` for
/// partial correctness and `[P] S [Q]` for total, after any functions that it uses.
///
/// Its language is [`Annotated`](crate::logic::Annotated), and splices are as for [`stm!`].
///
/// ```
/// use catawhile::triple;
///
/// let doubling = triple! {
///     function twice(n) = n + n;
///     [x = n] x := 2 * x [x = twice(n) && exists k. x = 2 * k]
/// };
/// assert_eq!(doubling.to_string().parse(), Ok(doubling));
/// ```
///
/// After `in Mine;` the language is `Mine` with the fragments of assertions. Name it as in
/// [`language!`](crate::scheme::language). A spliced term is a term of `Mine`.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::triple;
///
/// operator! { fn larger(a: Int, b: Int) -> Int { a.max(b) } }
/// language! { Mine = While + Larger }
///
/// let bounded = triple! { in Mine; {true} x := larger(a, b) {exists k. x = a + k} };
/// assert_eq!(bounded.program().to_string(), "x := larger(a, b)");
/// ```
#[cfg(feature = "logic")]
#[macro_export]
macro_rules! triple {
    (in $language:path; $($text:tt)*) => {{
        $crate::scheme::language! {
            __Annotated = $language + $crate::fragments::Quantified + $crate::fragments::Functional
        }
        $crate::triple!(@widening $language: SpliceAexp Aexp, SpliceBexp Bexp, SpliceStm Stm);
        $crate::__private::term!([$crate] Triple in __Annotated; $($text)*)
    }};
    (@widening $language:path: $($splice:ident $sort:ident),*) => {$(
        impl $crate::__private::$splice<__Annotated> for $crate::$sort<$language> {
            fn splice(&self) -> $crate::$sort<__Annotated> {
                self.widen()
            }
        }
    )*};
    ($($text:tt)*) => { $crate::__private::term!([$crate] Triple in $crate::logic::Annotated; $($text)*) };
}

/// Turns While programs into plain Rust functions as your crate compiles.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::{Limit, Stop, shallow};
///
/// shallow! {
///     /// Euclid's algorithm.
///     pub fn divide(x: u32, y: u32) -> (q: u32, r: u32) {
///         r := x;
///         while r >= y do (r := r - y; q := q + 1)
///     }
///
///     fn factorial(n: u8) -> (f: Int) {
///         f := 1;
///         for i := 1 to n do f := f * i
///     }
/// }
///
/// assert_eq!(divide(17, 5)?, (3, 2));
/// assert_eq!(factorial(25)?.to_string(), "15511210043330985984000000");
///
/// let endless = divide_with(1, 0, Limits::new().max_steps(100)).unwrap_err();
/// assert_eq!(endless.stop(), &Stop::Limit(Limit::Steps(100)));
/// # Ok::<(), catawhile::RunError>(())
/// ```
///
/// The parameters are the initial state, and the result is the variables that are named after `->`.
/// Each may be of any integer type, or an [`Int`](crate::Int). Those types do not limit
/// intermediate values: the function runs on machine words until one overflows, and on exact
/// integers from there on. A result that does not fit its type is
/// [`Failure::OutOfRange`](crate::Failure::OutOfRange).
///
/// Beside each function `f` comes `f_with`, whose last parameter is the [`Options`](crate::Options).
/// Results, steps and limits are those of [`Stm::run`](crate::Stm::run). The body is written as for
/// [`stm!`] in [`Extended`](crate::Extended), with the constructs that the [`vm`](crate::vm) has, and no splices.
///
/// An array comes in as a slice, and goes out as a `Vec`. A `&mut` slice gets its array's cells
/// back, unless the function ends with an error.
///
/// ```
/// catawhile::shallow! {
///     fn accumulate(a: &mut [u32]) -> (total: u64) {
///         for i := 0 to len(a) - 1 do (total += a[i]; a[i] := total)
///     }
/// }
///
/// let mut cells = [1, 2, 3];
/// assert_eq!((accumulate(&mut cells)?, cells), (6, [1, 3, 6]));
/// # Ok::<(), catawhile::RunError>(())
/// ```
///
/// Most bodies become Rust, and no term exists at run time. One that has routines, exceptions,
/// local arrays, `read()`, `quot`, `rem` or the kernel runs on the `vm` instead, and is compiled
/// for it on the first call. So recursion cannot overflow the stack.
#[macro_export]
macro_rules! shallow {
    ($($functions:tt)*) => {
        $crate::Extended! { [$crate::__private::BuiltIn]
            [$crate::__private::shallow_functions] [$crate] { $($functions)* }
        }
    };
}
