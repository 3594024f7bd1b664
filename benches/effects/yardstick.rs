//! The two programs of `workloads/Free.hs`, bind for bind, in any row that has their effects.

use std::rc::Rc;

use catawhile::effect::{Alt, Fail, Free, Member, State};

pub(crate) const COUNT: i64 = 20_000_000;

pub(crate) fn countdown<R: Member<State<i64>, I>, I>() -> Free<R, i64> {
    State::get().bind(|i: i64| match i {
        0 => Free::pure(i),
        _ => State::put(i - 1).bind(|()| countdown()),
    })
}

fn pick<R: Member<Alt, I> + Member<Fail, J>, I, J>(n: i64) -> Free<R, i64> {
    match n {
        0 => Fail::fail(),
        _ => Alt::flip().bind(move |this| if this { Free::pure(n) } else { pick(n - 1) }),
    }
}

#[derive(Clone)]
pub(crate) struct Queens(Option<Rc<(i64, Queens)>>);

pub(crate) fn place<R: Member<Alt, I> + Member<Fail, J>, I, J>(
    size: i64,
    column: i64,
) -> Free<R, Queens> {
    if column == 0 {
        return Free::pure(Queens(None));
    }
    place(size, column - 1).bind(move |queens: Queens| {
        pick(size).bind(move |row| {
            let others = std::iter::successors(queens.0.as_deref(), |(_, rest)| rest.0.as_deref());
            if others
                .zip(1..)
                .all(|(&(x, _), d)| x != row && x != row + d && x != row - d)
            {
                Free::pure(Queens(Some(Rc::new((row, queens)))))
            } else {
                Fail::fail()
            }
        })
    })
}
