//! `starjoin phyd`: the flags and output files of PhyD*.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::console::Verbosity;
use super::output;
use crate::error::Result;
use crate::io::InputFile;
use crate::pipeline::{PhydOptions, phyd_trees};
use crate::plan::{Method, Request};
use crate::wording::counted;

#[derive(clap::Args)]
#[command(
    about = "Build trees with the flags and output files of PhyD*",
    args_override_self = true,
    after_help = "Examples:
  starjoin phyd -i distances.phy
  starjoin phyd -i distances.phy -d MVR -v variances.phy -n N -b N -c

A tree a line goes to FILE_bionj.t, FILE_mvr.t, FILE_nj.t or FILE_unj.t, beside the input."
)]
pub struct Args {
    /// The distance matrices; with '-', trees go to standard output
    #[arg(short, value_name = "FILE")]
    input: PathBuf,
    /// The method, in any letter case
    #[arg(short = 'd', value_enum, ignore_case = true, default_value = "BioNJ")]
    method: PhydMethod,
    /// For MVR, a matrix of variances for each matrix of distances
    #[arg(short)]
    variances: Option<PathBuf>,
    /// How many of the best pairs are compared by their quartets at each step
    #[arg(short = 'p', default_value = "15")]
    candidates: NonZeroUsize,
    /// Keep negative lengths; N sets them to 0
    #[arg(short = 'n', value_name = "Y|N", value_enum, ignore_case = true, default_value = "Y")]
    negative_lengths: Answer,
    /// Keep the tree binary; N collapses the inner branches of length 0 or without evidence
    #[arg(short, value_name = "Y|N", value_enum, ignore_case = true, default_value = "Y")]
    binary: Answer,
    /// The taxon at the base of the tree, by name or by row from 1 [default: the first]
    #[arg(short)]
    outgroup: Option<String>,
    /// The matrices are lower triangles (also detected without the flag)
    #[arg(short)]
    lower_triangle: bool,
    /// A count of subreplicates follows each distance (also detected without the flag)
    #[arg(short)]
    subreplicates: bool,
    /// How many matrices to read [default: all]
    #[arg(short, value_name = "COUNT")]
    matrices: Option<NonZeroUsize>,
    /// Label each inner branch with the share of fully known quartets around it that agree with it
    #[arg(short)]
    confidence: bool,
    #[command(flatten)]
    verbosity: Verbosity,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
#[value(rename_all = "UPPER")]
enum PhydMethod {
    #[value(name = "BioNJ")]
    Bionj,
    Mvr,
    Nj,
    Unj,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
#[value(rename_all = "UPPER")]
enum Answer {
    Y,
    N,
}

pub fn run(args: Args) -> Result<()> {
    let (method, suffix) = match args.method {
        PhydMethod::Bionj => (Method::Bionj, "_bionj.t"),
        PhydMethod::Mvr => (Method::Mvr, "_mvr.t"),
        PhydMethod::Nj => (Method::Nj, "_nj.t"),
        PhydMethod::Unj => (Method::Unj, "_unj.t"),
    };
    let mut destination = args.input.clone();
    if destination != Path::new("-") {
        destination.as_mut_os_string().push(suffix);
    }
    let source = InputFile::open(&args.input)?;
    output::require_writable(
        [&*args.input].into_iter().chain(args.variances.as_deref()),
        &[("the trees", Some(&destination))],
    )?;

    let ctx = args.verbosity.context();
    if args.variances.is_some() && method != Method::Mvr {
        ctx.warn("-v is ignored, as only -d MVR takes variances");
    }
    let options = PhydOptions {
        request: Request { method, candidates: Some(args.candidates.get()), ..Request::default() },
        variances: args.variances.filter(|_| method == Method::Mvr),
        matrices: args.matrices.map(NonZeroUsize::get),
        outgroup: args.outgroup,
        zeroes_negative_lengths: args.negative_lengths == Answer::N,
        collapses: args.binary == Answer::N,
        labels_agreement: args.confidence,
    };
    let trees = phyd_trees(source, &options, &ctx)?;
    output::write_trees(&destination, &trees)?;
    if destination != Path::new("-") {
        ctx.note(format!("{} written to {}", counted(trees.len(), "tree"), destination.display()));
    }
    Ok(())
}
