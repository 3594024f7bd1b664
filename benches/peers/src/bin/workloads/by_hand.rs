//! The workloads in Rust, on `i64`, with every operation that can overflow checked.

pub(crate) fn collatz(n: i64) -> Option<i64> {
    let (mut steps, mut i) = (0_i64, 1_i64);
    while i <= n {
        let mut x = i;
        while x != 1 {
            x = if x % 2 == 0 {
                x / 2
            } else {
                x.checked_mul(3)?.checked_add(1)?
            };
            steps = steps.checked_add(1)?;
        }
        i = i.checked_add(1)?;
    }
    Some(steps)
}

pub(crate) fn gcd(n: i64) -> Option<i64> {
    let (mut sum, mut i) = (0_i64, 1_i64);
    while i <= n {
        let mut j = 1_i64;
        while j <= n {
            let (mut a, mut b) = (i, j);
            while a != b {
                if a <= b {
                    b = b.checked_sub(a)?
                } else {
                    a = a.checked_sub(b)?
                }
            }
            sum = sum.checked_add(a)?;
            j = j.checked_add(1)?;
        }
        i = i.checked_add(1)?;
    }
    Some(sum)
}

pub(crate) fn triples(n: i64) -> Option<i64> {
    let (mut count, mut a) = (0_i64, 1_i64);
    while a <= n {
        let mut b = a;
        while b <= n {
            let mut c = b;
            while c <= n {
                if a.checked_mul(a)?.checked_add(b.checked_mul(b)?)? == c.checked_mul(c)? {
                    count = count.checked_add(1)?;
                }
                c = c.checked_add(1)?;
            }
            b = b.checked_add(1)?;
        }
        a = a.checked_add(1)?;
    }
    Some(count)
}

pub(crate) fn primes(n: i64) -> Option<i64> {
    let (mut count, mut i) = (0_i64, 2_i64);
    while i <= n {
        let (mut d, mut prime) = (2_i64, 1);
        while d.checked_mul(d)? <= i && prime == 1 {
            if i.checked_rem(d)? == 0 {
                prime = 0;
            }
            d = d.checked_add(1)?;
        }
        count = count.checked_add(prime)?;
        i = i.checked_add(1)?;
    }
    Some(count)
}
