//! Joining the lines of a solver's output into answers.

/// The lines of an answer that is not yet whole.
#[derive(Default)]
pub(super) struct Lines {
    text: String,
    open_brackets: i64,
}

impl Lines {
    /// Gives the answer if this line completes it. An answer is a word or a whole expression.
    pub(super) fn add(&mut self, line: &str) -> Option<String> {
        if line.trim_start().starts_with(';') {
            return None;
        }
        self.open_brackets += line.matches('(').count() as i64 - line.matches(')').count() as i64;
        self.text.extend([line, "\n"]);
        // The brackets in the text of an error need not match.
        let is_whole = self.open_brackets <= 0 || self.text.starts_with("(error");
        is_whole.then(|| std::mem::take(self).text.trim().to_owned())
    }
}
