// The best few of a square of entrants, in order. The shader supplies `entrant(depth, lane)` and `winners`.

var<workgroup> winning_lane: u32;

// Writes `shape.wanted` places from `start` on: at most `most` entrants, none worse than `worst`, then NOBODY.
// Each thread holds the best of its lane. A place costs two reductions and one entrant a thread.
fn write_winners(lane: u32, depths: u32, start: u32, most: u32, worst: Nominee) {
    var head = NOBODY;
    for (var depth = 0u; depth < depths; depth++) {
        head = better(head, entrant(depth, lane));
    }
    var placed = 0u;
    while placed < most {
        let best = workgroup_best(lane, head);
        if best.z == NOBODY.z || beats(worst, best) {
            break;
        }
        if head.z == best.z {
            winners[start + placed] = best;
            winning_lane = lane;
        }
        placed++;
        if placed < most {
            let emptied = workgroupUniformLoad(&winning_lane);
            let rival = entrant(lane, emptied);
            let successor = workgroup_best(lane, select(NOBODY, rival, beats(best, rival)));
            head = select(head, successor, lane == emptied);
        }
    }
    for (var place = placed + lane; place < shape.wanted; place += SIDE) {
        winners[start + place] = NOBODY;
    }
}
