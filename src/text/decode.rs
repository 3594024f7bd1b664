//! Decoding a file's bytes to text.

/// Bytes that are not text in any encoding that [`decode`] knows.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("byte {offset}: {cause}")]
pub struct DecodeError {
    offset: usize,
    cause: &'static str,
}

impl DecodeError {
    /// The offset of the offending byte, from 0.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

/// Decodes a file's bytes, and drops any byte-order mark. The encoding may be UTF-8, UTF-16 with a
/// byte-order mark, or Windows-1252.
///
/// ```
/// assert_eq!(catawhile::decode(b"y := 2 \xd7 3")?, "y := 2 × 3");
/// assert_eq!(catawhile::decode(b"\xff\xfex\0")?, "x");
/// # Ok::<(), catawhile::DecodeError>(())
/// ```
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let fail = |offset, cause| Err(DecodeError { offset, cause });
    let (mark, rest) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return fail(0, "this is UTF-32; save it as UTF-8");
        }
        [0xff, 0xfe, rest @ ..] => return utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => return utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => (3, rest),
        _ => (0, bytes),
    };
    let as_utf8 = str::from_utf8(rest);
    // A string literal may contain a NUL byte, but no program has one in its first two bytes.
    if let Some(zero) = rest
        .iter()
        .position(|&byte| byte == 0)
        .filter(|&at| at < 2 || as_utf8.is_err())
    {
        return fail(
            mark + zero,
            "this is binary, or UTF-16 with no byte-order mark; save it as UTF-8",
        );
    }
    match as_utf8 {
        Ok(text) => Ok(text.to_owned()),
        Err(error) if mark > 0 || rest.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
            fail(
                mark + error.valid_up_to(),
                "this is not UTF-8, though other parts of the file are",
            )
        }
        Err(_) => rest
            .iter()
            .enumerate()
            .map(|(offset, &byte)| windows_1252(offset, byte))
            .collect(),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let ((pairs, odd), mut offset) = (bytes.as_chunks(), 2);
    let broken = |offset| DecodeError {
        offset,
        cause: "this UTF-16 has half of a character",
    };
    let letters = char::decode_utf16(pairs.iter().copied().map(unit)).map(|letter| {
        letter
            .map_err(|_| broken(offset))
            .inspect(|letter| offset += 2 * letter.len_utf16())
    });
    let text = letters.collect::<Result<_, _>>()?;
    if odd.is_empty() {
        Ok(text)
    } else {
        Err(broken(offset))
    }
}

fn windows_1252(offset: usize, byte: u8) -> Result<char, DecodeError> {
    /// The characters for 0x80 to 0x9f, with `?` for unassigned bytes. Other bytes equal their code
    /// points.
    const HIGH: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    match byte
        .checked_sub(0x80)
        .and_then(|index| HIGH.chars().nth(index.into()))
    {
        Some('?') => Err(DecodeError {
            offset,
            cause: "this is neither UTF-8 nor Windows-1252",
        }),
        letter => Ok(letter.unwrap_or(byte.into())),
    }
}
