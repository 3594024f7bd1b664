//! How reading scales with the length of a text, in the clean spelling and in the last that is tried.

mod harness;

use catawhile::Stm;

fn main() {
    for (style, two_statements) in [
        ("clean", "x := x + 1;\nif x < 9 then y := 2 * x;\n"),
        (
            "closed, in capitals",
            "x += 1 { It's one more. }\nIF x # 9 THEN y = 2 * x FI\n",
        ),
    ] {
        let [short, long] = [100_000_usize, 1_000_000].map(|n| two_statements.repeat(n / 2));
        let read = |text: &str| drop(text.parse::<Stm>().unwrap());
        let [few, many] = harness::race(5, [&mut || read(&short), &mut || read(&long)]);
        let ratio = many.div_duration_f64(few);
        println!("{style}: 100,000 statements in {few:.2?}, 1,000,000 in {many:.2?}: {ratio:.1}×");
    }
    println!("{}", harness::peak_memory());
}
