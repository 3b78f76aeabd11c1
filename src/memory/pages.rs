//! Large working matrices, which one bootstrap replicate can hand to the next.

use std::sync::{Arc, Mutex};

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::error::{Error, Result};
use crate::threads::lock;

/// The processor can keep track of the small pages of anything less: 3,072 entries in a recent TLB, of 4 KiB each.
#[cfg(target_os = "linux")]
const SMALLEST_ON_HUGE_PAGES: usize = 12 << 20;

/// Pages that finished builds left behind. Reusing them spares the kernel's faults and zeroing.
#[derive(Clone, Debug, Default)]
pub struct SparePages(Arc<Mutex<Vec<MmapMut>>>);

/// Memory of any content, on huge pages where there are any: a column touches a new small page in every row.
pub struct Pages {
    /// `None` only while dropping.
    map: Option<MmapMut>,
    home: Option<SparePages>,
}

impl Pages {
    pub fn new(bytes: usize, spare: Option<&SparePages>) -> Result<Self> {
        // A map cannot be empty.
        let bytes = bytes.max(size_of::<f64>());
        let reused = spare.and_then(|spare| lock(&spare.0).extract_if(.., |map| map.len() == bytes).next());
        let refused =
            |error| Error::limit(format!("cannot get {} of memory: {error}", super::describe(bytes as u64)));
        let map = reused.map_or_else(|| MmapMut::map_anon(bytes).map_err(refused), Ok)?;
        #[cfg(target_os = "linux")]
        if bytes >= SMALLEST_ON_HUGE_PAGES {
            let _only_a_hint = map.advise(memmap2::Advice::HugePage);
        }
        Ok(Self { map: Some(map), home: spare.cloned() })
    }

    #[inline(always)]
    pub fn values<T: Pod>(&self) -> &[T] {
        self.map.as_deref().map_or(&[], bytemuck::cast_slice)
    }

    #[inline(always)]
    pub fn values_mut<T: Pod>(&mut self) -> &mut [T] {
        self.map.as_deref_mut().map_or(&mut [], bytemuck::cast_slice_mut)
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        if let Some(home) = &self.home {
            lock(&home.0).extend(self.map.take());
        }
    }
}
