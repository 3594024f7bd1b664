//! Dijkstra's guarded commands.

use catawhile::WithHoles;
use catawhile::prelude::*;

use super::Plain;

/// Each evaluates all of its guards, and then does any one branch whose guard holds. The fields are
/// the first guard, its branch, and the other pairs.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guarded<K = ()> {
    /// `if b1 -> S1 [] b2 -> S2 fi`, which aborts if no guard holds.
    #[syntax(Stm = "if" Bexp "->" Stm ("[]" Bexp "->" Stm)* "fi")]
    Alternative(K, K, Vec<(K, K)>),
    /// `do b1 -> S1 [] b2 -> S2 od`, which goes on until no guard holds.
    #[syntax(Stm = "do" Bexp "->" Stm ("[]" Bexp "->" Stm)* "od")]
    Repetition(K, K, Vec<(K, K)>),
}

type Branch = (Template<Plain>, Template<Plain>);

impl Desugar for Guarded {
    type Into = Plain;

    fn desugar(layer: Guarded<Template<Plain>>) -> Template<Plain> {
        let chosen = Self::fresh_var("chosen");
        let plain = match layer {
            Guarded::Alternative(b, s, others) => {
                let once = choose(&chosen, (b, s), others, stm!(in _; abort));
                stm!(in _; @local #chosen := 0 in #once)
            }
            Guarded::Repetition(b, s, others) => {
                let once = choose(&chosen, (b, s), others, stm!(in _; skip));
                stm!(in _; @local #chosen := 1 in while #chosen != 0 do (#chosen := 0; #once))
            }
        };
        plain.into()
    }
}

/// Sets `chosen`, which starts at 0, to the number of a branch whose guard holds, and does that
/// branch. It makes a choice only where a second guard holds.
fn choose(
    chosen: &Var,
    first: Branch,
    others: Vec<Branch>,
    if_none: Stm<WithHoles<Plain>>,
) -> Stm<WithHoles<Plain>> {
    let branches = Vec::from_iter([first].into_iter().chain(others));
    let numbered = || {
        branches
            .iter()
            .enumerate()
            .map(|(index, branch)| (Int::from(index + 1), branch))
    };
    let taken = numbered().rfold(
        if_none,
        |rest, (number, (_, s))| stm!(in _; if #chosen = #number then #s else #rest),
    );
    numbered().rfold(taken, |rest, (number, (b, _))| {
        let take: Stm<WithHoles<Plain>> = stm!(in _; #chosen := #number);
        match number == 1 {
            true => stm!(in _; if #b then #take; #rest),
            false => stm!(in _; if #b then (if #chosen = 0 then #take else (skip or #take)); #rest),
        }
    })
}
