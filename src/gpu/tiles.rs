//! Runs `shaders/count_tile.wgsl` and `shaders/residue_pairs.wgsl`.

use bytemuck::{cast_slice, cast_slice_mut};

use super::link::{Link, Trip};
use super::shaders::Shader;
use crate::distance::{CountTask, ResiduePairs, ResidueTask, Tile};
use crate::error::Result;

pub fn count_tiles(link: &mut Link, task: &CountTask<'_>, tiles: &mut [Tile]) -> Result<()> {
    let sides =
        [(cast_slice(task.rows), task.row_blocks()), (cast_slice(task.columns), task.column_blocks())];
    count(link, Shader::CountTile(task.patterns), sides, cast_slice_mut(&mut tiles[..task.tiles()]))
}

pub fn count_residues(link: &mut Link, task: &ResidueTask<'_>, counts: &mut [ResiduePairs]) -> Result<()> {
    let sides = [task.rows, task.columns].map(|side| (side, side.len() / task.sites));
    count(link, Shader::ResiduePairs, sides, cast_slice_mut(counts.as_flattened_mut()))
}

/// `sides` are the rows and the columns, each with its number of workgroups.
fn count(link: &mut Link, shader: Shader, sides: [(&[u8], usize); 2], found: &mut [u8]) -> Result<()> {
    link.take_back();
    let [rows, columns, counts] = [sides[0].0, sides[1].0, found].map(|bytes| link.lend::<u8>(bytes.len()));
    let dispatch = link.device.dispatch(shader, &[&rows, &columns, &counts], [sides[1].1, sides[0].1, 1]);
    link.run(Trip {
        writes: &[(&rows, 0, sides[0].0), (&columns, 0, sides[1].0)],
        dispatches: &[dispatch],
        read: Some((&counts, found)),
    })
}
