//! Trees as PhyD* shapes them.

use std::path::PathBuf;

use super::files::File;
use super::input::Place;
use super::options::InputOptions;
use super::variances;
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result};
use crate::evidence::{quartet_agreement, unsupported_branches};
use crate::io::{self, InputFile, ReadOptions};
use crate::join::JoinOptions;
use crate::matrix::Estimate;
use crate::plan::{Origin, Plan, Request};
use crate::tree::Tree;
use crate::wording::matrix_place;

pub struct PhydOptions {
    pub request: Request,
    pub variances: Option<PathBuf>,
    /// How many matrices to read, if not all.
    pub matrices: Option<usize>,
    /// The taxon at the base, if not the first.
    pub outgroup: Option<String>,
    pub zeroes_negative_lengths: bool,
    /// Whether branches of length 0, or without evidence, are collapsed.
    pub collapses: bool,
    pub labels_agreement: bool,
}

/// A tree for each matrix of `source`.
pub fn phyd_trees(source: InputFile, options: &PhydOptions, ctx: &Context) -> Result<Vec<Tree>> {
    let open = |path| variances::open(Place::Files(vec![File::Path(path)]), &InputOptions::default(), ctx);
    let mut variances = options.variances.clone().map(open).transpose()?;
    let (file, mut trees) = (source.name().to_owned(), Vec::new());
    let matrices = io::read_matrices(source, &ReadOptions::default(), ctx);
    for (number, matrix) in (1..=options.matrices.unwrap_or(usize::MAX)).zip(matrices) {
        let matrix = matrix?;
        let variances = variances.as_mut().map(|next| next(matrix.names(), number, ctx)).transpose()?;
        let tree = build(Estimate { matrix, variances }, options, ctx);
        trees.push(tree.map_err(|error| with_way_out(error).in_file(matrix_place(&file, number)))?);
    }
    if let Some(wanted) = options.matrices.filter(|&wanted| wanted > trees.len()) {
        let message = format!("-m asks for {wanted} matrices, but the file holds {}", trees.len());
        return Err(Error::input(message).in_file(file));
    }
    Ok(trees)
}

/// The advice for a matrix in separate groups names an option that this command lacks.
fn with_way_out(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Disconnected => Error::new(error.kind(), format!("{error}, with 'starjoin tree'")),
        _ => error,
    }
}

fn build(estimate: Estimate, options: &PhydOptions, ctx: &Context) -> Result<Tree> {
    let outgroup = outgroup(options.outgroup.as_deref(), estimate.matrix.names())?;
    let kept = (options.labels_agreement || options.collapses).then(|| estimate.matrix.clone());
    let origin = if estimate.variances.is_some() { Origin::MatrixWithVariances } else { Origin::Matrix };
    let plan = Plan::choose(&origin.into(), &options.request)?;
    let mut tree = plan.run(estimate.into(), &JoinOptions::default(), ctx)?.tree;
    if tree.leaves().count() > 2 {
        tree = tree.rooted_on_outgroup(&[outgroup])?.0.unrooted();
    }
    if options.zeroes_negative_lengths {
        tree.zero_negative_lengths();
    }
    let Some(matrix) = kept else { return Ok(tree) };
    if options.labels_agreement {
        for (node, share) in quartet_agreement(&tree, &matrix, ctx)?.into_iter().enumerate() {
            if let Some(share) = share {
                tree.set_label(node, format!("{share:.3}"));
            }
        }
    }
    if options.collapses {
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
