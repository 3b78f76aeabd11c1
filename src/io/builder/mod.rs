//! The matrix builder that all readers share. It settles what missing codes, two directions, empty halves
//! and similarities mean, so that every format means the same by them.

mod band;
mod cells;
mod finish;
mod halves;
mod layout;
mod meaning;
mod negatives;
mod quartets;

pub use band::Band;
use band::{Cleaner, Negative, ValueSummary};
use cells::Cells;
pub use layout::{Layout, TRIAL_ROWS, is_plain_diagonal};
pub use meaning::{Claim, Conversion, resembles_percent_identities};
use negatives::Negatives;
pub use quartets::{Likeness, likeness};

use super::{ReadOptions, Triangle, Values, limits};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::matrix::{Pattern, matrix_bytes};

/// The share by which an identity may miss 1 or 100 and still count as it: what three printed digits lose.
const IDENTITY_SLACK: f32 = 1e-3;
/// Values that differ by less than this share differ by rounding: programs print six digits.
const ROUNDING: f32 = 1e-6;

pub struct MatrixBuilder {
    cells: Cells,
    /// Which pairs `cells` has.
    pattern: Pattern,
    /// The rows that are not yet in `cells`.
    pending: Band,
    /// Of the lower and the upper half.
    halves: [ValueSummary; 2],
    /// NaN where it is not known.
    diagonal: Vec<f32>,
    negatives: Option<Negatives>,
    /// The layout, in words for the user.
    layout: String,
    claim: Claim,
    /// The claim is from `--values`.
    has_users_word: bool,
    triangle: Option<Triangle>,
    missing_above: Option<f64>,
    ctx: Context,
}

impl MatrixBuilder {
    /// Allocates nothing until values come. A lower triangle may give 0 for `taxa`, and grow by rows.
    pub fn new(layout: Layout, taxa: usize, options: &ReadOptions, ctx: &Context) -> Result<Self> {
        require_room(taxa, ctx)?;
        Self::of(layout, Pattern::All, taxa, options, ctx)
    }

    /// Takes only single cells, of the pairs in `pattern`. The caller has seen to the room for them.
    pub fn sparse(pattern: Pattern, taxa: usize, options: &ReadOptions, ctx: &Context) -> Result<Self> {
        let mut builder = Self::of(Layout::Square, pattern, taxa, options, ctx)?;
        builder.cells.grow(builder.pattern.places(taxa), taxa)?;
        Ok(builder)
    }

    fn of(
        layout: Layout,
        pattern: Pattern,
        taxa: usize,
        options: &ReadOptions,
        ctx: &Context,
    ) -> Result<Self> {
        let number = |word: &String| word.trim().replace(',', ".").parse().ok();
        let triangle = options.triangle.unwrap_or(Triangle::Both);
        if layout != Layout::Square
            && triangle == if layout.is_lower() { Triangle::Upper } else { Triangle::Lower }
        {
            return Err(Error::input(format!(
                "this is {}, so leave --triangle {triangle} out",
                layout.describe()
            )));
        }
        let missing = options.missing.iter().filter_map(number).collect();
        let (cleaner, has_users_word) =
            (Cleaner { level: ctx.simd, missing, triangle }, options.values != Values::Auto);
        Ok(Self {
            cells: Cells::default(),
            pattern,
            pending: Band::new(layout, taxa, cleaner),
            halves: Default::default(),
            diagonal: Vec::new(),
            negatives: None,
            layout: layout.describe().to_owned(),
            claim: if has_users_word { Claim::Is(options.values) } else { Claim::Silent },
            has_users_word,
            triangle: options.triangle,
            missing_above: options.missing_above,
            ctx: ctx.clone(),
        })
    }

    /// Takes the file's word for what its values are, unless the user gave theirs.
    pub fn declare(&mut self, claim: Claim) {
        if !self.has_users_word {
            self.claim = claim;
        }
    }

    /// Says whose layout this is, as in "a square matrix in PHYLIP format".
    pub fn name_format(&mut self, format: &str) {
        self.layout = format!("{} in {format}", self.pending.layout.describe());
    }

    /// For a list of pairs, whose directions are no halves.
    pub fn name_list(&mut self, description: String) {
        (self.layout, self.triangle) = (description, Some(Triangle::Both));
    }

    pub fn taxa(&self) -> usize {
        self.pending.taxa
    }

    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// The number of whole rows taken.
    pub fn rows(&self) -> usize {
        self.pending.end()
    }

    /// Takes the next row, with the values that the layout gives it.
    pub fn push_row(&mut self, row: &[f32]) -> Result<()> {
        let append = |values: &mut Vec<f32>| {
            values.extend_from_slice(row);
            Some(())
        };
        self.pending.try_push(append).ok_or_else(|| Error::input("this row has the wrong length"))?;
        if self.pending.starts.len() < self.pending.capacity() {
            return Ok(());
        }
        self.flush()?;
        self.ctx.progress("reading", self.rows() as u64, self.taxa().max(self.rows()) as u64)
    }

    /// Whether the rows of a square have had no value on or below the diagonal, so that the last would add none.
    pub fn is_strictly_upper(&mut self) -> Result<bool> {
        self.flush()?;
        Ok(self.pending.layout == Layout::Square
            && self.diagonal.is_empty()
            && self.halves[0].positive == 0
            && self.halves[1].positive > 0)
    }

    pub fn empty_band(&self) -> Band {
        Band::new(self.pending.layout, self.taxa(), self.pending.cleaner.clone())
    }

    pub fn flush(&mut self) -> Result<()> {
        if self.pending.starts.is_empty() {
            return Ok(());
        }
        let empty = self.empty_band();
        let mut band = std::mem::replace(&mut self.pending, empty);
        self.add_band(&band)?;
        band.restart(band.end());
        self.pending = band;
        Ok(())
    }

    /// Takes the next rows. Single rows must be flushed first.
    pub fn add_band(&mut self, band: &Band) -> Result<()> {
        if !band.starts.is_empty() {
            self.reserve(self.taxa().max(band.end()))?;
            self.cells.add_band(band);
        }
        self.halves.iter_mut().zip(band.halves).for_each(|(half, more)| half.add(more));
        band.diagonal.iter().zip(band.first..).for_each(|(&value, row)| self.note_diagonal(row, value));
        self.note_negatives(&band.negatives, self.taxa().max(band.end()))?;
        self.pending.restart(band.end());
        Ok(())
    }

    /// Takes one cell, in any order, but each direction at most once. No whole row may follow.
    pub fn put(&mut self, row: usize, column: usize, value: f32) -> Result<()> {
        self.flush()?;
        self.reserve(self.taxa())?;
        if row == column {
            self.note_diagonal(row, value);
        } else if let Some(place) = self.pattern.place(row, column) {
            let (mut cell, mut negatives) = ([value], Vec::new());
            self.halves[usize::from(row < column)].add(self.pending.cleaner.clean(
                row,
                column,
                &mut cell,
                &mut negatives,
            ));
            if let [(_, negative)] = negatives[..] {
                self.note_negatives(&[(place, negative)], self.taxa())?;
            }
            self.cells.merge(place, (row, column), cell[0]);
        }
        Ok(())
    }

    fn note_diagonal(&mut self, row: usize, value: f32) {
        if value.is_finite() && value > -1.0 {
            self.diagonal.resize(self.diagonal.len().max(row + 1), f32::NAN);
            self.diagonal[row] = value;
        }
    }

    /// Keeps them, unless the values are known to be distances.
    #[inline]
    fn note_negatives(&mut self, negatives: &[Negative], taxa: usize) -> Result<()> {
        let starts_at_zero = self.claim == Claim::Silent && self.diagonal.first() == Some(&0.0);
        if negatives.is_empty() || starts_at_zero || self.claim == Claim::Is(Values::Distance) {
            return Ok(());
        }
        let places = self.pattern.places(taxa);
        self.ctx.require_memory((2 * size_of::<f32>() * places) as u64, "a matrix with values below zero")?;
        self.negatives.get_or_insert_default().add(negatives, places)
    }

    fn reserve(&mut self, taxa: usize) -> Result<()> {
        let places = self.pattern.places(taxa);
        if self.cells.len() >= places {
            return Ok(());
        }
        require_room(taxa, &self.ctx)?;
        self.cells.grow(places, taxa)
    }
}

fn require_room(taxa: usize, ctx: &Context) -> Result<()> {
    limits::require_taxa(taxa as u64)?;
    ctx.require_memory(matrix_bytes(taxa), &format!("a matrix of {taxa} taxa"))
}
