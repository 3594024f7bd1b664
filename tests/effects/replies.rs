//! Where the computation of a reply runs.

use catawhile::effect::{
    Continuation, Free, Input, Reader, Reply, Row, State, Throw, Writer, Yield, effect,
};

use crate::script::{Host, Script, observe};
use crate::{check, on_small_stack};

#[test]
fn a_reply_in_place_is_as_if_the_program_had_done_it() {
    fn law(script: Script) -> bool {
        let handled = script.hosted().handle(Free::pure, |Host::Run(script, k)| {
            k.resume_in_place(script.inlined())
        });
        observe(handled) == observe(script.inlined())
    }
    check(law as fn(_) -> _);
}

#[test]
fn a_reply_after_a_computation_is_a_capture_that_resumes_with_its_value() {
    fn law(script: Script) -> bool {
        let after = script.hosted().handle(Free::pure, |Host::Run(script, k)| {
            k.resume_after(script.inlined())
        });
        let captured = script.hosted().handle(Free::pure, |Host::Run(script, k)| {
            k.capture(move |rest| {
                let give_up = rest.clone().abort(Free::pure(()));
                (script.inlined().on_abandon(give_up)).bind(|()| rest.resume(()))
            })
        });
        observe(after) == observe(captured)
    }
    check(law as fn(_) -> _);
}

effect! {
    enum Ask {
        Number -> u8,
    }
}

#[test]
fn an_exception_in_place_meets_the_program_s_catch() {
    let program: Free<Row![Ask, Throw<u8>], u8> = Ask::number().catch(|n: u8| Free::pure(n + 1));
    let reply = |in_place| {
        let handled = program
            .clone()
            .handle(Free::pure, move |Ask::Number(k)| match in_place {
                true => k.resume_in_place(Throw::throw(5)),
                false => k.resume_after(Throw::throw(5)),
            });
        handled.result().run()
    };
    assert_eq!((reply(true), reply(false)), (Ok(6), Err(5_u8)));
}

#[test]
fn an_inner_handler_of_the_same_type_is_another_instance() {
    let program: Free<Row![Reader<u8>, Ask], u8> = Ask::number();
    let inner: Free<Row![Ask, Reader<u8>], u8> = program.run_reader(1).widen();
    let handled = inner
        .local(|n: u8| n + 1)
        .handle(Free::pure, |Ask::Number(k)| {
            k.resume_in_place(Reader::ask())
        });
    assert_eq!(handled.run_reader(10).run(), 11);
}

#[test]
fn a_handler_never_gets_its_own_operations() {
    let program: Free<Row![State<u8>], ()> = State::put(200);
    let capped = program.intercept(Free::pure, |operation| match operation {
        State::<u8>::Put(n, k) => k.resume_in_place(State::put(n / 2)),
        other => Reply::forward(other),
    });
    assert_eq!(capped.run_state(0).run(), ((), 100_u8));
}

/// The operation that the outer handler answers was performed by the inner one, outside the `local`.
#[test]
fn the_place_of_a_handler_s_operation_is_outside_that_handler() {
    type M = Free<Row![Ask, Reader<u8>], u8>;
    let replies: [fn() -> M; 2] = [Ask::number, || Ask::number().map(|n| n)];
    for reply in replies {
        let program: M = Ask::number().local(|n: u8| n + 1);
        let handled = program
            .intercept(Free::pure, move |Ask::Number(k)| k.resume_after(reply()))
            .local(|n: u8| n * 10)
            .handle(Free::pure, |Ask::Number(k)| {
                k.resume_in_place(Reader::ask())
            });
        assert_eq!(handled.run_reader(1).run(), 10);
    }
}

#[test]
fn a_reply_that_pauses_can_be_resumed_outside_its_handler() {
    type Whole = Row![Ask, Yield, Reader<u8>];
    #[derive(Clone)]
    enum Thread {
        Done(u8),
        Paused(Continuation<(), Whole, Thread>),
    }
    let program: Free<Whole, u8> = Ask::number();
    let thread = program.intercept(
        |n| Free::pure(Thread::Done(n)),
        |Yield::Pause(k)| k.capture(|rest| Free::pure(Thread::Paused(rest))),
    );
    let turn = |thread: Free<Whole, Thread>, value: u8| {
        let handled = thread.handle(Free::pure, |Ask::Number(k)| {
            k.resume_in_place(Yield::pause().then(Reader::ask()))
        });
        handled.alone().run_reader(value).run()
    };
    let Thread::Paused(rest) = turn(thread, 1) else {
        panic!("it pauses")
    };
    let later = rest.resume(()).local(|n: u8| n + 1);
    assert!(matches!(turn(later, 6), Thread::Done(7)));
}

#[test]
fn replies_pass_a_long_chain_of_handlers_without_stack() {
    type M = Free<Row![Input<u32>, Writer<()>], Option<u32>>;
    on_small_stack(|| {
        let add = |below: M, _| {
            below.intercept(Free::pure, |Input::<u32>::Read(k)| {
                k.resume_after(Input::read().map(|n: Option<u32>| Some(n? + 1)))
            })
        };
        let chain = (0..100_000).fold(Input::read(), add);
        let (sum, ()) = chain.feed([0_u32]).run_writer(()).run();
        assert_eq!(sum, Some(100_000));
    });
}
