//! Stands in for `encoding.rs` on WASI. The playground's files are all UTF-8, and the tables of the
//! other encodings would be a large part of its download.

use clap::Args;

pub(super) const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

pub(super) const REMEDY: &str = "save the file as UTF-8";

#[derive(Args, Clone, Copy, Default)]
pub(super) struct Decoder {}

/// Has the same variants as in `encoding.rs`, but only `Known` is ever constructed.
#[derive(Clone, Copy)]
pub(super) enum Saved {
    Known,
    Guessed,
    Unknown,
}

impl Saved {
    pub(super) const PLAIN: Self = Self::Known;

    pub(super) fn encode(self, text: &str) -> Result<Vec<u8>, String> {
        Ok(text.into())
    }
}

impl Decoder {
    /// Decodes a file's bytes as UTF-8.
    pub(super) fn decode(self, bytes: &[u8]) -> Result<(String, Saved), String> {
        let text = str::from_utf8(bytes).map_err(|error| format!("{error}; {REMEDY}"))?;
        Ok((text.to_owned(), Saved::PLAIN))
    }
}
