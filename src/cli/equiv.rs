use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::Supported;
use super::encoding::Decoder;
use super::engine::{one_of, refusal};
use super::options::{ExploreLimits, Format, ReadRules};
use super::program::read_while;
use super::report::{Exit, Result, print_lines, refuse};
use super::setup::{ScopeRule, checked_start, state_json};
use super::source::initial_state;
use super::text::Text;
use super::watch::Watch;
use crate::equivalence::{Comparison, Verdict};
use crate::logic::Verifier;
use crate::{Engine, Scope};

/// The default time limit on testing sample states, in the search for one that tells the programs
/// apart.
const SEARCH_TIME: Duration = Duration::from_secs(5);

#[derive(Args)]
pub(super) struct Equiv {
    /// The two programs' files; then the one state to compare them from, if there is one
    #[arg(value_name = "FILE | NAME=INTEGER")]
    arguments: Vec<OsString>,
    /// A program itself, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
    /// Structural compares stuck and looping runs too; natural only the final states
    #[arg(long, value_parser = one_of(&[Engine::Structural, Engine::Natural]), default_value = "structural")]
    engine: Engine,
    /// What the names in a procedure refer to
    #[arg(long, value_enum, default_value_t)]
    scope: ScopeRule,
    #[command(flatten)]
    rules: ReadRules,
    #[command(flatten)]
    decoder: Decoder,
    /// How to print the verdict
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: ExploreLimits,
}

impl Equiv {
    pub(super) fn execute<L: Supported>(self) -> Result<Exit> {
        let watch = Watch::new();
        let limits = watch.limits(self.limits.get());
        let mut arguments = self.arguments.into_iter();
        let inline = self.texts.into_iter().map(|text| Ok(Text::inline(text)));
        let files = arguments
            .by_ref()
            .take(2_usize.saturating_sub(inline.len()))
            .map(|path| Text::load(Path::new(&path), self.decoder));
        let texts = inline.chain(files).collect::<Result<Vec<_>>>()?;
        let [first, second] = &texts[..] else {
            return Err(refuse("give two programs, each as a file or with `-e`"));
        };
        let start = (arguments.len() > 0)
            .then(|| initial_state(arguments, &limits, self.rules))
            .transpose()?;
        let options = self
            .rules
            .options(&limits)
            .given(&start.clone().unwrap_or_default());
        let read = |text: &Text| -> Result<_> {
            let program =
                text.read_and_warn(options.clone(), self.rules.warnings, read_while::<L>)?;
            checked_start(
                &program,
                text,
                &start.clone().unwrap_or_default(),
                self.scope.into(),
            )?;
            Ok(program)
        };
        let (first, second) = (&read(first)?, &read(second)?);

        let verifier = Verifier::new().limits(limits.clone());
        let limits = match start {
            Some(_) => limits,
            None => limits.timeout(self.limits.timeout().unwrap_or(SEARCH_TIME)),
        };
        let mut comparison = Comparison::of(first, second).limits(limits);
        if self.engine == Engine::Natural {
            comparison = comparison.natural(Scope::from(self.scope));
        }
        let verdict = watch.during(|| {
            start.as_ref().map_or_else(
                || verifier.compare(&comparison),
                |start| comparison.at(start),
            )
        });
        let (exit, words, answer) = match verdict
            .map_err(|why| refusal(&first.clone().then(second.clone()), &why))?
        {
            Verdict::Equivalent => {
                let from = start
                    .as_ref()
                    .map_or(String::new(), |start| format!(" from {start}"));
                (
                    Exit::Finished,
                    format!("equivalent{from}"),
                    json!({ "verdict": "equivalent", "from": start.as_ref().map(state_json) }),
                )
            }
            Verdict::Different(difference) => {
                let answer = json!({ "verdict": "different", "witness": state_json(difference.witness()), "reason": difference.to_string() });
                (Exit::Failed, format!("different: {difference}"), answer)
            }
            Verdict::Unknown(why) => (
                Exit::Limit,
                format!("unknown: {why}"),
                json!({ "verdict": "unknown", "reason": why }),
            ),
        };
        print_lines([if let Format::Json = self.format {
            answer.to_string()
        } else {
            words
        }])?;
        Ok(exit)
    }
}
