// Cuts each matrix's list of nominees down to the best `shape.wanted` of every 4,096, in order.

@group(0) @binding(1) var<storage> entrants: array<Nominee>;
@group(0) @binding(2) var<storage, read_write> winners: array<Nominee>;

var<private> first_entrant: u32;
var<private> entrant_count: u32;

fn entrant(depth: u32, lane: u32) -> Nominee {
    let offset = depth * SIDE + lane;
    if offset >= entrant_count {
        return NOBODY;
    }
    return entrants[first_entrant + offset];
}

@compute @workgroup_size(SIDE)
fn main(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let list_length = arrayLength(&entrants) / groups.z;
    let skipped = group.x * SIDE * SIDE;
    first_entrant = group.z * list_length + skipped;
    entrant_count = min(list_length - skipped, SIDE * SIDE);
    let start = (group.z * groups.x + group.x) * shape.wanted;
    write_winners(lane, (entrant_count + SIDE - 1u) / SIDE, start, shape.wanted, NOBODY);
}
