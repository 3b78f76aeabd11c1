//! `starjoin examples`.

use std::path::PathBuf;

use super::console::say;
use super::output;
use crate::error::{Error, Result};

macro_rules! examples {
    ($($name:literal),+ $(,)?) => { [$(($name, include_str!(concat!("../../data/", $name)))),+] };
}

/// In the program itself, since an installed one has no other files.
const EXAMPLES: &[(&str, &str)] = &examples![
    "fragments.fasta",
    "gene-trees.nwk",
    "genes/gene1.fasta",
    "genes/gene2.fasta",
    "genes/gene3.fasta",
    "genes/gene4.fasta",
    "genes/gene5.fasta",
    "genes/gene6.fasta",
    "genotypes.vcf",
    "incomplete.phy",
    "incomplete.true.nwk",
];

/// Write the small simulated files that the tutorial and the manual use
#[derive(clap::Args)]
#[command(after_help = "Examples:
  starjoin examples
  starjoin tree data/fragments.fasta")]
pub struct Args {
    /// Where to put them; no file is replaced
    #[arg(default_value = "data")]
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> Result<()> {
    let mut absent = Vec::new();
    for &(name, text) in EXAMPLES {
        let path = folder.join(name);
        if !path.exists() {
            absent.push((path, text));
        } else if !std::fs::read(&path).is_ok_and(|found| found == text.as_bytes()) {
            let message = "an example would replace this file; name another folder";
            return Err(Error::usage(message).in_file(path.display()));
        }
    }
    std::fs::create_dir_all(folder.join("genes"))
        .map_err(|error| Error::from(error).in_file(folder.display()))?;
    absent.iter().try_for_each(|(path, text)| output::write_text(path, text))?;
    say(&format!("the examples are in {}", folder.display()));
    Ok(())
}
