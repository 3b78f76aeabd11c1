//! `starjoin man`.

use clap_mangen::Man;

use super::output;
use crate::error::Result;

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Examples:
  starjoin man | man -l -
  starjoin man > ~/.local/share/man/man1/starjoin.1")]
pub struct Args {}

/// One page for all commands, so that there is one file to install.
pub fn run(command: clap::Command) -> Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned() + &sections(&command)?;
    for subcommand in command.get_subcommands() {
        page += &format!(".SH \"STARJOIN {}\"\n", subcommand.get_name().to_uppercase());
        page += &sections(subcommand)?.replace("\n.SH ", "\n.SS ");
    }
    output::print(&page)
}

fn sections(command: &clap::Command) -> Result<String> {
    let man = Man::new(command.clone());
    let mut roff = Vec::new();
    man.render_synopsis_section(&mut roff)?;
    man.render_description_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    let mut roff = String::from_utf8_lossy(&roff).into_owned();
    if let Some(examples) = command.get_after_help() {
        let examples = examples.to_string().replace('\\', "\\e").replace('-', "\\-");
        roff += &format!(".PP\n.nf\n{examples}\n.fi\n");
    }
    Ok(roff)
}
