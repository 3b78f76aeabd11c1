//! The three pairings of the four subtrees around a branch.

use super::focus::Focus;
use super::shard::Blocks;
use super::sites::Partial;
use crate::elementary::exp;

/// A pairing this many log units behind, with its middle branch fitted, does not have its other four fitted.
const HOPELESS: f64 = 8.0;
/// The first two subtrees of each are paired. The first is the tree as it stands.
const PAIRINGS: [[usize; 4]; 3] = [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 2, 1]];

#[derive(Clone, Copy)]
struct Pairing {
    log_likelihood: f64,
    middle: f64,
    /// By subtree.
    outer: [f64; 4],
}

struct Quartet {
    subtrees: [usize; 4],
    pairings: [Pairing; 3],
}

impl Focus<'_> {
    /// Gives an inner branch its most likely pairing and lengths. Returns whether the pairing is new.
    pub fn interchange(&mut self, [near, far]: [usize; 2]) -> bool {
        let Quartet { subtrees, pairings } = self.quartet([near, far]);
        let rival = 1 + usize::from(pairings[2].log_likelihood > pairings[1].log_likelihood);
        let moves = pairings[rival].log_likelihood > pairings[0].log_likelihood + self.sites.tolerance;
        let best = if moves { rival } else { 0 };
        if moves {
            self.topology.swap([near, subtrees[1]], [far, subtrees[PAIRINGS[best][1]]]);
            self.spoil([near, far].into_iter().chain(subtrees));
        }
        self.set_length(near, far, pairings[best].middle);
        for (subtree, joint) in PAIRINGS[best].into_iter().zip([near, near, far, far]) {
            let (node, length) = (subtrees[subtree], pairings[best].outer[subtree]);
            if length != self.topology.length(joint, node) {
                self.set_length(joint, node, length);
            }
        }
        moves
    }

    /// The present pairing's share of the three likelihoods: aBayes, of Anisimova and others (2011).
    pub fn share_of_pairings(&mut self, branch: [usize; 2]) -> f64 {
        let pairings = self.quartet(branch).pairings;
        1.0 / pairings.iter().map(|other| exp(other.log_likelihood - pairings[0].log_likelihood)).sum::<f64>()
    }

    fn quartet(&mut self, [near, far]: [usize; 2]) -> Quartet {
        let (subtrees, joints, sites) =
            (self.topology.around([near, far]), [near, near, far, far], self.sites);
        (0..4).for_each(|subtree| self.face(subtrees[subtree], joints[subtree]));
        let within = sites.shared(4, |subtree, shard| self.messages[subtrees[subtree]][shard].present);
        let outer = std::array::from_fn(|subtree| self.topology.length(subtrees[subtree], joints[subtree]));

        let mut curve = self.borrow();
        let mut pairings = PAIRINGS.map(|order| {
            let [a, b, c, d] = order.map(|subtree| &self.messages[subtrees[subtree]]);
            let sides = [[a, b], [c, d]];
            let middle = self.fit(sides, self.topology.length(near, far), &within, &mut curve);
            let one_sided = sites.log_likelihood(sides, |shard| within[shard] & !curve[shard].present);
            Pairing { log_likelihood: sites.height(&curve, middle) + one_sided, middle, outer }
        });
        self.release([curve]);

        let best = pairings.iter().map(|pairing| pairing.log_likelihood).fold(f64::MIN, f64::max);
        let contends = pairings.map(|pairing| pairing.log_likelihood > best - HOPELESS);
        if contends[1] || contends[2] {
            let ends: [Partial; 4] = std::array::from_fn(|subtree| {
                let mut end = self.borrow();
                self.gather(subtrees[subtree], joints[subtree], &within, &mut end);
                end
            });
            for index in (0..3).filter(|&index| contends[index]) {
                self.fit_outer(&mut pairings[index], PAIRINGS[index], subtrees, &ends, &within);
            }
            self.release(ends);
        }
        Quartet { subtrees, pairings }
    }

    /// Fits each outer branch in turn, and then the middle one again.
    fn fit_outer(
        &mut self,
        pairing: &mut Pairing,
        order: [usize; 4],
        subtrees: [usize; 4],
        ends: &[Partial; 4],
        within: &[Blocks],
    ) {
        let (sites, mut across, mut curve) = (self.sites, self.borrow(), self.borrow());
        let mut fitted: [Partial; 4] = std::array::from_fn(|_| self.borrow());
        for (place, subtree) in order.into_iter().enumerate() {
            let message = |other: usize| {
                if other < place { &fitted[other] } else { &self.messages[subtrees[order[other]]] }
            };
            if place % 2 == 0 {
                sites.propagate(
                    [message(place ^ 2), message(place ^ 3)],
                    pairing.middle,
                    within,
                    &mut across,
                );
            }
            let (end, length) = (sites.alone(&ends[subtree]), &mut pairing.outer[subtree]);
            *length = self.fit([end, [message(place ^ 1), &across]], *length, within, &mut curve);
            sites.propagate(end, *length, within, &mut fitted[place]);
        }
        let sides = [[&fitted[0], &fitted[1]], [&fitted[2], &fitted[3]]];
        pairing.middle = self.fit(sides, pairing.middle, within, &mut curve);
        let one_sided = sites.log_likelihood(sides, |shard| within[shard] & !curve[shard].present);
        pairing.log_likelihood = sites.height(&curve, pairing.middle) + one_sided;
        self.release(fitted.into_iter().chain([across, curve]));
    }
}
