//! A program's text, and the messages that point into it.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::encoding::{Decoder, REMEDY, Saved, UNKNOWN};
use super::input::Input;
use super::message::{Message, Place};
use super::options::WarningRule;
use super::report::{Error, Result, note, refuse, show_diagnostic};
use crate::languages::IllFormed;
use crate::scheme::Span;
use crate::{Limit, Limits, ReadError, ReadOptions, Warning, Warnings};

const INLINE: &str = "<-e>";
const STANDARD_INPUT: &str = "<stdin>";

pub(super) struct Text {
    /// The name shown in messages: a path, or a placeholder such as `<stdin>`.
    pub(super) name: String,
    pub(super) content: String,
    pub(super) saved: Saved,
}

#[derive(Clone, Copy)]
enum Severity {
    Error,
    Warning,
}

impl Text {
    pub(super) fn new(name: &str, content: impl Into<String>) -> Self {
        Self {
            name: name.to_owned(),
            content: content.into(),
            saved: Saved::PLAIN,
        }
    }

    /// A program that was given with `-e`.
    pub(super) fn inline(content: impl Into<String>) -> Self {
        Self::new(INLINE, content)
    }

    /// The name of its file, without the folder, unless it came from no file.
    pub(super) fn file_name(&self) -> Option<&str> {
        let is_file = ![INLINE, STANDARD_INPUT].contains(&self.name.as_str());
        Path::new(&self.name)
            .file_name()?
            .to_str()
            .filter(|_| is_file)
    }

    pub(super) fn load(path: &Path, decoder: Decoder) -> Result<Self> {
        const MOST: usize = Limits::DEFAULT_SOURCE_BYTES;
        let (name, reader): (_, io::Result<Box<dyn Read>>) = if path == Path::new("-") {
            (STANDARD_INPUT.to_owned(), Ok(Box::new(Input)))
        } else {
            (
                path.display().to_string(),
                File::open(path).map(|file| Box::new(file) as _),
            )
        };
        let mut bytes = Vec::new();
        reader
            .and_then(|reader| reader.take(MOST as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| refuse(format!("cannot read {name}: {error}")))?;
        if bytes.len() > MOST {
            return Err(refuse(format!("{name}: {}", Limit::SourceBytes(MOST))));
        }
        let (content, saved) = decoder
            .decode(&bytes)
            .map_err(|error| refuse(format!("cannot read {name}: {error}")))?;
        Ok(Self {
            name,
            content,
            saved,
        })
    }

    /// Parses the text with `reader`. An uncertain encoding is reported only if non-ASCII
    /// characters reach the result, as those in strings do and those in comments do not.
    pub(super) fn read<T: Display>(
        &self,
        reader: impl Fn(&str) -> std::result::Result<T, ReadError>,
    ) -> Result<T> {
        let result = reader(&self.content).map_err(|error| self.unreadable(&error))?;
        let keeps_doubt = |result: &T| !result.to_string().is_ascii();
        match self.saved {
            Saved::Guessed if keeps_doubt(&result) => note(format!(
                "{} is read as Windows-1252; if that is wrong, {REMEDY}",
                self.name
            )),
            Saved::Unknown if keeps_doubt(&result) => {
                // Find the first undecoded byte that reaches the result by binary search, replacing
                // all those after the candidate with `?`.
                let unknown = Vec::from_iter(self.content.match_indices(UNKNOWN).map(|(at, _)| at));
                let harmless = unknown.partition_point(|at| {
                    let (kept, masked) = self.content.split_at(at + UNKNOWN.len_utf8());
                    let text = kept.to_owned() + &masked.replace(UNKNOWN, "?");
                    reader(&text).is_ok_and(|result| !keeps_doubt(&result))
                });
                return Err(self.undecoded(unknown.get(harmless).copied().unwrap_or_default()));
            }
            _ => {}
        }
        Ok(result)
    }

    /// Like [`read`](Self::read), but also shows the parser's warnings.
    pub(super) fn read_and_warn<T: Display>(
        &self,
        options: ReadOptions,
        rule: WarningRule,
        reader: impl Fn(&str, ReadOptions) -> std::result::Result<T, ReadError>,
    ) -> Result<T> {
        let warnings = Warnings::new();
        let options = options.warnings(&warnings);
        let result = self.read(|text| reader(text, options.clone()))?;
        self.warn(&warnings.take(), rule)?;
        Ok(result)
    }

    /// Shows each warning with its source line. With `--deny-warnings`, any warning is an error.
    pub(super) fn warn(&self, warnings: &[Warning], rule: WarningRule) -> Result<()> {
        let severity = if rule.deny_warnings {
            Severity::Error
        } else {
            Severity::Warning
        };
        for warning in warnings {
            let place = warning.span().map(Span::bytes);
            show_diagnostic(&self.diagnostic(
                severity,
                place,
                warning.message(),
                Some(warning.help()),
            ));
        }
        match rule.deny_warnings && !warnings.is_empty() {
            true => Err(refuse(format!(
                "{} is refused by `--deny-warnings`",
                self.name
            ))),
            false => Ok(()),
        }
    }

    pub(super) fn unreadable(&self, error: &ReadError) -> Error {
        let span = error.bytes();
        match self.saved {
            Saved::Unknown if self.content[span.start..].starts_with(UNKNOWN) => {
                self.undecoded(span.start)
            }
            _ => self.point(span, error.message(), error.help()),
        }
    }

    fn undecoded(&self, at: usize) -> Error {
        let message = "the file is neither UTF-8 nor Windows-1252, so this cannot be read";
        self.point(at..at + UNKNOWN.len_utf8(), message, Some(REMEDY))
    }

    pub(super) fn ill_formed(&self, error: &IllFormed) -> Error {
        self.blame(error.span(), error)
    }

    /// An error with this message, which points at `span` if there is one.
    pub(super) fn blame(&self, span: Option<Span>, message: impl Display) -> Error {
        match span {
            Some(span) => self.point(span.bytes(), &message.to_string(), None),
            None => refuse(message),
        }
    }

    /// The line on which a span starts, from 1.
    pub(super) fn line(&self, span: Span) -> usize {
        span.line_and_column(&self.content).0
    }

    /// The prefix `file:line: ` for a message, or an empty string if there is no span.
    pub(super) fn place(&self, span: Option<Span>) -> String {
        span.map(|span| format!("{}:{}: ", self.name, self.line(span)))
            .unwrap_or_default()
    }

    fn point(&self, span: Range<usize>, message: &str, help: Option<&str>) -> Error {
        Error::Diagnostic(self.diagnostic(Severity::Error, Some(span), message, help))
    }

    fn diagnostic(
        &self,
        severity: Severity,
        span: Option<Range<usize>>,
        message: &str,
        help: Option<&str>,
    ) -> String {
        let (name, level) = match severity {
            Severity::Error => ("error", Level::ERROR),
            Severity::Warning => ("warning", Level::WARNING),
        };
        let place = span.clone().map(|bytes| Place {
            file: &self.name,
            content: &self.content,
            bytes,
        });
        let whole = Message {
            help,
            place,
            ..Message::new(name, message)
        };
        whole.or_plain(|| {
            let report = Group::with_title(level.primary_title(message))
                .elements(span.map(|span| self.snippet(span)))
                .elements(help.map(|help| Level::HELP.message(help)));
            Renderer::styled().render(&[report])
        })
    }

    fn snippet(&self, span: Range<usize>) -> Snippet<'_, Annotation<'_>> {
        /// The most characters shown from the start of the span, in case the line is huge.
        const CHARACTERS_SHOWN: usize = 1000;
        let is_break = |c| c == '\n' || c == '\r';
        let (before, line) = (
            &self.content[..span.start],
            Span::new(span.start..span.start + 1).map_or(1, |span| self.line(span)),
        );
        let from = before.rfind(is_break).map_or(0, |at| at + 1);
        let rest = self.content[span.start..]
            .split(is_break)
            .next()
            .unwrap_or_default();
        let shown = rest
            .char_indices()
            .nth(CHARACTERS_SHOWN)
            .map_or(rest.len(), |(end, _)| end);
        let to = span.start + shown;

        let mark = AnnotationKind::Primary.span(span.start - from..span.end.min(to) - from);
        Snippet::source(&self.content[from..to])
            .path(&self.name)
            .line_start(line)
            .annotation(mark)
    }
}
