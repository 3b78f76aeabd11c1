//! Which individuals belong to which species.

use rustc_hash::FxHashMap;

use super::fields::{columns, read_lines, separator, split};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::InputFile;
use crate::io::limits::require_name;
use crate::wording::{excerpt, named};

#[derive(Clone, Debug, PartialEq)]
pub struct SpeciesMap {
    file: String,
    species: FxHashMap<String, String>,
}

/// Reads lines of `species:a,b`, `species:a;b`, `species 2 a b` or `a species`.
pub fn read_species_map(source: InputFile, ctx: &Context) -> Result<SpeciesMap> {
    let mut map = SpeciesMap { file: source.name().to_owned(), species: FxHashMap::default() };
    let lines = read_lines(source, ctx)?;
    // Individuals' names may hold colons too, so the form is that of the whole file.
    let has_lists = lines.iter().all(|(_, line)| is_list(line));
    for (number, line) in &lines {
        map.add(line, has_lists).map_err(|error| error.in_file(&map.file).at_line(*number))?;
    }
    if map.species.is_empty() {
        return Err(Error::input("the species map is empty").in_file(map.file));
    }
    Ok(map)
}

/// A name that no map holds is its own species.
pub fn species_of<'a>(name: &'a str, map: Option<&'a SpeciesMap>) -> &'a str {
    map.and_then(|map| map.species.get(name)).map_or(name, String::as_str)
}

fn is_list(line: &str) -> bool {
    let parts = split(line, |c| c == ':');
    parts.len() > 1 && !parts[0].contains(['\t', ','])
}

/// A line's species and individuals.
fn entry(line: &str, has_lists: bool) -> Result<(String, Vec<String>)> {
    let words = columns(line, line.contains('\t').then_some('\t'));
    let is_pair = words.len() == 2 && !words[0].ends_with(':') && !line.contains([',', ';']);
    if has_lists || (is_list(line) && !is_pair) {
        let species = split(line, |c| c == ':').swap_remove(0);
        let list = line.splitn(species.matches(':').count() + 2, ':').last().unwrap_or_default();
        return Ok((species, split(list, |c| ",;\t".contains(c))));
    }
    match &columns(line, separator(&[line]))[..] {
        [individual, species] => Ok((species.clone(), vec![individual.clone()])),
        [species, count, individuals @ ..] if count.parse::<usize>().is_ok() => {
            if count.parse() == Ok(individuals.len()) {
                return Ok((species.clone(), individuals.to_vec()));
            }
            let message = format!("the line announces {count} individuals but lists {}", individuals.len());
            Err(Error::input(message).for_taxon(species))
        }
        _ => Err(Error::input(format!(
            "expected 'species:a,b', 'species 2 a b' or 'a species', but found '{}'; \
             where names hold spaces, put a tab between them",
            excerpt(line)
        ))),
    }
}

impl SpeciesMap {
    fn add(&mut self, line: &str, has_lists: bool) -> Result<()> {
        let (species, individuals) = entry(line, has_lists)?;
        require_name(&species)?;
        for individual in individuals {
            require_name(&individual)?;
            let known = self.species.entry(individual.clone()).or_insert_with(|| species.clone());
            if *known != species {
                let message = format!(
                    "it is given to both '{known}' and '{species}'; \
                     an individual has one species, and comes first in a line of two names"
                );
                return Err(Error::input(message).for_taxon(individual));
            }
        }
        Ok(())
    }

    /// Warns of the `labels` that the map lacks, and fails if it lacks them all.
    pub(super) fn check_coverage(&self, mut labels: Vec<&str>, ctx: &Context) -> Result<()> {
        let all = labels.len();
        labels.retain(|&label| !self.species.contains_key(label));
        labels.sort_unstable();
        if labels.len() == all {
            let message = format!(
                "none of the input's names ({}) is an individual of this species map; \
                 in a line of two names, the individual comes first",
                named(labels)
            );
            return Err(Error::input(message).in_file(&self.file));
        }
        if !labels.is_empty() {
            ctx.warn(format!("not in the species map, so kept under their own names: {}", named(labels)));
        }
        Ok(())
    }
}
