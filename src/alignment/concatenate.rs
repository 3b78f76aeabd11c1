//! Several alignments as one.

use rustc_hash::FxHashMap;

use super::Alignment;
use crate::error::{Error, Result};

/// Joins `parts` end to end, matching taxa by name. A taxon has gaps where a part lacks it.
pub fn concatenate(parts: &[Alignment]) -> Result<Alignment> {
    let alphabet = parts.first().ok_or_else(|| Error::input("there is no alignment to join"))?.alphabet();
    if parts.iter().any(|part| part.alphabet() != alphabet) {
        return Err(Error::input("DNA and protein cannot be joined into one alignment; give them as genes"));
    }
    let sites = parts.iter().map(Alignment::sites).sum();
    let (mut names, mut rows) = (Vec::new(), Vec::new());
    let mut row_of = FxHashMap::default();
    let mut start = 0;
    for part in parts {
        for (taxon, name) in part.names().iter().enumerate() {
            let row = *row_of.entry(name).or_insert_with(|| {
                names.push(name.clone());
                rows.push(vec![b'-'; sites]);
                rows.len() - 1
            });
            rows[row][start..][..part.sites()].copy_from_slice(&part.letters(taxon));
        }
        start += part.sites();
    }
    Alignment::from_rows_in(alphabet, names, &rows)
}
