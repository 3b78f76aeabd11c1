//! The library's pipeline, in the plain vectors and lists that the R half hands over. `init.c` registers these.

mod lists;
mod nodes;
mod source;
mod supervise;

use std::ffi::OsString;

use savvy::{FunctionSexp, ListSexp, OwnedRealSexp, RealSexp, Sexp, StringSexp, savvy};
use starjoin::internals::bindings::TreeJob;
use starjoin::internals::combine::{CombineOptions, Gene, GeneData, combine};
use starjoin::internals::context::Context;
use starjoin::internals::thread_pool;
use starjoin::{Combine, DistanceMatrix};

use crate::lists::{from_json, list, named};
use crate::source::{Dist, Source};
use crate::supervise::{answer, supervise};

/// The nodes of each tree, and the report.
#[savvy]
fn build_trees(
    data: ListSexp,
    flags: StringSexp,
    attend: FunctionSexp,
    variances: Option<ListSexp>,
) -> savvy::Result<Sexp> {
    let (data, variances) = (Source::new(&data)?, variances.as_ref().map(Source::new).transpose()?);
    let flags = flags.iter().map(OsString::from).collect();
    answer(|| {
        let job = TreeJob::parse(flags)?;
        let input = match &variances {
            Some(variances) => data.input()?.with_variances(variances.input()?),
            None => data.input()?,
        };
        let built = supervise(&attend, |monitor| job.run(input, monitor))?;
        let report = serde_json::to_value(&built.report).unwrap_or_default();
        Ok(named([("trees", &|| list(&built.trees, nodes::to_list)), ("report", &|| from_json(&report))])?)
    })
}

/// The names, and the square distances and variances.
#[savvy]
fn sdm(
    genes: ListSexp,
    weights: RealSexp,
    attend: FunctionSexp,
    threads: Option<i32>,
) -> savvy::Result<Sexp> {
    let given =
        genes.values_iter().map(|gene| Dist::new(&gene.try_into()?)).collect::<savvy::Result<Vec<_>>>()?;
    answer(|| {
        let mut genes = Vec::new();
        for ((number, dist), &weight) in (1..).zip(&given).zip(weights.iter()) {
            let data = GeneData::Matrix(dist.to_matrix()?);
            genes.push(Gene { name: format!("matrix {number}"), weight: Some(weight), data });
        }
        let options = CombineOptions { method: Combine::Sdm, ..CombineOptions::default() };
        let combined = supervise(&attend, |monitor| {
            let pool = thread_pool(threads.map(|threads| threads as usize))?;
            pool.install(|| combine(&genes, &options, &Context::new(monitor)))
        })?;
        let (matrix, variances) = (&combined.estimate.matrix, &combined.estimate.variances);
        Ok(named([
            ("labels", &|| matrix.names().try_into()),
            ("distances", &|| square(matrix)),
            ("variances", &|| variances.as_ref().map_or_else(|| ().try_into(), square)),
        ])?)
    })
}

#[savvy]
fn newick(nodes: ListSexp) -> savvy::Result<Sexp> {
    answer(|| Ok(nodes::to_tree(&nodes)?.to_newick().try_into()?))
}

fn square(matrix: &DistanceMatrix) -> savvy::Result<Sexp> {
    let (taxa, missing) = (matrix.taxa(), <f64 as savvy::NotAvailableValue>::na());
    let mut cells = OwnedRealSexp::new(taxa * taxa)?;
    for (place, cell) in cells.iter_mut().enumerate() {
        *cell = matrix.get(place / taxa, place % taxa).map_or(missing, f64::from);
    }
    cells.into()
}
