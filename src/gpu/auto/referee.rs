//! When a phase is timed. Nothing is timed, and no driver loaded, until the phase is long enough to repay that.

use std::sync::{Arc, Mutex, OnceLock};

use super::rates::{DeviceRate, Phase, Rates};
use super::timer::Timer;
use crate::context::Context;
use crate::error::Result;
use crate::gpu::device::Device;
use crate::threads::lock;

#[derive(Default)]
struct Record {
    /// The operations offered so far, so that many small jobs add up. Where the CPU is timed as it goes, its seconds.
    total: Mutex<f64>,
    cpu: OnceLock<Result<f64>>,
    device: OnceLock<Result<Option<DeviceRate>>>,
}

pub struct Referee {
    timer: Arc<dyn Timer>,
    /// In seconds, on `threads`.
    shortest_phase: f64,
    threads: usize,
    records: [Record; Phase::ALL.len()],
    ctx: Context,
}

impl Referee {
    pub fn new(timer: Arc<dyn Timer>, shortest_phase: f64, threads: usize, ctx: &Context) -> Self {
        Self { timer, shortest_phase, threads, records: Default::default(), ctx: ctx.clone() }
    }

    /// Adds `operations` to the phase. `None` while that is short, or if `open` finds no device.
    pub fn rates<'a>(
        &self,
        phase: Phase,
        operations: f64,
        time_cpu: impl FnOnce() -> Result<f64>,
        open: impl FnOnce() -> Result<Option<&'a Arc<Device>>>,
    ) -> Result<Option<Rates>> {
        let offered = self.add(phase, operations);
        if !self.is_long(offered / phase.typical_rate()) {
            return Ok(None);
        }
        let rate = self.records[phase as usize].cpu.get_or_init(time_cpu).clone()?;
        if self.is_long(offered / rate) { self.against_device(phase, rate, open) } else { Ok(None) }
    }

    /// The same for `operations` that have just taken the CPU's threads `seconds` in all.
    pub fn rates_beside<'a>(
        &self,
        phase: Phase,
        operations: f64,
        seconds: f64,
        open: impl FnOnce() -> Result<Option<&'a Arc<Device>>>,
    ) -> Result<Option<Rates>> {
        let is_long = self.is_long(self.add(phase, seconds));
        if is_long { self.against_device(phase, operations / seconds, open) } else { Ok(None) }
    }

    fn add(&self, phase: Phase, more: f64) -> f64 {
        let mut total = lock(&self.records[phase as usize].total);
        *total += more;
        *total
    }

    fn is_long(&self, seconds_on_a_thread: f64) -> bool {
        seconds_on_a_thread >= self.shortest_phase * self.threads as f64
    }

    fn against_device<'a>(
        &self,
        phase: Phase,
        of_a_thread: f64,
        open: impl FnOnce() -> Result<Option<&'a Arc<Device>>>,
    ) -> Result<Option<Rates>> {
        let time = |device: &Arc<Device>| {
            let rate = self.timer.device(phase, &Arc::new(device.off_the_record()))?;
            let cpu_seconds = rate.sample.operations / (of_a_thread * self.threads as f64);
            let (name, speed) = (phase.name(), cpu_seconds / rate.seconds_for(rate.sample));
            self.ctx
                .note(format!("on a sample of {name}, {} had {speed:.1} times the CPU's speed", device.info));
            Ok(rate)
        };
        let device =
            self.records[phase as usize].device.get_or_init(|| open()?.map(time).transpose()).clone()?;
        Ok(device.map(|device| Rates { of_a_thread, threads: self.threads, device }))
    }
}
