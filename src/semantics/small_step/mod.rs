//! The structural operational semantics, at two levels of granularity.
//!
//! In the book's, [`Structural`], an expression is evaluated within one step. In the [`Fine`] one
//! expressions step too, leftmost first. Both are written as [`Rule`]s, a fragment at a time, and
//! either makes a [`SmallStep`] of a term.
//!
//! ```
//! use catawhile::prelude::*;
//!
//! let swap = stm! { (z := x; x := y); y := z }.structural()?;
//! let mut steps = swap.steps(&State::from([("x", 5), ("y", 7)]), Options::new());
//!
//! let first = steps.next().unwrap();
//! assert_eq!(first.to().to_string(), "⟨x := y; y := z, [x ↦ 5, y ↦ 7, z ↦ 5]⟩");
//! assert!(first.proof().iter().map(|judgement| judgement.rule).eq(["comp-1", "comp-2", "ass"]));
//! assert_eq!(steps.last().unwrap().to().to_string(), "[x ↦ 7, y ↦ 5, z ↦ 5]");
//! # Ok::<(), catawhile::Unsupported>(())
//! ```
//!
//! A fragment of your own gets its rules as the built-in ones do, and their names then appear in
//! traces:
//!
//! ```
//! use catawhile::direct::{Denotation, Direct};
//! use catawhile::prelude::*;
//! use catawhile::small_step::{Rule, Structural};
//!
//! #[derive(Signature)]
//! #[syntax(Stm = "swap" Var "," Var)]
//! struct Swap(Var, Var);
//!
//! language! { Mine = Core + Swap }
//!
//! impl Algebra<Swap, Fix<Mine>, Rule<Mine>> for Structural {
//!     fn apply(&mut self, Swap(x, y): Swap) -> Rule<Mine> {
//!         Rule::axiom(move |s| {
//!             let (m, n) = (s.get(&x), s.get(&y));
//!             s.set(&x, n);
//!             s.set(&y, m);
//!             Ok(("swap", None))
//!         })
//!     }
//! }
//!
//! // Expressions take their values from the direct semantics, so every fragment must answer it.
//! impl Algebra<Swap, Denotation> for Direct {
//!     fn apply(&mut self, _: Swap) -> Denotation {
//!         self.refuse("swap")
//!     }
//! }
//!
//! let program: Stm<Mine> = "x := 1; swap x, y".parse()?;
//! assert_eq!(program.structural()?.run(&State::new())?["y"], 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrays;
mod calls;
mod choices;
mod cycle;
mod fine;
mod graph;
pub(crate) mod kernel;
mod local;
mod marking;
mod notation;
mod rule;
mod sequence;
mod stepper;
mod structural;

pub use fine::Fine;
pub use graph::StateGraph;
pub use marking::{Marking, Mistake, program_of};
pub use rule::{Conclusion, Rule, Within};
pub use sequence::{Configuration, Judgement, Steps, Transition};
pub use structural::Structural;

use stepper::Stepper;

use super::direct::{Denotation, Direct};
use super::operational::{Engine, Program};
use crate::runtime::{Options, RunError, State, Unsupported};
use crate::scheme::{Fix, Junction, Signature};
use crate::syntax::{Stm, Syntax, Term, While};

/// A term under one of the two small-step semantics.
pub struct SmallStep<L: Signature = While>(Program<L, Rule<L>>);

impl<L: Signature> Clone for SmallStep<L> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<L: Syntax> Stm<L> {
    /// The program under the book's structural semantics, which has no procedures.
    pub fn structural(&self) -> Result<SmallStep<L>, Unsupported>
    where
        L: Junction<Structural, Fix<L>, Rule<L>> + Junction<Direct, Denotation>,
    {
        let engine = Engine {
            name: "structural",
            evaluates_directly: true,
        };
        Program::new::<Structural>(engine, self.as_fix()).map(SmallStep)
    }
}

impl<S, L: Syntax> Term<S, L> {
    /// The term under the fine structural semantics, which has no blocks, procedures or exceptions.
    pub fn fine(&self) -> Result<SmallStep<L>, Unsupported>
    where
        L: Junction<Fine, Fix<L>, Rule<L>> + Junction<Direct, Denotation>,
    {
        let engine = Engine {
            name: "fine",
            evaluates_directly: false,
        };
        Program::new::<Fine>(engine, self.as_fix()).map(SmallStep)
    }
}

impl<L: Syntax> SmallStep<L> {
    /// The final state from `start`, under the default [`Options`]. It keeps no trace.
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.run_with(start, Options::new())
    }

    /// [`run`](Self::run) under other options.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let options = options.into();
        let mut choose = options.schedule.clone().into_chooser();
        let mut stepper = self.stepper(start, options);
        let mut ending = Ok(());
        while ending.is_ok() && !stepper.has_ended() {
            ending = stepper.step(&mut choose).map(drop);
        }
        stepper.close();
        stepper.world.conclude(ending)
    }

    /// The derivation sequence from `start`.
    pub fn steps<'io>(&self, start: &State, options: impl Into<Options<'io>>) -> Steps<'io, L> {
        let options = options.into();
        let choose = Box::new(options.schedule.clone().into_chooser());
        Steps::new(self.stepper(start, options), choose)
    }

    /// Every configuration that can be reached from `start`. Each run reads the same input, and
    /// their output is dropped. It fails only if that input breaks.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// let race = stm! { x := 1 par (x := 2; x := x + 2) }.structural()?;
    /// let graph = race.explore(&State::new(), Options::new())?;
    /// let ends = graph.summary().finals().map(|(end, schedule)| format!("{} by {schedule}", end["x"]));
    /// assert!(ends.eq(["4 by L", "3 by RL", "1 by RR"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explore<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<StateGraph<'io, L>, RunError> {
        StateGraph::explore(self.stepper(start, options.into()))
            .map_err(|stop| RunError::new(stop, start.clone()))
    }

    fn stepper<'io>(&self, start: &State, options: Options<'io>) -> Stepper<'io, L> {
        Stepper::new(
            self.0.rules,
            self.0.tree.clone(),
            self.0.world(start, options),
        )
    }
}
