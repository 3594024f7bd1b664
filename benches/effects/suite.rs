//! The ten effectful programs of the effect-handlers-bench suite
//! (<https://github.com/effect-handlers/effect-handlers-bench>), written from its descriptions.
//! The inputs and outputs are the suite's.

use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

use catawhile::effect::{
    Alt, Continuation, Fail, Free, Input, Output, Reply, Row, State, Throw, effect, mdo,
};

pub(crate) struct Program {
    pub(crate) name: &'static str,
    pub(crate) run: fn(i64) -> i64,
    /// A small input with its output, and a large one with its output.
    pub(crate) cases: [(i64, i64); 2],
}

macro_rules! programs {
    ($($name:ident: $small:expr, $large:expr;)*) => {
        [$(Program { name: stringify!($name), run: $name, cases: [$small, $large] }),*]
    };
}

pub(crate) const PROGRAMS: [Program; 10] = programs! {
    countdown: (5, 0), (200_000_000, 0);
    product_early: (5, 0), (100_000, 0);
    iterator: (5, 15), (40_000_000, 800_000_020_000_000);
    nqueens: (5, 10), (12, 14_200);
    generator: (5, 57), (25, 67_108_837);
    tree_explore: (5, 946), (16, 1005);
    triples: (10, 779_312), (300, 460_212_934);
    parsing_dollars: (10, 55), (20_000, 200_010_000);
    resume_nontail: (5, 37), (10_000, 860);
    handler_sieve: (10, 17), (60_000, 171_848_738);
};

fn countdown(n: i64) -> i64 {
    fn count() -> Free<Row![State<i64>], i64> {
        State::get().bind(|i: i64| match i {
            0 => Free::pure(i),
            _ => State::put(i - 1).bind(|()| count()),
        })
    }
    count().run_state(n).run().0
}

fn product_early(n: i64) -> i64 {
    fn product(items: Rc<[i64]>, from: usize) -> Free<Row![Throw<i64>], i64> {
        match items.get(from).copied() {
            None => Free::pure(1),
            Some(0) => Throw::throw(0),
            Some(item) => {
                Free::defer(move || product(items, from + 1)).map(move |rest| item * rest)
            }
        }
    }
    let items: Rc<[i64]> = (0..1000).rev().collect();
    let once = |_| {
        product(items.clone(), 0)
            .result()
            .run()
            .unwrap_or_else(|early| early)
    };
    (0..n).map(once).sum()
}

/// Handles `Output` by adding up what is written.
fn summed(producer: Free<Row![Output<i64>], ()>) -> i64 {
    let total = producer.handle_with(
        0,
        |(), sum| Free::pure(sum),
        |Output::Write(n, k), sum| {
            *sum += n;
            k.resume(())
        },
    );
    total.run()
}

fn iterator(n: i64) -> i64 {
    summed(Free::for_each(0..=n, Output::write))
}

effect! {
    enum Board {
        Pick(rows: i64) -> i64,
        Stuck -> !,
    }
}

fn nqueens(n: i64) -> i64 {
    fn place(size: i64, column: i64) -> Free<Row![Board], Vec<i64>> {
        if column == 0 {
            return Free::pure(Vec::new());
        }
        mdo! {
            queens <- place(size, column - 1);
            row <- Board::pick(size);
            let safe = queens.iter().rev().zip(1..).all(|(&other, apart)| other != row && (other - row).abs() != apart);
            if safe { Free::pure([queens, vec![row]].concat()) } else { Board::stuck() }
        }
    }
    let count = place(n, n).handle(
        |_| Free::pure(1),
        |operation| match operation {
            Board::Stuck => Reply::abort(Free::pure(0)),
            Board::Pick(rows, k) => k.capture(move |rest| {
                Free::iterate((1, 0), move |(row, found)| match row > rows {
                    true => Free::pure(Break(found)),
                    false => rest
                        .clone()
                        .resume(row)
                        .map(move |more| Continue((row + 1, found + more))),
                })
            }),
        },
    );
    count.run()
}

/// A complete tree whose two subtrees are shared, and whose nodes hold their height.
struct Node(Tree, i64, Tree);
type Tree = Option<Rc<Node>>;

fn complete_tree(height: i64) -> Tree {
    (1..=height).fold(None, |below, value| {
        Some(Rc::new(Node(below.clone(), value, below)))
    })
}

fn generator(height: i64) -> i64 {
    fn walk(tree: &Tree) -> Free<Row![Output<i64>], ()> {
        let Some(node) = tree.clone() else {
            return Free::pure(());
        };
        mdo! {
            walk(&node.0);
            Output::write(node.1);
            walk(&node.2)
        }
    }
    #[derive(Clone)]
    struct Stream(Option<(i64, Continuation<(), Row![], Stream>)>);

    let mut stream = walk(&complete_tree(height)).handle(
        |()| Free::pure(Stream(None)),
        |Output::Write(value, k)| k.capture(move |rest| Free::pure(Stream(Some((value, rest))))),
    );
    let mut sum = 0;
    while let Stream(Some((value, rest))) = stream.run() {
        sum += value;
        stream = rest.resume(());
    }
    sum
}

fn mix(x: i64, y: i64) -> i64 {
    (x - 503 * y + 37).abs() % 1009
}

fn tree_explore(height: i64) -> i64 {
    fn explore(tree: &Tree) -> Free<Row![Alt, State<i64>], i64> {
        let Some(node) = tree.clone() else {
            return State::get();
        };
        let value = node.1;
        mdo! {
            left <- Alt::flip();
            State::modify(move |state| mix(state, value));
            explore(if left { &node.0 } else { &node.2 }).map(move |below| mix(value, below))
        }
    }
    let tree = complete_tree(height);
    (0..10).fold(0, |state, _| {
        let (results, _) = explore(&tree).branches().run_state(state).run();
        results.into_iter().fold(0, i64::max)
    })
}

fn triples(n: i64) -> i64 {
    const MODULUS: i64 = 1_000_000_007;
    fn up_to(n: i64) -> Free<Row![Alt, Fail], i64> {
        if n < 1 {
            return Fail::fail();
        }
        Alt::flip().bind(move |this| if this { Free::pure(n) } else { up_to(n - 1) })
    }
    let hashes = mdo! {
        a <- up_to(n);
        b <- up_to(a - 1);
        c <- up_to(b - 1);
        if a + b + c == n { Free::pure((53 * a + 2809 * b + 148_877 * c) % MODULUS) } else { Fail::fail() }
    };
    let total = hashes.option().handle(
        |hash| Free::pure(hash.unwrap_or(0)),
        |Alt::Flip(k)| {
            k.capture(|rest| {
                mdo! {
                    first <- rest.clone().resume(true);
                    rest.resume(false).map(move |second| (first + second) % MODULUS)
                }
            })
        },
    );
    total.run()
}

fn parsing_dollars(lines: i64) -> i64 {
    fn parse(dollars: i64) -> Free<Row![Input<char>, Fail, Output<i64>], ()> {
        Input::read().bind(move |next| match next {
            Some('$') => parse(dollars + 1),
            Some('\n') => Output::write(dollars).bind(|()| parse(0)),
            _ => Fail::fail(),
        })
    }
    let file = (1..=lines).flat_map(|line| (0..line).map(|_| '$').chain(['\n']));
    summed(parse(0).feed(file).option().map(drop))
}

effect! {
    enum Operator {
        Apply(operand: i64),
    }
}

fn resume_nontail(n: i64) -> i64 {
    (0..1000).fold(0, |initial, _| {
        let applications: Free<Row![Operator], ()> = Free::for_each((1..=n).rev(), Operator::apply);
        let handled = applications.handle(
            move |()| Free::pure(initial),
            |Operator::Apply(x, k)| k.capture(move |rest| rest.resume(()).map(move |y| mix(x, y))),
        );
        handled.run()
    })
}

effect! {
    enum Prime {
        IsPrime(candidate: i64) -> bool,
    }
}

fn handler_sieve(limit: i64) -> i64 {
    fn sieve(next: i64, limit: i64, sum: i64) -> Free<Row![Prime], i64> {
        if next >= limit {
            return Free::pure(sum);
        }
        Prime::is_prime(next).bind(move |is_prime| {
            if !is_prime {
                return sieve(next + 1, limit, sum);
            }
            sieve(next + 1, limit, sum + next).intercept(Free::pure, move |Prime::IsPrime(n, k)| {
                if n % next == 0 {
                    k.resume(false)
                } else {
                    k.resume_after(Prime::is_prime(n))
                }
            })
        })
    }
    sieve(2, limit, 0)
        .handle(Free::pure, |Prime::IsPrime(_, k)| k.resume(true))
        .run()
}
