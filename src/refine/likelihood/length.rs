//! The most likely length of one branch.

use super::sites::{LONGEST, Partial, Sites};

/// The search ends with a step that promises less log-likelihood than this; the step itself gains most of that.
const LAST_GAIN: f64 = 0.05;
/// Most branches take one step or two. This many bisections narrow any bracket enough.
const MAX_STEPS: usize = 16;
/// A step goes no further than `GROWTH` t + `STRIDE`, lest it land where the curve is flat.
const GROWTH: f64 = 3.0;
const STRIDE: f64 = 0.1;

/// Climbs a branch's curve from `length`.
///
/// Newton's step, with Σ w q² for the curvature, is far too short on a short branch, where the patterns that pull
/// it longer do so as k / (t + c). The ratio of their pull to the others' corrects that exactly.
pub fn most_likely(sites: &Sites, curve: &Partial, mut length: f64) -> f64 {
    length = length.clamp(sites.shortest, LONGEST);
    let (mut lower, mut upper) = (0.0, f64::INFINITY);
    for _ in 0..MAX_STEPS {
        let [rise, rise_squares, fall, fall_squares] = sites.slopes(curve, length);
        let (slope, curvature) = (rise - fall, rise_squares + fall_squares);
        let correction = (rise_squares * rise / fall.max(f64::MIN_POSITIVE) + fall_squares) / curvature;
        let step = slope / curvature * correction;
        if step.is_nan() {
            break;
        }
        *(if slope > 0.0 { &mut lower } else { &mut upper }) = length;
        let mut next = (length + step).clamp(sites.shortest, LONGEST.min(GROWTH * length + STRIDE));
        if next != length && (next <= lower || next >= upper) {
            next = (lower + upper) / 2.0;
        }
        // Only the slope at 0 can show that nothing is lost there.
        let is_last = slope * (next - length) < 2.0 * LAST_GAIN && (next > sites.shortest || rise == 0.0);
        if std::mem::replace(&mut length, next) == next || is_last {
            break;
        }
    }
    length
}
