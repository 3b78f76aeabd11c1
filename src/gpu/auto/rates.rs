//! The phases that a device can take, and what a piece of one costs on each side.

use crate::gpu::work::Work;

/// A device must be this much faster, to cover what no sample shows: uploads, the fill, and noise. A guess.
const MARGIN: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Sites,
    Alleles,
    ResiduePairs,
    Overlaps,
    Quartets,
    DenseScan,
    CompleteScan,
}

impl Phase {
    pub const ALL: [Self; 7] = [
        Self::Sites,
        Self::Alleles,
        Self::ResiduePairs,
        Self::Overlaps,
        Self::Quartets,
        Self::DenseScan,
        Self::CompleteScan,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sites => "sites and genotypes",
            Self::Alleles => "allele profiles",
            Self::ResiduePairs => "protein pairs",
            Self::Overlaps => "overlaps",
            Self::Quartets => "fresh N* counts",
            Self::DenseScan => "dense scan",
            Self::CompleteScan => "dense scan, no gaps",
        }
    }

    /// Operations a second on one thread, rounded from timings on an EPYC with AVX2, or for overlaps guessed.
    /// It only says when a phase may be long enough for the CPU to be timed.
    pub(super) fn typical_rate(self) -> f64 {
        match self {
            Self::Sites | Self::Overlaps => 1e10,
            Self::Alleles => 2e10,
            Self::CompleteScan => 4e9,
            Self::Quartets | Self::DenseScan => 7e8,
            Self::ResiduePairs => 5e8,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct DeviceRate {
    /// The seconds of a trip with next to no work.
    pub round_trip: f64,
    pub sample: Work,
    /// What `sample` took beyond its round trips.
    pub seconds: f64,
}

impl DeviceRate {
    /// The most that `work` takes, however the sample's time was split between operations and bytes.
    pub fn seconds_for(&self, work: Work) -> f64 {
        let samples = (work.operations / self.sample.operations).max(work.bytes / self.sample.bytes);
        work.trips * self.round_trip + samples * self.seconds
    }
}

pub struct Rates {
    /// Operations a second.
    pub of_a_thread: f64,
    pub threads: usize,
    pub device: DeviceRate,
}

impl Rates {
    /// Whether the device clearly beats all the threads, if they scale perfectly and make only `share` of the operations.
    pub fn favour_device(&self, work: Work, share: f64) -> bool {
        MARGIN * self.device.seconds_for(work)
            < share * work.operations / (self.of_a_thread * self.threads as f64)
    }
}
