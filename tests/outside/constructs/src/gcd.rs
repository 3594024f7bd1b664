use catawhile::prelude::*;

operator! {
    /// The greatest common divisor, which is never negative.
    pub fn gcd(mut a: Int, mut b: Int) -> Int {
        while let Some(remainder) = a.mod_floor(&b) {
            (a, b) = (b, remainder);
        }
        if a < 0 { -a } else { a }
    }
}
