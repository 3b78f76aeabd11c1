//! The branch of a small tree on which a taxon fits best, by its distances to the leaves.
//!
//! Each side of a branch gives a mean of the known distances less the depths of their leaves, which estimates the
//! distance m from the taxon to that end. With m₁ and m₂ at the ends of a branch of length L, the taxon would add
//! max((m₁ + m₂ - L) / 2, m₁ - L, m₂ - L) to the tree, and the branch where it adds least wins, as under minimum
//! evolution. The means weigh subtrees as if errors added up along the branches, so two passes give them all: O(n).

use super::draft::Draft;

/// A place on a tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// Of its branch.
    pub ends: [usize; 2],
    /// The share of the branch that lies towards the first end.
    pub along: f64,
    /// The length of the taxon's own branch.
    pub pendant: f64,
}

impl Placement {
    pub fn nearer_end(&self) -> usize {
        self.ends[usize::from(self.along > 0.5)]
    }

    /// The same place, from the end with the lower number.
    pub fn ordered(self) -> Self {
        let [a, b] = self.ends;
        if a < b { self } else { Self { ends: [b, a], along: 1.0 - self.along, ..self } }
    }
}

/// An estimate of the distance from the taxon to a node. Its variance is in units of length: that of a distance d
/// from as many sites as the taxon's best is d.
#[derive(Clone, Copy)]
struct Side {
    distance: f64,
    variance: f64,
}

fn pooled(a: Option<Side>, b: Option<Side>) -> Option<Side> {
    let (Some(a), Some(b)) = (a, b) else { return a.or(b) };
    let share = a.variance / (a.variance + b.variance);
    Some(Side { distance: a.distance + share * (b.distance - a.distance), variance: share * b.variance })
}

pub struct Scorer {
    /// As in [`Draft::branches`].
    branches: Vec<([usize; 2], f64)>,
    siblings: Vec<usize>,
    /// Added to each branch's variance, so that subtrees among empty branches get equal weights.
    least_variance: f64,
    /// For each node, the estimate from the leaves below it; and for its parent, from those and from the others.
    below: Vec<Option<Side>>,
    raised: Vec<Option<Side>>,
    lowered: Vec<Option<Side>>,
}

impl Scorer {
    /// The lengths of the draft's topology must be on the scale of the distances.
    pub fn new(draft: &Draft) -> Self {
        let tree = &draft.topology;
        let branches: Vec<_> =
            draft.branches.iter().map(|it| (it.ends, tree.length(it.ends[0], it.ends[1]))).collect();
        let mut siblings = vec![0; tree.nodes()];
        for &([parent, node], _) in branches.iter().filter(|branch| !tree.is_leaf(branch.0[1])) {
            let [a, b] = tree.beyond(parent, node);
            (siblings[a], siblings[b]) = (b, a);
        }
        let least_variance = tree.mean_length().max(f32::MIN_POSITIVE.into());
        let [below, raised, lowered] = [(); 3].map(|()| vec![None; tree.nodes()]);
        Self { branches, siblings, least_variance, below, raised, lowered }
    }

    /// `None` if no distance is known. Only branches that are `allowed` are tried, but for a taxon that is known on
    /// one side of them all, which goes beside its nearest leaf.
    pub fn place(
        &mut self,
        distances: &[f32],
        variances: Option<&[f32]>,
        allowed: impl Fn([usize; 2]) -> bool,
    ) -> Option<Placement> {
        let known = || (0..distances.len()).filter(|&leaf| !distances[leaf].is_nan());
        let nearest = known().min_by(|&a, &b| distances[a].total_cmp(&distances[b]))?;
        let variance = |leaf: usize| variances.map_or(0.0, |variances| f64::from(variances[leaf]));
        let per_length = known().map(|leaf| variance(leaf) / f64::from(distances[leaf]));
        let unit = per_length.filter(|&ratio| ratio > 0.0 && ratio.is_finite()).reduce(f64::min);
        self.below.fill(None);
        for leaf in known() {
            let distance = f64::from(distances[leaf]);
            // What the branches do not account for: fewer sites, and saturation.
            let excess = unit.map_or(0.0, |unit| (variance(leaf) / unit - distance).max(0.0));
            self.below[leaf] = Some(Side { distance, variance: excess.min(f32::MAX.into()) });
        }

        let least_variance = self.least_variance;
        let across = |side: Option<Side>, length: f64| {
            side.map(|it| Side {
                distance: it.distance - length,
                variance: it.variance + length.max(0.0) + least_variance,
            })
        };
        for &([parent, node], length) in self.branches[1..].iter().rev() {
            self.raised[node] = across(self.below[node], length);
            self.below[parent] = pooled(self.below[parent], self.raised[node]);
        }
        let (mut best, spread) = (None, unit.unwrap_or(0.0).sqrt() / 2.0);
        for &([parent, node], length) in &self.branches {
            let above = match parent {
                0 => self.below[0],
                _ => pooled(self.lowered[parent], self.raised[self.siblings[node]]),
            };
            self.lowered[node] = across(above, length);
            let (Some(upper), Some(lower)) = (above, self.below[node]) else { continue };
            let pendant = (upper.distance + lower.distance - length) / 2.0;
            let added = pendant.max(upper.distance.max(lower.distance) - length);
            // A standard error is added, or a branch known from few sites would often win by chance.
            let cost = added + spread * (upper.variance + lower.variance).sqrt();
            if best.is_none_or(|(least, _)| cost < least) && allowed([parent, node]) {
                let along = if length > 0.0 { (upper.distance - pendant) / length } else { 0.5 };
                let (along, pendant) = (along.clamp(0.0, 1.0), added.max(0.0));
                best = Some((cost, Placement { ends: [parent, node], along, pendant }));
            }
        }
        best.map(|best| best.1).or_else(|| self.beside(nearest, distances[nearest].into()))
    }

    /// Equally far from `leaf` and the taxon, if the leaf's branch is long enough.
    fn beside(&self, leaf: usize, distance: f64) -> Option<Placement> {
        let &(ends, length) = self.branches.iter().find(|branch| branch.0.contains(&leaf))?;
        let (other, height) = (ends[0] + ends[1] - leaf, length.min(distance / 2.0).max(0.0));
        let along = if length > 0.0 { height / length } else { 0.5 };
        Some(Placement { ends: [leaf, other], along, pendant: (distance - height).max(0.0) })
    }
}
