// The start of the program that `main.rs` writes to test `shallow!`.

use catawhile::RunError;
use catawhile::prelude::*;

type Results = Result<(Int, Int, Int), RunError>;

fn observe(limits: Limits, run: impl FnOnce(Options<'_>) -> Results) -> (Results, Vec<u8>) {
    let (input, mut output) = ("3 9223372036854775808 -1".as_bytes(), Vec::new());
    let results = run(Options::from(limits).input(input).output(&mut output));
    (results, output)
}

fn compare(text: &str, shallow: fn([i128; 3], Options<'_>) -> Results) {
    let direct = text.parse::<Stm>().unwrap().denotation().unwrap();
    // These run on the `vm`, where it is not fixed which of two operands fails first, or meets a limit.
    let is_lowered = ["raise", "try", "handle", "proc", "call"].iter().any(|word| text.contains(word));
    let few_bits = if is_lowered { 999 } else { 8 };
    let edge = i128::from(i64::MAX);
    for values in [[0, 1, 2], [-7, 2, 3], [edge, -1, 2], [-edge - 1, edge - 1, -1], [5, edge + 1, 0]] {
        let start = State::from_iter(["x", "y", "z"].into_iter().zip(values));
        let by_direct = |options: Options<'_>| {
            let end = direct.run_with(&start, options)?;
            Ok((end["x"].clone(), end["y"].clone(), end["z"].clone()))
        };
        let limits = |steps, bits| Limits::new().max_steps(steps).max_bits(bits);
        for (steps, bits) in [(300, 999), (300, few_bits), (7, 999), (12, 999), (21, 999)] {
            let expected = observe(limits(steps, bits), by_direct);
            let found = observe(limits(steps, bits), |options| shallow(values, options));
            assert_eq!(found, expected, "{text} from {start}");
            // With no limit on steps it is other code.
            if expected.0.is_ok() {
                assert_eq!(observe(Limits::new(), |options| shallow(values, options)), expected, "{text}");
            }
        }
    }
}
