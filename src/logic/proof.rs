use std::fmt;

use super::{Annotated, Assertion, Triple};
use crate::runtime::Var;
use crate::scheme::{Fix, Signature};
use crate::syntax::Aexp;

/// An inference tree. Building one checks nothing; [`Verifier::check`](super::Verifier::check) does.
///
/// ```no_run
/// use catawhile::logic::{Proof, Rule, Verifier};
/// use catawhile::triple;
///
/// let axiom = Proof::by(Rule::Assign, triple! { {x + 1 > 0} x := x + 1 {x > 0} }, []);
/// let proof = Proof::by(Rule::Consequence, triple! { {x >= 0} x := x + 1 {x > 0} }, [axiom]);
/// Verifier::new().check(&proof)?;
/// # Ok::<(), catawhile::logic::Flaw>(())
/// ```
#[derive(Clone)]
pub struct Proof(Fix<Inference>);

#[derive(Signature)]
struct Inference<K = ()> {
    rule: Rule,
    conclusion: Triple,
    premises: Vec<K>,
}

/// A rule of inference. All but the rules for loops apply to both partial and total correctness.
///
/// Assertions must have just the shapes that are shown; [`Consequence`](Self::Consequence) changes
/// one. `D` is the condition that the statement's expression divides by no zero, such as `y != 0`,
/// that its indices are within bounds, and that no operator raises an exception, such as
/// `power_raises(x, y) = 0`. Where it has nothing that could fail, `D &&` is left out.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `{D && P[x ↦ a]} x := a {P}`
    Assign,
    /// `{P} skip {P}`
    Skip,
    /// From `{P} S1 {Q}` and `{Q} S2 {R}`: `{P} S1; S2 {R}`.
    Compose,
    /// From `{b && P} S1 {Q}`, `{!b && P} S2 {Q}` and `P ⇒ D`: `{P} if b then S1 else S2 {Q}`.
    If,
    /// From `{b && P} S {P}` and `P ⇒ D`: `{P} while b do S {!b && P}`. It is partial only.
    While,
    /// From `[b && P && a = z] S [P && a < z]`, `b && P ⇒ a >= 0` and `P ⇒ D`:
    /// `[P] while b do S [!b && P]`. The fields are `a` and `z`, which must be fresh.
    Variant(Aexp<Annotated>, Var),
    /// From `[z >= 0 && P(z + 1)] S [P(z)]`, `z >= 0 && P(z + 1) ⇒ b` and `P(0) ⇒ !b`, where both
    /// imply `D` too: `[exists z. z >= 0 && P(z)] while b do S [P(0)]`. The fields are `z` and `P`.
    Countdown(Var, Assertion),
    /// From `{P'} S {Q'}`, `P ⇒ P'` and `Q' ⇒ Q`: `{P} S {Q}`.
    Consequence,
    /// From `{P} S1 {Q}` and `{P} S2 {Q}`: `{P} S1 or S2 {Q}`.
    Choice,
    /// `{false} abort {Q}`
    Abort,
    /// `{D && (b && Q)} assert b {Q}`
    Assert,
    /// `{D && (b ==> Q)} assume b {Q}`
    Assume,
    /// `{forall x. Q} havoc x {Q}`
    Havoc,
    /// From `{P} S' {Q}`: `{P} S {Q}`, where `S'` is [`Triple::expanded`].
    Unfold,
    /// The rule for a variant `(a1, …, an)` of several parts, each with a new variable `zi`. From
    /// `[b && P && a1 = z1 && … && an = zn] S [P && M]` and `P ⇒ D`: `[P] while b do S [!b && P]`.
    /// `M` says that some `ai` is less than its `zi`, which is not negative, and that no part
    /// before it has grown: `z1 >= 0 && a1 < z1 || a1 <= z1 && (…)`.
    Lexicographic(Vec<(Aexp<Annotated>, Var)>),
    /// From `P ⇒ R`: `{P} {R} {P}`, where the statement is an assertion of a proof outline.
    Outline,
    /// From `{P} S1 {Q}`, in which a jump to `l` needs `R`, and `{R} S2 {Q}`:
    /// `{P} @label l: S1 landing S2 {Q}`. `break`, `continue` and `return` are such jumps.
    Label,
    /// `{R} @jump l {Q}`, where the nearest label `l` needs `R`.
    Jump,
}

impl Rule {
    /// Its name in a drawn tree.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Assign => "ass",
            Self::Skip => "skip",
            Self::Compose => "comp",
            Self::If => "if",
            Self::While => "while",
            Self::Variant(..) => "while-variant",
            Self::Countdown(..) => "while-total",
            Self::Consequence => "cons",
            Self::Choice => "or",
            Self::Abort => "abort",
            Self::Assert => "assert",
            Self::Assume => "assume",
            Self::Havoc => "havoc",
            Self::Unfold => "unfold",
            Self::Lexicographic(_) => "while-lex",
            Self::Outline => "outline",
            Self::Label => "label",
            Self::Jump => "jump",
        }
    }
}

impl Proof {
    /// `conclusion`, by `rule` from these premises. Only the root needs to have the functions.
    pub fn by(rule: Rule, conclusion: Triple, premises: impl IntoIterator<Item = Self>) -> Self {
        let premises = premises.into_iter().map(|premise| premise.0).collect();
        Self(Fix::wrap(Inference {
            rule,
            conclusion,
            premises,
        }))
    }

    /// The rule at its root.
    pub fn rule(&self) -> &Rule {
        &self.0.layer().rule
    }

    /// What it proves.
    pub fn conclusion(&self) -> &Triple {
        &self.0.layer().conclusion
    }

    /// The proofs of its premises, from left to right.
    pub fn premises(&self) -> Vec<Self> {
        self.0.layer().premises.iter().cloned().map(Self).collect()
    }
}

/// Only the root is shown; [`Tree::proof`](crate::render::Tree::proof) draws it all.
impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", self.conclusion(), self.rule().name())
    }
}
