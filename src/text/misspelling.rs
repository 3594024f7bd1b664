//! Suggestions for misspelt keywords and names.

use std::ops::Range;

use super::grammar::Grammar;
use super::reader::Misread;

/// Suggests a keyword, if putting it in place of a word at the error lets the parse get further.
/// `progress` returns the offset that a parse reaches, or `usize::MAX` if it succeeds.
pub(super) fn remedy(
    source: &str,
    grammar: &Grammar,
    misread: &Misread,
    progress: impl Fn(&str) -> usize,
) -> Option<String> {
    let [previous, found] = &misread.tokens;
    // Almost any keyword is accepted somewhere, so the parse must get past the offending token.
    let (mut furthest, mut best) = (found.end, None);
    let candidates = [found, previous].into_iter().flat_map(|word| {
        let keywords = near_keywords(&source[word.clone()], grammar);
        keywords.into_iter().map(move |keyword| (word, keyword))
    });
    for (word, keyword) in candidates {
        let reached = progress(&replaced(source, word, keyword));
        // Convert to an offset in the original text, since the keyword and the word may differ in
        // length.
        let in_source = reached
            .saturating_add(word.len())
            .saturating_sub(keyword.len());
        if in_source > furthest {
            (furthest, best) = (in_source, Some((&source[word.clone()], keyword)));
        }
        if reached == usize::MAX {
            break;
        }
    }
    best.map(|(written, keyword)| {
        format!("if `{written}` is meant as a keyword, write `{keyword}`")
    })
}

fn replaced(source: &str, word: &Range<usize>, keyword: &str) -> String {
    [&source[..word.start], keyword, &source[word.end..]].concat()
}

/// The keywords within one edit of `written`, unless it is a keyword itself.
fn near_keywords(written: &str, grammar: &Grammar) -> Vec<&'static str> {
    let is_word = super::name::word_length(written) == written.len();
    if !is_word || !(2..=16).contains(&written.len()) || grammar.has_word(written) {
        return Vec::new();
    }
    let written = written.to_lowercase();
    let words = grammar.words.iter().copied();
    let mut near = Vec::from_iter(words.filter(|word| slips(&written, &word.to_lowercase()) <= 1));
    near.sort_unstable();
    near.dedup();
    near
}

/// The name closest to `written`, if its edit distance is at most 1 or a third of the length of
/// `written`.
pub(crate) fn nearest<'n>(written: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    /// Longer names are skipped, since the edit distance takes quadratic time.
    const LONGEST: usize = 64;
    let (written, most) = (written.to_lowercase(), (written.len() / 3).max(1));
    let comparable = names.filter(|name| name.len().max(written.len()) <= LONGEST);
    let (slips, name) =
        (comparable.map(|name| (slips(&written, &name.to_lowercase()), name))).min()?;
    (slips <= most).then_some(name)
}

/// How many letters must be added, dropped, changed, or swapped with the next to make one word the
/// other: the optimal string alignment distance.
fn slips(a: &str, b: &str) -> usize {
    let (a, b) = (Vec::from_iter(a.chars()), Vec::from_iter(b.chars()));
    // The distance between the first `i` letters of `a` and the first `j` of `b` is at `[i][j]`.
    let mut table = Vec::from_iter((0..=a.len()).map(|i| Vec::from_iter(i..=i + b.len())));
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let changed = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            table[i][j] = changed.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1);
            if i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]) {
                table[i][j] = table[i][j].min(table[i - 2][j - 2] + 1);
            }
        }
    }
    table[a.len()][b.len()]
}
