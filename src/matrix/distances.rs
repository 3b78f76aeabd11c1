//! The packed distance matrix.

use rayon::prelude::*;

use super::{BitMatrix, require_names, to_bits};
use crate::error::{Error, Result};
use crate::threads::{CELLS_PER_TASK, ROWS_PER_TASK};

/// The number of unordered pairs of `taxa`, which is also where row `taxa` starts in packed storage.
#[inline]
pub const fn pair_count(taxa: usize) -> usize {
    taxa * taxa.saturating_sub(1) / 2
}

/// Each pair of `taxa`, the later taxon first, in the order of packed storage.
pub fn pairs(taxa: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..taxa).flat_map(|i| (0..i).map(move |j| (i, j)))
}

/// The memory that the distances of `taxa` take.
pub const fn matrix_bytes(taxa: usize) -> u64 {
    size_of::<f32>() as u64 * pair_count(taxa) as u64
}

/// Where the pair of two different taxa lies in a packed lower triangle.
#[inline]
pub fn packed_index(i: usize, j: usize) -> usize {
    pair_count(i.max(j)) + i.min(j)
}

/// Splits a packed lower triangle into its `taxa` rows, so that threads can fill them.
pub fn packed_rows_mut<T>(mut packed: &mut [T], taxa: usize) -> Vec<&mut [T]> {
    (0..taxa).map(|row| packed.split_off_mut(..row).unwrap_or_default()).collect()
}

/// Symmetric distances between named taxa, any of which may be missing. It holds 4 bytes a pair.
///
/// ```
/// use starjoin::DistanceMatrix;
///
/// let names = ["ant", "bee", "cow"].map(String::from).to_vec();
/// let matrix = DistanceMatrix::from_lower_triangle(names, vec![0.2, 0.9, f32::NAN])?;
/// assert_eq!(matrix.get(0, 1), Some(0.2));
/// assert_eq!(matrix.get(1, 2), None);
/// # Ok::<(), starjoin::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DistanceMatrix {
    names: Vec<String>,
    packed: Vec<f32>,
}

impl DistanceMatrix {
    /// Takes the lower triangle row by row, without the diagonal: (1,0), (2,0), (2,1), and so on.
    /// NaN means missing.
    ///
    /// # Errors
    /// If there is no name, a name repeats, the sizes disagree, or a value is negative or infinite.
    pub fn from_lower_triangle(names: Vec<String>, values: Vec<f32>) -> Result<Self> {
        require_names(&names)?;
        let (taxa, found) = (names.len(), values.len());
        if found != pair_count(taxa) {
            return Err(Error::input(format!(
                "{taxa} taxa need {} distances, not {found}",
                pair_count(taxa)
            )));
        }
        let matrix = Self { names, packed: values };
        let unusable = |value: &f32| *value < 0.0 || value.is_infinite();
        for i in 0..taxa {
            if let Some(j) = matrix.row(i).iter().position(unusable) {
                let (other, value) = (&matrix.names[j], matrix.row(i)[j]);
                let message = format!("its distance to '{other}' is {value}; use NaN for a missing distance");
                return Err(Error::input(message).for_taxon(&matrix.names[i]));
            }
        }
        Ok(matrix)
    }

    /// For callers that already know the names to be distinct, and each value finite or NaN.
    pub(crate) fn from_packed(names: Vec<String>, packed: Vec<f32>) -> Self {
        assert_eq!(packed.len(), pair_count(names.len()));
        Self { names, packed }
    }

    /// Calls `distance(i, j)` for each `j < i`, in parallel.
    pub(crate) fn from_fn(names: Vec<String>, distance: impl Fn(usize, usize) -> f32 + Sync) -> Self {
        let mut packed = vec![0.0; pair_count(names.len())];
        packed_rows_mut(&mut packed, names.len())
            .into_par_iter()
            .enumerate()
            .with_min_len(ROWS_PER_TASK)
            .for_each(|(i, row)| {
                row.iter_mut().enumerate().for_each(|(j, cell)| *cell = distance(i, j));
            });
        Self { names, packed }
    }

    /// The number of taxa.
    pub fn taxa(&self) -> usize {
        self.names.len()
    }

    /// The taxa's names, in row order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The distance between taxa `i` and `j`, or `None` if it is missing or there is no such taxon.
    pub fn get(&self, i: usize, j: usize) -> Option<f32> {
        (i.max(j) < self.taxa()).then(|| self.value(i, j)).filter(|value| !value.is_nan())
    }

    /// The number of pairs whose distance is missing.
    pub fn missing_pairs(&self) -> usize {
        // On all threads and in 32-bit lanes, since every run pays for this pass.
        let count =
            |values: &[f32]| values.iter().map(|value| u32::from(value.is_nan())).fold(0, u32::wrapping_add);
        self.packed.par_chunks(CELLS_PER_TASK).map(|values| count(values) as usize).sum()
    }

    /// The values in the order that [`Self::from_lower_triangle`] takes them, with NaN for missing.
    pub fn lower_triangle(&self) -> &[f32] {
        &self.packed
    }

    /// The distance, NaN if missing, and 0 on the diagonal.
    #[inline]
    pub(crate) fn value(&self, i: usize, j: usize) -> f32 {
        if i == j { 0.0 } else { self.packed[packed_index(i, j)] }
    }

    #[inline]
    pub(crate) fn set(&mut self, i: usize, j: usize, value: f32) {
        self.packed[packed_index(i, j)] = value;
    }

    /// The distances from taxon `i` to the taxa before it.
    #[inline]
    pub(crate) fn row(&self, i: usize) -> &[f32] {
        &self.packed[pair_count(i)..][..i]
    }

    pub(crate) fn into_parts(self) -> (Vec<String>, Vec<f32>) {
        (self.names, self.packed)
    }

    /// The matrix of `taxa` alone, in that order.
    pub(crate) fn select(&self, taxa: &[usize]) -> Self {
        let names = taxa.iter().map(|&taxon| self.names[taxon].clone()).collect();
        Self::from_fn(names, |i, j| self.value(taxa[i], taxa[j]))
    }

    /// A bit for each known pair, in both directions, and none on the diagonal.
    pub(crate) fn known_mask(&self) -> BitMatrix {
        let mut known = BitMatrix::new(self.taxa());
        known.par_rows_mut().enumerate().for_each(|(i, words)| {
            words
                .iter_mut()
                .zip(to_bits(self.row(i), |value| !value.is_nan()))
                .for_each(|(word, bits)| *word = bits);
        });
        known.mirror_lower_triangle();
        known
    }
}

/// Two missing distances are equal.
impl PartialEq for DistanceMatrix {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names
            && self.packed.iter().zip(&other.packed).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate;

    #[test]
    fn indices_pass_32_bits() {
        assert_eq!(packed_index(7, 100_000), 4_999_950_007);
    }

    #[test]
    fn unusable_input_is_refused_by_name() {
        let build = |names: &[&str], values: &[f32]| {
            let names = names.iter().map(|&name| name.to_owned()).collect();
            DistanceMatrix::from_lower_triangle(names, values.to_vec()).unwrap_err()
        };
        assert_eq!(build(&["a", "a"], &[1.0]).taxon(), Some("a"));
        assert_eq!(build(&["a", "b"], &[-1.0]).taxon(), Some("b"));
        assert_eq!(build(&["a", "b"], &[f32::INFINITY]).taxon(), Some("b"));
        assert_eq!(build(&["a", "b"], &[]).to_string(), "2 taxa need 1 distances, not 0");
    }

    #[test]
    fn the_mask_has_a_bit_for_each_known_pair() {
        for taxa in [2, 31, 32, 33, 100] {
            let matrix = simulate::workload(taxa, 0.4, 1).matrix;
            let known = matrix.known_mask();
            for (i, j) in (0..taxa).flat_map(|i| (0..taxa).map(move |j| (i, j))) {
                assert_eq!(known.get(i, j), i != j && matrix.get(i, j).is_some());
            }
        }
    }
}
