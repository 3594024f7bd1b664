//! The extended language in `stm!` and `shallow!`.

use catawhile::{Failure, Limit, shallow};

use super::*;

/// The macro gives the term that the reader does.
macro_rules! is_read_alike {
    ($text:literal, $($tokens:tt)*) => {
        assert_eq!(stm!(in Extended; $($tokens)*), read($text));
    };
}

#[test]
fn each_construct_is_the_reader_s() {
    is_read_alike!("a := [1, 2]; b := []; c := array(len(a), 7); c[0] := a[1]; array := len + 1",
        a := [1, 2]; b := []; c := array(len(a), 7); c[0] := a[1]; array := len + 1);
    is_read_alike!("a[i] += 2; a[f()] *= 3; a[0]--; i++", a[i] += 2; a[f()] *= 3; a[0]--; i++);
    is_read_alike!("for (i := 0; i < n; i++) if i = 2 then continue else break; for i := 0, i < n, i++ do halt",
        for (i := 0; i < n; i++) if i = 2 then continue else break; for i := 0, i < n, i++ do halt);
    is_read_alike!("for i := 3 downto 1 do skip; for i := 1 to 3 do skip; loop n do skip; repeat (n + 1) times skip",
        for i := 3 downto 1 do skip; for i := 1 to 3 do skip; loop n do skip; repeat (n + 1) times skip);
    is_read_alike!("do x := 1; while y < 1 do skip while x < 1; repeat p(x) until true",
        do x := 1; while y < 1 do skip while x < 1; repeat p(x) until true);
    is_read_alike!("do a > b -> a := a - b [] b > a -> b := b - a od; if true -> skip fi",
        do a > b -> a := a - b [] b > a -> b := b - a od; if true -> skip fi);
    is_read_alike!("x, y := y, x; input x, y; let z := read() in print (z + 1) * 2 end",
        x, y := y, x; input x, y; let z := read() in print (z + 1) * 2 end);
    is_read_alike!("x := -2 ** 2 + min(1, max(2, abs(y))); y := x < 1 ? 2 : if true then 3 else 4",
        x := -2 ** 2 + min(1, max(2, abs(y))); y := x < 1 ? 2 : if true then 3 else 4);
    is_read_alike!("fun f(x, var y[], res z, w) { var t, u := 2; return g() + t } proc g() is return; f(1, a, b, c)",
        fun f(x, var y[], res z, w) { var t, u := 2; return g() + t } proc g() is return; f(1, a, b, c));
}

shallow! {
    fn primes(n: u32) -> (count: u32) {
        composite := array(n + 1);
        for i := 2 to n do {
            if composite[i] = 1 then continue;
            count++;
            for (j := i * i; j <= n; j += i) composite[j] := 1
        }
    }

    fn sums(a: &[i64]) -> (b: Vec<Int>, least: i64) {
        b := a;
        least := a[0];
        for i := 1 to len(a) - 1 do (b[i] += b[i - 1]; least := min(least, a[i]))
    }

    fn double(a: &mut [u8], rounds: u8) {
        loop rounds do for i := len(a) - 1 downto 0 do a[i] *= 2
    }

    fn every_jump(n: i32) -> (s: Int, t: i32) {
        s := 1;
        repeat (t++; if t % 2 = 0 then continue; s := s * 10 ** 9) until t >= n;
        do (t, n := n, t - 1; if t < 3 then break) while true;
        let n := abs(-t) in t := n > 1 ? n : max(n, 7) end;
        while true do halt;
        t := 0
    }

    fn sorted(items: &[i32]) -> (items: Vec<i32>) {
        proc swap(var a, i, j) { var t := a[i]; a[i] := a[j]; a[j] := t }
        for i := 1 to len(items) - 1 do
            for (j := i; j > 0 && items[j - 1] > items[j]; j--) swap(items, j - 1, j)
    }
}

#[test]
fn shallow_functions_take_slices_and_give_vectors() {
    assert_eq!(primes(100), Ok(25));
    let big = Int::from(i64::MAX);
    assert_eq!(
        sums(&[i64::MAX, 1, -3]),
        Ok((vec![big.clone(), big.clone() + 1, big - 2], -3))
    );
    assert_eq!(
        sums(&[]).unwrap_err().stop(),
        &Failure::out_of_bounds().into()
    );
    assert_eq!(sorted(&[3, -1, 2]), Ok(vec![-1, 2, 3]));
    let refused = primes_with(u32::MAX, Limits::new()).unwrap_err();
    assert!(matches!(refused.stop(), Stop::Limit(Limit::Memory(_))));
}

#[test]
fn a_mutable_slice_is_changed_only_if_all_of_it_fits() {
    let mut cells = [1, 40];
    assert_eq!((double(&mut cells, 2), cells), (Ok(()), [4, 160]));
    let error = double(&mut cells, 1).unwrap_err();
    assert_eq!(
        (error.stop(), cells),
        (&Failure::OutOfRange("a".into(), "u8").into(), [4, 160])
    );
}

#[test]
fn shallow_results_and_steps_are_those_of_run() {
    let program = read(
        "s := 1;
        repeat (t++; if t % 2 = 0 then continue; s := s * 10 ** 9) until t >= n;
        do (t, n := n, t - 1; if t < 3 then break) while true;
        let n := abs(-t) in t := n > 1 ? n : max(n, 7) end;
        while true do halt;
        t := 0",
    );
    let direct = program.denotation().unwrap();
    for (n, steps) in [1, 7]
        .into_iter()
        .flat_map(|n| (0..220).map(move |steps| (n, steps)))
    {
        let limits = Limits::new().max_steps(steps);
        let expected = direct.run_with(&State::from([("n", n)]), &limits);
        let expected = expected.map(|end| (end["s"].clone(), i32::try_from(&end["t"]).unwrap()));
        assert_eq!(
            every_jump_with(n, limits).ok(),
            expected.ok(),
            "{n}, {steps}"
        );
    }
    assert!(every_jump_with(7, Limits::new().max_steps(219)).is_ok());
}
