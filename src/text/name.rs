//! How variables are written, in programs and in machine code.

use std::borrow::Cow;

use unicode_ident::{is_xid_continue, is_xid_start};

const QUOTE: char = '`';

/// The length of the word that `text` starts with: letters, digits and `_`, then primes.
#[inline]
pub(crate) fn word_length(text: &str) -> usize {
    match text.as_bytes().first() {
        Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => {}
        Some(0x80..) if text.starts_with(is_xid_start) => {}
        _ => return 0,
    }
    // Nearly every word is ASCII, whose bytes need no decoding.
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let rest = &text[text.bytes().take_while(is_plain).count()..];
    let rest = match rest.as_bytes().first() {
        Some(b'\'' | 0x80..) => rest
            .trim_start_matches(is_xid_continue)
            .trim_start_matches('\''),
        _ => rest,
    };
    text.len() - rest.len()
}

/// The length of the name in backticks that `text` starts with. A backtick inside it is doubled.
pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix(QUOTE)?;
    loop {
        (_, rest) = rest.split_once(QUOTE)?;
        match rest.strip_prefix(QUOTE) {
            Some(more) => rest = more,
            None => return Some(text.len() - rest.len()),
        }
    }
}

/// The name that a word or a quoted name stands for.
pub(crate) fn read(written: &str) -> Cow<'_, str> {
    match written
        .strip_prefix(QUOTE)
        .and_then(|rest| rest.strip_suffix(QUOTE))
    {
        Some(inside) => inside.replace("``", "`").into(),
        None => written.into(),
    }
}

/// Puts the name in backticks if it would not otherwise parse as a name.
pub(crate) fn write<'a>(name: &'a str, reserved: &[&str]) -> Cow<'a, str> {
    if !name.is_empty() && word_length(name) == name.len() && !reserved.contains(&name) {
        return name.into();
    }
    format!("{QUOTE}{}{QUOTE}", name.replace(QUOTE, "``")).into()
}

/// `a == b`. Most tokens are a byte or two, for which this loop is several times faster than
/// `memcmp`.
#[inline]
pub(super) fn is_same(a: &str, b: &str) -> bool {
    a.len() == b.len() && starts(a, b)
}

/// `text.starts_with(token)`, as an inline loop for the same reason as [`is_same`].
#[inline]
pub(super) fn starts(text: &str, token: &str) -> bool {
    let (text, token) = (text.as_bytes(), token.as_bytes());
    // This uses an index, since `zip` is not inlined in a build without LTO.
    text.len() >= token.len() && (0..token.len()).all(|at| text[at] == token[at])
}
