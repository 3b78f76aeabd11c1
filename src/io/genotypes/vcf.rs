//! VCF, by version 4.5 of its specification. Only `FILTER`, the alleles and `GT` are read.

use memchr::{memchr, memchr_iter};

use super::records::site_file;
use crate::error::{Error, Result};
use crate::genotypes::{Calls, Coding, Column, DOSAGE_BITS, Heterozygotes, NO_CALL, Site, SiteFile};
use crate::io::head::has_mark;
use crate::io::job::Job;
use crate::io::lines::without_ending;
use crate::io::names::Names;
use crate::io::reader::{Reader, Sign};
use crate::io::{InputFile, Lines, decode};
use crate::wording::{counted, excerpt};

pub const READER: Reader = Reader::of_genotypes(Sign::Mark, recognises, open);

/// From `CHROM` to `FORMAT`.
const FIXED_COLUMNS: usize = 9;

fn recognises(head: &[u8]) -> bool {
    let first_plain = head.split(|&byte| byte == b'\n').find(|line| !line.starts_with(b"##"));
    has_mark(head, "##fileformat=VCF")
        || first_plain.is_some_and(|line| has_mark(line, "#CHROM\tPOS\tID\tREF\tALT"))
}

fn open(file: InputFile, heterozygotes: Heterozygotes, job: &Job) -> Result<SiteFile> {
    let (name, mut lines, ctx) = (file.name().to_owned(), Lines::new(file), job.ctx.clone());
    let samples = loop {
        match lines.next_line()? {
            Some(line) if line.bytes.starts_with(b"##") || line.bytes.trim_ascii().is_empty() => {}
            Some(line) if has_mark(line.bytes, "#CHROM") => break samples_of(line.bytes, line.number)?,
            _ => return Err(lines.locate(Error::input("the #CHROM line is not there; is the file cut off?"))),
        }
    };
    lines.code_page().require_plausible(&samples, &name, &ctx)?;
    let count = samples.len();
    let read = move |bytes: &mut Vec<u8>| loop {
        let end = lines.source.line_end(0).map_err(|error| error.at_line(lines.number + 1))?;
        let is_ended = end.is_some_and(|end| without_ending(&lines.source.head()[..end]).len() < end);
        let Some(line) = lines.next_line()? else { return Ok(None) };
        if line.bytes.trim_ascii_start().is_empty() {
            continue;
        }
        let number = line.number;
        bytes.extend_from_slice(line.bytes.trim_ascii_end());
        if !is_ended {
            require_whole(line.bytes, count).map_err(|error| error.at_line(number))?;
            ctx.warn(format!(
                "{}: the last line has no line end; check that the file is not cut off",
                lines.name()
            ));
        }
        return Ok(Some(number));
    };
    Ok(site_file(name, samples, read, move |record| site(record, count, heterozygotes), Error::at_line))
}

/// The samples of the `#CHROM` line.
pub fn samples_of(line: &[u8], number: u64) -> Result<Vec<String>> {
    let mut names = Names::default();
    for (column, name) in line.trim_ascii().split(|&byte| byte == b'\t').enumerate().skip(FIXED_COLUMNS) {
        let name = decode(name.trim_ascii());
        if let Some(first) = names.index(&name) {
            let [first, second] = [FIXED_COLUMNS + first + 1, column + 1];
            let message =
                format!("duplicate sample, in columns {first} and {second}; give each its own name");
            return Err(Error::input(message).at_line(number).for_taxon(name));
        }
        names.add(&name, number)?;
    }
    if names.list().is_empty() {
        let message = "this VCF has no genotypes: no samples follow FORMAT, each after a tab";
        return Err(Error::input(message).at_line(number));
    }
    Ok(names.into_list())
}

/// A last line without its end may have lost a part of its last call, which would then pass for a haploid one.
fn require_whole(line: &[u8], samples: usize) -> Result<()> {
    let alleles = |field: &[u8]| field.iter().filter(|byte| b"/|".contains(byte)).count();
    let mut fields = line.rsplit(|&byte| byte == b'\t').take(samples);
    let last = fields.next().unwrap_or_default();
    let is_short = fields.map(alleles).min().is_some_and(|least| alleles(last) < least);
    if is_short || last.last().is_none_or(|byte| b"/|:,".contains(byte)) {
        return Err(Error::input("the last record ends in the middle of a call; is the file cut off?"));
    }
    Ok(())
}

/// For each allele, whether it is a base; or `None` if the record is no SNP. A deletion that spans the site, and
/// the stand-in for unseen alleles, leave it a SNP.
pub fn snp_alleles<'a>(alleles: impl Iterator<Item = &'a [u8]>) -> Option<Vec<bool>> {
    let is_base = |allele: &[u8]| match allele {
        b"*" | b"." | b"N" | b"n" | b"<*>" | b"<NON_REF>" => Some(false),
        [letter] if letter.is_ascii_alphabetic() => Some(true),
        _ => None,
    };
    alleles.map(is_base).collect()
}

/// What [`Calls`] takes for the allele of this number.
pub fn allele(number: usize, is_base: &[bool]) -> Result<Option<u16>> {
    match is_base.get(number) {
        Some(&is_base) => Ok(u16::try_from(number).ok().filter(|_| is_base)),
        None => Err(Error::input(format!("a call names allele {number}, which ALT does not list"))),
    }
}

pub fn wrong_samples(found: usize, samples: usize) -> Error {
    let doubt = if found < samples { "; is the file cut off?" } else { "" };
    Error::input(format!("this record has {} and the header has {samples}{doubt}", counted(found, "sample")))
}

pub fn no_genotypes() -> Error {
    Error::input("this record has no genotypes: its FORMAT lacks GT")
}

fn site(record: &[u8], samples: usize, heterozygotes: Heterozygotes) -> Result<Site> {
    if record.starts_with(b"#") {
        return Err(Error::input("a second header starts here; give each VCF as a file of its own"));
    }
    let fields: Vec<&[u8]> = record.splitn(FIXED_COLUMNS + 1, |&byte| byte == b'\t').collect();
    let [_, _, _, reference, alternatives, _, filter, _, format, calls] = fields[..] else {
        return Err(wrong_samples(0, samples));
    };
    let found = 1 + memchr_iter(b'\t', calls).count();
    if found != samples {
        return Err(wrong_samples(found, samples));
    }
    if !matches!(filter, b"PASS" | b".") {
        return Ok(Site::FailsFilter);
    }
    let Some(is_base) = snp_alleles([reference].into_iter().chain(alternatives.split(|&byte| byte == b',')))
    else {
        return Ok(Site::NotSnp);
    };
    let place = format.split(|&byte| byte == b':').position(|key| key == b"GT").ok_or_else(no_genotypes)?;
    let is_plain = format == b"GT" && is_base == [true; 2] && heterozygotes != Heterozygotes::Skip;
    match is_plain.then(|| diploid_column(calls, samples)).flatten() {
        Some(column) => Ok(Site::Used(vec![column])),
        None => any_calls(calls, place, &is_base, Calls::new(samples, heterozygotes))?
            .columns(None)
            .map(Site::Used),
    }
}

/// The common case, in a loop that vectorises: every call is like `0/1` or `.|.`, and has no other field.
fn diploid_column(calls: &[u8], samples: usize) -> Option<Column> {
    let (whole, &[a, between, b]) = calls.as_chunks::<4>() else { return None };
    let mut is_plain = whole.len() + 1 == samples;
    let mut bits_of = |call: [u8; 4]| {
        let word = u32::from_le_bytes(call);
        let [a, between, b, end] = [0, 8, 16, 24].map(|shift| word >> shift & 0xff);
        let [zero, one, dot, slash, bar, tab] = b"01./|\t".map(u32::from);
        let is_allele = |it: u32| (it == zero) | (it == one) | (it == dot);
        is_plain &= is_allele(a) & is_allele(b) & ((between == slash) | (between == bar)) & (end == tab);
        let called = if a != b {
            DOSAGE_BITS[1]
        } else if a == one {
            DOSAGE_BITS[2]
        } else {
            DOSAGE_BITS[0]
        };
        if (a == dot) | (b == dot) { NO_CALL } else { called }
    };
    let mut bits = Vec::with_capacity(samples.next_multiple_of(crate::simd::LANES));
    bits.extend(whole.iter().map(|&call| bits_of(call)));
    bits.push(bits_of([a, between, b, b'\t']));
    is_plain.then(|| Column::of_dosages(Coding::DIPLOID, bits))
}

/// `GT` is the field at `place` of each sample. Trailing fields may be left out.
fn any_calls(mut rest: &[u8], place: usize, is_base: &[bool], mut calls: Calls) -> Result<Calls> {
    loop {
        let end = memchr(b'\t', rest);
        let own = &rest[..end.unwrap_or(rest.len())];
        let call = own.split(|&byte| byte == b':').nth(place).unwrap_or(b".");
        // Since version 4.4, the first allele may have its own mark of phase.
        let alleles = call.strip_prefix(b"/").or(call.strip_prefix(b"|")).unwrap_or(call);
        for digits in alleles.split(|&byte| byte == b'/' || byte == b'|') {
            let number = match digits {
                b"." => None,
                &[digit @ b'0'..=b'9'] => Some(usize::from(digit - b'0')),
                _ => Some(decode(digits).parse().map_err(|_| {
                    let (call, sample) = (excerpt(&decode(call)), calls.samples() + 1);
                    Error::input(format!(
                        "'{call}', of sample {sample}, is not a genotype such as 0/1 or ./."
                    ))
                })?),
            };
            calls.add_allele(number.map(|number| allele(number, is_base)).transpose()?.flatten());
        }
        calls.end_sample();
        let Some(end) = end else { return Ok(calls) };
        rest = &rest[end + 1..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_calls_give_what_the_general_parser_does() {
        let calls = b"0/0\t0|1\t1/0\t1|1\t./.\t./1\t0|.";
        let general = any_calls(calls, 0, &[true; 2], Calls::new(7, Heterozygotes::Auto)).unwrap();
        assert_eq!([diploid_column(calls, 7).unwrap()], general.columns(None).unwrap()[..]);
        for other in ["0/0\t0/2", "0/0\t0-1", "0\t1\t0/1", "0/0\t1"] {
            assert_eq!(diploid_column(other.as_bytes(), other.split('\t').count()), None);
        }
    }
}
