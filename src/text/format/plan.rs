//! The formatter's second pass, which chooses the line breaks.

use super::outline::{Outline, Phrase, Placing};
use super::page::{Before, Page};
use crate::text::grammar::operator;
use crate::text::spelling::{BRACKETS, SEPARATOR};

/// An entry on the stack of things left to write. Depths count levels of indentation.
enum Task<'o> {
    Word(&'o str),
    /// A phrase. `reserved` is the number of columns needed after it on its last line.
    Phrase {
        phrase: &'o Phrase<Outline>,
        depth: usize,
        reserved: usize,
    },
    /// A phrase that is broken over several lines even if it would fit on one.
    Broken {
        phrase: &'o Phrase<Outline>,
        depth: usize,
        reserved: usize,
    },
    Line(usize, Before),
    /// A space if `needed` columns are left, and otherwise a new line at `depth`.
    Gap {
        depth: usize,
        needed: Option<usize>,
    },
}

pub(super) fn lay_out(outline: &Outline, routine_starts: &[usize], page: &mut Page<'_>) {
    let phrase = outline.layer();
    let mut tasks = vec![
        Task::Phrase {
            phrase,
            depth: 0,
            reserved: 0,
        },
        Task::Line(0, Before::First(phrase.span.start)),
    ];
    while let Some(task) = tasks.pop() {
        let next = match task {
            Task::Phrase {
                phrase, reserved, ..
            } if page.fits(phrase.width.map(|width| width + reserved)) => phrase
                .parts
                .iter()
                .flat_map(|part| inline(part, 0, 0))
                .collect(),
            Task::Phrase {
                phrase,
                depth,
                reserved,
            }
            | Task::Broken {
                phrase,
                depth,
                reserved,
            } => {
                match (
                    phrase.is_statement() && phrase.bodies().next().is_some(),
                    operator(phrase.rule),
                ) {
                    _ if phrase.rule.declares_routines() => {
                        declarations(phrase, routine_starts, depth, reserved)
                    }
                    (false, _) => wrapped(phrase, depth, reserved),
                    (true, Some(_)) => joined(phrase, depth, reserved),
                    (true, None) => compound(phrase, depth, reserved),
                }
            }
            Task::Word(word) => {
                page.write(word);
                continue;
            }
            Task::Gap { needed, .. } if page.fits(needed) => vec![Task::Word(" ")],
            Task::Gap { depth, .. } => vec![Task::Line(depth, Before::Continuation)],
            Task::Line(depth, before) => {
                page.new_line(depth, before);
                continue;
            }
        };
        tasks.extend(next.into_iter().rev());
    }
}

type Part = (Placing, Option<Outline>);

/// Lays out a part on the current line.
fn inline(
    (placing, child): &Part,
    depth: usize,
    reserved: usize,
) -> impl Iterator<Item = Task<'_>> {
    let ((open, close), space) = (placing.brackets(), if placing.is_spaced { " " } else { "" });
    let within = match child {
        Some(child) => Task::Phrase {
            phrase: child.layer(),
            depth,
            reserved: reserved + close.len(),
        },
        None => Task::Word(&placing.word),
    };
    [
        Task::Word(space),
        Task::Word(open),
        within,
        Task::Word(close),
    ]
    .into_iter()
}

/// The columns that must stay free after the part at `index`: up to the next child, or the end.
fn after(phrase: &Phrase<Outline>, index: usize, reserved: usize) -> usize {
    let rest = &phrase.parts[index + 1..];
    let words = rest
        .iter()
        .map_while(|(placing, child)| placing.width(None).filter(|_| child.is_none()));
    let (count, width) = words.fold((0, 0), |(count, sum), width| (count + 1, sum + width));
    width
        + rest
            .get(count)
            .map_or(reserved, |(next, _)| 2 * usize::from(next.is_bracketed))
}

/// Lays out an expression or a simple statement, breaking after an operator or a comma where
/// needed.
fn wrapped(phrase: &Phrase<Outline>, depth: usize, reserved: usize) -> Vec<Task<'_>> {
    let mut tasks = Vec::new();
    for (index, part @ (placing, child)) in phrase.parts.iter().enumerate() {
        let reserved = after(phrase, index, reserved);
        let may_break = placing.is_spaced
            && child.is_some()
            && (operator(phrase.rule).is_some() || phrase.parts[index - 1].0.word == ",");
        if may_break {
            tasks.push(Task::Gap {
                depth: depth + 2,
                needed: placing.width(child.as_ref()).map(|width| width + reserved),
            });
        }
        tasks.extend(inline(part, depth, reserved).skip(usize::from(may_break)));
    }
    tasks
}

/// Lays out statements joined by an operator. `;` ends a line, and any other operator starts one.
fn joined(phrase: &Phrase<Outline>, depth: usize, reserved: usize) -> Vec<Task<'_>> {
    let mut tasks = Vec::new();
    for (index, part @ (placing, child)) in phrase.parts.iter().enumerate() {
        let (next_start, is_separated) = (
            next_start(phrase, index),
            index == 2 && phrase.parts[1].0.word == SEPARATOR,
        );
        let starts_line = is_separated || (index == 1 && placing.word != SEPARATOR);
        if starts_line {
            tasks.push(Task::Line(
                depth,
                Before::Statement(
                    child
                        .as_ref()
                        .map_or(next_start, |child| child.layer().span.start),
                ),
            ));
        }
        match child.as_ref().map(Outline::layer) {
            Some(child) if placing.is_bracketed && child.width.is_none() => {
                tasks.push(Task::Word(if placing.is_spaced && !starts_line {
                    " "
                } else {
                    ""
                }));
                tasks.extend(bracketed(child, depth, Before::Bracket(next_start)));
            }
            _ => {
                let reserved = if index + 1 == phrase.parts.len() {
                    reserved
                } else {
                    SEPARATOR.len()
                };
                tasks.extend(inline(part, depth, reserved).skip(usize::from(starts_line)));
            }
        }
    }
    tasks
}

/// Lays out routines, each with its body under it, and then the statement that is their scope.
fn declarations<'o>(
    phrase: &'o Phrase<Outline>,
    routine_starts: &[usize],
    depth: usize,
    reserved: usize,
) -> Vec<Task<'o>> {
    let mut tasks = Vec::new();
    for (index, part @ (placing, child)) in phrase.parts.iter().enumerate() {
        let is_last = index + 1 == phrase.parts.len();
        match child.as_ref().map(Outline::layer) {
            Some(body) if placing.is_bracketed => {
                tasks.push(if is_last {
                    Task::Line(depth, Before::Statement(body.span.start))
                } else {
                    Task::Word(" ")
                });
                tasks.extend(bracketed(body, depth, Before::Bracket(body.span.end)));
            }
            Some(phrase) => {
                let (depth, before, reserved) = match is_last {
                    true => (depth, Before::Statement(phrase.span.start), reserved),
                    false => (depth + 1, Before::First(phrase.span.start), SEPARATOR.len()),
                };
                tasks.extend([
                    Task::Line(depth, before),
                    Task::Phrase {
                        phrase,
                        depth,
                        reserved,
                    },
                ]);
            }
            None if index > 0 && phrase.round(placing) == Some(true) => {
                let body = next_start(phrase, index);
                let begun = routine_starts.partition_point(|&start| start < body);
                let start = routine_starts[..begun].last().map_or(body, |&start| start);
                tasks.push(Task::Line(depth, Before::Statement(start)));
                tasks.push(Task::Word(&placing.word));
            }
            None => tasks.extend(inline(part, depth, 0)),
        }
    }
    tasks
}

/// Lays out a statement with bodies. Each body and each declaration is indented on lines of its
/// own.
fn compound(phrase: &Phrase<Outline>, depth: usize, reserved: usize) -> Vec<Task<'_>> {
    let (mut tasks, mut is_after_body) = (Vec::new(), false);
    for (index, part @ (placing, child)) in phrase.parts.iter().enumerate() {
        let (round, reserved) = (phrase.round(placing), after(phrase, index, reserved));
        let (here, next_start) = (
            depth + usize::from(round.is_some()),
            next_start(phrase, index),
        );
        let Some(body) = child
            .as_ref()
            .map(Outline::layer)
            .filter(|child| child.is_statement())
        else {
            let line = match round {
                Some(true) => Some(Task::Line(here, Before::First(next_start))),
                _ if is_after_body && placing.word != SEPARATOR && placing.word != "," => {
                    Some(Task::Line(here, Before::Closer(next_start)))
                }
                _ => None,
            };
            let starts_line = line.is_some();
            tasks.extend(
                line.into_iter()
                    .chain(inline(part, here, reserved).skip(usize::from(starts_line))),
            );
            is_after_body = false;
            continue;
        };
        let is_chained = index + 1 == phrase.parts.len()
            && phrase.bodies().count() > 1
            && body.rule.items.first() == phrase.rule.items.first();
        is_after_body = !placing.is_bracketed;
        if placing.is_bracketed {
            tasks.push(Task::Word(" "));
            let closer = if round.is_some() {
                Before::Bracket
            } else {
                Before::Closer
            };
            tasks.extend(bracketed(body, here, closer(next_start)));
        } else if is_chained {
            tasks.extend([
                Task::Word(" "),
                Task::Broken {
                    phrase: body,
                    depth,
                    reserved,
                },
            ]);
        } else {
            let reserved = if index + 1 == phrase.parts.len() || round.is_some() {
                reserved
            } else {
                0
            };
            // A phrase of a user-defined sort that starts an iteration has no keyword above it, so
            // it is not indented further.
            let depth = here + usize::from(!(round == Some(true) && body.rule.sort.is_own()));
            tasks.extend([
                Task::Line(depth, Before::First(body.span.start)),
                Task::Phrase {
                    phrase: body,
                    depth,
                    reserved,
                },
            ]);
        }
    }
    tasks
}

fn bracketed(phrase: &Phrase<Outline>, depth: usize, closer: Before) -> [Task<'_>; 5] {
    [
        Task::Word(BRACKETS.0),
        Task::Line(depth + 1, Before::First(phrase.span.start)),
        Task::Phrase {
            phrase,
            depth: depth + 1,
            reserved: 0,
        },
        Task::Line(depth, closer),
        Task::Word(BRACKETS.1),
    ]
}

/// The source offset of the first child after the part at `index`, or else of the phrase's end.
fn next_start(phrase: &Phrase<Outline>, index: usize) -> usize {
    let next = phrase.parts[index + 1..]
        .iter()
        .find_map(|(_, child)| child.as_ref());
    next.map_or(phrase.span.end, |child| child.layer().span.start)
}
