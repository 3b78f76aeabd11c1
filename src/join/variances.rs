//! The variances of BIONJ* and MVR*.
//!
//! Between two leaves they follow from the input, so only inner nodes have rows. A pair's variance lies
//! in the row of its younger node, which is written once and never updated.

use super::nodes::{Join, Nodes};
use crate::error::{Error, Result};
use crate::matrix::{DistanceMatrix, name_order};
use crate::memory::{Pages, SparePages};
use crate::threads::both;

/// MVR*'s least variance, as a share of the typical one, so that identical samples divide nothing by zero.
const FLOOR: f64 = 1e-10;
/// Its greatest, which keeps the sum of two within an `f32`. Both only keep the arithmetic finite; not tuned.
const CEILING: f64 = 1e30;

/// Where the variance between two leaves comes from.
pub enum LeafVariances<'a> {
    /// V = D.
    Distance,
    /// V = D², over the typical value.
    Squared { scale: f64 },
    /// Given, over the typical value.
    Given { matrix: &'a DistanceMatrix, taxon_of_name: Vec<usize>, scale: f64 },
}

impl<'a> LeafVariances<'a> {
    pub fn squared(nodes: &Nodes) -> Self {
        let sum: i128 = nodes.sums().iter().map(|&sum| i128::from(sum)).sum();
        let count: i64 = nodes.degrees().iter().map(|&degree| i64::from(degree)).sum();
        Self::Squared { scale: (sum as f64 / count as f64).max(1.0).powi(-2) }
    }

    pub fn given(matrix: &'a DistanceMatrix, distances: &DistanceMatrix) -> Result<Self> {
        if matrix.names() != distances.names() {
            return Err(Error::input(
                "the variances must name the same taxa as the distances, in the same order",
            ));
        }
        // The mean of bit patterns is close to the geometric mean, and does not depend on order.
        let (mut bits, mut count) = (0_u128, 0_u128);
        for i in 0..matrix.taxa() {
            for (j, (variance, distance)) in matrix.row(i).iter().zip(distances.row(i)).enumerate() {
                if variance.is_nan() && !distance.is_nan() {
                    let message =
                        format!("its distance to '{}' is known, but has no variance", matrix.names()[j]);
                    return Err(Error::input(message).for_taxon(&matrix.names()[i]));
                } else if *variance > 0.0 && !distance.is_nan() {
                    (bits, count) = (bits + u128::from(variance.to_bits()), count + 1);
                }
            }
        }
        let typical = bits.checked_div(count).map_or(1.0, |mean| f32::from_bits(mean as u32));
        Ok(Self::Given { matrix, taxon_of_name: name_order(matrix.names()), scale: 1.0 / f64::from(typical) })
    }

    /// Meaningful only in the slots of leaves whose distance is known.
    fn fill(&self, name: u32, distances: &[i32], nodes: &Nodes, row: &mut [f32]) {
        let bounded = |variance: f64| variance.clamp(FLOOR, CEILING) as f32;
        let cells = row.iter_mut().zip(distances);
        match self {
            Self::Distance => cells.for_each(|(cell, &distance)| *cell = distance as f32),
            Self::Squared { scale } => {
                cells.for_each(|(cell, &d)| *cell = bounded(f64::from(d).powi(2) * scale))
            }
            Self::Given { matrix, taxon_of_name, scale } => {
                for &slot in nodes.live() {
                    let [i, j] =
                        [name, nodes.names()[slot as usize]].map(|name| taxon_of_name[name as usize]);
                    row[slot as usize] = bounded(f64::from(matrix.value(i, j)) * scale);
                }
            }
        }
    }

    /// Whether two leaves have the same variances to all others, given that they have the same distances.
    pub fn agree(&self, names: [u32; 2]) -> bool {
        let Self::Given { matrix, taxon_of_name, .. } = self else { return true };
        let [a, b] = names.map(|name| taxon_of_name[name as usize]);
        (0..matrix.taxa())
            .all(|i| i == a || i == b || matrix.value(a, i).to_bits() == matrix.value(b, i).to_bits())
    }
}

pub struct Variances<'a> {
    pub leaves: LeafVariances<'a>,
    /// Rows indexed by name. At most half the nodes can be inner ones, and untouched rows take no memory.
    pool: Pages,
    taxa: usize,
    /// The live inner nodes' names and rows, oldest first.
    inner: Vec<(u32, u32)>,
    free_rows: Vec<u32>,
    /// The variances of the two nodes being joined and of the new one, by slot.
    pub old_rows: [Vec<f32>; 2],
    pub new_row: Vec<f32>,
}

impl<'a> Variances<'a> {
    pub fn new(leaves: LeafVariances<'a>, taxa: usize, spare: Option<&SparePages>) -> Result<Self> {
        let (pool, free_rows) =
            (Pages::new(4 * taxa * (taxa / 2), spare)?, (0..taxa as u32 / 2).rev().collect());
        Ok(Self {
            leaves,
            pool,
            taxa,
            inner: Vec::new(),
            free_rows,
            old_rows: Default::default(),
            new_row: Vec::new(),
        })
    }

    /// Fills `old_rows` for the pair being joined.
    pub fn load(&mut self, nodes: &Nodes, join: &Join) {
        let pool: &[f32] = self.pool.values();
        let load = |row: &mut Vec<f32>, name: u32, slot: usize| {
            row.resize(nodes.width(), 0.0);
            let age = self.inner.iter().rposition(|&(inner, _)| inner == name);
            match age {
                Some(age) => {
                    let stored = &pool[self.inner[age].1 as usize * self.taxa..][..self.taxa];
                    row.iter_mut()
                        .zip(nodes.names())
                        .for_each(|(cell, &other)| *cell = stored[other as usize]);
                }
                None => self.leaves.fill(name, nodes.row(slot), nodes, row),
            }
            for &(younger, stored) in &self.inner[age.map_or(0, |age| age + 1)..] {
                row[nodes.slot_of(younger)] = pool[stored as usize * self.taxa + name as usize];
            }
        };
        let [first, second] = &mut self.old_rows;
        let ([a, b], worth_sharing) = (join.old_names, nodes.is_worth_sharing());
        both(worth_sharing, || load(first, a, join.slot), || load(second, b, join.freed));
        self.new_row.resize(nodes.width(), 0.0);
    }

    /// Keeps `new_row` as the new node's. Call it before the slots move.
    pub fn store(&mut self, nodes: &Nodes, join: &Join) {
        for name in join.old_names {
            if let Some(age) = self.inner.iter().rposition(|&(inner, _)| inner == name) {
                self.free_rows.push(self.inner.remove(age).1);
            }
        }
        let row = self.free_rows.pop().expect("every inner node has two leaves of its own");
        self.inner.push((join.old_names[0].min(join.old_names[1]), row));
        let stored = &mut self.pool.values_mut::<f32>()[row as usize * self.taxa..][..self.taxa];
        for &slot in nodes.live() {
            stored[nodes.names()[slot as usize] as usize] = self.new_row[slot as usize];
        }
    }
}
