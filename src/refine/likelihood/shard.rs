//! Patterns laid out for the kernels: in blocks of 16 that share a rate, and shards of up to 64 blocks.

use rayon::prelude::*;

use super::patterns::{GAP, Patterns};
use crate::simd::LANES;

/// A set of a shard's blocks, a bit for each.
pub type Blocks = u64;
pub const BLOCKS_PER_SHARD: usize = Blocks::BITS as usize;
/// A pattern is rare if fewer than one in this many of the locus's leaves have it.
const RARE: u32 = 4;

/// One number for each pattern of a block, or for each rate.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Row(pub [f32; LANES]);

#[inline(always)]
pub fn members(mut blocks: Blocks) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let block = (blocks != 0).then_some(blocks.trailing_zeros() as usize);
            blocks &= blocks.wrapping_sub(1);
            block
        },
    )
}

/// A leaf's residues in a shard.
#[derive(Default)]
pub struct Residues {
    pub present: Blocks,
    /// For the present blocks alone.
    pub codes: Vec<[u8; LANES]>,
}

pub struct Block {
    /// 0 in the lanes that only fill the block up.
    pub weights: Row,
    /// Which of the rates its sites have.
    pub category: usize,
    pub patterns: Vec<u32>,
}

pub struct Shard {
    pub locus: usize,
    pub blocks: Vec<Block>,
    pub leaves: Vec<Residues>,
}

/// The shards of a locus whose patterns have the rates of `categories`.
///
/// A block is skipped where a subtree has only gaps in it, so patterns with like gaps are put together: common
/// ones stay in the order of the sites, which suits fragments, and rare ones go by clade, which suits insertions.
pub fn lay_out(locus: usize, patterns: &Patterns, categories: &[u8]) -> Vec<Shard> {
    let leaves = patterns.codes.iter().filter(|codes| !codes.is_empty()).count() as u32;
    let clade = |pattern: usize| {
        let holders = patterns.holders[pattern];
        (holders.count < leaves / RARE).then(|| holders.sum / u64::from(holders.count))
    };
    let mut order: Vec<u32> = (0..categories.len() as u32).collect();
    order.sort_by_cached_key(|&pattern| (categories[pattern as usize], clade(pattern as usize)));
    let of_one_rate = order.chunk_by(|&a, &b| categories[a as usize] == categories[b as usize]);
    let blocks: Vec<&[u32]> = of_one_rate.flat_map(|patterns| patterns.chunks(LANES)).collect();

    let block = |members: &&[u32]| Block {
        weights: Row(gather(members, 0.0, |pattern| patterns.weights[pattern] as f32)),
        category: usize::from(categories[members[0] as usize]),
        patterns: members.to_vec(),
    };
    let shard = |blocks: &[&[u32]]| Shard {
        locus,
        blocks: blocks.iter().map(block).collect(),
        leaves: patterns.codes.iter().map(|codes| residues(codes, blocks)).collect(),
    };
    blocks.par_chunks(BLOCKS_PER_SHARD).map(shard).collect()
}

fn gather<T: Copy>(patterns: &[u32], filler: T, value: impl Fn(usize) -> T) -> [T; LANES] {
    let mut lanes = [filler; LANES];
    lanes.iter_mut().zip(patterns).for_each(|(lane, &pattern)| *lane = value(pattern as usize));
    lanes
}

fn residues(codes: &[u8], blocks: &[&[u32]]) -> Residues {
    let mut residues = Residues::default();
    for (block, patterns) in blocks.iter().enumerate().filter(|_| !codes.is_empty()) {
        let codes = gather(patterns, GAP, |pattern| codes[pattern]);
        if codes != [GAP; LANES] {
            residues.present |= 1 << block;
            residues.codes.push(codes);
        }
    }
    residues.codes.shrink_to_fit();
    residues
}
