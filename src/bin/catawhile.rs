//! The command line, for the extended language.

fn main() -> std::process::ExitCode {
    catawhile::cli::main::<catawhile::Extended>()
}
