use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::report::{Exit, Result, print};
use super::{Arguments, name};

#[derive(Args)]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(self) -> Result<Exit> {
        // Straight to a closed pipe, the generator would panic.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), name(), &mut script);
        print(String::from_utf8_lossy(&script).into_owned())?;
        Ok(Exit::Finished)
    }
}
