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
        // Generate into a buffer, because the generator panics if it writes to a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), name(), &mut script);
        print(String::from_utf8_lossy(&script).into_owned())?;
        Ok(Exit::Finished)
    }
}
