//! A run's input, output and host functions.

use std::fmt;
use std::io::{self, BufRead, ErrorKind, Write};

use super::host::Lent;
use super::{
    Answer, Failure, HeldOutput, Int, Limit, Meter, Name, ParseIntError, Stop, Value, Written,
};

#[derive(Default)]
pub(super) enum Source<'io> {
    /// Standard input, which is locked only during a read.
    #[default]
    Standard,
    Text(Box<dyn BufRead + 'io>),
    Values(Box<dyn Iterator<Item = Int> + 'io>),
}

#[derive(Default)]
pub(super) enum Sink<'io> {
    #[default]
    Standard,
    Text(Box<dyn Write + 'io>),
    Values(Box<dyn FnMut(Written) + 'io>),
}

#[derive(Default)]
pub(crate) struct Console<'io> {
    pub(super) input: Source<'io>,
    pub(super) output: Sink<'io>,
    pub(crate) host: Option<Box<dyn Lent + 'io>>,
    host_calls: usize,
    pub(super) wants_naturals: bool,
    has_unflushed: bool,
    /// How many reads there have been.
    position: usize,
    /// A starting position, and the results of all reads since. A run that backtracks replays them.
    remembered: Option<(usize, Vec<Result<Option<Int>, Stop>>)>,
    held: Option<HeldOutput>,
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

    /// Starts recording the input, so that [`seek`](Self::seek) can rewind as far as this position.
    pub(crate) fn remember_input(&mut self) {
        self.remembered.get_or_insert((self.position, Vec::new()));
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// The number of reads and host calls so far. A run that repeats a configuration while this
    /// stays the same is in an endless loop.
    pub(crate) fn requests(&self) -> usize {
        self.position + self.host_calls
    }

    /// Whether the input is something other than standard input.
    pub(crate) fn has_input(&self) -> bool {
        !matches!(self.input, Source::Standard)
    }

    pub(crate) fn call_host(&mut self, name: &Name, arguments: &[Value]) -> Answer {
        self.host_calls += 1;
        let host = self.host.as_mut();
        match host.and_then(|host| Some((host.find(name)?, host))) {
            Some((index, host)) => host.function(index).call(name, arguments),
            None => Answer::undeclared(name),
        }
    }

    pub(crate) fn seek(&mut self, position: usize) {
        self.position = position;
    }

    /// Buffers all further output, for [`take_output`](Self::take_output).
    pub(crate) fn hold_output(&mut self) {
        self.held.get_or_insert_default();
    }

    pub(crate) fn take_held(&mut self) -> HeldOutput {
        self.held.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub(crate) fn take_output(&mut self) -> String {
        String::from_iter(self.take_held().pieces.iter().map(Written::to_string))
    }

    /// Stops buffering output, and writes `held`.
    pub(crate) fn release_output(&mut self, held: HeldOutput) -> Result<(), Stop> {
        self.held = None;
        (held.pieces.into_iter()).try_for_each(|piece| self.write_piece(piece))
    }

    /// Estimates the bytes of the buffered output and the recorded input, including spare capacity.
    pub(crate) fn memory(&self) -> usize {
        let reads = self.remembered.as_ref();
        let input = reads.map_or(0, |(_, reads)| size_of_val(&reads[..]));
        4 * (input + self.held.as_ref().map_or(0, |held| held.bytes))
    }

    fn read_afresh(&mut self, meter: &Meter) -> Result<Option<Int>, Stop> {
        self.flush()?;
        let next = match &mut self.input {
            Source::Standard => next_integer(&mut io::stdin().lock(), meter)?,
            Source::Text(input) => next_integer(input, meter)?,
            Source::Values(values) => values.next(),
        };
        next.map(|int| self.admit_input(int, meter)).transpose()
    }

    /// Checks an input integer against the limits and the option `naturals`.
    pub(crate) fn admit_input(&self, int: Int, meter: &Meter) -> Result<Int, Stop> {
        match self.wants_naturals && int < 0 {
            true => Err(Failure::Negative(int).into()),
            false => Ok(meter.admit_integer(int)?),
        }
    }

    pub(crate) fn write(&mut self, text: impl fmt::Display) -> Result<(), Stop> {
        match (&self.output, &mut self.held) {
            (Sink::Values(_), _) => self.write_piece(Written::Text(text.to_string())),
            (_, Some(held)) => {
                held.push_text(text.to_string());
                Ok(())
            }
            _ => {
                self.has_unflushed = true;
                self.with_output(|output| write!(output, "{text}"))
            }
        }
    }

    /// Writes a value, and then `text`.
    pub(crate) fn write_value(&mut self, value: Value, text: &str) -> Result<(), Stop> {
        let value = Written::of(value);
        match self.output {
            Sink::Values(_) => self.write_piece(value).and_then(|()| self.write(text)),
            _ => self.write(format_args!("{value}{text}")),
        }
    }

    /// Writes output from a semantics in which all output is text. If the sink wants values and the
    /// text spells one, the sink gets that value.
    pub(crate) fn write_rendered(&mut self, text: &str, meter: &Meter) -> Result<(), Stop> {
        let (line, end) = text.split_at(text.strip_suffix('\n').unwrap_or(text).len());
        let wants_values = matches!(self.output, Sink::Values(_));
        match (wants_values.then(|| Written::parse(line, meter.limits()))).flatten() {
            Some(value) => self.write_piece(value).and_then(|()| self.write(end)),
            None => self.write(text),
        }
    }

    fn write_piece(&mut self, piece: Written) -> Result<(), Stop> {
        match (&mut self.output, &mut self.held) {
            _ if matches!(&piece, Written::Text(text) if text.is_empty()) => {}
            (Sink::Values(_), Some(held)) => held.push(piece),
            (Sink::Values(receive), None) => receive(piece),
            _ => self.write(piece)?,
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> Result<(), Stop> {
        if !std::mem::take(&mut self.has_unflushed) {
            return Ok(());
        }
        self.with_output(|output| output.flush())
    }

    /// Flushes the output and returns `ending`. The run's own error takes priority over an error in
    /// flushing.
    pub(crate) fn close<T>(&mut self, ending: Result<T, Stop>) -> Result<T, Stop> {
        let flushed = self.flush();
        ending.and_then(|value| flushed.map(|()| value))
    }

    fn with_output(
        &mut self,
        act: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Stop> {
        let result = match &mut self.output {
            Sink::Standard => act(&mut io::stdout().lock()),
            Sink::Text(output) => act(output),
            Sink::Values(_) => Ok(()),
        };
        result.map_err(|error| Stop::Io(error.kind()))
    }
}

fn next_integer(input: &mut dyn BufRead, meter: &Meter) -> Result<Option<Int>, Stop> {
    let limits = meter.limits();
    // A numeral within the limit has at most one digit per bit. The rest is room for leading zeros.
    let longest = limits.bits.saturating_add(4096);
    let word = next_word(input, longest, meter)?;
    let text = String::from_utf8_lossy(&word);
    match Int::parse_with(text.trim_start_matches('\u{feff}'), limits) {
        _ if word.is_empty() => Ok(None),
        Err(ParseIntError::Malformed) => {
            Err(Failure::BadInput(text.chars().take(40).collect()).into())
        }
        Ok(int) if word.len() as u64 <= longest => Ok(Some(int)),
        _ => Err(Limit::Bits(limits.bits).into()),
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
