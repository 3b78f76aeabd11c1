//! Joins the trees of the parts, at the branches where they were cut.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::draft::{Branch, Draft};
use super::regions::Region;

/// The new tree of a region, without its outsiders, on the nodes that the region has in the whole tree. A file of
/// `--parts` holds it as JSON, so its fields must stay.
#[derive(Serialize, Deserialize)]
pub struct Part {
    branches: Vec<Branch>,
    seams: Vec<Seam>,
    /// Joins that no triangle of known distances supported.
    pub stalls: usize,
}

/// One side's view of a cut branch.
#[derive(Serialize, Deserialize)]
struct Seam {
    /// The ends that the branch had.
    cut: [usize; 2],
    /// Its new end on this side.
    joint: usize,
    /// If this side measured it.
    stem: Option<Stem>,
}

/// The branch that led to the outsiders.
#[derive(Serialize, Deserialize)]
struct Stem {
    length: f32,
    #[serde(rename = "local_support", skip_serializing_if = "Option::is_none")]
    support: Option<f32>,
}

impl Part {
    /// `built` has the leaves of the region. The other side of a cut goes where most of its outsiders went: at
    /// their largest clade.
    pub fn new(region: &Region, built: &Draft, stalls: usize) -> Self {
        let mut cut_of = vec![None; built.topology.nodes()];
        for (index, cut) in region.cuts.iter().enumerate() {
            cut_of[cut.outsiders.clone()].fill(Some(index));
        }
        // For each clade of one cut's outsiders, its size and its nearest leaf.
        let mut merits: Vec<_> = (0..cut_of.len()).map(|leaf| (1, Reverse(leaf))).collect();
        let mut stems: Vec<Option<Branch>> = vec![None; region.cuts.len()];
        for &branch in built.branches.iter().rev() {
            let [parent, node] = branch.ends;
            if !built.topology.is_leaf(node) {
                let [a, b] = built.topology.beyond(parent, node);
                cut_of[node] = cut_of[a].filter(|_| cut_of[a] == cut_of[b]);
                merits[node] = (merits[a].0 + merits[b].0, merits[a].1.max(merits[b].1));
            }
            if let Some(cut) = cut_of[node]
                && stems[cut].is_none_or(|best| merits[best.ends[1]] < merits[node])
            {
                stems[cut] = Some(branch);
            }
        }
        // The tree hangs from an outsider only if the region has no leaf of its own. That one then stands alone.
        if let Some(cut) = cut_of[0] {
            stems[cut] = None;
        }

        let ports: FxHashMap<usize, usize> =
            stems.iter().map(|stem| stem.map_or(0, |stem| stem.ends[1])).zip(0..).collect();
        let (mut joints, mut part) =
            (FxHashMap::default(), Self { branches: Vec::new(), seams: Vec::new(), stalls });
        let mut number = |node: usize| {
            let next = joints.len();
            if node < region.own_leaves {
                region.origins[node]
            } else {
                region.joints[*joints.entry(node).or_insert(next)]
            }
        };
        for branch in built.induced(|node| node < region.own_leaves || ports.contains_key(&node)) {
            let [a, b] = branch.ends;
            let port = |tip: usize, joint: usize| ports.get(&tip).map(|&cut| (cut, joint));
            match port(a, b).or(port(b, a)) {
                Some((cut, joint)) => {
                    part.seams.push(Seam {
                        cut: region.cuts[cut].ends,
                        joint: number(joint),
                        stem: stems[cut].map(|Branch { length, support, .. }| Stem { length, support }),
                    });
                }
                None => part.branches.push(Branch { ends: branch.ends.map(&mut number), ..branch }),
            }
        }
        part
    }
}

/// There is a part for each region of `whole`. A cut branch gets the mean of the lengths that its two sides
/// measured, and the lesser of their supports.
pub fn graft(whole: Draft, parts: Vec<Part>) -> Draft {
    let (mut branches, mut waiting) = (Vec::with_capacity(whole.branches.len()), BTreeMap::new());
    for part in parts {
        branches.extend(part.branches);
        for seam in part.seams {
            let [near, far] = seam.cut;
            let Some(other) = waiting.remove(&[far, near]) else {
                waiting.insert(seam.cut, seam);
                continue;
            };
            let stems: Vec<Stem> = seam.stem.into_iter().chain(other.stem).collect();
            let length = match stems.len() {
                0 => whole.topology.length(near, far) as f32,
                count => stems.iter().map(|stem| stem.length).sum::<f32>() / count as f32,
            };
            let support = stems.iter().filter_map(|stem| stem.support).reduce(f32::min);
            branches.push(Branch { ends: [other.joint, seam.joint], length, support });
        }
    }
    Draft::new(whole.taxa, &branches)
}
