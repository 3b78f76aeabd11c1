//! Taxon names. Their byte order settles every tie, so that the order of rows cannot.

use rustc_hash::FxHashSet;

use crate::error::{Error, Result};

/// The indices of `names`, from the first name in byte order to the last.
pub fn name_order(names: &[impl AsRef<str>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_key(|&taxon| names[taxon].as_ref());
    order
}

/// Each name's place in byte order: the inverse of [`name_order`].
pub fn name_ranks(names: &[impl AsRef<str>]) -> Vec<usize> {
    let mut ranks = vec![0; names.len()];
    for (rank, taxon) in name_order(names).into_iter().enumerate() {
        ranks[taxon] = rank;
    }
    ranks
}

pub fn require_distinct(names: &[impl AsRef<str>]) -> Result<()> {
    let mut seen = FxHashSet::default();
    match names.iter().map(AsRef::as_ref).find(|&name| !seen.insert(name)) {
        Some(name) => Err(Error::input("this name occurs twice; give each taxon its own").for_taxon(name)),
        None => Ok(()),
    }
}
