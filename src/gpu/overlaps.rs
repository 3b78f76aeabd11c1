//! Runs `shaders/overlaps.wgsl`, a square of pairs to a submit.

use bytemuck::{bytes_of, cast_slice, cast_slice_mut};

use super::device::wrong_result;
use super::link::{Link, Trip};
use super::shaders::Shader;
use super::work::Work;
use crate::error::Result;
use crate::join::{self, Nodes};
use crate::matrix::pair_count;

/// The side of a square. A byte sent then serves 256 popcounts, and 65,536 nodes keep a dispatch under 10¹⁰.
const SIDE: usize = 2048;

/// The side of a workgroup in the shader.
const GROUP_SIDE: usize = 8;

/// An operation is the popcount of a word.
pub fn work(nodes: &Nodes) -> Work {
    let (count, words) = (nodes.count(), nodes.width().div_ceil(32));
    let squares = pair_count(count.div_ceil(SIDE) + 1) as f64;
    let bytes = squares * (8 * words * count.min(SIDE)) as f64;
    Work { operations: pair_count(count) as f64 * words as f64, bytes, trips: squares }
}

/// What `join::least_overlaps` gives for all of `slots`. A matrix that is not complete has at least two.
pub fn least_overlaps(link: &mut Link, nodes: &Nodes, slots: &[usize]) -> Result<Vec<i32>> {
    let side = SIDE.min(link.device.binding_bytes / size_of_val(&nodes.known_words(slots[0])[..])).max(1);
    let masks = |slots: &[usize]| Vec::from_iter(slots.iter().flat_map(|&slot| nodes.known_words(slot)));
    let mut floors: Vec<i32> = slots.iter().map(|&slot| nodes.degrees()[slot]).collect();
    for (band, (own, floors)) in slots.chunks(side).zip(floors.chunks_mut(side)).enumerate() {
        let own = masks(own);
        for (square, others) in slots[band * side..].chunks(side).enumerate() {
            let (other, before) = (masks(others), floors.to_vec());
            let (others, lead) =
                (Vec::from_iter(others.iter().map(|&slot| slot as u32)), (square * side) as u32);
            let inputs: [&[u8]; 5] = [
                cast_slice(&own),
                cast_slice(&other),
                cast_slice(&others),
                bytes_of(&lead),
                cast_slice(&before),
            ];
            link.take_back();
            let buffers = inputs.map(|bytes| link.lend::<u8>(bytes.len()));
            let workgroups = [others.len().div_ceil(GROUP_SIDE), floors.len().div_ceil(GROUP_SIDE), 1];
            let dispatch = link.device.dispatch(Shader::Overlaps, &buffers.each_ref(), workgroups);
            link.run(Trip {
                writes: &std::array::from_fn::<_, 5, _>(|input| (&buffers[input], 0, inputs[input])),
                dispatches: &[dispatch],
                read: Some((&buffers[4], cast_slice_mut(floors))),
            })?;
        }
    }
    Ok(floors)
}

/// The first floor is found again, in O(r²), so that a driver that drops work silently is found out.
pub fn checked(floors: Vec<i32>, nodes: &Nodes, slots: &[usize]) -> Result<Vec<i32>> {
    if floors[..1] == join::least_overlaps(nodes, slots, 1) { Ok(floors) } else { Err(wrong_result()) }
}
