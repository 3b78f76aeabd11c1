// What every matrix of a batch has in common at this step. Mirrors `Shape` in `scan/records.rs`.

// The threads of a workgroup, and the side of a block of pairs.
const SIDE = 64u;

struct Shape {
    // The paper's r. The nodes left are in the slots below it.
    count: u32,
    // A row holds this many distances, then a bit for each known one, then a bit for each word with a gap.
    columns: u32,
    row_words: u32,
    wanted: u32,
    // Not 0 if no distance is missing, when row sums stand in for the cells.
    complete: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
