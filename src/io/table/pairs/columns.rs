//! Choosing the columns of a list that no known tool wrote. Where two choices are plausible, there is none.

use super::body::Body;
use crate::error::{Error, Result};
use crate::io::builder::Claim;
use crate::io::names::Qualify;
use crate::io::table::titles;
use crate::wording::listed;

/// Columns that put this share of pairs of lines in one order are one measure in two units. A guess, not tuned.
const SAME_ORDER_SHARE: f64 = 0.98;

/// How the lines for one pair combine, with the columns that this needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merge {
    MustAgree,
    Best { score: usize, length: Option<usize> },
    Mean { weight: usize },
}

pub struct Choice {
    pub tool: Option<&'static str>,
    pub names: [usize; 2],
    pub qualifiers: Option<(Qualify, [usize; 2])>,
    pub value: usize,
    pub claim: Claim,
    pub merge: Merge,
    /// Other columns that may be the one meant.
    pub rivals: Vec<usize>,
}

impl Choice {
    pub fn new(names: [usize; 2], value: usize, claim: Claim) -> Self {
        Self {
            tool: None,
            names,
            qualifiers: None,
            value,
            claim,
            merge: Merge::MustAgree,
            rivals: Vec::new(),
        }
    }
}

impl Body<'_> {
    pub fn choose(&self) -> Result<Choice> {
        let names = self.name_columns();
        let mut columns: Vec<usize> = (usize::from(self.is_indexed)..self.width)
            .filter(|&column| {
                !names.contains(&column) && !self.is_text(column) && !self.is_label(column, names)
            })
            .collect();
        let is_whole = |column: usize| self.values(column).iter().all(|value| value.fract() == 0.0);
        let is_measure = |&column: &usize| {
            let title = self.title(column);
            !titles::is_doubtful(title) && !titles::is_companion(title) && !is_whole(column)
        };
        let is_sure = |&column: &usize| {
            titles::is_distance_or_identity(self.title(column)) && !titles::is_doubtful(self.title(column))
        };
        let trusts_titles = columns.iter().any(is_sure) || !columns.iter().any(is_measure);
        let mut prefer = |is_better: &dyn Fn(usize) -> bool| {
            if columns.iter().any(|&column| is_better(column)) {
                columns.retain(|&column| is_better(column));
            }
        };
        prefer(&|column| trusts_titles && titles::is_distance_or_identity(self.title(column)));
        prefer(&|column| !self.values(column).is_empty());
        prefer(&|column| !titles::is_companion(self.title(column)));
        let Some((&value, others)) = columns.split_first() else {
            return Err(Error::input("this list of pairs has no column of values; name its --columns"));
        };
        // The first may be constant by chance, as among identical samples.
        let is_constant =
            |column: usize| self.values(column).is_sorted_by(|a, b| a == b) && self.lines().nth(1).is_some();
        let is_titled = titles::is_distance_or_identity(self.title(value));
        let is_rival =
            |&other: &usize| !(is_constant(other) || is_titled && self.have_one_order(value, other));
        let rivals: Vec<usize> = others.iter().copied().filter(is_rival).collect();
        // Whole numbers after a measure are mostly the counts that it was made from.
        let is_count = |&other: &usize| {
            let is_explained = self.header.is_none()
                || titles::claim(self.title(value)) != Claim::Silent
                || titles::claim(self.title(other)) == Claim::Either;
            is_whole(other) && is_explained
        };
        let has_only_counts =
            !is_titled && !is_whole(value) && !is_constant(value) && rivals.iter().all(is_count);
        let [a, b, c] = [names[0], names[1], value].map(|column| column + self.sample.margin + 1);
        let remedy = format!("name the two names' columns and the value's, as in --columns {a},{b},{c}");
        if !rivals.is_empty() && !has_only_counts {
            // A narrow table of profiles with a column of remarks looks like a list.
            let may_be_alleles = rivals.len() > 1 && rivals.iter().chain([&value]).all(|&it| is_whole(it));
            let or_profiles =
                if may_be_alleles { ", or for allele profiles pass --format profiles" } else { "" };
            let columns = listed(std::iter::once(value).chain(rivals).map(|column| self.describe(column)));
            return Err(Error::input(format!(
                "several columns of this list may hold the value: {columns}; {remedy} for the first of these{or_profiles}"
            )));
        }
        if titles::is_test(self.title(value)) && !is_titled {
            return Err(Error::input(format!(
                "{} seems to hold a test, not a distance; {remedy}",
                self.describe(value)
            )));
        }
        Ok(Choice { rivals, ..Choice::new(names, value, titles::claim(self.title(value))) })
    }

    /// Whether one column rises, or falls, just as the other rises.
    fn have_one_order(&self, first: usize, second: usize) -> bool {
        let mut counts = [0.0, 0.0];
        for (a, b) in self.line_pairs() {
            let product =
                f64::from(a.value(first) - b.value(first)) * f64::from(a.value(second) - b.value(second));
            counts[0] += f64::from(product > 0.0);
            counts[1] += f64::from(product < 0.0);
        }
        counts[0].max(counts[1]) >= SAME_ORDER_SHARE * (counts[0] + counts[1]).max(1.0)
    }
}
