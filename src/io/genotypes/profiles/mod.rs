//! Tables of allele profiles, as chewBBACA, EnteroBase, GrapeTree and BIGSdb write them: a sample a row, with its
//! name first, and a locus a column.

mod cell;
mod recognise;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::cell::Cell;
pub use self::recognise::has_header;
use self::recognise::{header_delimiter, recognises};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::genotypes::{Batch, CELLS_A_BATCH, Column, Heterozygotes, Site, SiteFile, SiteKind};
use crate::io::job::Job;
use crate::io::names::Names;
use crate::io::reader::{Reader, Sign};
use crate::io::summaries::is_summary;
use crate::io::text::Delimiter;
use crate::io::{InputFile, Lines, decode};
use crate::wording::{excerpt, named};

pub const READER: Reader = Reader::of_genotypes(Sign::Title, recognises, open);

/// Titles of columns that hold numbers and are no loci, in lower case and without separators.
const NOT_LOCI: [&str; 14] = [
    "st",
    "stid",
    "cgst",
    "rst",
    "sequencetype",
    "cc",
    "clonalcomplex",
    "ebg",
    "id",
    "isolate",
    "year",
    "month",
    "age",
    "lincode",
];

struct Locus {
    title: String,
    /// Each allele's number, from 1.
    numbers: FxHashMap<u64, u32>,
    /// For each sample; 0 is missing.
    alleles: Vec<u32>,
    /// The first cell that is no allele, with its line, and how many there are.
    text: Option<(String, u64)>,
    texts: usize,
}

impl Locus {
    fn is_named_otherwise(&self) -> bool {
        let title =
            self.title.split('(').next().unwrap_or_default().replace([' ', '_', '-'], "").to_lowercase();
        // EnteroBase's hierarchical clusters are HC0, HC2 and so on.
        let is_cluster = title.strip_prefix("hc").is_some_and(|level| level.parse::<u32>().is_ok());
        is_cluster
            || is_summary(&self.title)
            || title.is_empty()
            || title.starts_with('#')
            || NOT_LOCI.contains(&&*title)
    }

    /// A column that is mostly text is about the samples. A little text among alleles is a code that is not known,
    /// and a number such as `1.23E+03` is an allele that a spreadsheet has rounded.
    fn is_locus(&self) -> Result<bool> {
        if self.is_named_otherwise() {
            return Ok(false);
        }
        let Some((text, line)) = &self.text else { return Ok(true) };
        let is_rounded = text.contains('+') && text.replace(',', ".").parse::<f64>().is_ok();
        if !is_rounded && self.texts > self.alleles.iter().filter(|&&allele| allele > 0).count() {
            return Ok(false);
        }
        let remedy = if is_rounded { "write it with all its digits" } else { "write - for a missing one" };
        Err(Error::input(format!("'{text}' under '{}' is no allele; {remedy}", self.title)).at_line(*line))
    }
}

fn open(file: InputFile, _: Heterozygotes, job: &Job) -> Result<SiteFile> {
    let (name, mut lines, ctx) = (file.name().to_owned(), Lines::new(file), &job.ctx);
    let (delimiter, mut loci) = loop {
        let line = lines
            .next_line()?
            .ok_or_else(|| Error::input("no line has the titles of two loci, after tabs or commas"))?;
        if let Some(delimiter) = header_delimiter(line.bytes) {
            let locus = |title: &[u8]| {
                let (numbers, alleles, text, texts) = Default::default();
                Locus { title: decode(title).into(), numbers, alleles, text, texts }
            };
            break (
                delimiter,
                delimiter.fields(line.bytes).skip(1).map(|title| locus(&title)).collect::<Vec<_>>(),
            );
        }
    };
    let (mut names, mut rows) = (Names::default(), Vec::new());
    while let Some(line) = lines.next_line()? {
        let first = delimiter.fields(line.bytes).next().unwrap_or_default();
        let label = decode(&first);
        if is_summary(&label) {
            ctx.warn(format!(
                "{name}: the row '{}' is left out as a summary; if it is a sample, rename it",
                excerpt(&label)
            ));
        } else if line.bytes.iter().any(|byte| !b" \t,;".contains(byte)) {
            rows.push((line.bytes.to_vec(), line.number));
        }
        if rows.len() * loci.len().max(1) >= CELLS_A_BATCH {
            add_rows(&std::mem::take(&mut rows), delimiter, &mut names, &mut loci, ctx)?;
        }
    }
    add_rows(&rows, delimiter, &mut names, &mut loci, ctx)?;
    let samples = Some(names.into_list()).filter(|names| !names.is_empty());
    let samples = samples.ok_or_else(|| Error::input("no profile follows the header"))?;
    lines.code_page().require_plausible(&samples, &name, ctx)?;

    let (mut kept, mut others) = (Vec::new(), Vec::new());
    for locus in loci {
        if locus.is_locus()? { kept.push(locus.alleles) } else { others.push(locus.title) }
    }
    others.retain(|title| !title.is_empty());
    if !others.is_empty() {
        ctx.note(format!("{name}: not loci, so left out: {}", named(others)));
    }
    let site = |alleles: Vec<u32>| Site::Used(vec![Column::of_alleles(&alleles)]);
    let batch: Batch = Box::new(move || Ok(kept.into_par_iter().map(site).collect()));
    Ok(SiteFile { name, kind: SiteKind::Locus, samples, batches: Box::new([Ok(batch)].into_iter()) })
}

fn add_rows(
    rows: &[(Vec<u8>, u64)],
    delimiter: Delimiter,
    names: &mut Names,
    loci: &mut [Locus],
    ctx: &Context,
) -> Result<()> {
    let cells_of =
        |row: &[u8]| delimiter.fields(row).skip(1).map(|field| Cell::of(&field)).collect::<Vec<_>>();
    let cells: Vec<Vec<Cell>> = rows.par_iter().map(|row| cells_of(&row.0)).collect();
    let titled = loci.iter().rposition(|locus| !locus.title.is_empty()).map_or(0, |last| last + 1);
    for ((row, line), cells) in rows.iter().zip(&cells) {
        if cells.len() < titled || cells[titled..].iter().any(|&cell| cell != Cell::Missing) {
            let (found, wanted) = (cells.len() + 1, titled + 1);
            let doubt = if found < wanted { "; is the file cut off?" } else { "" };
            let message = format!("this row has {found} columns and the header has {wanted}{doubt}");
            return Err(Error::input(message).at_line(*line));
        }
        names.add(&decode(&delimiter.fields(row).next().unwrap_or_default()), *line)?;
    }
    // A cell takes 4 bytes, and twice that as its list grows.
    ctx.require_memory(8 * (names.list().len() * loci.len()) as u64, "holding these profiles")?;
    loci[..titled].par_iter_mut().enumerate().for_each(|(column, locus)| {
        for ((row, line), cells) in rows.iter().zip(&cells) {
            let next = locus.numbers.len() as u32 + 1;
            locus.alleles.push(match cells[column] {
                Cell::Allele(key) => *locus.numbers.entry(key).or_insert(next),
                Cell::Missing => 0,
                Cell::Text => {
                    let text =
                        || excerpt(&decode(&delimiter.fields(row).nth(column + 1).unwrap_or_default()));
                    locus.text.get_or_insert_with(|| (text(), *line));
                    locus.texts += 1;
                    0
                }
            });
        }
    });
    ctx.check_stop()
}
