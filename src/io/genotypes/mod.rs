//! Files of genotypes and allele profiles, read as a stream of sites.

pub(super) mod bcf;
pub(super) mod bed;
pub(super) mod profiles;
mod records;
pub(super) mod vcf;

use super::detect::reader_of;
use super::job::Job;
use super::{InputFile, ReadOptions};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::genotypes::{Heterozygotes, SiteFile};

/// The files that go with a `.bed`, a VCF or a BCF, and that a pattern or a folder would bring along.
pub const COMPANIONS: [&str; 6] = ["bim", "fam", "log", "nosex", "tbi", "csi"];

pub fn open(
    mut file: InputFile,
    options: &ReadOptions,
    heterozygotes: Heterozygotes,
    ctx: &Context,
) -> Result<SiteFile> {
    let name = file.name().to_owned();
    let Some(open) = reader_of(&mut file, options.format)?.genotypes else {
        return Err(Error::input("this holds no genotypes, unlike the first file").in_file(name));
    };
    open(file.in_encoding(options.encoding.as_deref(), ctx)?, heterozygotes, &Job::new(options, ctx))
        .map_err(|error| error.in_file(name))
}
