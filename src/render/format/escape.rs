//! Making users' text safe to show.

/// Replaces a control character with its Unicode symbol, which is harmless in a terminal and
/// allowed in every format.
pub(super) fn printable(letter: char) -> char {
    match letter {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(letter)).unwrap_or(letter),
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    }
}

/// Escapes text for HTML and SVG, in content and in attributes.
pub(super) fn markup(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars().map(printable) {
        match letter {
            '<' | '>' | '&' | '"' | '\'' => escaped += &format!("&#{};", u32::from(letter)),
            _ => escaped.push(letter),
        }
    }
    escaped
}
