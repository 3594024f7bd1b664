/// Enumerates every way to answer the choices of one step. The step is replayed for each.
pub(super) struct Choices {
    answers: Vec<bool>,
    forced: usize,
}

impl Choices {
    pub(super) fn after(forced: &[bool]) -> Self {
        Self {
            answers: forced.to_vec(),
            forced: forced.len(),
        }
    }

    pub(super) fn chooser(&mut self) -> impl FnMut() -> bool {
        let mut asked = 0;
        move || {
            asked += 1;
            self.answers.resize(self.answers.len().max(asked), true);
            self.answers[asked - 1]
        }
    }

    pub(super) fn free(&self) -> &[bool] {
        &self.answers[self.forced..]
    }

    /// Moves to the next combination of answers, and returns whether there was one.
    pub(super) fn advance(&mut self) -> bool {
        let last_left = self.free().iter().rposition(|&left| left);
        last_left.is_some_and(|at| {
            self.answers.truncate(self.forced + at);
            self.answers.push(false);
            true
        })
    }
}
