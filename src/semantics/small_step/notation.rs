//! Reading a derivation sequence that somebody wrote.

use std::collections::{HashMap, HashSet};

use crate::runtime::{Limits, State, Value, Var};
use crate::syntax::{Stm, Syntax};
use crate::text::{ReadError, literal, name};

/// One line's configuration, and the rules that the line names for the step to it.
pub(super) struct Line<'t, L: Syntax> {
    pub(super) number: usize,
    pub(super) term: Option<Stm<L>>,
    pub(super) state: State,
    pub(super) rules: Vec<&'t str>,
}

const ARROWS: [&str; 5] = ["⇒", "==>", "=>", "→", "->"];
const MAPS_TO: [&str; 5] = ["↦", "|->", "->", ":=", "="];

pub(super) fn read<'t, L: Syntax>(
    source: &'t str,
    limits: &Limits,
) -> Result<Vec<Line<'t, L>>, ReadError> {
    ReadError::check_size(source, limits)?;
    let mut reader = Reader {
        source,
        limits,
        named: HashMap::new(),
    };
    let mut configurations = Vec::new();
    let text = source.trim_start_matches('\u{feff}');
    let lines = text
        .split('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'));
    for (line, number) in lines.map(without_comment).zip(1..) {
        let line = line
            .strip_prefix("where")
            .filter(|rest| name::word_length(line) == line.len() - rest.len())
            .unwrap_or(line)
            .trim();
        let (state_name, rest) = line.split_at(name::word_length(line));
        match rest.trim_start().strip_prefix('=') {
            _ if line.is_empty() => {}
            Some(state) if !state_name.is_empty() => {
                let state = reader.state(state.trim())?;
                reader.named.insert(state_name, state);
            }
            _ => configurations.push((line, number)),
        }
    }
    if configurations.is_empty() {
        return Err(ReadError::expected(
            source,
            source.len()..source.len(),
            "a configuration",
        ));
    }
    configurations
        .into_iter()
        .map(|(line, number)| reader.line(line, number))
        .collect()
}

/// The line up to a `//` that is in no string or quoted name, trimmed.
fn without_comment(line: &str) -> &str {
    let mut rest = line;
    while let Some(letter) = rest.chars().next()
        && !rest.starts_with("//")
    {
        let quoted = literal::read(rest)
            .map(|(_, length)| length)
            .or_else(|| name::quoted_length(rest));
        // Skip a whole word, so that a prime in it is not taken for an opening quote.
        rest = &rest[quoted.unwrap_or(name::word_length(rest).max(letter.len_utf8()))..];
    }
    line[..line.len() - rest.len()].trim()
}

struct Reader<'t, 'l> {
    source: &'t str,
    limits: &'l Limits,
    named: HashMap<&'t str, State>,
}

impl<'t> Reader<'t, '_> {
    fn line<L: Syntax>(&self, line: &'t str, number: usize) -> Result<Line<'t, L>, ReadError> {
        let mut text = ARROWS
            .iter()
            .find_map(|arrow| line.strip_prefix(arrow))
            .unwrap_or(line)
            .trim();
        let mut rules = Vec::new();
        while let Some((before, rule)) = text
            .strip_suffix(']')
            .and_then(|text| text.rsplit_once('['))
            && !rule.is_empty()
            && !before.is_empty()
            && rule
                .chars()
                .all(|c| c.is_alphanumeric() || "-_".contains(c))
        {
            rules.push(rule);
            text = before.trim_end();
        }
        let Some(pair) = text.strip_prefix(['⟨', '<']) else {
            return Ok(Line {
                number,
                term: None,
                state: self.state(text)?,
                rules,
            });
        };
        let pair = pair.strip_suffix(['⟩', '>']).ok_or_else(|| {
            self.error(
                text,
                "expected one configuration on this line, closed by `⟩` or `>`",
            )
        })?;
        let mut depth = 0;
        let comma = pair.rfind(|c| {
            depth += i32::from(c == ']') - i32::from(c == '[');
            c == ',' && depth == 0
        });
        let (term, state) = pair.split_at(
            comma.ok_or_else(|| self.error(pair, "expected a statement, a comma and a state"))?,
        );
        let term = Stm::parse_with(term, self.limits).map_err(|error| {
            self.error(
                &term[error.bytes()],
                &error.message().replace("the end of the text", "`,`"),
            )
            .with_limit(error.limit())
        })?;
        Ok(Line {
            number,
            term: Some(term),
            state: self.state(state[1..].trim())?,
            rules,
        })
    }

    /// A name, a list such as `[x ↦ 1]`, or a name and then lists that update it.
    fn state(&self, text: &str) -> Result<State, ReadError> {
        let (name, mut rest) = text.split_at(name::word_length(text));
        let mut state = match self.named.get(name) {
            Some(state) => state.clone(),
            None if name.is_empty() && !text.is_empty() => State::new(),
            None if name.is_empty() => return Err(self.error(text, "expected a state")),
            None => {
                return Err(self.error(
                    name,
                    &format!("no line such as `{name} = [x ↦ 1]` says what this state is"),
                ));
            }
        };
        while !rest.is_empty() {
            let list = rest.trim_start().strip_prefix('[').and_then(|rest| {
                outside_brackets(rest, ']')
                    .next()
                    .map(|end| (&rest[..end], &rest[end + 1..]))
            });
            let (list, after) = list.ok_or_else(|| {
                self.error(rest, "expected a state such as `s0` or `[x ↦ 1, y ↦ 2]`")
            })?;
            let mut listed = HashSet::new();
            let ends = outside_brackets(list, ',').chain([list.len()]);
            for entry in ends
                .scan(0, |start, end| {
                    Some(&list[std::mem::replace(start, end + 1)..end])
                })
                .map(str::trim)
                .filter(|entry| !entry.is_empty())
            {
                let (var, value) =
                    entry.split_at(name::quoted_length(entry).unwrap_or(name::word_length(entry)));
                let value = MAPS_TO
                    .iter()
                    .find_map(|arrow| value.trim_start().strip_prefix(arrow))
                    .filter(|_| !var.is_empty());
                let value = value
                    .ok_or_else(|| {
                        self.error(entry, "expected a variable and its value, such as `x ↦ 1`")
                    })?
                    .trim();
                let value = Value::parse_held(value, self.limits).map_err(|error| {
                    self.error(value, &error.to_string())
                        .with_limit(error.limit())
                })?;
                if !listed.insert(var) {
                    return Err(
                        self.error(var, &format!("`{var}` already has a value in this list"))
                    );
                }
                state.assign(Var::new(&name::read(var)), value);
            }
            rest = after;
        }
        Ok(state)
    }

    /// `part` is a slice of the source.
    fn error(&self, part: &str, message: &str) -> ReadError {
        let start = part.as_ptr().addr() - self.source.as_ptr().addr();
        ReadError::new(self.source, start..start + part.len(), message)
    }
}

/// The offsets of `mark` in the text, but for those within an array's brackets.
fn outside_brackets(text: &str, mark: char) -> impl Iterator<Item = usize> {
    let mut depth = 0_usize;
    text.char_indices().filter_map(move |(at, letter)| {
        let is_wanted = letter == mark && depth == 0;
        depth = (depth + usize::from(letter == '[')).saturating_sub(usize::from(letter == ']'));
        is_wanted.then_some(at)
    })
}
