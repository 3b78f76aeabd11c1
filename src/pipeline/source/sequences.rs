//! Readying an alignment and its model for distances.

use crate::alignment::{Alignment, Alphabet};
use crate::context::Context;
use crate::distance::{DistanceOptions, Model};
use crate::error::{Error, Result};
use crate::wording::{counted, listed};

pub fn without_absent_taxa(alignment: Alignment, ctx: &Context) -> Result<Alignment> {
    let absent = alignment.absent_taxa();
    if absent.is_empty() {
        return Ok(alignment);
    }
    if absent.len() == alignment.taxa() {
        return Err(Error::input("every sequence is only gaps or unknown residues"));
    }
    let count = counted(absent.len(), "sequence");
    ctx.warn(format!("dropped {count} of only gaps or unknown residues: {}", listed(absent)));
    Ok(alignment.without_absent_taxa())
}

/// Distances that survive saturation. K2P saturates with its transitions, long before JC69 does.
pub fn robust(plain: DistanceOptions, alphabet: Alphabet) -> DistanceOptions {
    let model = if alphabet == Alphabet::Dna { Model::Jc69 } else { plain.model };
    DistanceOptions { model, caps: true, ..plain }
}
