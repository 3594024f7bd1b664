//! Wraps each workload's text in `shallow!`, so that the macro runs the same programs as the rest.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    let mut functions = String::new();
    for (name, result) in [
        ("collatz", "steps"),
        ("gcd", "sum"),
        ("triples", "count"),
        ("primes", "count"),
        ("factorial", "check"),
        ("fibonacci", "check"),
        ("sieve", "count"),
        ("calls", "value"),
        ("quicksort", "check"),
    ] {
        let path = format!("../../workloads/{name}.while");
        println!("cargo::rerun-if-changed={path}");
        let text = fs::read_to_string(path)?;
        functions += &format!(
            "catawhile::shallow! {{ fn {name}(n: i64) -> ({result}: i64) {{\n{text}}} }}\n"
        );
    }
    fs::write(
        Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("shallow.rs"),
        functions,
    )
}
