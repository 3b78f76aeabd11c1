//! An open device: buffers, dispatches, and waits that fail instead of panicking.

use std::num::NonZero;
use std::sync::{Arc, Mutex, OnceLock};

use bytemuck::Pod;
use rustc_hash::FxHashMap;
use wgpu::{Buffer, BufferUsages};

use super::info::AdapterInfo;
use super::shaders::Shader;
use super::usage::{Account, Traffic, Usage};
use crate::error::{Error, Result};
use crate::threads::lock;

/// WebGPU's default limit on a storage binding.
pub const BINDING_BYTES: usize = 128 << 20;

/// Of one trip of an upload. It bounds the host's copy and the staging buffer. A guess, not tuned.
pub const UPLOAD_BYTES: usize = 16 << 20;

/// A run's record, and a card's number in it.
type Ledger = (Arc<Mutex<Usage>>, usize);

pub type Outcome = std::result::Result<(), Box<dyn std::error::Error>>;

/// Threads may share it.
#[derive(Clone)]
pub struct Device {
    pub(super) info: AdapterInfo,
    pub(super) binding_bytes: usize,
    device: wgpu::Device,
    queue: wgpu::Queue,
    pipelines: Arc<Mutex<FxHashMap<Shader, wgpu::ComputePipeline>>>,
    /// The first error. wgpu carries on after one with invalid objects, so nothing later is trusted.
    failure: Arc<OnceLock<String>>,
    /// Reported ahead of `failure`, which is then only its symptom.
    loss: Arc<OnceLock<String>>,
    ledger: Option<Ledger>,
}

/// The start of a buffer. A shader sees no more of it.
#[derive(Clone)]
pub struct Span {
    pub buffer: Buffer,
    pub bytes: usize,
}

impl Span {
    pub fn whole(buffer: Buffer) -> Self {
        Self { bytes: buffer.size() as usize, buffer }
    }

    pub fn first<T: Pod>(self, length: usize) -> Self {
        Self { bytes: length * size_of::<T>(), ..self }
    }

    fn binding(&self) -> wgpu::BindingResource<'_> {
        let (buffer, size) = (&self.buffer, NonZero::new(self.bytes as u64));
        wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size })
    }
}

/// A shader with its buffers and its number of workgroups, which can run any number of times.
#[derive(Clone)]
pub struct Dispatch {
    pipeline: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
    workgroups: [usize; 3],
}

impl Dispatch {
    /// The same with other workgroups, if there are any.
    pub fn over(&self, workgroups: [usize; 3]) -> Option<Self> {
        (!workgroups.contains(&0)).then(|| Self { workgroups, ..self.clone() })
    }

    pub fn record(&self, pass: &mut wgpu::ComputePass<'_>) {
        let [x, y, z] = self.workgroups.map(|count| count as u32);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.dispatch_workgroups(x, y, z);
    }
}

impl Device {
    pub(super) fn open(
        info: &AdapterInfo,
        adapter: &wgpu::Adapter,
        binding_bytes: usize,
        ledger: Ledger,
    ) -> Result<Self> {
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: wgpu::Limits {
                max_storage_buffer_binding_size: binding_bytes as _,
                ..wgpu::Limits::default()
            },
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::device(format!("cannot open the GPU {info}: {error}")))?;
        let (failure, loss) = (Arc::new(OnceLock::new()), Arc::new(OnceLock::new()));
        let (on_error, on_loss) = (Arc::clone(&failure), Arc::clone(&loss));
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => "the GPU ran out of memory".to_owned(),
                other => {
                    format!(
                        "the GPU failed: {}",
                        Vec::from_iter(other.to_string().split_whitespace()).join(" ")
                    )
                }
            });
        }));
        device.set_device_lost_callback(move |_, cause| {
            on_loss.get_or_init(|| lost(&cause));
        });
        let (info, ledger) = (info.clone(), Some(ledger));
        Ok(Self { info, binding_bytes, device, queue, pipelines: Arc::default(), failure, loss, ledger })
    }

    /// The same device, for work that is no part of the run's.
    pub(super) fn off_the_record(&self) -> Self {
        Self { ledger: None, ..self.clone() }
    }

    /// Lets `write` add to the run's record, and tells it the card's number.
    pub(super) fn record(&self, write: impl FnOnce(&mut Usage, usize)) {
        if let Some((usage, card)) = &self.ledger {
            write(&mut lock(usage), *card);
        }
    }

    pub(super) fn charge(&self, account: Account, traffic: Traffic) {
        self.record(|usage, card| {
            *usage.of(account) += traffic;
            usage.cards[card].submits += traffic.submits;
        });
    }

    /// Loses the device, as a driver reset would.
    #[cfg(feature = "internals")]
    pub fn destroy(&self) {
        self.device.destroy();
    }

    /// One that the host writes to starts out mapped.
    pub(super) fn buffer(&self, account: Account, bytes: usize, usage: BufferUsages) -> Buffer {
        self.charge(account, Traffic { buffers: 1, ..Traffic::default() });
        let (size, mapped_at_creation) = (bytes as u64, usage.contains(BufferUsages::MAP_WRITE));
        self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation })
    }

    /// `buffers` are in the order of the shader's bindings.
    pub(super) fn dispatch(&self, shader: Shader, buffers: &[&Span], workgroups: [usize; 3]) -> Dispatch {
        let mut pipelines = lock(&self.pipelines);
        let pipeline = pipelines.entry(shader).or_insert_with(|| shader.compile(&self.device)).clone();
        drop(pipelines);
        let entries: Vec<_> = (0..)
            .zip(buffers)
            .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.binding() })
            .collect();
        let layout = &pipeline.get_bind_group_layout(0);
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
        let bindings = self.device.create_bind_group(&descriptor);
        Dispatch { pipeline, bindings, workgroups }
    }

    pub(super) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Returns the submission's index, so that a wait need not outlast the later work of other threads.
    pub(super) fn submit(&self, encoder: wgpu::CommandEncoder) -> Option<u64> {
        self.queue.submit([encoder.finish()]);
        // The index that `submit` returns is opaque to `wgpu-core`.
        self.queue.as_core()?.on_submitted_work_done(Box::new(|| ()))
    }

    pub(super) fn wait(&self, account: Account, submission_index: Option<u64>) -> Outcome {
        self.charge(account, Traffic { waits: 1, ..Traffic::default() });
        self.poll(submission_index)
    }

    fn poll(&self, submission_index: Option<u64>) -> Outcome {
        // `wgpu::Device::poll` panics if the device is lost while it waits.
        let core = self.device.as_core().ok_or("it has no native driver")?;
        core.poll(wgpu::wgt::PollType::Wait { submission_index, timeout: None })?;
        Ok(())
    }

    pub(super) fn lose(&self, cause: &str) {
        self.failure.get_or_init(|| lost(cause));
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.failure.get().is_some() {
            let _only_to_hear_of_a_loss = self.poll(None);
        }
        self.loss.get().or(self.failure.get()).map_or(Ok(()), |failure| Err(Error::device(failure)))
    }
}

pub fn wrong_result() -> Error {
    Error::device("the GPU gave a wrong result, so its driver or its memory is faulty")
}

fn lost(cause: &str) -> String {
    if cause.is_empty() { "the GPU was lost".to_owned() } else { format!("the GPU was lost ({cause})") }
}
