//! Several instances of one effect.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;

use super::free::Repr;
use super::runtime::{EffectMachine, Slots, Stall};
use super::{Effect, Free, Member, Row};
use crate::scheme::Coproduct;

/// The instance of the effect `E` that has the label `L`, which is usually a unit struct.
///
/// A row cannot have one effect twice, since Rust could not infer which is meant. Label both
/// instances instead: [`at`](Free::at) sends an operation to an instance, and
/// [`unlabel`](Free::unlabel) lets any handler of the plain effect handle an instance.
///
/// ```
/// use catawhile::effect::{Free, Labelled, Row, State, mdo};
///
/// struct Savings;
/// struct Current;
/// type Accounts = Row![Labelled<Savings, State<u32>>, Labelled<Current, State<u32>>];
///
/// let transfer: Free<Accounts, ()> = mdo! {
///     State::modify(|n| n - 30).at(Savings);
///     State::modify(|n| n + 30).at(Current)
/// };
/// let handled = transfer.unlabel(Savings).run_state(100).unlabel(Current).run_state(5);
/// assert_eq!(handled.run(), (((), 70), 35));
/// ```
///
/// `Labelled` is itself an effect, so your own handler may also handle it without `unlabel`.
pub struct Labelled<L, E>(E, PhantomData<fn() -> L>);

impl<L, E> Labelled<L, E> {
    /// Puts the label on an operation.
    pub fn new(operation: E) -> Self {
        Self(operation, PhantomData)
    }

    /// The operation without its label.
    pub fn into_inner(self) -> E {
        self.0
    }
}

// The machine routes operations by position and never sees a label, so a label costs nothing at run
// time.
impl<L: 'static, E: Effect> Effect for Labelled<L, E> {
    type Answer = E::Answer;

    #[inline]
    fn send<A: 'static>(self, position: usize, machine: &mut EffectMachine) -> Result<A, Stall> {
        self.0.send(position, machine)
    }

    #[inline]
    fn serve<T>(
        call: &mut dyn Any,
        clause: impl FnOnce(&mut Option<Self>, &mut Slots<E>) -> T,
    ) -> T {
        E::serve(call, |operation, slots| {
            let mut labelled = operation.take().map(Self::new);
            let outcome = clause(&mut labelled, slots);
            *operation = labelled.map(Self::into_inner);
            outcome
        })
    }
}

impl<E: Effect, A: Clone + 'static> Free<Row![E], A> {
    /// Sends the operations of this single-effect computation to the [instance](Labelled) with the
    /// given label.
    #[inline]
    pub fn at<L: 'static, R: Member<Labelled<L, E>, I>, I>(self, _label: L) -> Free<R, A> {
        match self.0 {
            Repr::Operation(operation) => Free(Repr::Operation(R::inject(Labelled::new(
                operation.extract(),
            )))),
            other => Free::<Row![E], A>(other).select([R::POSITION].into()),
        }
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Takes the label off an [instance](Labelled), so that the handlers and scoped operations of
    /// the plain effect apply to it.
    pub fn unlabel<L: 'static, E: Effect, I>(self, _label: L) -> Free<Row![E, ..R::Rest], A>
    where
        R: Member<Labelled<L, E>, I>,
    {
        let (at, effects) = (R::POSITION, R::EFFECTS);
        self.select((1..=at).chain([0]).chain(at + 1..effects).collect())
    }
}

impl<E: Effect, Rest: Row, A: Clone + 'static> Free<Coproduct<E, Rest>, A> {
    /// Puts a label on the first effect of the row. It undoes [`unlabel`](Self::unlabel).
    ///
    /// ```
    /// use catawhile::effect::{Free, Labelled, Reader, Row};
    ///
    /// struct Width;
    /// struct Height;
    /// type Sized = Free<Row![Labelled<Height, Reader<u32>>, Labelled<Width, Reader<u32>>], u32>;
    ///
    /// let area: Sized = Reader::ask().at(Width).bind(|w| Reader::ask().at(Height).map(move |h| w * h));
    /// let wider: Sized = area.unlabel(Width).local(|w| w + 1).label(Width);
    /// assert_eq!(wider.unlabel(Width).run_reader(2).unlabel(Height).run_reader(10).run(), 30);
    /// ```
    pub fn label<L: 'static, R, I>(self, _label: L) -> Free<R, A>
    where
        R: Member<Labelled<L, E>, I, Rest = Rest>,
    {
        let (at, effects) = (R::POSITION, R::EFFECTS);
        self.select(
            [at].into_iter()
                .chain(0..at)
                .chain(at + 1..effects)
                .collect(),
        )
    }
}

impl<L, E: Clone> Clone for Labelled<L, E> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<L, E: fmt::Debug> fmt::Debug for Labelled<L, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {}", self.0, std::any::type_name::<L>())
    }
}
