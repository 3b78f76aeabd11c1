//! Rates from samples. Tests put in a timer of their own, so that none depends on a machine's speed.

use std::fmt::Debug;
use std::sync::Arc;
use std::time::Instant;

use super::rates::{DeviceRate, Phase};
use super::sample::{FULL_SIDE, Processor, ROUNDS, SMALLEST_SIDE, Sample};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::gpu::device::Device;
use crate::threads::thread_pool;

pub trait Timer: Debug + Send + Sync {
    /// One thread's operations a second.
    fn cpu(&self, phase: Phase, ctx: &Context) -> Result<f64>;

    /// The same from `piece`, which makes `operations` of the job itself on this thread.
    fn cpu_on(&self, operations: f64, piece: &dyn Fn()) -> f64;

    fn device(&self, phase: Phase, device: &Arc<Device>) -> Result<DeviceRate>;
}

#[derive(Debug)]
pub struct Stopwatch {
    /// Of a device's sample. The CPU's has half, which is quick and if anything flatters it.
    pub side: usize,
}

impl Default for Stopwatch {
    fn default() -> Self {
        Self { side: FULL_SIDE }
    }
}

impl Timer for Stopwatch {
    fn cpu(&self, phase: Phase, ctx: &Context) -> Result<f64> {
        let timed = alone(|| Sample { phase, side: self.side / 2 }.time(Processor::Cpu(ctx.simd)))?;
        Ok(timed.work.operations / timed.seconds)
    }

    fn cpu_on(&self, operations: f64, piece: &dyn Fn()) -> f64 {
        let rate = |_| {
            let start = Instant::now();
            piece();
            operations / start.elapsed().as_secs_f64()
        };
        (0..ROUNDS).map(rate).fold(0.0, f64::max)
    }

    fn device(&self, phase: Phase, device: &Arc<Device>) -> Result<DeviceRate> {
        let time = |side| alone(|| Sample { phase, side }.time(Processor::Device(device)));
        let (least, full) = (time(SMALLEST_SIDE)?, time(self.side)?);
        // Where noise makes the two alike, half of the time is still charged to the work.
        let round_trip = (least.seconds / least.work.trips).min(full.seconds / full.work.trips / 2.0);
        Ok(DeviceRate { round_trip, sample: full.work, seconds: full.seconds - round_trip * full.work.trips })
    }
}

/// Runs `work` on one new thread. The caller's pool would mix other jobs in, which could wait for this very rate.
fn alone<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().spawn_scoped(scope, || thread_pool(Some(1))?.install(work))?;
        thread.join().unwrap_or_else(|_| Err(Error::limit("a timing thread ended early")))
    })
}
