//! The size of a piece of work for a device.

use std::ops::AddAssign;

#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Each phase has its own unit.
    pub operations: f64,
    /// To and from the device.
    pub bytes: f64,
    pub trips: f64,
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.operations += other.operations;
        self.bytes += other.bytes;
        self.trips += other.trips;
    }
}
