//! A long run saves itself to a file, and another process takes it up. It needs the feature `serde`.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use catawhile::host::Progress;
use catawhile::prelude::*;

type Error = Box<dyn std::error::Error>;

const COLLATZ: &str = "
    while n != 1 do (
        if n % 2 = 0 then n := n / 2 else n := 3 * n + 1;
        count := count + 1
    )";

/// Takes 200 steps from the checkpoint, or from the start if there is none. Says whether that was all.
fn work(checkpoint: &Path) -> Result<bool, Error> {
    let program = COLLATZ.parse::<Stm>()?.prepare();
    let mut run = match checkpoint.exists() {
        true => program.restore(&serde_json::from_slice(&fs::read(checkpoint)?)?)?,
        false => program.start(&State::from([("n", 27)]))?,
    };
    if let Progress::Finished(end) = run.resume(200)? {
        println!("finished after {} steps: {end}", run.steps());
        assert_eq!(end["count"], 111);
        return Ok(true);
    }
    println!("paused after {} steps: {}", run.steps(), run.variables());
    // A rename is atomic, so a crash never leaves half a checkpoint.
    let fresh = checkpoint.with_extension("new");
    fs::write(&fresh, serde_json::to_vec(&run.snapshot()?)?)?;
    fs::rename(fresh, checkpoint)?;
    Ok(false)
}

fn main() -> Result<(), Error> {
    let folder = tempfile::tempdir()?;
    let checkpoint = (env::args_os().nth(1)).map_or(folder.path().join("run.json"), Into::into);
    if !work(&checkpoint)? {
        let next = Command::new(env::current_exe()?)
            .arg(&checkpoint)
            .status()?;
        assert!(next.success());
    }
    Ok(())
}
