//! Values below zero, kept aside until it shows whether they are distances, which become 0, or similarities.

use super::band::Negative;
use crate::error::Result;
use crate::io::limits::out_of_memory;

/// A value for each place, which is 0 where no direction is negative.
#[derive(Default)]
pub struct Negatives(Vec<f32>);

impl Negatives {
    pub fn add(&mut self, negatives: &[Negative], pairs: usize) -> Result<()> {
        let more = pairs.saturating_sub(self.0.len());
        self.0.try_reserve(more).map_err(|_| out_of_memory())?;
        self.0.resize(self.0.len() + more, 0.0);
        for &(place, value) in negatives {
            let cell = &mut self.0[place];
            *cell = if *cell == 0.0 { value } else { cell.midpoint(value) };
        }
        Ok(())
    }

    /// `packed`, in which a negative direction counted as 0, with its value instead.
    pub fn added_to(mut self, packed: &[f32]) -> Vec<f32> {
        self.0.resize(packed.len(), 0.0);
        for (cell, &value) in self.0.iter_mut().zip(packed) {
            *cell = if *cell == 0.0 {
                value
            } else if value > 0.0 {
                value + *cell / 2.0
            } else {
                *cell
            };
        }
        self.0
    }
}
