//! Adds taxa to a tree that the user has, and keeps all its branches.
//!
//! Each new taxon is placed by its distances. Then the plan builds a tree of new taxa and the leaves around their
//! places, whose clades of new taxa alone are hung on the backbone whole.

mod clades;
mod hang;

use rustc_hash::FxHashMap;

use self::clades::{Clade, clades};
use super::Division;
use super::draft::Draft;
use super::grow::{Group, Grown, Tally, without};
use super::outsiders::Representatives;
use super::score::Placement;
use crate::error::{Error, Result};
use crate::tree::Tree;
use crate::wording::named;

/// The leaves that stand for each side of a new taxon's branch: enough to tell it from the branches next to it.
const LEAVES_A_SIDE: usize = 4;

impl Division<'_> {
    /// `backbone` with all other taxa that known distances link to it. It has three leaves or more, whose names
    /// differ.
    pub fn extend(&self, backbone: &Tree) -> Result<Grown> {
        let names: Vec<String> = backbone.leaf_names().into_iter().map(str::to_owned).collect();
        let measured = hang::with_lengths(backbone);
        let (draft, origins) = Draft::from_tree(&measured, self.leaves_of(&names)?, &names);
        let new = without(&self.taxa(), &draft.taxa);
        let found = self.place(&draft, &new)?;
        let mut places: FxHashMap<usize, Placement> =
            new.iter().zip(found).filter_map(|(&taxon, place)| Some((taxon, place?))).collect();

        let (mut due, mut tally, mut hung) =
            (self.worth_building(&draft, &new, &places), Tally::default(), Vec::new());
        while !due.is_empty() {
            let (group, rest) = self.first_group(&due, None)?;
            if let Group::Built { draft: built, tally: more } = group {
                hung.extend(clades(&built, &draft, &places));
                tally = Tally { parts: tally.parts + more.parts, stalls: tally.stalls + more.stalls };
            }
            due = rest;
        }
        let grouped: Vec<usize> = hung.iter().flat_map(Clade::taxa).collect();
        let mut rest = Vec::new();
        for taxon in without(&new, &grouped) {
            match places.remove(&taxon) {
                Some(place) => hung.push(Clade::alone(taxon, place)),
                None => rest.push(taxon),
            }
        }
        let tree = hang::hang(backbone, &measured, &origins, hung, |taxon| self.name(taxon).to_owned());
        Ok(Grown { tree, tally, rest })
    }

    /// The taxon of each of a backbone's leaves.
    fn leaves_of(&self, names: &[String]) -> Result<Vec<usize>> {
        let taxa: FxHashMap<&str, usize> = self.taxa().into_iter().map(|it| (self.name(it), it)).collect();
        let lacking: Vec<&String> = names.iter().filter(|name| !taxa.contains_key(name.as_str())).collect();
        if !lacking.is_empty() {
            let lacking = named(lacking);
            return Err(Error::input(format!(
                "every leaf of --backbone needs data, and there are none for {lacking}"
            )));
        }
        Ok(names.iter().map(|name| taxa[name.as_str()]).collect())
    }

    /// The `new` taxa with the leaves around their places. If those are more than a part, the taxa that have no
    /// other on their branch or the next are left out, and stay where their distances put them.
    fn worth_building(
        &self,
        draft: &Draft,
        new: &[usize],
        places: &FxHashMap<usize, Placement>,
    ) -> Vec<usize> {
        let representatives = Representatives::new(draft, &self.data.coverage);
        let with_neighbours = |mut taxa: Vec<usize>| {
            let branches: Vec<[usize; 2]> = taxa.iter().filter_map(|it| Some(places.get(it)?.ends)).collect();
            for side in branches.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
                taxa.extend(
                    representatives.beyond(side, LEAVES_A_SIDE).tips.iter().map(|tip| draft.taxa[tip.1]),
                );
            }
            taxa.sort_unstable();
            taxa.dedup();
            taxa
        };
        let all = with_neighbours(new.to_vec());
        if all.len() <= self.part_size || places.len() < new.len() {
            return all;
        }
        let mut touching = vec![0_u32; draft.topology.nodes()];
        places.values().flat_map(|place| place.ends).for_each(|end| touching[end] += 1);
        let is_crowded = |taxon: &usize| places[taxon].ends.iter().any(|&end| touching[end] > 1);
        with_neighbours(new.iter().copied().filter(is_crowded).collect())
    }
}
