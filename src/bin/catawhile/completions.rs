use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::Arguments;
use crate::report::{Exit, Result, print};

#[derive(Args)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn execute(self) -> Result<Exit> {
        // Straight to a closed pipe, the generator would panic.
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut Arguments::command(),
            "catawhile",
            &mut script,
        );
        print(String::from_utf8_lossy(&script).into_owned())?;
        Ok(Exit::Finished)
    }
}
