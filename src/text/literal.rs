//! How strings are written, in programs and in machine code.

use super::spelling::QUOTES;

const QUOTE: char = QUOTES[0].0;
/// Each letter that may follow a backslash, and the character that the escape means. Any other
/// backslash is literal.
const ESCAPES: [(char, char); 5] = [
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('\\', '\\'),
    (QUOTE, QUOTE),
];

#[inline]
pub(super) fn starts(text: &str) -> bool {
    text.starts_with(|first| QUOTES.iter().any(|(open, _)| *open == first))
}

/// Parses the string literal that `text` starts with, and returns its value and its length in the
/// source. It must end on the same line. In a string in apostrophes, `''` is one apostrophe.
pub(crate) fn read(text: &str) -> Option<(String, usize)> {
    let mut letters = text.chars();
    let first = letters.next()?;
    let (_, close) = QUOTES.into_iter().find(|(open, _)| *open == first)?;
    let mut string = String::new();
    loop {
        match letters.next()? {
            '\'' if close == '\'' && letters.as_str().starts_with(close) => {
                string.extend(letters.next())
            }
            letter if letter == close => {
                return Some((string, text.len() - letters.as_str().len()));
            }
            '\n' | '\r' => return None,
            '\\' => {
                let escape = ESCAPES
                    .iter()
                    .find(|(letter, _)| letters.as_str().starts_with(*letter));
                string.push(escape.map_or('\\', |(_, meant)| *meant));
                escape.and_then(|_| letters.next());
            }
            letter => string.push(letter),
        }
    }
}

pub(crate) fn write(string: &str) -> String {
    let mut text = String::from(QUOTE);
    for letter in string.chars() {
        match ESCAPES.iter().find(|(_, meant)| *meant == letter) {
            Some((escape, _)) => text.extend(['\\', *escape]),
            None => text.push(letter),
        }
    }
    text.push(QUOTE);
    text
}
