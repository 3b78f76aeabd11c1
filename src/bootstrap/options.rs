//! Which replicates to run, and where to keep them.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::error::{Error, Result};

#[derive(Clone, Debug, Default)]
pub struct BootstrapOptions {
    pub replicates: Replicates,
    /// If absent, that of the file being resumed, or else a fresh one.
    pub seed: Option<u64>,
    pub shard: Shard,
    /// Where each replicate's tree is saved.
    pub file: Option<PathBuf>,
    pub resume: bool,
}

/// Where bootstrap replicates come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replicates {
    /// Resample the input this many times.
    Drawn(u64),
    /// Take the matrices that follow the first in the input.
    Given,
}

impl Default for Replicates {
    fn default() -> Self {
        Self::Drawn(100)
    }
}

impl FromStr for Replicates {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        match text.parse::<u32>() {
            Ok(count) if count > 0 => Ok(Self::Drawn(count.into())),
            _ if text == "given" => Ok(Self::Given),
            _ => Err(format!("expected a number of replicates from 1 to {}, or 'given'", u32::MAX)),
        }
    }
}

/// Shard I of N has the replicates I, I + N, I + 2N and so on, all counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 1, count: 1 }
    }
}

impl Shard {
    /// The shard's replicate at `position`, counted from 0.
    pub(super) fn replicate(self, position: u64) -> u64 {
        u64::from(self.index) + position * u64::from(self.count)
    }

    /// How many of the first `replicates` are this shard's.
    pub(super) fn share_of(self, replicates: u64) -> u64 {
        replicates.checked_sub(self.index.into()).map_or(0, |later| later / u64::from(self.count) + 1)
    }

    pub(super) fn count(self) -> u64 {
        self.count.into()
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

impl BootstrapOptions {
    /// Refuses options that contradict each other.
    pub fn validate(&self) -> Result<()> {
        let is_share = self.shard.count > 1;
        let problem = match self.replicates {
            Replicates::Drawn(0) => "--bootstrap needs at least one replicate",
            _ if self.resume && self.file.is_none() => {
                "--resume needs --replicate-trees, the file to complete"
            }
            Replicates::Drawn(_) if is_share && self.seed.is_none() => {
                "--shard needs --seed, the same for all shards"
            }
            _ if self.file.as_ref().is_some_and(|file| file.as_os_str() == "-") => {
                "--replicate-trees needs a file, not standard output"
            }
            _ => return Ok(()),
        };
        Err(Error::usage(problem))
    }
}
