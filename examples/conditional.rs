//! `c ? a : b`: an integer expression with a condition in it, so that the sorts recurse into each other.

use catawhile::Agreement;
use catawhile::am::{Assembly, Compiler, Instruction};
use catawhile::direct::{Denotation, Direct};
use catawhile::prelude::*;

/// It binds more loosely than `||`, and to the right.
#[derive(Signature)]
#[syntax(Aexp = Bexp "?" Aexp ":" Aexp, right = 45)]
struct Conditional<K = ()>(K, K, K);

impl Algebra<Conditional, Denotation> for Direct {
    fn apply(&mut self, Conditional(c, a, b): Conditional<Denotation>) -> Denotation {
        Denotation::cond(c, a, b)
    }
}

impl Algebra<Conditional, Assembly> for Compiler {
    fn apply(&mut self, Conditional(c, a, b): Conditional<Assembly>) -> Assembly {
        c.then(Instruction::Branch(a, b))
    }
}

language! { Mine = While + Conditional }

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sign: Aexp<Mine> = "x < 0 ? -1 : x = 0 ? 0 : 1".parse()?;
    assert_eq!(sign.eval(&State::from([("x", -7)]))?, -1);

    // Printing, free variables and substitution came with the declaration.
    let nested = sign.substitute("x", &"y > 0 ? y : z".parse()?);
    assert_eq!(
        nested.to_string(),
        "(y > 0 ? y : z) < 0 ? -1 : (y > 0 ? y : z) = 0 ? 0 : 1"
    );
    assert!(nested.free_vars().iter().map(Var::as_str).eq(["y", "z"]));

    // A splice takes it into the macros.
    let program = stm! { in Mine; s := #sign };
    assert_eq!(program.compile()?.run(&State::from([("x", 3)]))?["s"], 1);
    println!("{program}\n{}", program.compile()?);

    Agreement::<Mine>::new()
        .semantics("direct", |program, start, options| {
            program.run_with(start, options)
        })
        .semantics("compiled", |program, start, options| {
            program.compile()?.run_with(start, options)
        })
        .check()?;
    Ok(())
}
