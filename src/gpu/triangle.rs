//! A copy of the host's distances on a device, which `shaders/count_against.wgsl` makes fresh N* counts on.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{bytes_of, cast_slice, cast_slice_mut};

use super::device::{Device, Dispatch, Span, UPLOAD_BYTES, wrong_result};
use super::link::{Link, Trip};
use super::shaders::Shader;
use super::usage::Account;
use super::work::Work;
use crate::error::Result;
use crate::join::{MISSING, Nodes};
use crate::matrix::pair_count;

/// A workgroup takes a row, and a count has 32 bits.
pub const MOST_SLOTS: usize = 65_535;

/// The pairs counted, or the rows replaced, by one submit: a whole default shortlist.
const AT_ONCE: usize = 16;

/// As in `shaders/include/triangle.wgsl`.
const THREADS: usize = 64;

struct Band {
    rows: usize,
    replace: Dispatch,
    count: Dispatch,
}

/// The lower triangle, by the host's slots. A freed slot's cells go stale, and no pair reaches them.
pub struct Triangle {
    link: Link,
    slots: usize,
    bands: Vec<Band>,
    request: Span,
    new_rows: Span,
    sides: Span,
    tallies: Span,
    /// The slots whose rows the device has yet to get.
    changed: Vec<u32>,
}

impl Triangle {
    pub fn bytes(nodes: &Nodes) -> u64 {
        4 * pair_count(nodes.width()) as u64
    }

    /// Of one step. An operation is a distance read for one pair. The upload is spread over the steps until a
    /// quarter of the slots are free, at 8 bytes a slot.
    pub fn work(nodes: &Nodes, pairs: usize) -> Work {
        Work {
            operations: pairs as f64 * pair_count(nodes.width()) as f64,
            bytes: ((8 * pairs + 12) * nodes.width()) as f64,
            trips: pairs.div_ceil(AT_ONCE) as f64,
        }
    }

    /// `nodes` are not complete, and have at most [`MOST_SLOTS`].
    pub fn upload(device: &Arc<Device>, nodes: &Nodes) -> Result<Self> {
        let mut link = Link::new(device, Account::Quartets);
        let slots = nodes.live().last().map_or(0, |&last| last as usize + 1);
        let (request, tallies) = (link.storage::<u32>(1 + AT_ONCE), link.storage::<[u32; 2]>(AT_ONCE));
        let (new_rows, sides) =
            (link.storage::<i32>(AT_ONCE * slots), link.storage::<[i32; 2]>(AT_ONCE * slots));
        let mut bands = Vec::new();
        for rows in in_pieces(1..slots, device.binding_bytes) {
            let before = pair_count(rows.start);
            let (band, distances) =
                (link.uniform::<[u32; 2]>(), link.storage::<i32>(pair_count(rows.end) - before));
            for piece in in_pieces(rows.clone(), UPLOAD_BYTES) {
                let offset = 4 * (pair_count(piece.start) - before);
                let values = Vec::from_iter(piece.map(|row| &nodes.row(row)[..row])).concat();
                let bounds = [rows.start as u32, rows.end as u32];
                let writes = &[(&band, 0, bytes_of(&bounds)), (&distances, offset, cast_slice(&values))];
                link.run(Trip { writes, ..Trip::default() })?;
            }
            bands.push(Band {
                rows: rows.len(),
                replace: device.dispatch(
                    Shader::ReplaceRows,
                    &[&band, &request, &new_rows, &distances],
                    [0; 3],
                ),
                count: device.dispatch(
                    Shader::CountAgainst,
                    &[&band, &request, &sides, &distances, &tallies],
                    [0; 3],
                ),
            });
        }
        Ok(Self { link, slots, bands, request, new_rows, sides, tallies, changed: Vec::new() })
    }

    /// A join has put a new node in `slot`.
    pub fn follow(&mut self, slot: usize) {
        if !self.changed.contains(&(slot as u32)) {
            self.changed.push(slot as u32);
        }
    }

    /// What `Quartets::against_on_cpu` gives for each of `pairs` of slots.
    pub fn count_against(&mut self, nodes: &Nodes, pairs: &[[usize; 2]], tolerance: i32) -> Result<Vec<i64>> {
        while self.changed.len() > AT_ONCE {
            self.submit(nodes, &[])?;
        }
        let mut counts = Vec::new();
        for pairs in pairs.chunks(AT_ONCE) {
            let mut sides = Vec::with_capacity(pairs.len() * self.slots);
            for &[x, y] in pairs {
                let (first, slack) = (sides.len(), tolerance - nodes.row(x)[y]);
                let side =
                    |(&to_x, &to_y): (&i32, &i32)| [if to_x == MISSING { to_x } else { to_x + slack }, to_y];
                sides.extend(nodes.row(x)[..self.slots].iter().zip(nodes.row(y)).map(side));
                (sides[first + x][0], sides[first + y][1]) = (slack, 0);
            }
            for [against, rows] in self.submit(nodes, &sides)? {
                if rows as usize != self.slots - 1 {
                    return Err(wrong_result());
                }
                counts.push(i64::from(against));
            }
        }
        Ok(counts)
    }

    /// Replaces some changed rows, and returns the tally of each pair of `sides`.
    fn submit(&mut self, nodes: &Nodes, sides: &[[i32; 2]]) -> Result<Vec<[u32; 2]>> {
        let changed = self.changed.split_off(self.changed.len().saturating_sub(AT_ONCE));
        let new_rows =
            Vec::from_iter(changed.iter().map(|&slot| &nodes.row(slot as usize)[..self.slots])).concat();
        let (request, pairs) = ([&[self.slots as u32], &changed[..]].concat(), sides.len() / self.slots);
        let columns = self.slots.div_ceil(THREADS);
        let replacing = self.bands.iter().map(|band| band.replace.over([columns, changed.len(), 1]));
        let counting = self.bands.iter().map(|band| band.count.over([band.rows, pairs, 1]));
        let mut tallies = [[0_u32; 2]; AT_ONCE];
        self.link.run(Trip {
            writes: &[
                (&self.request, 0, cast_slice(&request)),
                (&self.new_rows, 0, cast_slice(&new_rows)),
                (&self.sides, 0, cast_slice(sides)),
                (&self.tallies, 0, &[0; 8 * AT_ONCE]),
            ],
            dispatches: &Vec::from_iter(replacing.chain(counting).flatten()),
            read: Some((&self.tallies, cast_slice_mut(&mut tallies))),
        })?;
        Ok(tallies[..pairs].to_vec())
    }
}

/// Runs of at least one of `rows`, and of as many more as fit in `bytes`.
fn in_pieces(mut rows: Range<usize>, bytes: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = rows.next()?;
        while !rows.is_empty() && 4 * (pair_count(rows.start + 1) - pair_count(start)) <= bytes {
            rows.start += 1;
        }
        Some(start..rows.start)
    })
}
