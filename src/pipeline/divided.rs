//! From input to trees without a matrix of all taxa: divided work, and `--backbone`.

use std::cmp::Reverse;
use std::path::Path;

use super::dataset::Dataset;
use super::input::Input;
use super::options::{Components, TreeOptions};
use super::report::TreeReport;
use super::run::Run;
use super::{groups, planning, shaping, support, tree_files};
use crate::context::Context;
use crate::divide::{Division, Grown, Store, Tally};
use crate::error::{Error, Result, refuse};
use crate::matrix::{DistanceMatrix, disconnected, require_distinct};
use crate::plan::{Built, Plan};
use crate::refine::LEAST_TAXA_REFINED;
use crate::tree::Tree;
use crate::wording::{counted, listed};

pub fn build_trees(
    dataset: &mut Dataset<'_>,
    plan: &Plan,
    options: &TreeOptions,
    run: &mut Run,
) -> Result<Vec<Tree>> {
    let backbone =
        options.backbone.as_deref().map(|path| read_backbone(path, options, &run.ctx)).transpose()?;
    let mut trees = Vec::new();
    while let Some((data, sample)) = dataset.next_subsets(plan, run)? {
        let outgroup = shaping::outgroup(&options.outgroup, data.subsets.names())?;
        if trees.is_empty() {
            run.report.plan = planning::steps(dataset, plan, &sample, options);
        }
        if let (Some(size), None) = (plan.part_size, &backbone) {
            run.ctx.note(format!(
                "dividing the {} taxa into parts of up to {size}; --part-size all builds from one matrix",
                run.report.taxa
            ));
        }
        let prepare = |wanted| support::prepare(wanted, &*dataset.source, &sample, plan, &run.ctx);
        let mut bootstrap = options.for_bootstrap().map(prepare).transpose()?;
        let store = open_store(dataset, &sample, plan, options)?;
        let groups = run.timed("build", |run| {
            let (engine, ctx) = (options.for_joining(run), run.ctx.clone());
            let division = Division::new(&data, plan, &engine, &ctx)?;
            let first = match &backbone {
                Some(backbone) => division.extend(backbone)?,
                None => division.grow(&division.taxa(), store.as_ref())?,
            };
            wanted_groups(&division, first, options, &ctx)
        });
        let (groups, count) = groups.map_err(|error| run.locate(error))?;
        if trees.is_empty() {
            run.report.components = count;
        }
        for (index, Grown { tree, tally: Tally { parts, stalls }, .. }) in groups.into_iter().enumerate() {
            let taxa = tree.leaves().count();
            let refinement =
                plan.refinements_of(&sample).pop().filter(|_| taxa >= LEAST_TAXA_REFINED && parts > 0);
            if stalls > 0 {
                let joins = counted(stalls, "join");
                run.ctx.warn(format!(
                    "{joins} had no evidence: their parts lacked a triangle of known distances there"
                ));
            }
            let built = Built { refinement, stalls, ..tree.into() };
            let added = backbone.as_ref().filter(|_| index == 0).map(|old| taxa - old.leaves().count());
            run.report.add_tree(TreeReport { parts: Some(parts), added, ..TreeReport::new(plan, &built) });
            let mut tree = shaping::shape(built.tree, &outgroup, options, &run.ctx)?;
            if let Some(bootstrap) = bootstrap.take() {
                support::label(&mut tree, bootstrap, Some(&*data.subsets), dataset, plan, options, run)?;
            }
            trees.push(tree);
        }
    }
    Ok(trees)
}

/// Does a share of the work on a large tree, as `starjoin parts` does. It divides the taxa, keeps that in the folder
/// [`TreeOptions::parts`], and builds the parts of any [`TreeOptions::shard`]. [`build_trees`](crate::build_trees)
/// with the same folder then grafts them.
///
/// Returns how many parts there are, which is 0 if the work is not divided.
///
/// # Errors
/// As [`build_trees`](crate::build_trees), or if the folder is of other data or options.
pub fn build_parts(input: Input<'_>, options: &TreeOptions) -> Result<usize> {
    // Here it is a share of the parts, not of the replicates.
    let (shard, options) = (options.shard, &TreeOptions { shard: None, ..options.clone() });
    options.validate(&input)?;
    refuse(&[(options.parts.is_none(), "name the folder for the parts with --parts")])?;
    let share = |run: &mut Run| {
        let (mut dataset, plan) = planning::open(input, options, run)?;
        let next = plan.part_size.map(|_| dataset.next_subsets(&plan, run)).transpose()?.flatten();
        let Some((data, sample)) = next else { return Ok(0) };
        let Some(store) = open_store(&dataset, &sample, &plan, options)? else { return Ok(0) };
        Division::new(&data, &plan, &options.for_joining(run), &run.ctx)?.prepare(&store, shard)
    };
    Ok(Run::execute(&options.engine, share)?.0)
}

fn read_backbone(path: &Path, options: &TreeOptions, ctx: &Context) -> Result<Tree> {
    let tree = tree_files::only_tree(options.input.open(path, ctx)?, ctx)?;
    let names = tree.leaf_names();
    let checked = match names.len() {
        ..3 => Err(Error::input("--backbone needs a tree of three leaves or more")),
        _ => require_distinct(&names),
    };
    checked.map(|()| tree).map_err(|error| error.in_file(path.display()))
}

fn open_store(
    dataset: &Dataset<'_>,
    sample: &DistanceMatrix,
    plan: &Plan,
    options: &TreeOptions,
) -> Result<Option<Store>> {
    let Some(folder) = &options.parts else { return Ok(None) };
    let run = support::fingerprint(&*dataset.source, sample, plan).text(&options.local_support.to_string());
    Store::open(folder, run).map(Some)
}

/// The trees that `--components` asks for, the largest or the backbone's first, and the number of groups.
fn wanted_groups(
    division: &Division<'_>,
    first: Grown,
    options: &TreeOptions,
    ctx: &Context,
) -> Result<(Vec<Grown>, usize)> {
    let (wanted, is_fixed) = (options.input.components, options.backbone.is_some());
    // The other groups are known only once they are built.
    if wanted == Components::Error && !first.rest.is_empty() {
        let mut apart: Vec<&str> = first.rest.iter().map(|&taxon| division.name(taxon)).collect();
        apart.sort_unstable();
        let (count, linked) = (counted(apart.len(), "taxon"), first.tree.leaves().count());
        let apart = listed(apart);
        return Err(disconnected(&format!(
            "no known distance links {count} ({apart}) to the other {linked}, so no single tree exists"
        )));
    }
    let mut groups = vec![first];
    while let Some(rest) =
        groups.last_mut().map(|last| std::mem::take(&mut last.rest)).filter(|it| !it.is_empty())
    {
        groups.push(division.grow(&rest, None)?);
    }
    groups[usize::from(is_fixed)..].sort_by_cached_key(|group| Reverse(group.tree.leaves().count()));
    let count = groups.len();
    if count > 1 {
        let mut names = Vec::new();
        let members = |group: &Grown| {
            let first = names.len();
            names.extend(group.tree.leaf_names().into_iter().map(str::to_owned));
            names[first..].sort_unstable();
            (first..names.len()).collect()
        };
        let members: Vec<Vec<usize>> = groups.iter().map(members).collect();
        let first = if is_fixed { "backbone's" } else { "largest" };
        groups.truncate(groups::announce(&names, &members, wanted, first, ctx));
    }
    Ok((groups, count))
}
