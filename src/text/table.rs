//! A small map keyed by tokens. The reader looks each token up in several and usually misses, so
//! misses are fast.

use super::name::is_same;
use crate::runtime::sorting;

/// A hash table whose hash is made from a token's length and its first and last bytes.
pub(super) struct Table<V> {
    /// Sorted by bucket, and in insertion order within a bucket.
    entries: Vec<(&'static str, V)>,
    /// A bit for each bucket that is not empty.
    filled: u64,
    /// The start of each bucket up to the last that is not empty, and then that bucket's end.
    starts: Vec<usize>,
}

#[inline]
fn bucket(token: &str) -> u32 {
    let (first, last) = match token.as_bytes() {
        [first, .., last] => (*first, *last),
        [only] => (*only, 0),
        [] => (0, 0),
    };
    (u32::from(first) + 5 * u32::from(last)).wrapping_add(token.len() as u32) % u64::BITS
}

impl<V> Table<V> {
    /// The first entry for this token.
    #[inline]
    pub(super) fn get(&self, token: &str) -> Option<&(&'static str, V)> {
        let bucket = bucket(token);
        ((self.filled >> bucket) & 1 == 1).then(|| self.search(token, bucket))?
    }

    pub(super) fn has(&self, token: &str) -> bool {
        self.get(token).is_some()
    }

    #[inline]
    fn search(&self, token: &str, bucket: u32) -> Option<&(&'static str, V)> {
        let bucket = bucket as usize;
        let entries = &self.entries[self.starts[bucket]..self.starts[bucket + 1]];
        entries.iter().find(|(own, _)| is_same(own, token))
    }
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Self::from_iter([])
    }
}

impl<V> FromIterator<(&'static str, V)> for Table<V> {
    fn from_iter<I: IntoIterator<Item = (&'static str, V)>>(entries: I) -> Self {
        Self::new(Vec::from_iter(entries))
    }
}

impl<V> Table<V> {
    fn new(mut entries: Vec<(&'static str, V)>) -> Self {
        sorting::sort_by_key(&mut entries, |(token, _)| bucket(token));
        let filled = (entries.iter()).fold(0, |filled, (token, _)| filled | 1 << bucket(token));
        let mut starts = Vec::new();
        for (position, (token, _)) in entries.iter().enumerate() {
            starts.resize(bucket(token) as usize + 1, position);
        }
        starts.push(entries.len());
        Self {
            starts,
            filled,
            entries,
        }
    }
}
