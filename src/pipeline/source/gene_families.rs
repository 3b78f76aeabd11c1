//! From gene families to trees of orthologs, and what users are told of it.

use crate::combine::{Gene, SpeciesMap};
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::families::{self, Copies, Guess};
use crate::steps::{Step, papers};
use crate::wording::counted;

/// Cuts gene families into trees of orthologs. `None` if the genes are no families. Unless `may_guess`, the
/// copies that a species map joins are individuals, which keeps the trees of named methods.
pub fn orthologs(
    genes: &[Gene],
    map: Option<&SpeciesMap>,
    copies: Copies,
    may_guess: bool,
    ctx: &Context,
) -> Result<Option<(Vec<Gene>, Step)>> {
    refuse(&[(
        copies == Copies::Paralogs && genes.iter().any(|gene| gene.tree().is_none()),
        "--copies paralogs needs gene trees, or alignments with --criterion quartets",
    )])?;
    let reason = match (copies, families::guess(genes, map)) {
        (Copies::Individuals, _) | (_, Guess::SingleCopy) => return Ok(None),
        (Copies::Paralogs, _) => "",
        (_, Guess::RepeatedNames) => ", as names repeat within trees (see --copies)",
        (_, Guess::MappedParalogs) if may_guess => ", as few trees share their names (see --copies)",
        (_, Guess::MappedParalogs) => {
            ctx.warn("a species' leaves are averaged as individuals, but look like paralogs; see --copies");
            return Ok(None);
        }
        (_, Guess::MappedIndividuals) => {
            ctx.note(
                "a species' leaves are taken for individuals, as the trees share their names (see --copies)",
            );
            return Ok(None);
        }
    };
    let orthologs = families::split(genes, map);
    let count = counted(orthologs.iter().filter(|gene| gene.weight != Some(0.0)).count(), "tree");
    ctx.note(format!(
        "a species' leaves are taken for paralogs{reason}; cuts at duplications turned {} into {count} of \
         orthologs",
        counted(genes.len(), "gene")
    ));
    let sentence =
        "Each gene family was rooted by its duplications and losses, and cut into trees of orthologs";
    Ok(Some((
        orthologs,
        Step::new("families", Copies::Paralogs, sentence, &[papers::ASTRAL_PRO, papers::DISCO]),
    )))
}
