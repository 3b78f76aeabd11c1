//! Puts placed taxa on the tree.

use super::draft::{Branch, Draft};
use super::score::Placement;

/// `draft` with each of the `placed` taxa on a branch of its own.
pub fn attach(draft: &Draft, mut placed: Vec<(usize, Placement)>) -> Draft {
    placed.iter_mut().for_each(|(_, place)| *place = place.ordered());
    placed.sort_by(|(_, a), (_, b)| {
        a.ends.cmp(&b.ends).then(a.along.total_cmp(&b.along)).then(a.pendant.total_cmp(&b.pendant))
    });
    let (old, new) = (draft.taxa.len(), placed.len());
    let number = |node: usize| if node < old { node } else { node + new };
    let (mut branches, mut next) = (Vec::with_capacity(draft.branches.len() + 2 * new), 0);
    let mut old_branches: Vec<[usize; 2]> = draft.topology.branches().collect();
    old_branches.sort_unstable();
    for [a, b] in old_branches {
        let (length, mut last, mut passed) = (draft.topology.length(a, b), number(a), 0.0);
        while let Some((_, place)) = placed.get(next).filter(|(_, place)| place.ends == [a, b]) {
            let joint = draft.topology.nodes() + new + next;
            branches.push(Branch::new([last, joint], (place.along - passed) * length));
            branches.push(Branch::new([joint, old + next], place.pendant));
            (last, passed, next) = (joint, place.along, next + 1);
        }
        branches.push(Branch::new([last, number(b)], (1.0 - passed) * length));
    }
    Draft::new(draft.taxa.iter().copied().chain(placed.into_iter().map(|it| it.0)).collect(), &branches)
}
