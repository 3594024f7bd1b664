//! CIL: the core imperative language of Schmidt's *The Structure of Typed Programming Languages*.
//!
//! ```text
//! C ::= L := E | C ; C | if E then C else C fi | while E do C od | skip
//! E ::= N | @L | E + E | E * E | ~E | E = E          L ::= loc1 | loc2 | …
//! ```
//!
//! `true` and `false` are expressions too, since small steps lead to them. Only a phrase that is
//! [`Typed`] can run.
//!
//! ```
//! use catawhile::languages::cil::{Store, Type, Typed};
//! use catawhile::{Limits, Phrase, Value};
//!
//! let store = Store::from_iter([3, 4, 5]);
//! let read = |text| Phrase::parse_any(text, &Limits::new());
//!
//! let sum = Typed::new(read("@loc1 + 1")?)?;
//! assert_eq!(sum.type_of(), Type::Intexp);
//! assert_eq!(sum.run(&store)?.0, Value::Int(4.into()));
//!
//! let command = Typed::new(read("loc2 := @loc9; loc9 := 1")?)?;
//! assert_eq!(command.run(&store)?.1.to_string(), "⟨3,0,5⟩");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod denotation;
mod steps;
mod store;
mod syntax;
mod typing;

pub use store::Store;
pub use syntax::{Cil, Command, Location, Test};
pub use typing::Type;

use catawhile::prelude::*;
use catawhile::render::Tree;
use catawhile::small_step::SmallStep;
use catawhile::{RunError, Value};

use super::IllFormed;

/// A phrase that has a type.
#[derive(Debug, Clone)]
pub struct Typed {
    phrase: Phrase<Cil>,
    highest_location: usize,
}

impl Typed {
    /// Checks the phrase's type.
    pub fn new(phrase: impl Into<Phrase<Cil>>) -> Result<Self, IllFormed> {
        let phrase = phrase.into();
        let highest_location = typing::check(phrase.as_fix())?;
        Ok(Self {
            phrase,
            highest_location,
        })
    }

    /// The phrase.
    pub fn phrase(&self) -> &Phrase<Cil> {
        &self.phrase
    }

    /// The phrase's type, which is unique.
    pub fn type_of(&self) -> Type {
        typing::type_of(self.phrase.as_fix())
    }

    /// The tree that shows why it has that type.
    pub fn typing_tree(&self, limits: &Limits) -> Tree {
        typing::tree(self.phrase.as_fix(), limits)
    }

    /// The number of the highest location that it names; 0 if it names none.
    pub fn highest_location(&self) -> usize {
        self.highest_location
    }

    /// The denotational semantics: the value, which is `Unit` for a command, and the final store.
    pub fn run(&self, store: &Store) -> Result<(Value, Store), RunError> {
        self.run_with(store, Options::new())
    }

    /// [`run`](Self::run) under other options.
    pub fn run_with<'io>(
        &self,
        store: &Store,
        options: impl Into<Options<'io>>,
    ) -> Result<(Value, Store), RunError> {
        let start = State::from(store);
        match Stm::try_from(self.phrase.clone()) {
            Ok(command) => Ok((
                Value::Unit,
                store.updated(&command.run_with(&start, options)?),
            )),
            Err(_) => Ok((self.phrase.eval_with(&start, options)?, store.clone())),
        }
    }

    /// The small-step semantics, in which expressions step too. Its states name the locations
    /// `loc1`, `loc2`, …, as those that are made from a [`Store`] do.
    pub fn small_step(&self) -> SmallStep<Cil> {
        self.phrase
            .fine()
            .expect("CIL has a rule for every construct")
    }
}
