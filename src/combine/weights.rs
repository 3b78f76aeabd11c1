//! Gene weights from a file.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Gene;
use super::fields::{columns, read_lines, separator, split};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::InputFile;
use crate::wording::{excerpt, named};

/// Within this range, and for any real distances, variances fit in 32 bits.
const WEIGHT_RANGE: std::ops::RangeInclusive<f64> = 1e-12..=1e12;

#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    file: String,
    /// A name for each value, or none at all.
    names: Vec<String>,
    values: Vec<f64>,
}

/// Reads a weight a line or all on one line, in the genes' order; or a name and a weight a line.
pub fn read_weights(source: InputFile, ctx: &Context) -> Result<Weights> {
    let mut weights = Weights { file: source.name().to_owned(), names: Vec::new(), values: Vec::new() };
    let lines = read_lines(source, ctx)?;
    let words = |line: &str| split(line, |c| c.is_whitespace() || ",;".contains(c));
    let is_heading = |line: &str| !words(line).iter().any(|word| is_value(word));
    let headings = lines.iter().take(2).take_while(|(_, line)| is_heading(line)).count();
    let lines = &lines[headings.min(lines.len().saturating_sub(1))..];
    let separator = separator(&lines.iter().map(|(_, line)| line.as_str()).collect::<Vec<_>>());
    let mut rows: Vec<_> = lines.iter().map(|(number, line)| (*number, columns(line, separator))).collect();
    if let [(number, fields)] = &rows[..]
        && fields.iter().all(|field| is_value(field))
    {
        rows = fields.iter().map(|field| (*number, vec![field.clone()])).collect();
    }
    // Spreadsheets separate by semicolons where the comma is the decimal mark.
    let has_decimal_commas = separator == Some(';')
        || rows.iter().flat_map(|row| &row.1).any(|field| field.contains(',') && is_value(field));
    for (number, fields) in &rows {
        let added = weights.add(fields, has_decimal_commas);
        added.map_err(|error| error.in_file(&weights.file).at_line(*number))?;
    }
    if !weights.values.iter().any(|&value| value > 0.0) {
        return Err(Error::input("there is no positive weight in this file").in_file(weights.file));
    }
    Ok(weights)
}

/// Whether `field` stands where a number does, rightly or not.
fn is_value(field: &str) -> bool {
    field.replace(',', "").parse::<f64>().is_ok() || ["NA", "N/A", "?"].contains(&field)
}

fn parse(field: &str, has_decimal_commas: bool) -> Result<f64> {
    // 1,200 may be either of two numbers, and so may 1.200 beside 0,5. 1,25 and 0,125 have a decimal comma.
    let groups_at =
        |mark| field.split_once(mark).is_some_and(|(whole, rest)| rest.len() == 3 && whole != "0");
    let is_grouped = groups_at(',') || (has_decimal_commas && groups_at('.'));
    match field.replacen(',', ".", 1).parse() {
        Ok(value) if !is_grouped && (value == 0.0 || WEIGHT_RANGE.contains(&value)) => Ok(value),
        _ => Err(Error::input(format!(
            "expected a weight such as 1200 or 0.5 (0, or from {:e} to {:e}), but found '{}'",
            WEIGHT_RANGE.start(),
            WEIGHT_RANGE.end(),
            excerpt(field)
        ))),
    }
}

impl Weights {
    fn add(&mut self, fields: &[String], has_decimal_commas: bool) -> Result<()> {
        let (name, value) = match fields {
            [value] => (None, value),
            [value, name] if is_value(value) && !is_value(name) => (Some(name), value),
            [name, value, remarks @ ..] if !remarks.iter().any(|remark| is_value(remark)) => {
                (Some(name), value)
            }
            _ => {
                return Err(Error::input(format!(
                    "expected a weight, or a gene's name and one weight, but found '{}'; \
                     where names hold spaces, put a tab before the weight",
                    excerpt(&fields.join(" "))
                )));
            }
        };
        self.values.push(parse(value, has_decimal_commas)?);
        self.names.extend(name.cloned());
        if !self.names.is_empty() && self.names.len() != self.values.len() {
            return Err(Error::input("some weights have a gene's name and some have none; name all or none"));
        }
        Ok(())
    }

    /// Gives each matrix and tree its weight, and removes the genes whose weight is 0.
    pub fn apply(&self, genes: &mut Vec<Gene>, ctx: &Context) -> Result<()> {
        let values = self.for_genes(genes).map_err(|error| error.in_file(&self.file))?;
        if values.iter().all(|&value| value == Some(0.0)) {
            return Err(Error::input("every gene has the weight 0").in_file(&self.file));
        }
        let (mut ignored, mut dropped) = (Vec::new(), Vec::new());
        for (gene, value) in genes.iter_mut().zip(values) {
            match value {
                Some(0.0) => dropped.push(gene.name.clone()),
                Some(_) if gene.is_alignment() => ignored.push(gene.name.clone()),
                _ => {}
            }
            gene.weight = value.filter(|&value| value == 0.0 || !gene.is_alignment());
        }
        genes.retain(|gene| gene.weight != Some(0.0));
        if !dropped.is_empty() {
            ctx.note(format!("left out for their weight of 0: {}", named(dropped)));
        }
        if !ignored.is_empty() {
            ctx.warn(format!(
                "an alignment takes no weight but 0, so --weights is ignored for {}",
                named(ignored)
            ));
        }
        Ok(())
    }

    /// A gene goes by its name, by its file's name with or without extensions, or by its number.
    fn for_genes(&self, genes: &[Gene]) -> Result<Vec<Option<f64>>> {
        if self.names.is_empty() {
            if self.values.len() == genes.len() {
                return Ok(self.values.iter().copied().map(Some).collect());
            }
            let (weights, genes) = (self.values.len(), genes.len());
            return Err(Error::input(format!(
                "there are {weights} weights for {genes} genes; give one for each"
            )));
        }
        let mut by_name = FxHashMap::default();
        for (name, &value) in self.names.iter().zip(&self.values) {
            if by_name.insert(name.as_str(), value).is_some_and(|other| other != value) {
                return Err(Error::input(format!("gene '{name}' has two different weights; keep one")));
            }
        }
        let find = |(index, gene): (usize, &Gene)| {
            let file = Path::new(&gene.name).file_name().and_then(|name| name.to_str());
            let stems = std::iter::successors(file, |name| name.rsplit_once('.').map(|(stem, _)| stem));
            let number = (index + 1).to_string();
            let mut aliases = [gene.name.as_str()].into_iter().chain(stems).chain([number.as_str()]);
            match aliases.find_map(|alias| by_name.get(alias).copied()) {
                None if !gene.is_alignment() => Err(Error::input(format!(
                    "there is no weight for gene '{}' (number {number}); the file names {}",
                    gene.name,
                    named(&self.names)
                ))),
                value => Ok(value),
            }
        };
        genes.iter().enumerate().map(find).collect()
    }
}
