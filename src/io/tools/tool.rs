//! How a program's layout is described.

use super::report::Report;
use crate::io::Values;
use crate::io::names::Qualify;

pub struct Tool {
    pub name: &'static str,
    pub kind: Kind,
}

pub enum Kind {
    /// Two names and a value a line.
    Pairs(Pairs),
    /// A table that starts with this text, and that holds distances or similarities as the tool was asked.
    Table { start: &'static str },
    /// Bare numbers, as text or binary, of which only the file's name tells the meaning.
    Numbers { suffix: &'static str, values: Values },
    /// A layout with a reader of its own.
    Report(Report),
}

/// A column: its titles in any case, with `|` between them, or its number from 1.
pub type Key = &'static str;

pub struct Pairs {
    pub sign: Sign,
    pub names: [Key; 2],
    /// The columns that tell apart taxa of one name, where the file has them.
    pub qualifiers: Option<(Qualify, [Key; 2])>,
    /// The first of these that the file has is read.
    pub values: &'static [(Key, Values)],
    pub repeats: Repeats,
}

pub enum Sign {
    /// A header with these titles, beside those of the names and of a value.
    Titles(&'static [Key]),
    /// No header, and a letter for each field: `*` anything, `n` a number, `w` a whole one, `p` a percent
    /// identity, `/` a fraction such as `9/1000`. A last `+` allows more fields.
    Fields(&'static str),
}

/// What becomes of several lines for one pair in one direction.
#[derive(Clone, Copy)]
pub enum Repeats {
    MustAgree,
    /// The line with the highest score is read. Its length shows whether it is a mere fragment.
    Best {
        score: Key,
        length: Key,
    },
    Mean {
        weight: Key,
    },
}
