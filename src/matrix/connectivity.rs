//! Which taxa known distances connect.

use std::cmp::Reverse;

use super::{DistanceMatrix, ones};
use crate::error::{Error, ErrorKind, Result};
use crate::wording::{counted, listed};

/// As many as fit a screen with the rest of the message.
const GROUPS_SHOWN: usize = 10;
/// The first few taxa nearly always hold a triangle, which spares making the mask. A guess, not tuned.
const TAXA_TRIED_FIRST: usize = 200;

/// The connected groups, largest first and then by first name. Members keep their row order.
pub fn components(matrix: &DistanceMatrix) -> Vec<Vec<usize>> {
    // Most matrices have a taxon whose row alone settles it.
    let last = matrix.taxa().saturating_sub(1);
    if !matrix.row(last).iter().any(|value| value.is_nan()) {
        return vec![(0..matrix.taxa()).collect()];
    }
    let known = matrix.known_mask();
    let mut reached = vec![0_u32; known.row(0).len()];
    let mut groups = Vec::new();
    for start in 0..matrix.taxa() {
        if reached[start / 32] >> (start % 32) & 1 == 1 {
            continue;
        }
        reached[start / 32] |= 1 << (start % 32);
        let (mut group, mut visited) = (vec![start], 0);
        while let Some(&taxon) = group.get(visited) {
            group.extend(ones(known.row(taxon).iter().zip(&mut reached).map(|(&row, reached)| {
                let new = row & !*reached;
                *reached |= row;
                new
            })));
            visited += 1;
        }
        group.sort_unstable();
        groups.push(group);
    }
    sort_groups(groups, matrix.names())
}

pub(super) fn sort_groups(mut groups: Vec<Vec<usize>>, names: &[String]) -> Vec<Vec<usize>> {
    groups.sort_by_cached_key(|group| (Reverse(group.len()), group.iter().map(|&taxon| &names[taxon]).min()));
    groups
}

/// A line for each group, with its size and members.
pub fn describe_components(names: &[String], groups: &[Vec<usize>]) -> String {
    let describe = |group: &Vec<usize>| {
        format!("  {}: {}", counted(group.len(), "taxon"), listed(group.iter().map(|&taxon| &names[taxon])))
    };
    let mut lines: Vec<String> = groups.iter().take(GROUPS_SHOWN).map(describe).collect();
    if groups.len() > GROUPS_SHOWN {
        lines.push(format!("  and {} more groups", groups.len() - GROUPS_SHOWN));
    }
    lines.join("\n")
}

pub fn require_connected(matrix: &DistanceMatrix) -> Result<()> {
    require_one_group(matrix.names(), &components(matrix))
}

pub fn require_one_group(names: &[String], groups: &[Vec<usize>]) -> Result<()> {
    if groups.len() == 1 {
        return Ok(());
    }
    let (count, members) = (groups.len(), describe_components(names, groups));
    Err(disconnected(&format!(
        "known distances leave the taxa in {count} separate groups, so no single tree exists:\n{members}"
    )))
}

/// The refusal of data that are in several groups.
pub fn disconnected(finding: &str) -> Error {
    let advice =
        "use --components largest for a tree of the largest group, or --components each for one of each";
    Error::new(ErrorKind::Disconnected, format!("{finding}\n{advice}"))
}

pub const NO_TRIANGLE: &str = "no three taxa have all their distances known (there is no triangle), so the \
     distances cannot determine the tree; compare all taxa with all, not one set with another";

/// Whether there are three taxa or more, but no three whose distances are all known.
pub fn lacks_triangle(matrix: &DistanceMatrix) -> bool {
    let is_known = |i, j| !matrix.value(i, j).is_nan();
    let closes = |i: usize, j: usize| is_known(i, j) && (0..j).any(|k| is_known(i, k) && is_known(j, k));
    if matrix.taxa() < 3 || (0..matrix.taxa().min(TAXA_TRIED_FIRST)).any(|i| (0..i).any(|j| closes(i, j))) {
        return false;
    }
    let known = matrix.known_mask();
    let share_a_neighbour = |i: usize, j: usize| {
        known.row(i)[..=j / 32].iter().zip(known.row(j)).fold(0, |shared, (a, b)| shared | a & b) != 0
    };
    let neighbours = |i: usize| ones(known.row(i).iter().copied()).take_while(move |&j| j < i);
    !(0..matrix.taxa()).any(|i| neighbours(i).any(|j| share_a_neighbour(i, j)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::taxon_names;

    #[test]
    fn groups_are_found_through_chains_and_named() {
        let linked = |i: usize, j: usize| i - j == 2 && i != 6;
        let matrix =
            DistanceMatrix::from_fn(taxon_names(7), |i, j| if linked(i, j) { 1.0 } else { f32::NAN });
        assert_eq!(components(&matrix), [vec![0, 2, 4], vec![1, 3, 5], vec![6]]);
        let message = require_connected(&matrix).unwrap_err().to_string();
        assert!(message.contains("3 taxa: t1, t3, t5\n  1 taxon: t6"), "{message}");
    }
}
