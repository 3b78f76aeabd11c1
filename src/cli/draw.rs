//! `starjoin draw`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::console::Verbosity;
use super::flags::one_of;
use super::output::{self, Output};
use super::quoting::command_line;
use crate::draw::{self, Layout, Page};
use crate::error::{Error, Result};
use crate::pipeline::read_trees;

/// Endings that promise another format than SVG.
const OTHER_FORMATS: [&str; 9] = ["eps", "gif", "jpeg", "jpg", "pdf", "png", "svgz", "tif", "tiff"];
/// A picture of more leaves is over 10 MB, and some hundred metres tall.
const MOST_LEAVES_VIEWED: usize = 50_000;

#[derive(clap::Args)]
#[command(
    about = "Draw a tree as SVG, with its support values and a scale bar",
    after_help = "Examples:
  starjoin draw tree.nwk -o tree.svg
  starjoin tree distances.phy --midpoint | starjoin draw - --layout circular -o tree.svg
  starjoin draw large.nwk --rows 200 -o outline.svg
  starjoin draw large.nwk --html -o tree.html

For a page that also shows the distances, use 'starjoin tree --html'."
)]
pub struct Args {
    /// A Newick or NEXUS file; of several trees, the first is drawn
    tree: PathBuf,
    /// The shape of the picture
    #[arg(long, value_name = "LAYOUT", value_parser = one_of::<Layout>(), ignore_case = true, default_value_t)]
    layout: Layout,
    /// Collapse the smaller clades until the picture has at most N rows
    #[arg(long, value_name = "N")]
    rows: Option<NonZeroUsize>,
    /// Write an offline page to zoom and search, not SVG
    #[arg(long, conflicts_with_all = ["layout", "rows"])]
    html: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: Args, arguments: &[OsString]) -> Result<()> {
    require_svg_name(args.output.path())?;
    output::require_writable([&*args.tree], &[("-o", Some(args.output.path()))])?;
    let ctx = args.verbosity.context();
    let trees = read_trees(&args.tree, &ctx)?;
    if trees.len() > 1 {
        ctx.warn(format!("{}: only the first of {} trees is drawn", args.tree.display(), trees.len()));
    }
    let (tree, leaves) = (&trees[0], trees[0].leaves().count());
    let picture = if args.html {
        draw::html(&Page::of_tree(tree, &command_line(arguments)))
    } else if let Some(rows) = args.rows {
        tree.to_collapsed_svg(args.layout, rows)
    } else {
        if leaves > MOST_LEAVES_VIEWED {
            ctx.warn(format!(
                "few viewers open a picture of {leaves} leaves; --rows 200 collapses clades, and --html gives a \
                 page to zoom"
            ));
        }
        tree.to_svg(args.layout)
    };
    args.output.write_text(&picture)
}

fn require_svg_name(path: &Path) -> Result<()> {
    let ending = path.extension().unwrap_or_default();
    match OTHER_FORMATS.into_iter().find(|other| ending.eq_ignore_ascii_case(other)) {
        Some(other) => {
            Err(Error::usage(format!("draw writes SVG, not {other}; name a .svg file, and convert that"))
                .in_file(path.display()))
        }
        None => Ok(()),
    }
}
