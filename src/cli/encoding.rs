//! Detects a file's text encoding, and converts to and from it.

use clap::Args;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Replaces each byte that could not be decoded.
pub(super) const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

pub(super) const REMEDY: &str =
    "give the file's encoding, such as `--encoding windows-1251` or `--encoding gbk`";

#[derive(Args, Clone, Copy, Default)]
pub(super) struct Decoder {
    /// The encoding of files with no byte-order mark, such as windows-1251, gbk, shift_jis or cp949
    /// [default: UTF-8, else Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = named)]
    encoding: Option<&'static Encoding>,
}

/// What is known of a file's encoding.
#[derive(Clone, Copy)]
pub(super) enum Saved {
    /// The file has a byte-order mark or is valid UTF-8, or `--encoding` was given.
    Known {
        encoding: &'static Encoding,
        has_mark: bool,
    },
    /// It was read as Windows-1252, which fits almost any bytes.
    Guessed,
    /// No guess fits, so each byte beyond ASCII was read as [`UNKNOWN`].
    Unknown,
}

impl Saved {
    pub(super) const PLAIN: Self = Self::Known {
        encoding: UTF_8,
        has_mark: false,
    };

    /// Encodes `text` as the file was encoded. Fails if that encoding is uncertain, or cannot
    /// represent the text.
    pub(super) fn encode(self, text: &str) -> Result<Vec<u8>, String> {
        let Self::Known { encoding, has_mark } = self else {
            return Err(format!("its encoding is only a guess; {REMEDY}"));
        };
        let text = String::from(if has_mark { "\u{feff}" } else { "" }) + text;
        // `encoding_rs` decodes UTF-16, but does not encode it.
        let utf16 = |bytes: fn(u16) -> [u8; 2]| Ok(text.encode_utf16().flat_map(bytes).collect());
        if encoding == UTF_16LE {
            return utf16(u16::to_le_bytes);
        } else if encoding == UTF_16BE {
            return utf16(u16::to_be_bytes);
        }
        match encoding.encode(&text) {
            (bytes, _, false) => Ok(bytes.into_owned()),
            _ => Err(format!("{} lacks one of its letters", encoding.name())),
        }
    }
}

impl Decoder {
    /// Decodes a file's bytes, and reports which encoding was used.
    pub(super) fn decode(self, bytes: &[u8]) -> Result<(String, Saved), String> {
        let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
        let known = |encoding| Saved::Known {
            encoding,
            has_mark: marked.is_some(),
        };
        if let (None, Some(encoding)) = (marked, self.encoding) {
            return Ok((decode_as(encoding, bytes)?, known(encoding)));
        }
        match (crate::decode(bytes), marked) {
            (Ok(text), Some(encoding)) => Ok((text, known(encoding))),
            (Ok(text), None) if text.as_bytes() == bytes => Ok((text, Saved::PLAIN)),
            (Ok(text), None) => Ok((text, Saved::Guessed)),
            // With no zero byte, this is likely a code page that agrees with ASCII.
            (Err(_), None) if !bytes.contains(&0) => {
                let letter = |&byte: &u8| {
                    if byte.is_ascii() {
                        byte.into()
                    } else {
                        UNKNOWN
                    }
                };
                Ok((bytes.iter().map(letter).collect(), Saved::Unknown))
            }
            (Err(error), _) => Err(error.to_string()),
        }
    }
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    let offset = match result {
        DecoderResult::InputEmpty => return Ok(text),
        DecoderResult::Malformed(bad, after) => read - usize::from(bad + after),
        DecoderResult::OutputFull => read,
    };
    Err(format!("byte {offset}: this is not {}", encoding.name()))
}

fn named(name: &str) -> Result<&'static Encoding, &'static str> {
    // These common names are not among the Encoding Standard's labels.
    let label = match name.to_ascii_lowercase().as_str() {
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, utf-16le, windows-1251, gbk, shift_jis or cp949")
}
