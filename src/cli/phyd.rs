//! `starjoin phyd`: the flags and output files of PhyD*.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::console::Verbosity;
use super::output;
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result};
use crate::evidence::{quartet_agreement, unsupported_branches};
use crate::io::{self, Matrices, ReadOptions, Source};
use crate::join::{self, JoinMethod, JoinOptions};
use crate::matrix::DistanceMatrix;
use crate::tree::Tree;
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
    method: Method,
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
enum Method {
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
        Method::Bionj => (JoinMethod::Bionj, "_bionj.t"),
        Method::Mvr => (JoinMethod::Mvr, "_mvr.t"),
        Method::Nj => (JoinMethod::Nj, "_nj.t"),
        Method::Unj => (JoinMethod::Unj, "_unj.t"),
    };
    let options = JoinOptions { method, candidates: args.candidates.get(), ..JoinOptions::default() };
    let mut destination = args.input.clone();
    if destination != Path::new("-") {
        destination.as_mut_os_string().push(suffix);
    }
    let source = Source::open(&args.input)?;
    output::plan([&args.input].into_iter().chain(&args.variances), &[("the trees", Some(&destination))])?;

    let (ctx, file) = (args.verbosity.context(), source.name().to_owned());
    let mut variances = Variances::open(&args, &ctx)?;
    let wanted = args.matrices.map(NonZeroUsize::get);
    let mut trees = Vec::new();
    for matrix in io::read_matrices(source, &ReadOptions::default(), &ctx).take(wanted.unwrap_or(usize::MAX))
    {
        let (matrix, number) = (matrix?, trees.len() + 1);
        let variances = variances.as_mut().map(|file| file.next_for(&matrix, number)).transpose()?;
        let place = if number == 1 { file.clone() } else { format!("{file}, matrix {number}") };
        let tree = build(matrix, variances.as_ref(), &options, &args, &ctx);
        trees.push(tree.map_err(|error| with_way_out(error).in_file(place))?.to_newick() + "\n");
    }
    if let Some(wanted) = wanted.filter(|&wanted| wanted > trees.len()) {
        let message = format!("-m asks for {wanted} matrices, but the file holds {}", trees.len());
        return Err(Error::input(message).in_file(file));
    }
    output::write_text(&destination, &trees.concat())?;
    if destination != Path::new("-") {
        ctx.note(format!("{} written to {}", counted(trees.len(), "tree"), destination.display()));
    }
    Ok(())
}

/// The advice for a matrix in separate groups names an option that this command lacks.
fn with_way_out(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Disconnected => Error::new(error.kind(), format!("{error}, with 'starjoin tree'")),
        _ => error,
    }
}

struct Variances {
    file: String,
    matrices: Matrices,
}

impl Variances {
    fn open(args: &Args, ctx: &Context) -> Result<Option<Self>> {
        let Some(path) = &args.variances else { return Ok(None) };
        if args.method != Method::Mvr {
            ctx.warn("-v is ignored, as only -d MVR takes variances");
            return Ok(None);
        }
        let source = Source::open(path)?;
        Ok(Some(Self { file: source.name().to_owned(), matrices: io::read_variance_matrices(source, ctx) }))
    }

    fn next_for(&mut self, matrix: &DistanceMatrix, number: usize) -> Result<DistanceMatrix> {
        let too_few =
            || Error::input(format!("no variances are left for matrix {number}; give a set for each"));
        let variances = self.matrices.next().unwrap_or_else(|| Err(too_few()));
        let matched = variances.and_then(|variances| io::match_variances(variances, matrix.names()));
        matched.map_err(|error| error.in_file(&self.file))
    }
}

fn build(
    matrix: DistanceMatrix,
    variances: Option<&DistanceMatrix>,
    options: &JoinOptions,
    args: &Args,
    ctx: &Context,
) -> Result<Tree> {
    let outgroup = outgroup(args.outgroup.as_deref(), matrix.names())?;
    let kept = (args.confidence || args.binary == Answer::N).then(|| matrix.clone());
    let mut tree = join::join(matrix, variances, options, ctx)?.tree;
    if tree.leaves().count() > 2 {
        tree = tree.rooted_on_outgroup(&[outgroup])?.0.unrooted();
    }
    if args.negative_lengths == Answer::N {
        tree.zero_negative_lengths();
    }
    let Some(matrix) = kept else { return Ok(tree) };
    if args.confidence {
        for (node, share) in quartet_agreement(&tree, &matrix, ctx)?.into_iter().enumerate() {
            if let Some(share) = share {
                tree.set_label(node, format!("{share:.3}"));
            }
        }
    }
    if args.binary == Answer::N {
        let unsupported = unsupported_branches(&tree, &matrix)?;
        tree = tree.collapsed(|node| unsupported[node] || tree.nodes()[node].length == Some(0.0));
    }
    Ok(tree)
}

/// A name comes before a row number, since names may be numbers.
fn outgroup(given: Option<&str>, names: &[String]) -> Result<String> {
    let Some(given) = given else { return Ok(names[0].clone()) };
    let by_row = || names.get(given.parse::<usize>().ok()?.checked_sub(1)?);
    names.iter().find(|&name| name == given).or_else(by_row).cloned().ok_or_else(|| {
        let (first, rows) = (&names[0], names.len());
        Error::input(format!("-o takes a name such as '{first}', or a row from 1 to {rows}")).for_taxon(given)
    })
}
