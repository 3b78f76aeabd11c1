//! Gene weights from a file.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Gene;
use super::fields::{columns, read_lines, split};
use super::report::listed;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::{Source, excerpt};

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
pub fn read_weights(source: Source, ctx: &Context) -> Result<Weights> {
    let mut weights = Weights { file: source.name().to_owned(), names: Vec::new(), values: Vec::new() };
    let lines = read_lines(source, ctx)?;
    let is_heading = |line: &str| {
        !split(line, |c| c.is_whitespace() || ",;".contains(c)).last().is_some_and(|last| is_value(last))
    };
    let headings = lines.iter().take(2).take_while(|(_, line)| is_heading(line)).count();
    let lines = &lines[headings.min(lines.len().saturating_sub(1))..];
    for (number, line) in lines {
        weights.add(line, lines.len() == 1).map_err(|error| error.in_file(&weights.file).at_line(*number))?;
    }
    if !weights.values.iter().any(|&value| value > 0.0) {
        return Err(Error::input("there is no positive weight in this file").in_file(weights.file));
    }
    Ok(weights)
}

/// Whether `field` stands where a number does, rightly or not.
fn is_value(field: &str) -> bool {
    field.parse::<f64>().is_ok() || ["NA", "N/A", "?"].contains(&field)
}

fn parse(field: &str) -> Result<f64> {
    // 1,200 may be either of two numbers, but 1,25 and 0,125 have a decimal comma.
    let is_grouped = field.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && whole != "0");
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
    fn add(&mut self, line: &str, is_only_line: bool) -> Result<()> {
        let mut fields = columns(line);
        let words = split(line, char::is_whitespace);
        if words.len() == 2
            && !line.contains(['\t', ';'])
            && !words[0].contains(',')
            && parse(&words[1]).is_ok()
        {
            fields = words;
        }
        if fields.len() == 1 || (is_only_line && fields.iter().all(|field| is_value(field))) {
            for field in &fields {
                self.values.push(parse(field)?);
            }
        } else if let [name, value] = &fields[..] {
            self.values.push(parse(value)?);
            self.names.push(name.clone());
        } else {
            return Err(Error::input(format!(
                "expected a weight, or a gene's name and its weight, but found '{}'; \
                 where names hold spaces, put a tab before the weight",
                excerpt(line)
            )));
        }
        if !self.names.is_empty() && self.names.len() != self.values.len() {
            return Err(Error::input("some weights have a gene's name and some have none; name all or none"));
        }
        Ok(())
    }

    /// Gives each matrix and tree its weight, and removes the genes whose weight is 0.
    pub fn apply(&self, genes: &mut Vec<Gene>, ctx: &Context) -> Result<()> {
        let values = self.for_genes(genes).map_err(|error| error.in_file(&self.file))?;
        if !values.iter().any(|&value| value != Some(0.0)) {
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
            ctx.note(format!("left out for their weight of 0: {}", listed(dropped)));
        }
        if !ignored.is_empty() {
            ctx.warn(format!(
                "alignments weigh their number of sites, so --weights is ignored for {}",
                listed(ignored)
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
        let mut named = FxHashMap::default();
        for (name, &value) in self.names.iter().zip(&self.values) {
            if named.insert(name.as_str(), value).is_some_and(|other| other != value) {
                return Err(Error::input(format!("gene '{name}' has two different weights; keep one")));
            }
        }
        let find = |(index, gene): (usize, &Gene)| {
            let file = Path::new(&gene.name).file_name().and_then(|name| name.to_str());
            let stems = std::iter::successors(file, |name| name.rsplit_once('.').map(|(stem, _)| stem));
            let number = (index + 1).to_string();
            let mut aliases = [gene.name.as_str()].into_iter().chain(stems).chain([number.as_str()]);
            match aliases.find_map(|alias| named.get(alias).copied()) {
                None if !gene.is_alignment() => Err(Error::input(format!(
                    "there is no weight for gene '{}' (number {number}); the file names {}",
                    gene.name,
                    listed(&self.names)
                ))),
                value => Ok(value),
            }
        };
        genes.iter().enumerate().map(find).collect()
    }
}
