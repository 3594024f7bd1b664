//! A run's input and output.

use std::fmt;
use std::io::{self, BufRead, ErrorKind, Write};

use super::{Failure, Int, Limit, Meter, ParseIntError, Stop};

/// `None` stands for the process's own stream, which is then locked only while it is used.
#[derive(Default)]
pub(crate) struct Console<'io> {
    pub(super) input: Option<Box<dyn BufRead + 'io>>,
    pub(super) output: Option<Box<dyn Write + 'io>>,
    pub(super) wants_naturals: bool,
    has_unflushed: bool,
    /// How many reads there have been.
    position: usize,
    /// What they gave from some position on, for runs that go back.
    remembered: Option<(usize, Vec<Result<Option<Int>, Stop>>)>,
    /// Output that is not yet, or never, to be written.
    held: Option<String>,
}

impl Console<'_> {
    /// The next integer, or `None` at the end of the input.
    pub(crate) fn read(&mut self, meter: &Meter) -> Result<Option<Int>, Stop> {
        self.position += 1;
        if let Some((first, reads)) = &self.remembered
            && let Some(read) = reads.get(self.position - 1 - first)
        {
            return read.clone();
        }
        let read = self.read_afresh(meter);
        if let Some((_, reads)) = &mut self.remembered {
            reads.push(read.clone());
        }
        read
    }

    /// Lets [`seek`](Self::seek) go back as far as here.
    pub(crate) fn remember_input(&mut self) {
        self.remembered.get_or_insert((self.position, Vec::new()));
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    pub(crate) fn seek(&mut self, position: usize) {
        self.position = position;
    }

    /// Keeps output for [`take_output`](Self::take_output) from now on.
    pub(crate) fn hold_output(&mut self) {
        self.held.get_or_insert_default();
    }

    pub(crate) fn take_output(&mut self) -> String {
        self.held.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub(crate) fn release_output(&mut self) {
        self.held = None;
    }

    /// Roughly what the held output and the remembered input take, with their room to grow.
    pub(crate) fn memory(&self) -> usize {
        let reads = self.remembered.as_ref();
        let input = reads.map_or(0, |(_, reads)| size_of_val(&reads[..]));
        4 * (input + self.held.as_ref().map_or(0, String::len))
    }

    fn read_afresh(&mut self, meter: &Meter) -> Result<Option<Int>, Stop> {
        self.flush()?;
        let limits = meter.limits();
        // No numeral within the limit is longer, but for leading zeros, which get some room.
        let longest = limits.bits.saturating_add(4096);
        let word = match &mut self.input {
            Some(input) => next_word(input, longest, meter),
            None => next_word(&mut io::stdin().lock(), longest, meter),
        }?;
        let text = String::from_utf8_lossy(&word);
        match Int::parse_with(text.trim_start_matches('\u{feff}'), limits) {
            _ if word.is_empty() => Ok(None),
            Err(ParseIntError::Malformed) => {
                Err(Failure::BadInput(text.chars().take(40).collect()).into())
            }
            Ok(int) if self.wants_naturals && int < 0 => Err(Failure::Negative(int).into()),
            Ok(int) if word.len() as u64 <= longest => Ok(Some(int)),
            _ => Err(Limit::Bits(limits.bits).into()),
        }
    }

    pub(crate) fn write(&mut self, text: impl fmt::Display) -> Result<(), Stop> {
        if let Some(held) = &mut self.held {
            *held += &text.to_string();
            return Ok(());
        }
        self.has_unflushed = true;
        self.with_output(|output| write!(output, "{text}"))
    }

    pub(crate) fn flush(&mut self) -> Result<(), Stop> {
        if !std::mem::take(&mut self.has_unflushed) {
            return Ok(());
        }
        self.with_output(|output| output.flush())
    }

    /// How the run ended, once its output is out. Its own failure comes before one to flush.
    pub(crate) fn close<T>(&mut self, ending: Result<T, Stop>) -> Result<T, Stop> {
        let flushed = self.flush();
        ending.and_then(|value| flushed.map(|()| value))
    }

    fn with_output(
        &mut self,
        act: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Stop> {
        let result = match &mut self.output {
            Some(output) => act(output),
            None => act(&mut io::stdout().lock()),
        };
        result.map_err(|error| Stop::Io(error.kind()))
    }
}

/// The next run of bytes that are not white space, cut off once it is longer than `longest`.
fn next_word(input: &mut dyn BufRead, longest: u64, meter: &Meter) -> Result<Vec<u8>, Stop> {
    let mut word = Vec::new();
    while word.len() as u64 <= longest {
        match input.fill_buf().map(|buffer| buffer.first().copied()) {
            Ok(Some(byte)) if !byte.is_ascii_whitespace() => word.push(byte),
            Ok(Some(_)) if word.is_empty() => meter.poll()?,
            Ok(_) => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                meter.poll()?;
                continue;
            }
            Err(error) => return Err(Stop::Io(error.kind())),
        }
        input.consume(1);
    }
    Ok(word)
}

impl fmt::Debug for Console<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Console").finish_non_exhaustive()
    }
}
