//! How `auto` decides, for each phase of a run, from rates that it measures there and then.

mod rates;
mod referee;
mod sample;
mod timer;

#[cfg(feature = "internals")]
pub use rates::DeviceRate;
pub use rates::{Phase, Rates};
pub use referee::Referee;
pub use sample::{FULL_SIDE, Processor, Sample};
pub use timer::{Stopwatch, Timer};
