//! `trace --check`.

use std::path::Path;

use serde_json::json;

use super::Supported;
use super::engine::small_step;
use super::options::Drawing;
use super::program::Program;
use super::report::{Exit, Result, complain, print_lines};
use super::setup::Setup;
use super::text::Text;
use super::watch::Watch;
use crate::small_step::{Marking, program_of};
use crate::{Engine, Limits};

pub(super) fn mark<L: Supported>(
    path: &Path,
    mut setup: Setup,
    engine: Engine,
    limits: Limits,
) -> Result<Marking> {
    let (watch, text) = (Watch::new(), Text::load(path, setup.source.decoder)?);
    let (program, start) = match setup.state_alone(&limits) {
        Some(start) => (
            Program::While(text.read(|text| program_of::<L>(text, &limits))?),
            start?,
        ),
        None => setup.read(&limits).map(|job| (job.program, job.start))?,
    };
    let start = setup.gave_state().then_some(&start);
    let rules = small_step(program.statement("`--check`")?, engine)?;
    let options = setup.options(watch.limits(limits));
    watch
        .during(|| rules.mark(&text.content, start, options))
        .map_err(|error| text.unreadable(&error))
}

pub(super) fn tell(marking: Marking, format: Drawing) -> Result<Exit> {
    let (exit, words, answer) = match marking {
        Marking::Right {
            steps, is_complete, ..
        } => {
            let more = if is_complete {
                "and the sequence is complete"
            } else {
                "but the sequence goes on"
            };
            let words = format!("all {steps} step(s) are right, {more}");
            (
                Exit::Finished,
                words,
                json!({ "verdict": "right", "steps": steps, "complete": is_complete }),
            )
        }
        Marking::Wrong(mistake) => {
            let right = mistake
                .right
                .iter()
                .map(|(rules, to)| json!({ "rules": rules, "configuration": to }));
            let answer = json!({
                "verdict": "wrong", "step": mistake.step, "line": mistake.line, "reason": mistake.fault, "right": Vec::from_iter(right),
            });
            (Exit::Failed, mistake.to_string(), answer)
        }
        Marking::Unknown(stop) => {
            complain(&stop);
            (
                Exit::Limit,
                "unknown".to_owned(),
                json!({ "verdict": "unknown", "reason": stop.to_string() }),
            )
        }
    };
    print_lines([if let Drawing::Json = format {
        answer.to_string()
    } else {
        words
    }])?;
    Ok(exit)
}
