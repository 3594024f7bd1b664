//! How strings are written, in programs and in machine code.

const QUOTE: char = '"';
/// What follows a backslash, and what the two stand for. Any other backslash is itself.
const ESCAPES: [(char, char); 5] = [
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('\\', '\\'),
    (QUOTE, QUOTE),
];

/// The string that `text` starts with, and its length there. It must end on its line.
pub(crate) fn read(text: &str) -> Option<(String, usize)> {
    let mut letters = text.strip_prefix(QUOTE)?.chars();
    let mut string = String::new();
    loop {
        match letters.next()? {
            QUOTE => return Some((string, text.len() - letters.as_str().len())),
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
