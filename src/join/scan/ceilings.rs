//! Ceilings on what the bound on Q* depends on: each row's mean, deviation and loss of known values.
//!
//! A bound computed from them stays true until one is broken. The proof is in `docs/joining.md`.

use std::sync::Arc;

use super::floors;
use super::moments::Moments;
use crate::join::accelerator::Accelerator;
use crate::join::joiner::Joiner;
use crate::join::kernels::lanes_on;
use crate::join::nodes::{Join, Nodes};
use crate::simd::{LANES, kernel, vectors, vectors_mut};

/// The room between a mean and its ceiling, as a share of the rows' spread. This and the next two were chosen on
/// scattered gaps and on supermatrices.
const MEAN_ROOM: f64 = 0.06;
/// The room above a deviation is its own value, halved this many times.
const DEVIATION_ROOM_BITS: i32 = 4;
/// A node of degree k may lose this share of k²/r, its likely |S| with a node like itself.
const DEGREE_ROOM: f64 = 0.125;

/// The date of a slot that takes no part.
pub const ABSENT: i32 = i32::MAX;

/// The vectors are by slot.
pub struct Ceilings {
    pub present: Moments,
    pub floors: Vec<i32>,
    /// When each node's ceilings were last renewed. A pair is bounded in the row of its later node.
    pub dates: Vec<i32>,
    pub means: Vec<i32>,
    pub deviations: Vec<i32>,
    /// The least that the degree may fall to.
    pub degrees: Vec<i32>,
    /// For each 16 strips of 16 slots.
    pub worst: Vec<Worst>,
    pub spread: f64,
    /// The date of the nodes that the latest update renewed.
    pub today: i32,
    /// Offered the counting that floors need.
    device: Option<Arc<dyn Accelerator>>,
}

/// By strip, the values that are worst for a bound, among the nodes that take part.
#[derive(Clone, Copy, Default)]
pub struct Worst {
    pub deviations: [i32; LANES],
    pub degrees_to_come: [i32; LANES],
    pub least_degrees: [i32; LANES],
    pub most_degrees: [i32; LANES],
    pub floors: [i32; LANES],
}

impl Ceilings {
    pub fn new(joiner: &Joiner<'_>, device: Option<Arc<dyn Accelerator>>) -> Self {
        let (nodes, awake) = (joiner.nodes(), joiner.awake());
        let (present, zeros) = (Moments::new(nodes), || vec![0; nodes.width()]);
        let mut ceilings = Self {
            spread: present.spread(nodes),
            present,
            floors: zeros(),
            dates: vec![ABSENT; nodes.width()],
            means: zeros(),
            deviations: zeros(),
            degrees: zeros(),
            worst: Vec::new(),
            today: 0,
            device,
        };
        // With dates that all differ, no pair is in two rows.
        for slot in (0..nodes.width()).filter(|&slot| awake[slot]) {
            ceilings.today += 1;
            ceilings.renew(nodes, slot);
        }
        floors::raise(nodes, &mut ceilings.floors, ceilings.device.as_deref());
        find_worst(nodes.level, nodes, &mut ceilings);
        ceilings
    }

    /// Takes in `join`. The ceilings of `newcomers`, and those that are now broken, are renewed.
    pub fn update(&mut self, nodes: &Nodes, join: &Join, newcomers: impl Iterator<Item = usize>) {
        self.present.update(nodes, join);
        floors::update(nodes, join, &mut self.floors);
        self.today += 1;
        self.dates[join.freed] = ABSENT;
        let broken = review(nodes.level, nodes, self);
        broken.into_iter().chain(newcomers).for_each(|slot| self.renew(nodes, slot));
        find_worst(nodes.level, nodes, self);
    }

    pub fn rearrange(&mut self, nodes: &Nodes, order: &[u32]) {
        for values in [&mut self.floors, &mut self.means, &mut self.deviations, &mut self.degrees] {
            *values = nodes.rearranged(values, order, 0);
        }
        self.dates = nodes.rearranged(&self.dates, order, ABSENT);
        self.present.rearrange(nodes, order);
        self.spread = self.present.spread(nodes);
        floors::raise(nodes, &mut self.floors, self.device.as_deref());
        find_worst(nodes.level, nodes, self);
    }

    fn mean_room(&self) -> i32 {
        (MEAN_ROOM * self.spread) as i32
    }

    fn renew(&mut self, nodes: &Nodes, slot: usize) {
        let (deviation, degree) = (self.present.deviations[slot], nodes.degrees()[slot]);
        self.dates[slot] = self.today;
        self.means[slot] = self.present.means[slot] + self.mean_room();
        self.deviations[slot] = deviation + (deviation >> DEVIATION_ROOM_BITS);
        self.degrees[slot] = degree - (DEGREE_ROOM * f64::from(degree).powi(2) / nodes.count() as f64) as i32;
    }
}

kernel!(
    /// Lowers the ceilings on means and deviations to their values plus the room, and returns the nodes that have
    /// broken any ceiling. O(r).
    fn review(lanes: impl Lanes, nodes: &Nodes, ceilings: &mut Ceilings) -> Vec<usize> {
        let (room, mut broken) = (lanes.splat(ceilings.mean_room()), Vec::new());
        let present = vectors(&ceilings.present.means).iter().zip(vectors(&ceilings.present.deviations));
        let kept = vectors_mut(&mut ceilings.means).iter_mut().zip(vectors_mut(&mut ceilings.deviations));
        let degrees = vectors(nodes.degrees()).iter().zip(vectors(&ceilings.degrees));
        for (index, ((((mean, deviation), (means, deviations)), (degree, least_degree)), dates)) in
            present.zip(kept).zip(degrees).zip(vectors(&ceilings.dates)).enumerate()
        {
            let (mean, deviation) = (lanes.load(mean), lanes.load(deviation));
            let passes = mean.exceeds(lanes.load(means))
                | deviation.exceeds(lanes.load(deviations))
                | lanes.load(least_degree).exceeds(lanes.load(degree));
            *means = lanes.load(means).min(mean + room).to_array();
            *deviations =
                lanes.load(deviations).min(deviation + (deviation >> DEVIATION_ROOM_BITS)).to_array();
            let found = (passes & lanes.splat(ABSENT).exceeds(lanes.load(dates))).bits();
            if found != 0 {
                broken.extend(lanes_on(found, index));
            }
        }
        broken
    }
);

kernel!(
    /// Sets the [`Worst`] values of every strip. O(r).
    fn find_worst(lanes: impl Lanes, nodes: &Nodes, ceilings: &mut Ceilings) {
        ceilings.worst.resize(nodes.width().div_ceil(LANES * LANES), Worst::default());
        let (zero, none) = (lanes.splat(0), lanes.splat(-(nodes.count() as i32)));
        let kept = vectors(&ceilings.deviations).iter().zip(vectors(&ceilings.degrees));
        let present = vectors(nodes.degrees()).iter().zip(vectors(&ceilings.floors));
        for (strip, (((deviations, degrees_to_come), (degrees, floors)), dates)) in
            kept.zip(present).zip(vectors(&ceilings.dates)).enumerate()
        {
            let (worst, place) = (&mut ceilings.worst[strip / LANES], strip % LANES);
            let takes_part = lanes.splat(ABSENT).exceeds(lanes.load(dates));
            worst.deviations[place] = takes_part.keep(lanes.load(deviations)).largest();
            worst.most_degrees[place] = takes_part.keep(lanes.load(degrees)).largest();
            worst.least_degrees[place] = -takes_part.select(zero - lanes.load(degrees), none).largest();
            worst.degrees_to_come[place] =
                -takes_part.select(zero - lanes.load(degrees_to_come), none).largest();
            worst.floors[place] = -takes_part.select(zero - lanes.load(floors), none).largest();
        }
    }
);
