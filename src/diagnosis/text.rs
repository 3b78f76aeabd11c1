//! The diagnosis as people read it.

use std::fmt::{self, Display, Formatter};

use super::{Diagnosis, MissingCalls};
use crate::matrix::describe_components;
use crate::memory::describe;
use crate::wording::counted;

impl Display for Diagnosis {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let share = 100.0 * self.missing_pairs as f64 / self.pairs.max(1) as f64;
        writeln!(out, "Taxa: {}", self.taxa)?;
        writeln!(out, "Missing pairs: {} of {} ({share:.1}%)", self.missing_pairs, self.pairs)?;
        writeln!(out, "Connected groups: {}", self.components)?;
        if self.components > 1 {
            write_groups(&self.groups, out)?;
        }
        if !self.worst_connected.is_empty() {
            writeln!(out, "Worst-connected taxa:")?;
        }
        for taxon in &self.worst_connected {
            writeln!(
                out,
                "  {}: {} of {} distances known",
                taxon.name,
                taxon.known_distances,
                self.taxa - 1
            )?;
        }
        if !self.most_missing_calls.is_empty() {
            writeln!(out, "Most missing calls:")?;
        }
        for MissingCalls { name, missing, sites } in &self.most_missing_calls {
            writeln!(
                out,
                "  {name}: {missing} of {sites} ({:.1}%)",
                100.0 * *missing as f64 / *sites as f64
            )?;
        }
        if self.identical_samples.is_empty() {
            writeln!(out, "Identical samples: none")?;
        } else {
            writeln!(out, "Identical samples: {}", counted(self.identical_samples.len(), "group"))?;
            write_groups(&self.identical_samples, out)?;
        }
        writeln!(out, "Asymmetry: {}", or_none(self.asymmetry.as_ref()))?;
        writeln!(out, "Suspected stand-in value: {}", or_none(self.stand_in))?;
        if self.negative_values > 0 {
            writeln!(out, "Negative values, read as 0: {}", self.negative_values)?;
        }
        let [nj, bionj, limit] =
            [self.memory.nj_bytes, self.memory.bionj_bytes, self.memory.limit_bytes].map(describe);
        writeln!(out, "Memory for a build: {bionj}, or {nj} with -m nj; the limit is {limit}")?;
        write!(out, "Next:")?;
        self.advice.iter().try_for_each(|advice| write!(out, "\n  - {advice}"))
    }
}

fn or_none(fact: Option<impl Display>) -> String {
    fact.map_or_else(|| "none".to_owned(), |fact| fact.to_string())
}

fn write_groups(groups: &[Vec<String>], out: &mut Formatter<'_>) -> fmt::Result {
    let mut next = 0..;
    let members: Vec<Vec<usize>> =
        groups.iter().map(|group| next.by_ref().take(group.len()).collect()).collect();
    writeln!(out, "{}", describe_components(&groups.concat(), &members))
}
