//! Who runs a workload, and what is timed: all from the text to the result, but no process's start.

use std::hint::black_box;
use std::time::Instant;

use catawhile::prelude::*;
use catawhile::{Engine, Extended, Runnable};

use crate::Workload;
use crate::scripts::{Dialect, interpret, script};

pub(crate) struct Contestant {
    pub(crate) name: &'static str,
    pub(crate) is_ours: bool,
    /// The result and the seconds, if it can run the workload.
    pub(crate) run: Box<dyn Fn(&Workload) -> Option<(i64, f64)>>,
}

pub(crate) fn all() -> Vec<Contestant> {
    let contestant = |name, is_ours, run| Contestant { name, is_ours, run };
    let rhai = rhai::Engine::new();
    let mut all = vec![
        contestant(
            "rust",
            false,
            Box::new(|job: &Workload| {
                job.by_hand
                    .map(|run| timed(|| run(black_box(job.n)).expect("nothing overflows")))
            }) as Box<dyn Fn(&Workload) -> _>,
        ),
        contestant(
            "shallow",
            true,
            Box::new(|job| Some(timed(|| (job.shallow)(black_box(job.n)).unwrap()))),
        ),
        contestant(
            "luajit",
            false,
            Box::new(|job| lua("luajit", Dialect::LuaJit, job)),
        ),
        contestant(
            "lua",
            false,
            Box::new(|job| lua("lua5.4", Dialect::Lua, job)),
        ),
        contestant(
            "cpython",
            false,
            Box::new(|job| (job.lua.is_none()).then(|| external("python3", Dialect::Python, job))),
        ),
        contestant(
            "rhai",
            false,
            Box::new(move |job| {
                let text = job
                    .by_hand
                    .map(|_| script(Dialect::Rhai, job.text, job.n, job.result))?;
                Some(timed(|| rhai.eval(&text).unwrap()))
            }),
        ),
    ];
    all.extend(Engine::ALL.iter().map(|&engine| {
        contestant(
            engine.name(),
            true,
            Box::new(move |job| match job.lua {
                None => on_engine::<While>(engine, job),
                Some(_) => on_engine::<Extended>(engine, job),
            }),
        )
    }));
    all
}

/// `None` if the engine lacks a construct of the workload.
fn on_engine<L: Runnable>(engine: Engine, job: &Workload) -> Option<(i64, f64)> {
    let read = || job.text.parse::<Stm<L>>().unwrap();
    engine.prepare(&read()).ok()?;
    Some(timed(|| {
        let end = engine.run(&read(), &State::from([("n", job.n)])).unwrap();
        i64::try_from(&end[job.result]).unwrap()
    }))
}

fn lua(interpreter: &str, dialect: Dialect, job: &Workload) -> Option<(i64, f64)> {
    match job.lua {
        Some(body) => Some(interpret(
            interpreter,
            dialect,
            &format!("local n = {}\n{body}", job.n),
        )),
        None => job.by_hand.map(|_| external(interpreter, dialect, job)),
    }
}

fn external(interpreter: &str, dialect: Dialect, job: &Workload) -> (i64, f64) {
    interpret(
        interpreter,
        dialect,
        &script(dialect, job.text, job.n, job.result),
    )
}

pub(crate) fn timed(work: impl FnOnce() -> i64) -> (i64, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}
