//! BCF 2, the binary form of VCF, by the same specification and rules.

use std::io::{BufRead, Read};

use super::records::{in_record, site_file};
use super::vcf::{allele, no_genotypes, samples_of, snp_alleles, wrong_samples};
use crate::error::{Error, Result};
use crate::genotypes::{Calls, Heterozygotes, Site, SiteFile};
use crate::io::job::Job;
use crate::io::limits::MAX_LINE_BYTES;
use crate::io::reader::{Reader, Sign};
use crate::io::{InputFile, decode};

pub const READER: Reader = Reader::of_genotypes(Sign::Mark, |head| head.starts_with(b"BCF\x02"), open);

/// Of a record's start: its two lengths, `CHROM`, `POS`, the length of `REF`, `QUAL` and the number of `INFO`s.
const BYTES_BEFORE_ALLELES: usize = 26;
/// The key of `PASS`, in every file.
const PASS: i64 = 0;

fn open(mut file: InputFile, heterozygotes: Heterozygotes, _: &Job) -> Result<SiteFile> {
    let mut header = Vec::new();
    append(&mut file, 9, &mut header)?;
    let length = Bytes(&header[5..]).unsigned(4)?;
    append(&mut file, length, &mut header)?;
    let lines: Vec<&[u8]> = header[9..].split(|&byte| byte == b'\n' || byte == 0).collect();
    let last = lines.iter().position(|line| line.starts_with(b"#CHROM")).ok_or_else(damaged)?;
    let (samples, key) = (samples_of(lines[last], last as u64 + 1)?, key_of_genotypes(&lines[..last]));

    let (name, count, mut number) = (file.name().to_owned(), samples.len(), 0);
    let read = move |bytes: &mut Vec<u8>| {
        if file.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let start = bytes.len();
        number += 1;
        let whole = append(&mut file, 8, bytes).and_then(|()| {
            let mut lengths = Bytes(&bytes[start..]);
            let length = lengths.unsigned(4)? + lengths.unsigned(4)?;
            append(&mut file, length, bytes)
        });
        whole.map(|()| Some(number)).map_err(|error| in_record(error, number))
    };
    Ok(site_file(name, samples, read, move |record| site(record, count, key, heterozygotes), in_record))
}

fn append(file: &mut InputFile, length: usize, bytes: &mut Vec<u8>) -> Result<()> {
    if length > MAX_LINE_BYTES {
        return Err(damaged());
    }
    if file.take(length as u64).read_to_end(bytes)? < length {
        return Err(Error::input("the data end too soon; is the file cut off?"));
    }
    Ok(())
}

fn damaged() -> Error {
    Error::input("the BCF data are damaged")
}

/// Keys number the IDs of `FILTER`, `INFO` and `FORMAT` lines as they first come, unless `IDX` says otherwise.
fn key_of_genotypes(lines: &[&[u8]]) -> Option<i64> {
    let mut ids = vec!["PASS".to_owned()];
    for line in lines.iter().map(|line| decode(line)) {
        let kinds = ["##FILTER=<", "##INFO=<", "##FORMAT=<"];
        let Some(fields) = kinds.into_iter().find_map(|kind| line.strip_prefix(kind)) else { continue };
        let value = |key: &str| fields.split([',', '>']).find_map(|field| field.strip_prefix(key));
        match value("ID=")? {
            "GT" => return value("IDX=").map_or(Some(ids.len() as i64), |key| key.parse().ok()),
            id if !ids.iter().any(|known| known == id) => ids.push(id.to_owned()),
            _ => {}
        }
    }
    None
}

fn site(record: &[u8], samples: usize, key: Option<i64>, heterozygotes: Heterozygotes) -> Result<Site> {
    let (shared, each) = record.split_at_checked(8 + Bytes(record).unsigned(4)?).ok_or_else(damaged)?;
    let (mut shared, mut each) = (Bytes(shared), Bytes(each));
    shared.take(BYTES_BEFORE_ALLELES)?;
    let (alleles, found, formats) = (shared.unsigned(2)?, shared.unsigned(3)?, shared.unsigned(1)?);
    if found != samples {
        return Err(wrong_samples(found, samples));
    }
    // The ID comes first.
    let texts = (0..=alleles).map(|_| Ok(shared.typed(1)?.1)).collect::<Result<Vec<_>>>()?;
    let (width, filters) = shared.typed(1)?;
    if filters.chunks(width).any(|filter| signed(filter) != PASS) {
        return Ok(Site::FailsFilter);
    }
    let Some(is_base) = snp_alleles(texts.into_iter().skip(1)) else { return Ok(Site::NotSnp) };
    for _ in 0..formats {
        let (own_key, (width, values)) = (signed(each.typed(1)?.1), each.typed(samples)?);
        if Some(own_key) != key || values.is_empty() {
            continue;
        }
        let mut calls = Calls::new(samples, heterozygotes);
        for call in values.chunks(values.len() / samples) {
            // A value is twice the allele's number from 1, plus its phase. Negative ones pad a shorter call.
            for value in call.chunks(width).map(signed).take_while(|&value| value >= 0) {
                let number = (value as usize >> 1).checked_sub(1);
                calls.add_allele(number.map(|number| allele(number, &is_base)).transpose()?.flatten());
            }
            calls.end_sample();
        }
        return calls.columns(None).map(Site::Used);
    }
    Err(no_genotypes())
}

fn signed(bytes: &[u8]) -> i64 {
    let sign = -i64::from(bytes.last().is_some_and(|&byte| byte >= 0x80));
    bytes.iter().rfold(sign, |value, &byte| value << 8 | i64::from(byte))
}

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or_else(damaged)
    }

    fn unsigned(&mut self, length: usize) -> Result<usize> {
        Ok(self.take(length)?.iter().rfold(0, |value, &byte| value << 8 | usize::from(byte)))
    }

    /// A byte that gives a type and a length, and then `vectors` of those: the width of a value, and all values.
    fn typed(&mut self, vectors: usize) -> Result<(usize, &'a [u8])> {
        let width_of = |descriptor: usize| match descriptor & 15 {
            0 | 1 | 7 => Ok(1),
            2 => Ok(2),
            3 | 5 => Ok(4),
            _ => Err(damaged()),
        };
        let descriptor = self.unsigned(1)?;
        let (width, mut length) = (width_of(descriptor)?, descriptor >> 4);
        if length == 15 {
            let own_width = width_of(self.unsigned(1)?)?;
            length = self.unsigned(own_width)?;
        }
        Ok((width, self.take(length.saturating_mul(width * vectors))?))
    }
}
