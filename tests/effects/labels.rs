//! Several instances of one effect.

use catawhile::effect::{Alt, Fail, Free, Labelled, Member, Reply, Row, State, Throw, mdo, row};

struct Left;
struct Right;

type Two = Row![Labelled<Left, State<u32>>, Fail, Labelled<Right, State<u32>>];

fn swap() -> Free<Two, ()> {
    mdo! {
        a <- State::get().at(Left);
        b <- State::get().at(Right);
        State::put(b).at(Left);
        State::put(a).bind(Free::pure).at(Right)
    }
}

#[test]
fn two_states_of_one_type_are_apart_in_either_order_of_handlers() {
    let left_first = swap()
        .unlabel(Left)
        .run_state(1)
        .unlabel(Right)
        .run_state(2);
    assert_eq!(left_first.option().run(), Some((((), 2), 1)));
    let right_first = swap()
        .unlabel(Right)
        .run_state(2)
        .unlabel(Left)
        .run_state(1);
    assert_eq!(right_first.option().run(), Some((((), 1), 2)));
}

#[test]
fn a_labelled_effect_can_be_intercepted_and_viewed_as_it_is() {
    let doubled = swap().intercept(Free::pure, |operation: Labelled<Right, State<u32>>| {
        Reply::forward(Labelled::new(match operation.into_inner() {
            State::Put(n, k) => State::Put(10 * n, k),
            get => get,
        }))
    });
    let open = doubled.unlabel(Left).run_state(1).option();
    let (get, rest) = open.view().unwrap_right();
    let State::Get(k) = get.extract().into_inner() else {
        panic!("it gets first")
    };
    let (put, _) = rest.resume(k, 2).view().unwrap_right();
    assert!(matches!(put.extract().into_inner(), State::Put(10, _)));
}

#[test]
fn a_catch_at_one_label_lets_the_other_s_exceptions_pass() {
    type M = Free<Row![Labelled<Right, Throw<u8>>, Labelled<Left, Throw<u8>>], u8>;
    let outcome = |thrown: M| {
        let caught: M = thrown
            .unlabel(Left)
            .catch(|n| Free::pure(n + 1))
            .label(Left);
        caught.unlabel(Left).result().unlabel(Right).result().run()
    };
    assert_eq!(outcome(Throw::throw(1).at(Left)), Ok(Ok(2)));
    assert_eq!(outcome(Throw::throw(1).at(Right)), Err(1));
}

#[test]
fn labels_work_in_a_named_row_and_with_a_search() {
    row! { Coins = Labelled<Left, Alt>, Labelled<Right, Alt> }
    fn toss<L: 'static, R: Member<Labelled<L, Alt>>>(coin: L) -> Free<R, bool> {
        Alt::flip().at(coin)
    }
    let both: Free<Coins, _> = toss(Left).bind(|a| toss(Right).map(move |b| (a, b)));
    let rows = both
        .unlabel(Right)
        .branches()
        .unlabel(Left)
        .branches()
        .run();
    assert_eq!(rows, [true, false].map(|a| [(a, true), (a, false)]));
}
