//! 64-bit FNV-1a, a hash that is the same in every process and release. It tells programs apart and
//! detects corruption, but is not cryptographic.

use std::fmt::{self, Display, Write};

pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub(super) fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    /// Adds the text of one item, and a line break after it.
    pub(super) fn add(&mut self, item: impl Display) {
        // Writing to a fingerprint never fails.
        let _ = writeln!(self, "{item}");
    }

    /// Sixteen hexadecimal digits.
    pub(super) fn finish(self) -> String {
        format!("{:016x}", self.0)
    }
}

impl Write for Fingerprint {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
        Ok(())
    }
}
