//! Inputs past one binding, and past the 65,535 iterations after which lavapipe silently ends a thread's loops.

use rand::RngExt;
use starjoin::internals::alignment::Alignment;
use starjoin::internals::context::Context;
use starjoin::internals::distance::{DistanceOptions, Model, estimate};
use starjoin::internals::gpu::{DeviceScan, inspect};
use starjoin::internals::join::{
    Candidate, JoinMethod, JoinOptions, Joiner, MISSING, Nodes, Shortlist, shared_sum,
};
use starjoin::internals::simulate::{self, Shape, shaped, taxon_names};

use crate::common::matrices::matrix_of;
use crate::support::*;
use crate::twins;

#[test]
fn tiny_bindings_take_more_dispatches_and_change_nothing() {
    let Some((whole, tiled)) = gpu().zip(gpu_with_bindings_of(TINY_BINDING)) else { return };
    let cases =
        [(Shape::Fragments, 256, 0.1), (Shape::HalfIdentical, 193, 0.0), (Shape::SmallIntegers, 192, 0.4)];
    for ((shape, taxa, missing), method) in cases.into_iter().zip(METHODS) {
        for gpu in [&whole, &tiled] {
            assert_same_tree(
                gpu,
                &shaped(shape, taxa, missing, 7),
                &JoinOptions { method, ..Default::default() },
            );
        }
    }
    let [whole, tiled] = [whole, tiled].map(|gpu| gpu.usage().unwrap());
    assert!(
        tiled.fill.dispatches > 2 * whole.fill.dispatches && tiled.steps.dispatches > whole.steps.dispatches
    );
    assert_eq!(tiled.steps.submits, whole.steps.submits);
    assert_eq!([whole.steps.buffers, tiled.steps.buffers], [0, 0]);
}

/// The iterations that one thread really makes when asked for `asked`.
fn iterations_made(asked: u32) -> u32 {
    const COUNTER: &str = "
        @group(0) @binding(0) var<storage, read_write> count: atomic<u32>;
        @compute @workgroup_size(1) fn main() {
            for (var left = atomicExchange(&count, 0u); left > 0u; left--) { atomicAdd(&count, 1u); }
        }";
    use wgpu::util::{BufferInitDescriptor, DeviceExt};
    let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let source = wgpu::ShaderSource::Wgsl(COUNTER.into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    use wgpu::BufferUsages as Use;
    let [count, readback] = [Use::STORAGE | Use::COPY_SRC, Use::MAP_READ | Use::COPY_DST].map(|usage| {
        device.create_buffer_init(&BufferInitDescriptor {
            label: None,
            contents: &asked.to_le_bytes(),
            usage,
        })
    });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: count.as_entire_binding() }];
    let layout = &pipeline.get_bind_group_layout(0);
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(
        0,
        &device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries }),
        &[],
    );
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&count, 0, &readback, 0, 4);
    queue.submit([encoder.finish()]);
    readback.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    bytemuck::pod_read_unaligned(&readback.get_mapped_range(..).unwrap())
}

/// The shaders stay under about 9,000 iterations a thread.
#[test]
fn the_adapter_cuts_no_loop_shorter_than_the_shaders_assume() {
    if has_adapter() {
        let made = iterations_made(100_000);
        println!("a thread made {made} of 100,000 iterations");
        assert!((65_000..=100_000).contains(&made), "{made}");
    }
}

#[test]
fn more_words_of_sites_than_a_thread_may_loop_over_are_all_counted() {
    let Some(gpu) = gpu() else { return };
    let sites = 32 * 70_000;
    let late_changes = (0..sites).map(|site| if site < 32 * 66_500 { b'A' } else { b'C' }).collect();
    let alignment = Alignment::from_rows(taxon_names(2), &[vec![b'A'; sites], late_changes]).unwrap();
    let options = DistanceOptions { model: Model::P, accelerator: Some(gpu.clone()), ..Default::default() };
    assert_eq!(estimate(&alignment, &options, &Context::default()).unwrap().0.matrix.get(0, 1), Some(0.05));
    assert!(gpu.usage().unwrap().distances.dispatches > 1);
}

/// The CPU's exact shortlist. Scoring 40 million pairs in full would take minutes, so a pair is scored
/// from its row sums, less the few distances that its rows do not share.
fn cpu_shortlist(nodes: &Nodes, wanted: usize) -> Vec<Candidate> {
    let slots: Vec<usize> = nodes.live().iter().map(|&slot| slot as usize).collect();
    let gaps = |&x: &usize| slots.iter().copied().filter(|&y| nodes.row(x)[y] == MISSING).collect();
    let gaps: Vec<Vec<usize>> = slots.iter().map(gaps).collect();
    let totals: Vec<_> = slots.iter().map(|&x| shared_sum(nodes.level, nodes.row(x), nodes.row(x))).collect();
    let mut shortlist = Shortlist::new(wanted);
    for (a, &x) in slots.iter().enumerate() {
        for (b, &y) in slots[..a].iter().enumerate().filter(|&(_, &y)| nodes.row(x)[y] != MISSING) {
            let mut shared = totals[a];
            shared.sum = (shared.sum + totals[b].sum) / 2;
            for distance in gaps[b].iter().map(|&i| nodes.row(x)[i]).filter(|&distance| distance != MISSING) {
                (shared.sum, shared.count) = (shared.sum - i64::from(distance), shared.count - 1);
            }
            for distance in gaps[a].iter().map(|&i| nodes.row(i)[y]).filter(|&distance| distance != MISSING) {
                shared.sum -= i64::from(distance);
            }
            if shared.count > 0 {
                shortlist.offer(Candidate::new(
                    [nodes.names()[x], nodes.names()[y]],
                    nodes.row(x)[y],
                    shared,
                ));
            }
        }
    }
    shortlist.best_first()
}

/// Rows and cells each take 324 MB, or three bindings. Four taxa know only every other one, which keeps
/// `fill` looping for thousands of iterations; a few hundred other distances are missing.
#[test]
fn a_scan_of_9000_taxa_matches_the_cpu() {
    let Some(gpu) = gpu() else { return };
    let mut rng = simulate::rng(9);
    let matrix = matrix_of(9000, |i, j| {
        let sparse = [i, j].iter().any(|taxon| [10, 3001, 6000, 8999].contains(taxon)) && (i + j) % 2 == 0;
        if sparse || rng.random_ratio(1, 100_000) { f32::NAN } else { rng.random() }
    });
    let (ctx, options) = (Context::default(), JoinOptions { method: JoinMethod::Nj, ..Default::default() });
    let joiners = [Joiner::new(matrix, None, &options, &ctx).unwrap()];
    let mut scan = DeviceScan::new(gpu.device().unwrap().unwrap(), &joiners, &ctx).unwrap();
    assert_eq!(scan.shortlists(&joiners).unwrap(), [cpu_shortlist(joiners[0].nodes(), 15)]);
    let usage = gpu.usage().unwrap();
    assert!(usage.fill.bytes_to_device > 2 * (128 << 20) && usage.steps.dispatches >= 2 * 3 + 2);

    // The shortlist vouches for few cells, so hold the sparse rows and a sample of the rest to the definition.
    let found = inspect::snapshot(&scan, 0).unwrap();
    let is_sparse =
        |&x: &usize| found.distances[x].iter().filter(|&&distance| distance == MISSING).count() > 4000;
    let sparse: Vec<usize> = (0..9000).filter(is_sparse).collect();
    assert_eq!(sparse.len(), 4);
    for x in sparse.into_iter().chain((0..9000).step_by(1499)) {
        for y in (0..9000).filter(|&y| found.distances[x][y] != MISSING) {
            assert_eq!(found.cells[x.max(y)][x.min(y)], twins::fill(&found.distances, x, y), "{x} and {y}");
        }
    }
}
