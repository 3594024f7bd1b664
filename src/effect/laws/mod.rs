//! Testing a handler against the laws of its effect.

mod usual;

use std::fmt::{self, Debug};

use quickcheck::{Arbitrary, Gen};

use super::{Free, Row};

/// How many cases each equation is tried on.
const CASES: usize = 100;

/// The equations of an effect, as a property test for its handlers. It needs the feature
/// `quickcheck`.
///
/// The library's effects provide their laws: [`State::laws`](super::State::laws), for example. Both
/// sides of an equation are placed between the same two random programs, and the handler must give
/// the same outcome for both. The cases are the same in every run, and the small ones come first.
///
/// ```
/// use catawhile::effect::{Free, State};
///
/// let laws = State::<u8>::laws();
/// laws.check(|program| program.run_state(0).run())?;
///
/// // A handler that keeps the greatest value is no state.
/// let greatest = |operation, most: &mut u8| match operation {
///     State::Get(k) => k.resume(*most),
///     State::Put(n, k) => {
///         *most = n.max(*most);
///         k.resume(())
///     }
/// };
/// let broken = laws.check(|program| program.handle_with(0, |seen, _| Free::pure(seen), greatest).run());
/// assert_eq!(broken.unwrap_err().law(), "put(a); get = put(a); pure(a)");
/// # Ok::<(), catawhile::effect::Violation>(())
/// ```
///
/// For an effect of your own, list its laws and the operations from which to build random programs.
/// A program returns the values of type `V` that it has seen, so that a wrong answer changes the
/// outcome.
///
/// ```
/// use catawhile::effect::{Free, Laws, Row, effect};
///
/// effect! {
///     enum Stack {
///         Push(item: u8),
///         Pop -> Option<u8>,
///     }
/// }
///
/// let pop = || Stack::pop().map(Vec::from_iter);
/// let laws = Laws::<Row![Stack], u8>::new()
///     .operation("push", |random| Stack::push(random.value()).map(|()| vec![]))
///     .operation("pop", move |_| pop())
///     .law("push(a); pop = pure(Some(a))", move |random| {
///         let a = random.value();
///         [Stack::push(a).then(pop()), Free::pure(vec![a])]
///     });
///
/// laws.check(|program| {
///     let on_operation = |operation, items: &mut Vec<u8>| match operation {
///         Stack::Push(item, k) => k.resume(items.push(item)),
///         Stack::Pop(k) => k.resume(items.pop()),
///     };
///     program.handle_with(Vec::new(), |seen, items| Free::pure((seen, items)), on_operation).run()
/// })?;
/// # Ok::<(), catawhile::effect::Violation>(())
/// ```
pub struct Laws<R: 'static, V: 'static> {
    operations: Vec<Named<R, V, Free<R, Vec<V>>>>,
    equations: Vec<Named<R, V, [Free<R, Vec<V>>; 2]>>,
}

type Named<R, V, T> = (&'static str, Box<dyn Fn(&mut Random<'_, R, V>) -> T>);

impl<R: Row, V: Arbitrary + Debug> Laws<R, V> {
    /// No operations and no laws.
    pub fn new() -> Self {
        Self {
            operations: Vec::new(),
            equations: Vec::new(),
        }
    }

    /// Adds an operation that random programs may use. The computation from `make` should return
    /// the answers that it sees.
    #[must_use]
    pub fn operation(
        mut self,
        name: &'static str,
        make: impl Fn(&mut Random<'_, R, V>) -> Free<R, Vec<V>> + 'static,
    ) -> Self {
        self.operations.push((name, Box::new(make)));
        self
    }

    /// Adds an equation. `make` builds its two sides.
    #[must_use]
    pub fn law(
        mut self,
        equation: &'static str,
        make: impl Fn(&mut Random<'_, R, V>) -> [Free<R, Vec<V>>; 2] + 'static,
    ) -> Self {
        self.equations.push((equation, Box::new(make)));
        self
    }

    /// Tests a handler. `observe` must handle a program, run it, and return everything that should
    /// be equal on the two sides of a law.
    pub fn check<Outcome: PartialEq + Debug>(
        &self,
        observe: impl Fn(Free<R, Vec<V>>) -> Outcome,
    ) -> Result<(), Violation> {
        for (law, sides) in &self.equations {
            for case in 0..CASES {
                let mut random = Random {
                    laws: self,
                    source: Gen::from_size_and_seed(2 + case / 2, case as u64),
                    longest: 4 * case / CASES,
                    drawn: Vec::new(),
                };
                let before = random.program();
                let (sides, values) = random.noting(sides);
                random.drawn.push(format!("<law>({})", values.join(", ")));
                let after = random.program();
                let [left, right] =
                    sides.map(|side| observe(concat(concat(before.clone(), side), after.clone())));
                if left != right {
                    return Err(Violation {
                        law,
                        program: random.drawn.join("; "),
                        outcomes: [left, right].map(|outcome| format!("{outcome:?}")),
                    });
                }
            }
        }
        Ok(())
    }
}

/// Runs two programs in turn, and concatenates the values that they return.
fn concat<R: Row, V: Clone>(first: Free<R, Vec<V>>, second: Free<R, Vec<V>>) -> Free<R, Vec<V>> {
    first.bind(|earlier| second.map(|later| [earlier, later].concat()))
}

/// Generates the random values and programs on which a [law](Laws) is tested.
pub struct Random<'a, R: 'static, V: 'static> {
    laws: &'a Laws<R, V>,
    source: Gen,
    /// The most operations in a program. It is halved for programs nested in an operation.
    longest: usize,
    /// What has been drawn, as text for a [`Violation`].
    drawn: Vec<String>,
}

impl<R: Row, V: Arbitrary + Debug> Random<'_, R, V> {
    /// Generates a value.
    pub fn value(&mut self) -> V {
        let value = V::arbitrary(&mut self.source);
        self.drawn.push(format!("{value:?}"));
        value
    }

    /// Generates a sequence of the effect's operations, which returns the values that they see.
    pub fn program(&mut self) -> Free<R, Vec<V>> {
        let (laws, longest) = (self.laws, self.longest);
        let length = self.source.choose(&Vec::from_iter(0..=longest)).copied();
        self.longest /= 2;
        let (mut program, mut text) = (Free::pure(Vec::new()), Vec::new());
        for _ in 0..length.unwrap_or(0) {
            if let Some((name, make)) = self.source.choose(&laws.operations) {
                let (operation, arguments) = self.noting(make);
                text.push(format!("{name}({})", arguments.join(", ")));
                program = concat(program, operation);
            }
        }
        self.longest = longest;
        self.drawn.push(format!("{{{}}}", text.join("; ")));
        program
    }

    /// Calls `make`, and returns its result with the text of the random values that it drew.
    fn noting<T>(&mut self, make: &dyn Fn(&mut Random<'_, R, V>) -> T) -> (T, Vec<String>) {
        let earlier = self.drawn.len();
        (make(self), self.drawn.split_off(earlier))
    }
}

/// A case in which a handler tells the two sides of a [law](Laws) apart.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "the law `{law}` does not hold in `{program}`: the left side gives {}, and the right {}",
    outcomes[0],
    outcomes[1]
)]
pub struct Violation {
    law: &'static str,
    program: String,
    outcomes: [String; 2],
}

impl Violation {
    /// The equation.
    pub fn law(&self) -> &'static str {
        self.law
    }
}

impl<R: Row, V: Arbitrary + Debug> Default for Laws<R, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R, V> Debug for Laws<R, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let equations = self.equations.iter().map(|(equation, _)| equation);
        f.debug_list().entries(equations).finish()
    }
}

impl<R, V> Debug for Random<'_, R, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Random").finish_non_exhaustive()
    }
}
