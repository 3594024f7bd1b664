//! A thousand scripts take turns on an async runtime, and each waits for an async host call.

use std::task::Poll;
use std::time::Duration;

use catawhile::host::{Host, Progress, Run};
use catawhile::prelude::*;
use catawhile::{Extended, RunError};

type Error = Box<dyn std::error::Error + Send + Sync>;

const SCRIPT: &str = "for i := 1 to fetch(id) do sum += i";

async fn fetch(id: u32) -> u32 {
    tokio::time::sleep(Duration::from_millis(10)).await;
    id + 100
}

/// A `Host` may borrow anything, so it is not `Send`. It is made here, where no `await` comes.
fn slice(run: &mut Run, wanted: &mut u32) -> Result<Progress, RunError> {
    let mut host = Host::new().function("fetch", |id: u32| {
        *wanted = id;
        Poll::<u32>::Pending
    });
    run.resume_with(500, &mut host)
}

async fn drive(mut run: Run) -> Result<State, Error> {
    let mut wanted = 0;
    loop {
        match slice(&mut run, &mut wanted)? {
            Progress::Finished(end) => return Ok(end),
            Progress::OutOfSteps => tokio::task::yield_now().await,
            Progress::NeedsAnswer(_) => run.answer(fetch(wanted).await)?,
            _ => return Err("these scripts get no input".into()),
        }
    }
}

#[tokio::main]
async fn main() -> Result<(), Error> {
    let script = SCRIPT.parse::<Stm<Extended>>()?.prepare();
    let mut tasks = Vec::new();
    for id in 0..1000 {
        tasks.push(tokio::spawn(drive(
            script.start(&State::from([("id", id)]))?,
        )));
    }
    for (n, task) in (100..).zip(tasks) {
        assert_eq!(task.await??["sum"], n * (n + 1) / 2);
    }
    println!("all 1000 scripts have finished");
    Ok(())
}
