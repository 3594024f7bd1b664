use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use super::Supported;
use super::options::{Drawing, ReadLimits, seconds};
use super::report::{Exit, Result, note, print, print_lines};
use super::setup::state_json;
use super::source::Source;
use super::text::Text;
use super::watch::Watch;
use crate::logic::{Report, Status, Triple, Verdict, Verifier, listed, written};
use crate::render::Tree;
use crate::runtime::{Array, State};

#[derive(Args)]
pub(super) struct Verify {
    #[command(flatten)]
    source: Source,
    /// How to print the verdict; all but text and JSON draw the proof
    #[arg(long, value_enum, default_value_t)]
    format: Drawing,
    /// Prints the inference tree in text or JSON too
    #[arg(long)]
    proof: bool,
    /// Prints the proof as an outline: the program, with an assertion between each two statements
    #[arg(long)]
    outline: bool,
    /// Searches for no invariant or variant; a missing variant is taken from the guard
    #[arg(long)]
    no_inference: bool,
    #[command(flatten)]
    limits: ReadLimits,
    /// The longest to take
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10", allow_negative_numbers = true)]
    timeout: Duration,
}

impl Verify {
    pub(super) fn execute<L: Supported>(self) -> Result<Exit> {
        let (watch, limits) = (Watch::new(), self.limits.get());
        let (triple, text) = self.source.read_while(&limits, Triple::parse_for::<L>)?;
        let verifier = Verifier::new()
            .inference(!self.no_inference)
            .limits(watch.limits(limits.clone().timeout(self.timeout)));
        let report = watch
            .during(|| verifier.verify(&triple))
            .map_err(|why| text.blame(why.span(), why))?;
        text.warn(report.warnings(), self.source.rules.warnings)?;

        let (name, exit) = match report.verdict() {
            Verdict::Proved(_) => ("proved", Exit::Finished),
            Verdict::Refuted(_) => ("refuted", Exit::Failed),
            Verdict::NotProved(_) => ("not-proved", Exit::Limit),
            _ => ("unknown", Exit::Limit),
        };
        let (span, reason) = (report.verdict().span(), report.verdict().reason());
        let drawn = match report.verdict() {
            Verdict::Proved(proof)
                if self.proof || !matches!(self.format, Drawing::Text | Drawing::Json) =>
            {
                let tree = Tree::proof(proof, &limits).with_source(text.file_name(), &text.content);
                Some(tree.render(self.format.into()))
            }
            _ => None,
        };
        let outline = match report.verdict() {
            Verdict::Proved(proof) if self.outline => Some(proof.outline()),
            _ => None,
        };
        let how = if name == "proved" {
            "inferred"
        } else {
            "guessed"
        };
        let words = [name.replace('-', " ")].into_iter().chain(
            reason
                .as_ref()
                .map(|reason| format!("{}{reason}", text.place(span))),
        );
        let inferred = report
            .inferred()
            .iter()
            .map(|added| format!("{}{how} {added}", text.place(added.span)));
        let lines = Vec::from_iter(words.chain(inferred));
        match self.format {
            Drawing::Json => {
                let mut answer = to_json(&report, &text);
                (answer["verdict"], answer["reason"]) = (name.into(), reason.into());
                answer["line"] = span.map(|span| text.line(span)).into();
                answer["proof"] = drawn
                    .and_then(|tree| serde_json::from_str::<Value>(&tree).ok())
                    .into();
                answer["outline"] = outline.into();
                print_lines([answer])?;
            }
            // Only the outline goes to standard output, so that it can be parsed again.
            Drawing::Text if !self.proof && outline.is_some() => {
                lines.into_iter().for_each(note);
                print(outline.unwrap_or_default())?;
            }
            Drawing::Text => print_lines(
                lines.into_iter().chain(
                    outline
                        .into_iter()
                        .chain(drawn)
                        .map(|tree| format!("\n{}", tree.trim_end())),
                ),
            )?,
            // Only the document goes to standard output, so the verdict goes to standard error.
            _ => {
                lines.into_iter().for_each(note);
                drawn.map_or(Ok(()), print)?;
            }
        }
        Ok(exit)
    }
}

fn to_json(report: &Report, text: &Text) -> Value {
    let obligations = report.obligations().iter().map(|obligation| {
        let (status, state) = match &obligation.status {
            Status::Valid => ("valid", None),
            Status::Fails(state) => ("fails", Some(state)),
            _ => ("open", None),
        };
        json!({
            "goal": obligation.goal.to_string(),
            "line": obligation.span.map(|span| text.line(span)),
            "formula": written(&obligation.formula).to_string(),
            "conjunct": obligation.conjunct.as_ref().map(|b| written(b).to_string()),
            "status": status,
            "state": state.map(state_json),
            "arrays": state.map(arrays_json),
        })
    });
    let inferred = report.inferred().iter().map(|added| {
        json!({
            "line": added.span.map(|span| text.line(span)),
            "invariant": added.invariant.as_ref().map(listed),
            "variant": added.variant.as_ref().map(|a| written(a).to_string()),
        })
    });
    let mut answer =
        json!({ "obligations": Vec::from_iter(obligations), "inferred": Vec::from_iter(inferred) });
    if let Verdict::Refuted(run) = report.verdict() {
        answer["counterexample"] = state_json(run.start());
        answer["arrays"] = arrays_json(run.start());
        answer["input"] = run.input().iter().map(ToString::to_string).collect();
        answer["schedule"] = run.schedule().to_string().into();
    }
    answer
}

fn arrays_json(state: &State) -> Value {
    let cells = |array: &Array| Value::from_iter(array.iter().map(ToString::to_string));
    Value::from_iter(
        state
            .arrays()
            .map(|(name, array)| (name.to_string(), cells(array))),
    )
}
