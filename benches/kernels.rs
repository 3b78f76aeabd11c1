//! Times each kernel of a join at every SIMD level, on one thread and two: `cargo bench --bench kernels`.

fn main() {}
