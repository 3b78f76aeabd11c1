//! `starjoin compare`.

use std::path::PathBuf;

use serde::Serialize;

use super::console::Verbosity;
use super::flags::one_of;
use super::output::{self, Output};
use crate::error::Result;
use crate::io::write_atomically;
use crate::matrix::require_distinct;
use crate::pipeline::{read_tree, read_trees};
use crate::tree::{Comparison, Quartets};

const JSON_VERSION: u32 = 1;

/// Measure the normalised Robinson-Foulds and quartet distances between trees
///
/// Trees count as unrooted, and each pair is first restricted to the leaves it shares.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  starjoin compare true.nwk built.nwk
  starjoin compare species.nwk gene-trees.nwk --json")]
pub struct Args {
    /// A file with the one tree to compare against
    #[arg(value_name = "TREE")]
    reference: PathBuf,
    /// Files with any number of trees, in Newick or NEXUS
    #[arg(required = true)]
    trees: Vec<PathBuf>,
    /// Write a JSON object a line, not a table
    #[arg(long)]
    json: bool,
    /// When to count the quartet distance
    #[arg(long, value_name = "WHEN", value_parser = one_of::<Quartets>(), ignore_case = true, default_value_t)]
    quartets: Quartets,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    verbosity: Verbosity,
}

#[derive(Serialize)]
struct Row {
    version: u32,
    file: String,
    /// The tree's place in its file, from 1.
    tree: usize,
    #[serde(flatten)]
    comparison: Comparison,
}

pub fn run(args: Args) -> Result<()> {
    output::require_writable(
        args.trees.iter().chain([&args.reference]).map(PathBuf::as_path),
        &[("-o", Some(args.output.path()))],
    )?;
    let ctx = args.verbosity.context();
    let reference = read_tree(&args.reference, &ctx)?;
    require_distinct(&reference.leaf_names()).map_err(|error| error.in_file(args.reference.display()))?;
    let mut rows = Vec::new();
    for path in &args.trees {
        let (file, trees) = (path.display().to_string(), read_trees(path, &ctx)?);
        for (tree, other) in (1..).zip(&trees) {
            let progress = |done, total| ctx.progress("counting quartets", done, total);
            let comparison = reference
                .compare_with_progress(other, args.quartets, &progress)
                .map_err(|error| error.in_file(format!("{file}, tree {tree}")))?;
            if comparison.quartet.is_nan() && args.quartets != Quartets::Never {
                ctx.warn(format!(
                    "{file}, tree {tree}: the quartet distance is left out, as it would take over an hour or so \
                     between large trees that both have polytomies; --quartets always counts it"
                ));
            }
            rows.push(Row { version: JSON_VERSION, file: file.clone(), tree, comparison });
            ctx.progress("comparing", tree as u64, trees.len() as u64)?;
        }
    }
    if let Some(most) = rows.iter().map(|row| row.comparison.dropped_leaves).max().filter(|&most| most > 0) {
        let bound = if rows.len() > 1 { "up to " } else { "" };
        ctx.note(format!("leaves dropped, as only one tree of a pair has them: {bound}{most}"));
    }
    if let Some(row) = rows.iter().find(|row| row.comparison.shared_leaves < 4) {
        ctx.warn(format!(
            "{}, tree {}: under four leaves are shared, so both distances are 0",
            row.file, row.tree
        ));
    }
    drop(ctx);
    write_atomically(args.output.path(), |out| {
        if args.json { write_json(&rows, out) } else { write_table(&rows, out) }
    })
}

fn write_json(rows: &[Row], out: &mut dyn std::io::Write) -> Result<()> {
    for row in rows {
        serde_json::to_writer(&mut *out, row).map_err(std::io::Error::from)?;
        writeln!(out)?;
    }
    Ok(())
}

fn write_table(rows: &[Row], out: &mut dyn std::io::Write) -> Result<()> {
    writeln!(out, "rf\tquartet\tshared_leaves\tdropped_leaves\tfile\ttree")?;
    for Row { file, tree, comparison: Comparison { rf, quartet, shared_leaves, dropped_leaves }, .. } in rows
    {
        let quartet = if quartet.is_nan() { "NA".to_owned() } else { format!("{quartet:.6}") };
        writeln!(
            out,
            "{rf:.6}\t{quartet}\t{shared_leaves}\t{dropped_leaves}\t{}\t{tree}",
            file.replace(char::is_control, " ")
        )?;
    }
    Ok(())
}
