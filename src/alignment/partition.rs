//! A named set of sites.

/// A gene or codon position of an alignment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    pub name: String,
    /// At least one, ascending, and counted from 0.
    pub sites: Vec<u32>,
}
