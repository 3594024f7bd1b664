//! Random computations.

use catawhile::effect::{Alt, Fail, Free, Member, Reader, Row, Throw, Writer, Yield, effect, row};
use quickcheck::{Arbitrary, Gen};

effect! {
    /// Asks for a script to be run.
    pub(crate) enum Host {
        Run(script: Script),
    }
}

row! { pub(crate) Hosted = Host, Yield, Reader<u8>, Throw<u8>, Alt, Fail, Writer<u8> }

pub(crate) type Plain = Row![Yield, Reader<u8>, Throw<u8>, Alt, Fail, Writer<u8>];

#[derive(Debug, Clone)]
pub(crate) enum Script {
    Tell(u8),
    /// Tells a number that depends on the reader.
    Echo,
    Throw(u8),
    Fail,
    Pause,
    Then(Box<[Script; 2]>),
    Or(Box<[Script; 2]>),
    Par(Box<[Script; 2]>),
    Catch(Box<[Script; 2]>),
    Finally(Box<[Script; 2]>),
    Local(u8, Box<Script>),
    Hosted(Box<Script>),
}

impl Script {
    /// The computation, in which `host` gives the meaning of each hosted script.
    pub(crate) fn run<R, I, J, K, L, M, N>(&self, host: fn(&Self) -> Free<R, ()>) -> Free<R, ()>
    where
        R: Member<Yield, I> + Member<Reader<u8>, J> + Member<Throw<u8>, K>,
        R: Member<Alt, L> + Member<Fail, M> + Member<Writer<u8>, N>,
    {
        let both = |pair: &[Self; 2]| pair.each_ref().map(|script| script.run(host)).into();
        let join = |pair, with: fn(_, _) -> _| {
            let (first, second): (Free<R, ()>, Free<R, ()>) = both(pair);
            with(first, second)
        };
        match self {
            Self::Tell(entry) => Writer::tell(*entry),
            Self::Echo => Reader::ask().bind(move |value: u8| Writer::tell(value ^ 1)),
            Self::Throw(error) => Throw::throw(*error),
            Self::Fail => Fail::fail(),
            Self::Pause => Yield::pause(),
            Self::Then(pair) => join(pair, Free::then),
            Self::Or(pair) => join(pair, Free::or),
            Self::Par(pair) => join(pair, |a, b| a.par(b).map(drop)),
            Self::Catch(pair) => join(pair, |a, b| a.catch(|_: u8| b)),
            Self::Finally(pair) => join(pair, Free::finally),
            Self::Local(n, body) => {
                let n = *n;
                body.run(host).local(move |outer: u8| outer.wrapping_add(n))
            }
            Self::Hosted(script) => host(script),
        }
    }

    /// With each hosted script written out in its place.
    pub(crate) fn inlined(&self) -> Free<Plain, ()> {
        self.run(Self::inlined)
    }

    /// With each hosted script as an operation. A sequence is asked for in a row that hides the
    /// other effects, so that both ways are tried.
    pub(crate) fn hosted(&self) -> Free<Hosted, ()> {
        self.run(|script| match script {
            Self::Then(_) => Host::run::<Row![Host], _>(script.clone()).widen(),
            _ => Host::run(script.clone()),
        })
    }

    pub(crate) fn grow(depth: u8, with_threads: bool, g: &mut Gen) -> Self {
        let one = |g: &mut Gen| Self::grow(depth - 1, with_threads, g);
        let two = |g: &mut Gen| Box::new([one(g), one(g)]);
        match u8::arbitrary(g) % if depth == 0 { 9 } else { 32 } {
            0..3 => Self::Tell(u8::arbitrary(g)),
            3 | 4 => Self::Echo,
            5 => Self::Throw(u8::arbitrary(g)),
            6 => Self::Fail,
            7 | 8 => Self::Pause,
            9..12 => Self::Or(two(g)),
            12..16 => Self::Catch(two(g)),
            16..20 => Self::Finally(two(g)),
            20..22 => Self::Local(u8::arbitrary(g), Box::new(one(g))),
            22..26 => Self::Hosted(Box::new(one(g))),
            26 | 27 if with_threads => Self::Par(two(g)),
            _ => Self::Then(two(g)),
        }
    }
}

impl Arbitrary for Script {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::grow(4, true, g)
    }
}

/// What a computation does, with a log that its branches share and with one for each.
pub(crate) fn observe(program: Free<Plain, ()>) -> impl PartialEq + std::fmt::Debug {
    let open = program.alone().run_reader(1_u8);
    let log = Vec::<u8>::new;
    let shared = open.clone().result::<u8, _>().list().run_writer(log());
    let own = open.run_writer(log()).result::<u8, _>().list();
    (shared.run(), own.run())
}
