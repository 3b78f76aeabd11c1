//! From the lists that `R/inputs.R` makes to the library's inputs.

use savvy::{ListSexp, RawSexp, RealSexp, savvy_err};
use starjoin::internals::bindings::matrix_from_cells;
use starjoin::internals::matrix::pair_count;
use starjoin::{DistanceMatrix, Input};

use crate::lists::{field, strings};

/// The columns of a lower triangle, one after another, as R's `dist` holds them.
pub struct Dist {
    values: RealSexp,
    labels: Vec<String>,
}

impl Dist {
    pub fn new(list: &ListSexp) -> savvy::Result<Self> {
        let (values, labels) = (field::<RealSexp>(list, "values")?, strings(list, "labels")?);
        if values.len() != pair_count(labels.len()) {
            return Err(savvy_err!("{} distances do not fit {} taxa", values.len(), labels.len()));
        }
        Ok(Self { values, labels })
    }

    /// As in ape, a negative distance is missing.
    pub fn to_matrix(&self) -> starjoin::Result<DistanceMatrix> {
        let (values, taxa) = (self.values.as_slice(), self.labels.len());
        matrix_from_cells(self.labels.clone(), |row, column| {
            let value = values[values.len() - pair_count(taxa - column) + (row - column - 1)];
            if (0.0..f64::INFINITY).contains(&value) { value as f32 } else { f32::NAN }
        })
    }
}

pub enum Source {
    Paths(Vec<String>),
    /// Files in memory, by their names.
    Contents(Vec<(String, RawSexp)>),
    /// These two are read by the rules of files.
    Square(RealSexp, Vec<String>),
    Condensed(RealSexp, Vec<String>),
    /// By the rules of ape.
    Dist(Dist),
}

impl Source {
    pub fn new(list: &ListSexp) -> savvy::Result<Self> {
        Ok(match strings(list, "kind")?.concat().as_str() {
            "paths" => Self::Paths(strings(list, "paths")?),
            "contents" => {
                let (names, files) = (strings(list, "names")?, field::<ListSexp>(list, "files")?);
                let files = names.into_iter().zip(files.values_iter());
                Self::Contents(
                    files.map(|(name, file)| Ok((name, file.try_into()?))).collect::<savvy::Result<_>>()?,
                )
            }
            "square" => Self::Square(field(list, "values")?, strings(list, "labels")?),
            "condensed" => Self::Condensed(field(list, "values")?, strings(list, "labels")?),
            _ => Self::Dist(Dist::new(list)?),
        })
    }

    pub fn input(&self) -> starjoin::Result<Input<'_>> {
        Ok(match self {
            Self::Paths(paths) => Input::from_paths(paths),
            Self::Contents(files) => {
                Input::from_contents(files.iter().map(|(name, file)| (name, file.as_slice())))
            }
            Self::Square(values, labels) => Input::from_square(values.as_slice(), Some(labels.clone())),
            Self::Condensed(values, labels) => Input::from_condensed(values.as_slice(), Some(labels.clone())),
            Self::Dist(dist) => dist.to_matrix()?.into(),
        })
    }
}
