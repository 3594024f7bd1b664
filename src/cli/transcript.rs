//! A run's standard output: what the program writes, as it comes, and then how it ended. JSON is
//! streamed too, so that no amount of output is held in memory.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use serde_json::Value;

use super::options::Format;
use super::progress::pause;
use super::report::allow_closed_pipe;

pub(super) struct Transcript {
    out: BufWriter<Stdout>,
    format: Format,
    is_terminal: bool,
    ends_mid_line: bool,
    /// Whether the program has written anything.
    pub(super) has_output: bool,
}

impl Transcript {
    pub(super) fn begin(format: Format) -> io::Result<Self> {
        let mut out = BufWriter::new(io::stdout());
        if let Format::Json = format {
            out.write_all(br#"{"output":""#)?;
        }
        Ok(Self {
            out,
            format,
            is_terminal: io::stdout().is_terminal(),
            ends_mid_line: false,
            has_output: false,
        })
    }

    pub(super) fn end_line(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.ends_mid_line) {
            allow_closed_pipe(self.out.write_all(b"\n"))?;
        }
        Ok(())
    }

    /// Finishes the output: with `lines` in text, or with `fields` in JSON. The fields' values must
    /// display as valid JSON.
    pub(super) fn end(
        mut self,
        lines: &[impl Display],
        fields: &[(&str, &dyn Display)],
    ) -> io::Result<()> {
        let _printing = pause();
        allow_closed_pipe(self.write_end(lines, fields))
    }

    fn write_end(
        &mut self,
        lines: &[impl Display],
        fields: &[(&str, &dyn Display)],
    ) -> io::Result<()> {
        match self.format {
            Format::Text => {
                for line in lines {
                    self.end_line()?;
                    writeln!(self.out, "{line}")?;
                }
            }
            Format::Json => {
                self.out.write_all(b"\"")?;
                for (key, value) in fields {
                    write!(self.out, r#","{key}":{value}"#)?;
                }
                self.out.write_all(b"}\n")?;
            }
        }
        self.out.flush()
    }
}

/// Each write must be complete UTF-8, as those of the engines are. A closed pipe stops the run only
/// once the buffer is full, so a program that writes little still reaches its end.
impl Write for Transcript {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let printing = self.is_terminal.then(pause);
        match self.format {
            Format::Text => self.out.write_all(text)?,
            Format::Json => {
                let quoted = Value::from(String::from_utf8_lossy(text)).to_string();
                self.out
                    .write_all(&quoted.as_bytes()[1..quoted.len() - 1])?;
            }
        }
        self.has_output |= !text.is_empty();
        self.ends_mid_line = text
            .last()
            .map_or(self.ends_mid_line, |&last| last != b'\n');
        if let Some(printing) = printing {
            self.out.flush()?;
            printing.end(self.ends_mid_line || matches!(self.format, Format::Json));
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        allow_closed_pipe(self.out.flush())
    }
}
