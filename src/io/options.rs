//! How to read a file.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::quotes::in_quotes;
use super::text::Delimiter;
use super::{Format, decode};
use crate::choice::choice;
use crate::error::{Error, Result, refuse};

choice! {
    /// What the numbers in a matrix measure.
    #[derive(Default)]
    pub enum Values {
        /// What the layout, the header or the diagonal says, and otherwise distances.
        #[default]
        Auto = "auto",
        /// Distances.
        Distance = "distance",
        /// Identities, from 0 to 1 or in percent; the distance is 1 - identity.
        Identity = "identity",
        /// Scores that rise with likeness; the distance is the mean of the two own scores, less the pair's.
        Similarity = "similarity",
        /// Kinship coefficients, read as similarities whose own value is 0.5 unless the file gives it.
        Kinship = "kinship",
    }
}

choice! {
    /// Which half of a square matrix holds the values.
    pub enum Triangle {
        /// Both; where they differ, their mean.
        Both = "both",
        /// Below the diagonal.
        Lower = "lower",
        /// Above the diagonal.
        Upper = "upper",
    }
}

/// The columns of a list of pairs that hold the two names and the value, each by its title or its number
/// from 1. It is displayed and parsed as `A,B,VALUE`.
///
/// ```
/// let columns: starjoin::Columns = "query,target,5".parse()?;
/// assert_eq!(columns, starjoin::Columns::new("query", "target", "5"));
/// # Ok::<(), starjoin::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) [String; 3]);

impl Columns {
    /// From three titles or numbers.
    pub fn new(
        first_name: impl Into<String>,
        second_name: impl Into<String>,
        value: impl Into<String>,
    ) -> Self {
        Self([first_name.into(), second_name.into(), value.into()])
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let fields: Vec<String> =
            Delimiter::Byte(b',').fields(text.as_bytes()).map(|field| decode(&field).into_owned()).collect();
        let columns = fields.try_into().ok().filter(|all: &[String; 3]| !all.iter().any(String::is_empty));
        columns.map(Self).ok_or_else(|| {
            Error::usage("expected three titles or numbers, for the two names and the value, such as 1,2,5")
        })
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let field = |title: &String| if title.contains(',') { in_quotes(title, "\"") } else { title.clone() };
        out.pad(&self.0.each_ref().map(field).join(","))
    }
}

/// The part of the public `InputOptions` that readers heed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    pub format: Format,
    pub names: Option<PathBuf>,
    pub missing: Vec<String>,
    pub missing_above: Option<f64>,
    pub values: Values,
    pub columns: Option<Columns>,
    pub triangle: Option<Triangle>,
    pub encoding: Option<String>,
    pub thousands: Option<char>,
}

impl ReadOptions {
    pub(super) fn require_no_columns(&self) -> Result<()> {
        refuse(&[(
            self.columns.is_some(),
            "--columns applies to a list of pairs, and this is none; leave it out",
        )])
    }
}
