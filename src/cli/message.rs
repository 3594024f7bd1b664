//! Errors, warnings and notes as JSON, for `--message-format json`.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::json;

use super::options::Format;
use crate::scheme::line_and_column;

static IS_JSON: AtomicBool = AtomicBool::new(false);

/// Chooses the format of every later message of this process.
pub(super) fn set_format(format: Format) {
    IS_JSON.store(matches!(format, Format::Json), Ordering::Relaxed);
}

pub(super) struct Message<'a> {
    /// `error`, `warning` or `note`.
    pub(super) level: &'a str,
    pub(super) text: &'a str,
    pub(super) help: Option<&'a str>,
    pub(super) place: Option<Place<'a>>,
}

/// The part of a file that a message is about.
pub(super) struct Place<'a> {
    pub(super) file: &'a str,
    pub(super) content: &'a str,
    pub(super) bytes: Range<usize>,
}

impl<'a> Message<'a> {
    pub(super) fn new(level: &'a str, text: &'a str) -> Self {
        Self {
            level,
            text,
            help: None,
            place: None,
        }
    }

    /// The message as one line of JSON if that was asked for, and otherwise what `plain` gives.
    pub(super) fn or_plain(self, plain: impl FnOnce() -> String) -> String {
        if !IS_JSON.load(Ordering::Relaxed) {
            return plain();
        }
        let place = self.place.map(|place| {
            let Range { start, end } = place.bytes;
            let (line, column) = line_and_column(place.content, start);
            json!({ "file": place.file, "line": line, "column": column, "bytes": [start, end] })
        });
        json!({ "level": self.level, "message": self.text, "help": self.help, "place": place })
            .to_string()
    }
}
