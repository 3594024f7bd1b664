//! Hoare logic: triples, inference trees with a checker, and a verifier that finds invariants.
//!
//! ```no_run
//! use catawhile::logic::{Verdict, Verifier};
//! use catawhile::triple;
//!
//! let counting = triple! { [n >= 0] i := 0; while i < n do i := i + 1 [i = n] };
//! let report = Verifier::new().verify(&counting)?;
//!
//! let Verdict::Proved(proof) = report.verdict() else { panic!() };
//! assert_eq!(proof.conclusion(), &counting);
//! assert_eq!(report.inferred()[0].to_string(), "invariant i <= n variant n - i");
//! # Ok::<(), catawhile::logic::Refusal>(())
//! ```
//!
//! A triple says that no run from its precondition fails (by `abort`, a false `assert`, a zero
//! divisor or an operator's exception), and that each one that ends satisfies its postcondition. A
//! total one adds that they all end. A run that an `assume` discards does not count.
//!
//! Implications are decided by z3, which runs as a child process. It is found on `PATH`, or by the
//! variable `CATAWHILE_Z3`. Without it [`Verifier::verify`] can still refute, by running the
//! program:
//!
//! ```
//! use std::time::Duration;
//!
//! use catawhile::logic::{Verdict, Verifier};
//! use catawhile::{Limits, triple};
//!
//! let patient = Verifier::new().limits(Limits::new().timeout(Duration::from_secs(3600)));
//! let report = patient.verify(&triple! { {true} y := x * x {y > x} })?;
//! let Verdict::Refuted(run) = report.verdict() else { panic!() };
//! assert_eq!(run.start()["x"], 0);
//! # Ok::<(), catawhile::logic::Refusal>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | write a triple | [`triple!`](crate::triple), [`Triple`] |
//! | read one in a language of your own | [`Triple::parse_for`] |
//! | prove or refute one | [`Verifier::verify`] |
//! | print a proof as an outline | [`Proof::outline`] |
//! | build a proof by rule, and check it | [`Proof`], [`Verifier::check`] |
//! | compute conditions, with no solver | [`wlp`], [`Triple::conditions`] |
//! | prove two programs equivalent | [`Verifier::compare`] |

mod arrays;
mod assertion;
mod budget;
mod checker;
mod conditions;
mod declarations;
mod embedding;
mod encoding;
mod equivalence;
mod evaluate;
mod expand;
mod functions;
mod infer;
mod lemmas;
mod linear;
mod naturals;
mod oracle;
mod outline;
mod paths;
mod proof;
mod reading;
mod refute;
mod report;
mod routines;
mod runs;
mod smt;
mod surface;
mod termination;
mod triple;
mod verifier;
mod warnings;
mod weakest;
mod written;

pub use assertion::{Annotated, Assertion};
pub use checker::Flaw;
pub use conditions::{Goal, Obligation, Status};
pub use embedding::Embedding;
pub use expand::Refusal;
pub use proof::{Proof, Rule};
pub use reading::{format, format_for, program_for};
pub use refute::Counterexample;
pub use report::{Inferred, Report, Verdict};
#[cfg(feature = "cli")]
pub(crate) use surface::listed;
pub(crate) use surface::{unannotated, written};
pub use triple::{Function, Triple};
pub use verifier::Verifier;
pub use weakest::wlp;
#[doc(hidden)]
pub use written::WrittenTriple;
