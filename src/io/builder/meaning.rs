//! What the values of a matrix measure, and how they become distances.

use std::fmt;

use rayon::prelude::*;

use super::quartets::{Likeness, likeness};
use super::{IDENTITY_SLACK, ValueSummary};
use crate::error::{Error, Result};
use crate::io::Values;
use crate::matrix::Pattern;
use crate::threads::CELLS_PER_TASK;

/// FastANI and skani report nothing below about 75%.
const LEAST_PERCENT_IDENTITY: f32 = 70.0;
/// An identity in `f32` is good to seven decimals; more would show its rounding as digits.
const IDENTITY_STEPS: f64 = 1e7;
/// The kinship of an outbred individual with itself.
const OWN_KINSHIP: f32 = 0.5;
/// A diagonal holds the largest values if it tops this share of the pairs; duplicates may tie. A guess, not tuned.
const TOPPED_SHARE: f64 = 0.9;

/// What a layout or a title says of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// Nothing, as most files of distances do.
    Silent,
    Is(Values),
    /// The same word, or the same layout, serves for distances and for similarities, as `jaccard` does.
    Either,
}

/// How the values became distances.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Conversion {
    #[default]
    None,
    /// From identities of 1 or of 100 at most.
    Identity(f32),
    /// From similarities, each taxon's with itself being this value, or else on the diagonal.
    Similarity(Option<f32>),
}

impl fmt::Display for Conversion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => write!(out, "the values are taken as distances"),
            Self::Identity(_) => write!(out, "the values are identities, so the distances are 1 - identity"),
            Self::Similarity(Some(own)) => {
                write!(out, "the values are similarities, so the distances are {own} - value")
            }
            Self::Similarity(None) => write!(
                out,
                "the values are similarities, so a distance is the mean of the two taxa's own values, less the pair's"
            ),
        }
    }
}

/// Whether positive values of this range could be percent identities.
pub fn resembles_percent_identities(least: f32, greatest: f32) -> bool {
    LEAST_PERCENT_IDENTITY <= least && least <= greatest && greatest <= 100.0
}

/// What shows the meaning.
pub struct Evidence<'a> {
    pub claim: Claim,
    /// The claim is from `--values`, and so is not questioned.
    pub is_users: bool,
    /// Of the values off the diagonal.
    pub summary: ValueSummary,
    /// NaN where it is not known.
    pub diagonal: &'a [f32],
    /// Of the values that the methods take.
    pub pattern: &'a Pattern,
}

impl Evidence<'_> {
    /// The least and the greatest known value on the diagonal.
    fn diagonal_range(&self) -> Option<(f32, f32)> {
        let known = || self.diagonal.iter().copied().filter(|value| !value.is_nan());
        known().reduce(f32::min).zip(known().reduce(f32::max))
    }

    fn greatest(&self) -> f32 {
        self.diagonal.iter().copied().fold(self.summary.greatest, f32::max)
    }

    /// 1 or 100, if no value is above it.
    pub fn scale(&self) -> Option<f32> {
        [1.0, 100.0].into_iter().find(|scale| self.greatest() <= scale * (1.0 + IDENTITY_SLACK))
    }

    /// The value of two identical taxa, if the values are identities.
    pub fn identity_scale(&self) -> Result<Option<f32>> {
        let (scale, summary) = (self.scale(), &self.summary);
        match (self.claim, self.diagonal_range()) {
            (Claim::Is(Values::Identity), _) if scale.is_none() => Err(Error::input(format!(
                "{} is no identity, which goes up to 1 or 100; pass --values similarity, or --values distance",
                self.greatest()
            ))),
            (Claim::Is(Values::Identity), _) => Ok(scale),
            (Claim::Is(_), _) => Ok(None),
            (_, Some((least, _))) => {
                Ok(scale.filter(|scale| least >= scale * (1.0 - IDENTITY_SLACK) && summary.negative == 0))
            }
            (_, None) if resembles_percent_identities(summary.least_positive, summary.greatest) => {
                Err(Error::input(format!(
                    "the values, from {} to {}, look like percent identities (as from FastANI or skani), \
                     but nothing in the file says so; pass --values identity, or --values distance",
                    summary.least_positive, summary.greatest
                )))
            }
            (_, None) => Ok(None),
        }
    }

    /// Whether values that are no identities are similarities, and any doubt that they are not. The values
    /// below zero may be in `packed` or may be 0 there.
    pub fn are_similarities(&self, packed: &[f32], names: &[String]) -> Result<(bool, Option<&'static str>)> {
        if let Claim::Is(values) = self.claim
            && (self.is_users || values != Values::Distance)
        {
            return Ok((values != Values::Distance, self.doubt_of_similarities(packed, names)));
        }
        let refuse = |reason: &str| {
            Err(Error::input(format!(
                "{reason}; pass --values similarity (or identity, or kinship), or --values distance"
            )))
        };
        let (likeness, range) = (likeness(packed, self.pattern, names), self.diagonal_range());
        let says_distances = self.claim == Claim::Is(Values::Distance);
        if range.is_some_and(|(least, _)| least > 0.0) && self.diagonal_tops(packed) {
            let is_own = |own: f32| {
                range.is_some_and(|(a, b)| (a - own).abs().max((b - own).abs()) <= own * IDENTITY_SLACK)
            };
            return match likeness {
                Likeness::Distances => Ok((false, Some(LARGE_DIAGONAL))),
                _ if says_distances => refuse(
                    "the file calls its values distances, but each taxon's with itself is among the largest",
                ),
                Likeness::Similarities | Likeness::MaybeSimilarities => Ok((true, None)),
                Likeness::Neither if is_own(OWN_KINSHIP) || is_own(1.0) => Ok((true, None)),
                Likeness::Neither => refuse(
                    "each taxon's value with itself is among the largest, as of similarities or scores",
                ),
            };
        }
        // A diagonal of zeros speaks for distances, unless the layout has it for similarities too.
        let is_open = self.claim == Claim::Either || self.claim == Claim::Silent && range.is_none();
        match (likeness, range) {
            (Likeness::Similarities, _) if is_open => refuse(
                "the values fit a tree as similarities, but not as distances, and nothing says which they are",
            ),
            (Likeness::Similarities, _) => Ok((false, Some(UPSIDE_DOWN))),
            _ if says_distances => Ok((false, None)),
            (Likeness::Neither | Likeness::MaybeSimilarities, None) if self.claim == Claim::Either => {
                refuse("such values may be similarities or distances, and nothing says which")
            }
            (_, None) if self.summary.negative > self.summary.positive && likeness != Likeness::Distances => {
                Ok((false, Some(MOSTLY_NEGATIVE)))
            }
            (Likeness::MaybeSimilarities, _) if is_open => Ok((false, Some(UPSIDE_DOWN))),
            _ => Ok((false, None)),
        }
    }

    /// For values that the file calls similarities or identities.
    pub fn doubt_of_similarities(&self, packed: &[f32], names: &[String]) -> Option<&'static str> {
        (!self.is_users && likeness(packed, self.pattern, names) == Likeness::Distances)
            .then_some(RIGHT_SIDE_UP)
    }

    fn diagonal_tops(&self, packed: &[f32]) -> bool {
        let (own, mut known, mut topped) = (self.own_values().0, 0_u64, 0_u64);
        for (row, &mine) in own.iter().enumerate() {
            for (&value, &other) in packed[self.pattern.row(row)].iter().zip(&*self.pattern.gather(row, &own))
            {
                known += u64::from(!value.is_nan());
                topped += u64::from(value < mine.midpoint(other));
            }
        }
        known > 0 && topped as f64 >= TOPPED_SHARE * known as f64
    }

    /// Each taxon's similarity with itself, and that value if all share it. A diagonal of zeros is padding.
    fn own_values(&self) -> (Vec<f32>, Option<f32>) {
        let is_given = |value: &f32| *value > 0.0;
        let mut given: Vec<f32> = self.diagonal.iter().copied().filter(is_given).collect();
        given.sort_unstable_by(f32::total_cmp);
        let greatest = self.summary.greatest;
        let usual = given.get(given.len() / 2).copied().unwrap_or_else(|| match self.claim {
            Claim::Is(Values::Kinship) => greatest.max(OWN_KINSHIP),
            _ => self.scale().unwrap_or(greatest),
        });
        let own = self.diagonal.iter().map(|value| if is_given(value) { *value } else { usual }).collect();
        (own, (given.first() == given.last()).then_some(usual))
    }

    /// d(i, j) = (s(i, i) + s(j, j)) / 2 - s(i, j), or 0 if that is less. For a kernel, such as a relationship
    /// matrix, this is half the squared distance.
    pub fn convert_similarities(&self, packed: &mut [f32]) -> Conversion {
        let (own, shared) = self.own_values();
        for (row, &mine) in own.iter().enumerate() {
            for (value, &other) in
                packed[self.pattern.row(row)].iter_mut().zip(&*self.pattern.gather(row, &own))
            {
                let distance = f64::from(mine).midpoint(other.into()) - f64::from(*value);
                *value = if distance <= 0.0 { 0.0 } else { (distance as f32).clamp(0.0, f32::MAX) };
            }
        }
        Conversion::Similarity(shared)
    }
}

const LARGE_DIAGONAL: &str = "the diagonal holds the largest values, but the rest fit a tree as distances, and are \
    read so; if they are not, pass --values similarity";
const UPSIDE_DOWN: &str = "the values fit a tree better as similarities than as distances, which they are read as; \
    if a larger one means closer, pass --values similarity";
const RIGHT_SIDE_UP: &str = "the values are read as similarities, but fit a tree better as distances; if a larger one \
    means further, pass --values distance";
const MOSTLY_NEGATIVE: &str =
    "most values are below zero, as kinships are; if these are, pass --values kinship";

/// An identity of 0 means that nothing aligned.
pub fn convert_identities(packed: &mut [f32], scale: f32) -> Conversion {
    packed.par_iter_mut().with_min_len(CELLS_PER_TASK).for_each(|value| {
        let distance = (1.0 - f64::from(*value) / f64::from(scale)).max(0.0);
        *value = if *value > 0.0 {
            ((distance * IDENTITY_STEPS).round() / IDENTITY_STEPS) as f32
        } else {
            f32::NAN
        };
    });
    Conversion::Identity(scale)
}
