mod runs;
mod summaries;

use crate::error::Result;
use crate::io::Source;

fn sources(texts: &[impl AsRef<str>]) -> Vec<Result<Source>> {
    texts.iter().map(|text| Source::from_bytes("trees", text.as_ref())).collect()
}
