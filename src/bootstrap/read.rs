//! Reading replicate trees: our own files a line at a time, and any other Newick or NEXUS.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::foreign::Foreign;
use super::record::Record;
use super::schedule::Submit;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::{InputFile, Lines, newick};
use crate::tree::Tree;
use crate::wording::counted;

pub struct SavedTree {
    pub tree: Tree,
    pub fell_apart: bool,
    file: Arc<str>,
    /// Its place in the file, counted from 1.
    number: u64,
}

impl SavedTree {
    pub fn locate(&self, error: Error) -> Error {
        error.in_file(format!("{}, tree {}", self.file, self.number))
    }
}

/// Visits each tree. A replicate that comes twice is visited once, and absent ones are warned of.
pub fn read_replicates(
    sources: impl IntoIterator<Item = Result<InputFile>>,
    ctx: &Context,
    visit: Submit<SavedTree>,
) -> Result<()> {
    let (mut ledger, mut any, mut empty) = (Ledger::default(), false, Vec::new());
    for source in sources {
        let source = source?;
        let (file, mut number) = (Arc::<str>::from(source.name()), 0);
        let mut take = |tree: Tree, record: Option<Record>| {
            number += 1;
            ctx.check_stop()?;
            if record.is_some_and(|record| !ledger.admit(&record)) {
                return Ok(());
            }
            let fell_apart = record.is_some_and(|record| record.fell_apart);
            visit(SavedTree { tree, fell_apart, file: file.clone(), number })
        };
        read_file(source, ctx, &mut take).map_err(|error| error.in_file(&file))?;
        any |= number > 0;
        empty.extend((number == 0).then_some(file));
    }
    if !any {
        return Err(empty.iter().fold(newick::no_tree(), Error::in_file));
    }
    // A shard may have had no replicate to run.
    empty.iter().for_each(|file| ctx.warn(format!("{file} holds no tree")));
    ledger.warn(ctx);
    Ok(())
}

fn read_file(
    source: InputFile,
    ctx: &Context,
    take: &mut dyn FnMut(Tree, Option<Record>) -> Result<()>,
) -> Result<()> {
    let (phase, size) = (format!("reading {}", source.name()), source.size().unwrap_or(0));
    let (mut lines, mut bytes) = (Lines::new(source), 0);
    let (mut foreign, mut is_ours) = (Foreign::default(), false);
    while let Some(line) = lines.next_line()? {
        let (text, number) = (line.text(), line.number);
        let record = Record::of_line(&text).map_err(|error| error.at_line(number))?;
        bytes += text.len() as u64 + 1;
        ctx.progress(&phase, bytes, size)?;
        is_ours |= record.is_some() && foreign.is_blank();
        if !is_ours {
            foreign.add_line(&text, ctx)?.into_iter().try_for_each(|tree| take(tree, None))?;
        } else if !text.trim().is_empty() {
            let cut_off = || Error::input("this tree is cut off or damaged; complete the file with --resume");
            let tree = Tree::from_newick(&text).ok().filter(|_| text.trim_end().ends_with(';'));
            take(tree.ok_or_else(|| cut_off().at_line(number))?, record)?;
        }
    }
    foreign.finish(|tree| take(tree, None))
}

/// The replicates seen, by run and seed.
#[derive(Default)]
struct Ledger {
    runs: BTreeMap<(u64, Option<u64>), BTreeSet<u64>>,
    /// The most shards that a run was cut into.
    shards: u64,
    repeats: u64,
}

impl Ledger {
    fn admit(&mut self, record: &Record) -> bool {
        let is_new = self.runs.entry((record.run, record.seed())).or_default().insert(record.replicate);
        self.shards = self.shards.max(record.shard.count());
        self.repeats += u64::from(!is_new);
        is_new
    }

    fn warn(&self, ctx: &Context) {
        if self.repeats > 0 {
            ctx.warn(format!(
                "left out {} of replicates that were already given",
                counted(self.repeats, "repeat")
            ));
        }
        if self.runs.keys().map(|&(run, _)| run).collect::<BTreeSet<_>>().len() > 1 {
            ctx.warn("these replicates were made from different input or options");
        }
        for replicates in self.runs.values() {
            if let Some((absent, _)) = (1..).zip(replicates).find(|(expected, found)| expected != *found) {
                let shard = format!("{}/{}", (absent - 1) % self.shards + 1, self.shards);
                ctx.warn(format!("replicate {absent} is absent though later ones are there; is shard {shard} left out or unfinished?"));
            }
        }
    }
}
