//! A list as a fixed point: the recursion is in `Fix`, and the functions have none.

use catawhile::scheme::{Fix, Signature};

/// One cell, with `K` where the rest of the list would be.
#[derive(Signature, Debug, PartialEq)]
enum Cell<T, K = ()> {
    Nil,
    Cons(T, K),
}

type List<T> = Fix<Cell<T>>;

fn up_to(last: u64) -> List<u64> {
    Fix::ana(1, |n| {
        if n > last {
            Cell::Nil
        } else {
            Cell::Cons(n, n + 1)
        }
    })
}

fn sum(list: &List<u64>) -> u64 {
    list.cata(|cell| match cell {
        Cell::Nil => 0,
        Cell::Cons(first, sum_of_rest) => first + sum_of_rest,
    })
}

fn main() {
    let by_hand = Fix::wrap(Cell::Cons(
        1,
        Fix::wrap(Cell::Cons(2, Fix::wrap(Cell::Nil))),
    ));
    assert_eq!(up_to(2), by_hand);
    println!("{:?} sums to {}", up_to(3), sum(&up_to(3)));

    // A recursive enum this long would overflow the stack, if only by being dropped.
    let total = sum(&up_to(1_000_000));
    assert_eq!(total, 1_000_000 * 1_000_001 / 2);
    println!("a million cells sum to {total}");
}
