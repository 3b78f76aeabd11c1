//! What VCF, BCF and `.bed` share: records that are read in order and decoded on all threads.

use std::sync::Arc;

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::genotypes::{Batch, CELLS_A_BATCH, Site, SiteFile, SiteKind};
use crate::threads::try_collect;

/// A batch ends here too, since a VCF may spend a hundred bytes on a call.
const BYTES_A_BATCH: usize = 4 * CELLS_A_BATCH;
/// And here, since with few samples a record's own bookkeeping outweighs its calls.
const RECORDS_A_BATCH: usize = 1 << 14;

/// `read` appends the next record and gives its number, which `locate` adds to an error of `decode`.
pub fn site_file(
    name: String,
    samples: Vec<String>,
    mut read: impl FnMut(&mut Vec<u8>) -> Result<Option<u64>> + Send + 'static,
    decode: impl Fn(&[u8]) -> Result<Site> + Send + Sync + 'static,
    locate: fn(Error, u64) -> Error,
) -> SiteFile {
    let (decode, most) = (Arc::new(decode), CELLS_A_BATCH.div_ceil(samples.len()).min(RECORDS_A_BATCH));
    let mut failure = None;
    let next_batch = move || {
        let (mut bytes, mut records) = (Vec::new(), Vec::new());
        while failure.is_none() && records.len() < most && bytes.len() < BYTES_A_BATCH {
            let start = bytes.len();
            match read(&mut bytes) {
                Ok(Some(number)) => records.push((start..bytes.len(), number)),
                Ok(None) => break,
                // It waits, so that the first fault of the file is the one that is told.
                Err(error) => failure = Some(error),
            }
        }
        if records.is_empty() {
            return failure.take().map(Err);
        }
        let decode = decode.clone();
        let batch: Batch = Box::new(move || {
            let site = |(place, number)| decode(&bytes[place]).map_err(|error| locate(error, number));
            try_collect(records.into_par_iter().map(site))
        });
        Some(Ok(batch))
    };
    SiteFile { name, kind: SiteKind::Variant, samples, batches: Box::new(std::iter::from_fn(next_batch)) }
}

/// For a binary file, which has no lines.
pub fn in_record(error: Error, number: u64) -> Error {
    Error::new(error.kind(), format!("record {number}: {error}"))
}
