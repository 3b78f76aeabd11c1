//! The dense scan of a batch of same-sized matrices, which stay on the device with their masks and cells.
//!
//! A step is one submit. It sends 32 bytes a node, runs `join`, `scan`, `select`, `nominate` and `select`
//! again, and reads back 16 bytes for each place on the shortlist. It makes no buffer, and waits once.

mod dispatches;
#[cfg(feature = "internals")]
pub mod inspect;
mod layout;
mod memory;
mod records;
mod slots;

use std::sync::Arc;

use bytemuck::{Zeroable, bytes_of, cast_slice, cast_slice_mut};
use rayon::prelude::*;

use self::dispatches::Dispatches;
use self::layout::Layout;
pub use self::layout::{MOST_WANTED, batch_size, matrices_at_once};
use self::memory::Memory;
use self::records::{Node, Nominee, Shape};
use self::slots::Slots;
use super::device::Device;
use super::link::{Link, Trip};
use super::usage::Account;
use super::work::Work;
use crate::context::Context;
use crate::error::Result;
use crate::join::{Candidate, JoinMethod, Joiner, memory_needed};
use crate::matrix::pair_count;

/// The longest shortlist that any of `joiners` can use.
pub fn wanted(joiners: &[Joiner<'_>]) -> usize {
    joiners.iter().map(|joiner| joiner.wanted().min(pair_count(joiner.nodes().count()))).max().unwrap_or(1)
}

/// An operation is a pair.
pub fn step_work(count: usize, matrices: usize) -> Work {
    let bytes = (matrices * count * size_of::<Node>()) as f64;
    Work { operations: (matrices * pair_count(count)) as f64, bytes, trips: 1.0 }
}

pub struct DeviceScan {
    link: Link,
    memory: Memory,
    dispatches: Dispatches,
    slots: Vec<Slots>,
    /// Every matrix's nodes, end to end.
    nodes: Vec<Node>,
    has_joined: bool,
}

impl DeviceScan {
    /// Takes at most [`matrices_at_once`] joiners, which have as many nodes left and are not done.
    pub fn new(device: &Arc<Device>, joiners: &[Joiner<'_>], ctx: &Context) -> Result<Self> {
        let count = joiners[0].nodes().count();
        let layout = Layout::new(count, joiners.len(), !all_complete(joiners));
        if device.info.uses_host_memory() {
            let on_host = memory_needed(count, JoinMethod::Nj) * joiners.len() as u64;
            let job = format!("scanning {count} taxa on a GPU that has no memory of its own");
            ctx.require_memory(on_host + layout.bytes(), &job)?;
        }
        let shape = shape(&layout, joiners);
        let mut link = Link::new(device, Account::Fill);
        let memory = Memory::allocate(&mut link, layout)?;
        let mut slots: Vec<Slots> = joiners.iter().map(|joiner| Slots::new(joiner.nodes())).collect();
        for (matrix, (joiner, slots)) in joiners.iter().zip(&mut slots).enumerate() {
            memory.upload(&mut link, matrix, joiner.nodes(), slots, ctx)?;
        }
        let dispatches = Dispatches::new(&mut link, &memory, &shape);
        link.reserve(
            memory.shape.bytes + memory.nodes.bytes + memory.joins.bytes,
            dispatches.shortlists().bytes,
        );
        let mut scan = Self { link, memory, dispatches, slots, nodes: Vec::new(), has_joined: false };
        scan.gather_nodes();
        if scan.memory.layout.cached {
            scan.memory.fill(&mut scan.link, &shape, &scan.nodes, ctx)?;
        }
        scan.link.account = Account::Steps;
        device.record(|usage, _| usage.batches += 1);
        Ok(scan)
    }

    /// Takes in each joiner's latest join. Call it once between two calls of [`Self::shortlists`].
    pub fn follow(&mut self, joiners: &[Joiner<'_>]) {
        self.slots.par_iter_mut().zip(joiners).for_each(|(slots, joiner)| slots.follow(joiner));
        self.gather_nodes();
        self.has_joined = true;
    }

    fn gather_nodes(&mut self) {
        self.nodes.clear();
        self.slots.iter().for_each(|slots| self.nodes.extend_from_slice(&slots.nodes));
    }

    /// What each joiner's [`Joiner::advance`] needs. The host corrects its N* counts while the device scans.
    pub fn shortlists(&mut self, joiners: &[Joiner<'_>]) -> Result<Vec<Vec<Candidate>>> {
        let (link, memory) = (&mut self.link, &self.memory);
        let shape = shape(&memory.layout, joiners);
        if !self.dispatches.suits(&shape) {
            self.dispatches = Dispatches::new(link, memory, &shape);
        }
        let joins: Vec<u32> = self.slots.iter().flat_map(Slots::join_words).collect();
        let mut nominees = vec![Nominee::zeroed(); joiners.len() * shape.wanted as usize];
        let trip = Trip {
            writes: &[
                (&memory.shape, 0, bytes_of(&shape)),
                (&memory.nodes, 0, cast_slice(&self.nodes)),
                (&memory.joins, 0, cast_slice(&joins)),
            ],
            dispatches: self.dispatches.dispatches(self.has_joined),
            read: Some((self.dispatches.shortlists(), cast_slice_mut(&mut nominees))),
        };
        link.run_beside(trip, || joiners.par_iter().for_each(Joiner::catch_up))?;
        let lists = self.slots.par_iter().zip(joiners).zip(nominees.par_chunks(shape.wanted as usize));
        let shortlists: Result<_> =
            lists.map(|((slots, joiner), list)| slots.shortlist(joiner, list)).collect();

        let pairs = (joiners.len() * pair_count(shape.count as usize)) as u64;
        link.device.record(|usage, card| {
            usage.joins += joiners.len() as u64;
            usage.cards[card].joins += joiners.len() as u64;
            usage.nodes_scanned += self.nodes.len() as u64;
            if shape.complete == 0 {
                usage.cached_pairs_scanned += pairs;
            } else {
                usage.complete_pairs_scanned += pairs;
            }
        });
        shortlists
    }
}

pub fn all_complete(joiners: &[Joiner<'_>]) -> bool {
    joiners.iter().all(|joiner| joiner.nodes().is_complete())
}

fn shape(layout: &Layout, joiners: &[Joiner<'_>]) -> Shape {
    Shape {
        count: joiners[0].nodes().count() as u32,
        columns: layout.columns as u32,
        row_words: layout.row_words() as u32,
        wanted: wanted(joiners) as u32,
        complete: all_complete(joiners).into(),
    }
}
