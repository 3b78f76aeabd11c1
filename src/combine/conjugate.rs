//! Preconditioned conjugate gradients, which need only products with the matrix.

use crate::context::Context;
use crate::error::Result;

/// A symmetric matrix with no negative eigenvalue.
pub trait System {
    fn multiply(&self, vector: &[f64]) -> Vec<f64>;

    /// The direction of steepest descent. It may take from `residual` a part that no allowed step changes.
    fn precondition(&self, residual: &mut [f64]) -> Result<Vec<f64>>;
}

#[derive(Clone, Copy)]
pub struct Stop {
    /// For the product of the residual with its preconditioned self.
    pub threshold: f64,
    pub steps: usize,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Moves `solution` until its `residual` is gone, and returns whether that took at most `stop.steps`.
/// Of a singular system's solutions it finds the one nearest to the start.
pub fn solve(
    system: &impl System,
    solution: &mut [f64],
    mut residual: Vec<f64>,
    stop: Stop,
    ctx: &Context,
) -> Result<bool> {
    let mut direction = system.precondition(&mut residual)?;
    let mut size = dot(&residual, &direction);
    for _ in 0..stop.steps {
        if size <= stop.threshold {
            break;
        }
        ctx.check_stop()?;
        let product = system.multiply(&direction);
        let step = size / dot(&direction, &product);
        if !(step.is_finite() && step > 0.0) {
            break;
        }
        solution.iter_mut().zip(&direction).for_each(|(value, direction)| *value += step * direction);
        residual.iter_mut().zip(&product).for_each(|(value, product)| *value -= step * product);
        let descent = system.precondition(&mut residual)?;
        let previous = std::mem::replace(&mut size, dot(&residual, &descent));
        let kept = size / previous;
        direction.iter_mut().zip(descent).for_each(|(value, descent)| *value = descent + kept * *value);
    }
    Ok(size <= stop.threshold)
}
