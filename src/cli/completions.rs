//! `starjoin completions`.

use super::output;
use crate::error::Result;

/// Print a script that completes commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  starjoin completions bash > ~/.local/share/bash-completion/completions/starjoin
  starjoin completions zsh > ~/.zfunc/_starjoin
  starjoin completions fish > ~/.config/fish/completions/starjoin.fish")]
pub struct Args {
    /// The shell to write for
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Result<()> {
    // The generator panics when a write fails, as it does on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "starjoin", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}
