//! Collecting distinct taxon names from a file.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::limits;
use crate::error::{Error, Result};

/// Distinct names in the order in which they came.
#[derive(Default)]
pub struct Names {
    list: Vec<String>,
    /// Each name's index and line.
    places: FxHashMap<String, (usize, u64)>,
}

impl Names {
    pub fn list(&self) -> &[String] {
        &self.list
    }

    pub fn into_list(self) -> Vec<String> {
        self.list
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.places.get(&*with_plain_spaces(name)).map(|&(index, _)| index)
    }

    /// Adds a name from `line`, and returns its index.
    pub fn add(&mut self, name: &str, line: u64) -> Result<usize> {
        let index = self.list.len();
        limits::require_name(name)
            .and(limits::require_taxa(index as u64 + 1))
            .map_err(|error| error.at_line(line))?;
        if name.is_empty() {
            return Err(Error::input(format!("taxon {} has no name; give it one", index + 1)).at_line(line));
        }
        if let Some((_, first)) = self.places.insert(with_plain_spaces(name).into_owned(), (index, line)) {
            return Err(repeated_name(name, first, line));
        }
        self.list.push(name.to_owned());
        Ok(index)
    }
}

/// A no-break space looks like a space, and comes with text pasted from a page.
pub fn with_plain_spaces(name: &str) -> Cow<'_, str> {
    const NO_BREAK: [char; 2] = ['\u{a0}', '\u{202f}'];
    if name.is_ascii() || !name.contains(NO_BREAK) { name.into() } else { name.replace(NO_BREAK, " ").into() }
}

/// How a second field tells apart taxa that share a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Qualify {
    /// It goes before each name, as a family's does.
    Prefix,
    /// It replaces each name, as a contig's does its file's, if that makes them distinct.
    Instead,
}

/// A taxon's name, the field that qualifies it or else nothing, and its line.
pub type QualifiedName = (String, String, u64);

/// The names alone if they are distinct, and otherwise with their qualifiers.
pub fn qualified(taxa: &[QualifiedName], rule: Qualify) -> Result<Vec<String>> {
    let are_distinct = |part: fn(&QualifiedName) -> &str| {
        let mut seen = FxHashSet::default();
        taxa.iter().all(|taxon| seen.insert(part(taxon)))
    };
    let (by_name, by_qualifier) =
        (are_distinct(|it| &it.0), rule == Qualify::Instead && are_distinct(|it| &it.1));
    let mut names = Names::default();
    for (name, qualifier, line) in taxa {
        if by_name || qualifier.is_empty() {
            names.add(name, *line)
        } else if by_qualifier {
            names.add(qualifier, *line)
        } else {
            names.add(&format!("{qualifier}_{name}"), *line)
        }?;
    }
    Ok(names.into_list())
}

pub fn repeated_name(name: &str, first: u64, line: u64) -> Error {
    let message = format!("duplicate name (first on line {first}); give each taxon its own");
    Error::input(message).at_line(line).for_taxon(name)
}

/// `1`, `2` and so on, for a matrix without names.
pub fn numbered(taxa: usize) -> Vec<String> {
    (1..=taxa).map(|number| number.to_string()).collect()
}
