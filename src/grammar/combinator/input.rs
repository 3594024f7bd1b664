//! The things that can be parsed.

use std::borrow::Cow;

/// What a [`Parser`](super::Parser) of tokens `T` reads: a `&str` or `&String` if they are
/// characters, and a reference to a slice, array or `Vec` of them in any case.
///
/// The trait is sealed.
pub trait Input<'a, T: Clone + 'a>: sealed::Sealed {
    /// What remains after a parse: `&str` of text, and `&[T]` of the others.
    type Rest: 'a;

    /// The tokens, and a function from a number of tokens to the input that remains after them.
    #[doc(hidden)]
    fn open(self) -> (Cow<'a, [T]>, impl Fn(usize) -> Self::Rest + 'a);
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for &str {}
    impl Sealed for &String {}
    impl<T> Sealed for &[T] {}
    impl<T> Sealed for &Vec<T> {}
    impl<T, const N: usize> Sealed for &[T; N] {}
}

impl<'a> Input<'a, char> for &'a str {
    type Rest = &'a str;

    fn open(self) -> (Cow<'a, [char]>, impl Fn(usize) -> &'a str + 'a) {
        let (offsets, letters): (Vec<_>, Vec<_>) = self.char_indices().unzip();
        let rest = move |at| &self[offsets.get(at).copied().unwrap_or(self.len())..];
        (letters.into(), rest)
    }
}

impl<'a> Input<'a, char> for &'a String {
    type Rest = &'a str;

    fn open(self) -> (Cow<'a, [char]>, impl Fn(usize) -> &'a str + 'a) {
        self.as_str().open()
    }
}

impl<'a, T: Clone> Input<'a, T> for &'a [T] {
    type Rest = &'a [T];

    fn open(self) -> (Cow<'a, [T]>, impl Fn(usize) -> &'a [T] + 'a) {
        (self.into(), move |at| &self[at..])
    }
}

impl<'a, T: Clone> Input<'a, T> for &'a Vec<T> {
    type Rest = &'a [T];

    fn open(self) -> (Cow<'a, [T]>, impl Fn(usize) -> &'a [T] + 'a) {
        self.as_slice().open()
    }
}

impl<'a, T: Clone, const N: usize> Input<'a, T> for &'a [T; N] {
    type Rest = &'a [T];

    fn open(self) -> (Cow<'a, [T]>, impl Fn(usize) -> &'a [T] + 'a) {
        self.as_slice().open()
    }
}
