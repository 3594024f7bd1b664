//! Scoped operations, written as a user would.

use catawhile::effect::{Checkpoint, Free, Reply, Row, State, Throw, Writer};

use crate::check;
use crate::script::{Plain, Script, observe};

fn own_catch(body: Free<Plain, ()>, recover: Free<Plain, ()>) -> Free<Plain, ()> {
    Checkpoint::<Throw<u8>>::take().bind(move |before| {
        let recover = before.restore().then(recover);
        body.intercept(Free::pure, move |Throw::<u8>::Throw(_)| {
            Reply::abort(recover.clone())
        })
    })
}

#[test]
fn a_user_s_catch_is_the_library_s() {
    fn law(before: Script, body: Script, recover: Script) -> bool {
        let [before, body, recover] = [before, body, recover].map(|script| script.inlined());
        let own = before
            .clone()
            .then(own_catch(body.clone(), recover.clone()));
        observe(own) == observe(before.then(body.catch(|_: u8| recover)))
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn listen_hears_just_what_reaches_the_log() {
    fn law(script: Script) -> bool {
        let inner = script.inlined().listen::<u8, _>().map(|((), heard)| heard);
        let heard = inner.listen::<u8, _>().alone().run_reader(1_u8);
        let agree =
            |((inner, outer), log): ((Vec<u8>, Vec<u8>), Vec<u8>)| inner == log && outer == log;

        let rolled_back = heard.clone().run_writer(Vec::new()).result::<u8, _>();
        let kept = heard.result::<u8, _>().run_writer(Vec::new());
        let kept = kept.map(|(heard, log)| Ok::<_, u8>((heard?, log)));
        [rolled_back, kept]
            .into_iter()
            .all(|order| order.list().run().into_iter().flatten().all(agree))
    }
    check(law as fn(_) -> _);
}

type Logging<A> = Free<Row![Writer<u8>, Throw<()>], A>;

fn caught() -> Logging<()> {
    (Writer::tell(1).then(Throw::throw(()))).catch(|()| Writer::tell(2))
}

#[test]
fn listen_keeps_what_a_handler_with_no_parameter_cannot_take_back() {
    let heard = caught().listen::<u8, _>();
    let real = heard.handle(Free::pure, |Writer::<u8>::Tell(_, k)| k.resume(()));
    assert_eq!(real.result::<(), _>().run(), Ok(((), vec![1, 2])));
}

#[test]
fn a_plain_interceptor_is_not_rolled_back() {
    let counted = caught().intercept_with(
        0,
        |(), count| Free::pure(count),
        |operation: Writer<u8>, count| {
            *count += 1;
            Reply::forward(operation)
        },
    );
    let logged = counted.run_writer(Vec::<u8>::new()).result::<(), _>();
    assert_eq!(logged.run(), Ok((2, vec![2])));
}

#[test]
fn a_checkpoint_can_be_restored_twice_and_skips_handlers_that_have_ended() {
    type M<A> = Free<Row![State<u8>, Throw<()>], A>;
    let bump = || -> M<u8> { State::modify(|n: u8| n + 1).then(State::get()) };
    let program = Checkpoint::<Throw<()>>::take().bind(move |start| {
        let again = start.clone().restore().then(bump());
        bump().then(again.clone()).then(again).map(|n| (n, start))
    });
    let ((n, start), _) = program.run_state(5_u8).result::<(), _>().run().unwrap();
    assert_eq!(n, 6);
    let later = start.restore().then(bump());
    assert_eq!(later.run_state(40).result::<(), _>().run(), Ok((41, 41_u8)));
}
