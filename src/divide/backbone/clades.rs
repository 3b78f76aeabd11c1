//! The clades of new taxa in a tree that also has leaves of the backbone, and their places on the backbone.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use crate::divide::draft::{Branch, Draft, ratio};
use crate::divide::score::Placement;

pub struct Clade {
    /// The first node has the pendant length.
    pub place: Placement,
    /// In preorder.
    pub nodes: Vec<Member>,
}

pub struct Member {
    /// Within the clade.
    pub parent: Option<usize>,
    pub taxon: Option<usize>,
    /// On the scale of the backbone.
    pub length: f64,
}

impl Clade {
    pub fn alone(taxon: usize, place: Placement) -> Self {
        Self { place, nodes: vec![Member { parent: None, taxon: Some(taxon), length: place.pendant }] }
    }

    pub fn taxa(&self) -> impl Iterator<Item = usize> + '_ {
        self.nodes.iter().filter_map(|node| node.taxon)
    }
}

/// The largest clades of `built` without a leaf of `backbone`. `places` are where distances put the new taxa.
///
/// A clade goes on the branch that it has in `built`, if the backbone has that branch too. Otherwise it goes where
/// most of its members were placed.
pub fn clades(built: &Draft, backbone: &Draft, places: &FxHashMap<usize, Placement>) -> Vec<Clade> {
    let leaves: FxHashMap<usize, usize> = backbone.taxa.iter().copied().zip(0..).collect();
    let Some(root) = built.taxa.iter().position(|taxon| leaves.contains_key(taxon)) else {
        return Vec::new();
    };
    let built = &built.hanging_from(root);
    let keys: FxHashMap<usize, u128> = (built.taxa.iter().filter(|taxon| leaves.contains_key(taxon)))
        .map(|&taxon| (taxon, xxh3_128(&(taxon as u64).to_le_bytes())))
        .collect();
    let (sides, branches) = (sides(built, &keys), branches_by_side(backbone, &keys));

    // The branches of `built` with the same old leaves below them make up one branch of the backbone.
    let (mut spans, mut passed) = (FxHashMap::<u128, f64>::default(), vec![0.0; sides.len()]);
    for &Branch { ends: [parent, node], .. } in &built.branches {
        let span = spans.entry(sides[node]).or_default();
        *span += built.topology.length(parent, node);
        passed[node] = *span;
    }
    // For a clade that neither tree has a place for: beside an old leaf next to it.
    let mut old_below = vec![None; sides.len()];
    (0..).zip(&built.taxa).for_each(|(leaf, taxon)| old_below[leaf] = leaves.get(taxon).copied());
    for &Branch { ends: [parent, node], .. } in built.branches.iter().rev() {
        old_below[parent] = old_below[parent].or(old_below[node]);
    }

    let (mut clades, mut index_of) = (Vec::<Clade>::new(), vec![0; sides.len()]);
    let mut is_settled = Vec::new();
    for &Branch { ends: [parent, node], .. } in
        built.branches.iter().filter(|it| old_below[it.ends[1]].is_none())
    {
        if let Some(leaf) = old_below[parent] {
            let shared = branches.get(&sides[parent]).copied().flatten().filter(|_| parent != 0);
            let beside = [leaf, backbone.topology.neighbours(leaf)[0]];
            let along =
                spans.get(&sides[parent]).filter(|&&span| span > 0.0).map_or(0.5, |it| passed[parent] / it);
            let place = Placement { ends: shared.unwrap_or(beside), along, pendant: 0.0 };
            clades.push(Clade { place, nodes: Vec::new() });
            is_settled.push(shared.is_some());
        }
        if let Some(Clade { nodes, .. }) = clades.last_mut() {
            let (taxon, length) = (built.taxa.get(node).copied(), built.topology.length(parent, node));
            index_of[node] = nodes.len();
            nodes.push(Member {
                parent: old_below[parent].is_none().then(|| index_of[parent]),
                taxon,
                length,
            });
        }
    }
    for (clade, _) in clades.iter_mut().zip(is_settled).filter(|(_, is_settled)| !is_settled) {
        clade.place = most_chosen(clade, places).unwrap_or(clade.place);
    }
    rescale(&mut clades, places);
    clades
}

/// For each node, a hash of the taxa below it that have `keys`.
fn sides(draft: &Draft, keys: &FxHashMap<usize, u128>) -> Vec<u128> {
    let mut sides = vec![0; draft.topology.nodes()];
    draft.taxa.iter().zip(&mut sides).for_each(|(taxon, side)| *side = keys.get(taxon).copied().unwrap_or(0));
    draft.branches.iter().rev().for_each(|&Branch { ends: [parent, node], .. }| sides[parent] ^= sides[node]);
    sides
}

/// For the taxa on either side of a branch, its ends with that side's last; `None` if several have that side.
fn branches_by_side(draft: &Draft, keys: &FxHashMap<usize, u128>) -> FxHashMap<u128, Option<[usize; 2]>> {
    let (sides, mut branches) = (sides(draft, keys), FxHashMap::default());
    for &Branch { ends: [parent, node], .. } in &draft.branches {
        for (side, ends) in [(sides[node], [parent, node]), (sides[0] ^ sides[node], [node, parent])] {
            branches.entry(side).and_modify(|only| *only = None).or_insert(Some(ends));
        }
    }
    branches
}

/// The middle place on the branch that has the most members.
fn most_chosen(clade: &Clade, places: &FxHashMap<usize, Placement>) -> Option<Placement> {
    let mut chosen: Vec<Placement> = clade.taxa().filter_map(|it| Some(places.get(&it)?.ordered())).collect();
    chosen.sort_by(|a, b| a.ends.cmp(&b.ends).then(a.along.total_cmp(&b.along)));
    let most = chosen.chunk_by(|a, b| a.ends == b.ends).max_by_key(|same| same.len())?;
    Some(most[most.len() / 2])
}

/// Brings the lengths to the backbone's scale, by how far from it the distances put the same taxa.
fn rescale(clades: &mut [Clade], places: &FxHashMap<usize, Placement>) {
    let (mut placed, mut built) = (0.0, 0.0);
    for clade in clades.iter() {
        let mut depths = Vec::with_capacity(clade.nodes.len());
        for node in &clade.nodes {
            let depth = node.length + node.parent.map_or(0.0, |parent| depths[parent]);
            if let Some(place) = node.taxon.and_then(|taxon| places.get(&taxon)) {
                (placed, built) = (placed + place.pendant, built + depth);
            }
            depths.push(depth);
        }
    }
    clades.iter_mut().flat_map(|clade| &mut clade.nodes).for_each(|node| node.length *= ratio(placed, built));
}
