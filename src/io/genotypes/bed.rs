//! PLINK's `.bed`, with the samples of its `.fam`. Every variant of its `.bim` is used.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use super::records::{in_record, site_file};
use crate::error::{Error, Result};
use crate::genotypes::{Coding, Column, DOSAGE_BITS, Heterozygotes, NO_CALL, Site, SiteFile};
use crate::io::code_page::CodePage;
use crate::io::encoding::is_bed;
use crate::io::job::Job;
use crate::io::limits::require_taxa;
use crate::io::names::{Qualify, qualified};
use crate::io::reader::{Reader, Sign};
use crate::io::text::words;
use crate::io::{InputFile, Lines, decode};

pub const READER: Reader = Reader::of_genotypes(Sign::Mark, is_bed, open);

/// The columns of a `.fam`, and of a `.bim`.
const COLUMNS: usize = 6;

fn open(mut file: InputFile, heterozygotes: Heterozygotes, job: &Job) -> Result<SiteFile> {
    if !file.head().starts_with(&[0x6c, 0x1b, 1]) {
        return Err(Error::input("this is no .bed with a variant a row; rewrite it with plink --make-bed"));
    }
    file.consume(3);
    let (mut taxa, mut variants) = (Vec::new(), 0);
    let fam = beside(file.path(), "fam")?;
    let code_page = each_row(&fam, job, |row, line| {
        taxa.push((decode(row[1]).into_owned(), decode(row[0]).into_owned(), line));
        require_taxa(taxa.len() as u64)
    })?;
    each_row(&beside(file.path(), "bim")?, job, |_, _| {
        variants += 1;
        Ok(())
    })?;
    let samples = qualified(&taxa, Qualify::Prefix).map_err(|error| error.in_file(fam.display()))?;
    if samples.is_empty() {
        return Err(Error::input("this file lists no sample").in_file(fam.display()));
    }
    code_page.require_plausible(&samples, &fam.display().to_string(), &job.ctx)?;

    let (name, count, mut number) = (file.name().to_owned(), samples.len(), 0);
    let read = move |bytes: &mut Vec<u8>| {
        let found = file.by_ref().take(count.div_ceil(4) as u64).read_to_end(bytes)?;
        number += 1;
        let misfit = |what: &str| {
            Err(Error::input(format!(
                "it {what} the {variants} variants of its .bim and {count} samples of its .fam"
            )))
        };
        match found {
            0 if number > variants => Ok(None),
            _ if number > variants => misfit("holds more than"),
            _ if found < count.div_ceil(4) => {
                misfit(&format!("is cut off in variant {number}, or does not go with"))
            }
            _ => Ok(Some(number)),
        }
    };
    let heterozygous = if heterozygotes == Heterozygotes::Skip { NO_CALL } else { DOSAGE_BITS[1] };
    let codes = [DOSAGE_BITS[0], NO_CALL, heterozygous, DOSAGE_BITS[2]];
    let calls: [[u8; 4]; 256] =
        std::array::from_fn(|byte| [0, 2, 4, 6].map(|shift| codes[byte >> shift & 3]));
    let site = move |record: &[u8]| {
        let mut bits =
            record.iter().map(|&byte| calls[usize::from(byte)]).collect::<Vec<_>>().into_flattened();
        bits.truncate(count);
        Ok(Site::Used(vec![Column::of_dosages(Coding::DIPLOID, bits)]))
    };
    Ok(site_file(name, samples, read, site, in_record))
}

/// `x.fam` for `x.bed` or `x.bed.gz`, or else `x.fam.gz` for the latter.
fn beside(bed: Option<&Path>, extension: &str) -> Result<PathBuf> {
    let places = bed.into_iter().flat_map(|bed| {
        let bare = bed.with_extension("").with_extension(extension);
        let compressed = bare.with_added_extension(bed.extension().unwrap_or_default());
        [bed.with_extension(extension), bare, compressed]
    });
    let lacking =
        || Error::input(format!("a .bed needs its .{extension} file beside it, under the same name"));
    places.into_iter().find(|place| place.is_file()).ok_or_else(lacking)
}

fn each_row(path: &Path, job: &Job, mut take: impl FnMut(&[&[u8]], u64) -> Result<()>) -> Result<CodePage> {
    let mut lines =
        Lines::new(InputFile::open(path)?.in_encoding(job.options.encoding.as_deref(), &job.ctx)?);
    while let Some(line) = lines.next_line()? {
        let row: Vec<&[u8]> = words(line.bytes).take(COLUMNS).collect();
        // PLINK takes a .bim without its column of centimorgans.
        let taken = match row.len() {
            0 => Ok(()),
            found if found < COLUMNS - 1 => {
                Err(Error::input(format!("expected {COLUMNS} columns, found {found}; is the file cut off?")))
            }
            _ => take(&row, line.number),
        };
        taken.map_err(|error| lines.locate(error))?;
    }
    Ok(lines.code_page())
}
