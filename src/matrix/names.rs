//! Taxon names. Their byte order settles every tie, so that the order of rows cannot.

use std::collections::BTreeMap;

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

/// What a matrix asks of its names.
pub fn require_names(names: &[String]) -> Result<()> {
    if names.is_empty() {
        return Err(Error::input("a matrix needs at least one taxon"));
    }
    require_distinct(names)
}

/// The groups of names that differ only in case or separators, and so may be slips for one name.
pub fn lookalikes(names: &[String]) -> Vec<Vec<&str>> {
    let mut spellings: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for name in names {
        spellings.entry(skeleton(name)).or_default().push(name);
    }
    spellings.into_values().filter(|names| names.len() > 1).collect()
}

/// Lower case without separators. One stays between digits, as `1_12` and `11_2` are not alike.
fn skeleton(name: &str) -> String {
    let mut skeleton = String::new();
    for word in name.split(|c: char| c.is_whitespace() || "_-.|/:,;".contains(c)) {
        if skeleton.ends_with(char::is_numeric) && word.starts_with(char::is_numeric) {
            skeleton.push('_');
        }
        skeleton.push_str(&word.to_lowercase());
    }
    skeleton
}
