//! The command line, for While.

fn main() -> std::process::ExitCode {
    catawhile::cli::main::<catawhile::While>()
}
