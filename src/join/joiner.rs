//! One tree under construction, advanced a join at a time by whichever scan finds the best pairs.

use std::sync::Mutex;

use super::nodes::{Join, Nodes};
use super::quartets::{QuartetCounter, Quartets, SMALLEST_PEAKED};
use super::reduce::Reducer;
use super::score::Candidate;
use super::square::Square;
use super::twins::Twins;
use super::units::{MISSING, Units};
use super::variances::{LeafVariances, Variances};
use super::{JoinMethod, JoinOptions, Joined, order};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::matrix::{DistanceMatrix, name_ranks, require_connected};
use crate::threads::{both, lock};
use crate::tree::{Edge, Tree};
use crate::wording::counted;

/// Below this many nodes the matrix is too small for its layout to matter. A guess, not tuned.
const SMALLEST_REARRANGED: usize = 64;
/// The matrix is compacted once one slot in this many is free, so that all compactions together cost little
/// over twice the first. A guess, not tuned.
const SLOTS_PER_FREE_ONE: usize = 4;

/// What no scan reads.
struct Records<'a> {
    reducer: Reducer<'a>,
    quartets: Quartets,
    /// Whether the latest join is yet to be taken in.
    is_behind: bool,
}

pub struct Joiner<'a> {
    nodes: Nodes,
    units: Units,
    /// Behind a lock so that it can take in a join while a scan reads the rest.
    records: Mutex<Records<'a>>,
    candidates: usize,
    twins: Twins,
    last: Join,
    woken: Vec<usize>,
    /// The taxa's names, in byte order.
    names: Vec<String>,
    /// By name, each live node's number in `edges`.
    tree_nodes: Vec<usize>,
    edges: Vec<Edge>,
    stalls: usize,
    clipped: bool,
}

impl<'a> Joiner<'a> {
    pub fn new(
        matrix: DistanceMatrix,
        variances: Option<&'a DistanceMatrix>,
        options: &JoinOptions,
        ctx: &Context,
    ) -> Result<Self> {
        if options.candidates == 0 {
            return Err(Error::usage("--candidates must be at least 1"));
        }
        require_connected(&matrix)?;
        let variances = variances.filter(|_| options.method == JoinMethod::Mvr);
        let given = variances.map(|variances| LeafVariances::given(variances, &matrix)).transpose()?;
        let (mut names, packed) = matrix.into_parts();
        let (taxa, units) = (names.len(), Units::for_values(&packed, ctx));
        let spare = options.spare_pages.as_ref();
        let mut nodes = Nodes::new(
            Square::from_packed(packed, taxa, units, ctx.simd, spare)?,
            &name_ranks(&names),
            ctx.simd,
        );
        names.sort_unstable();
        let reducer = match options.method {
            JoinMethod::Nj => Reducer::Nj,
            JoinMethod::Unj => Reducer::Unj(vec![1; taxa]),
            JoinMethod::Bionj => Reducer::Bionj(Variances::new(LeafVariances::Distance, taxa, spare)?),
            JoinMethod::Mvr => Reducer::Mvr(Variances::new(
                given.unwrap_or_else(|| LeafVariances::squared(&nodes)),
                taxa,
                spare,
            )?),
        };
        let wanted = if nodes.is_complete() { 1 } else { options.candidates };
        if wanted > 1 && taxa >= SMALLEST_PEAKED {
            nodes.rearrange(&order::by_profile(&nodes));
        }
        Ok(Self {
            twins: Twins::find(&nodes, &reducer, wanted),
            nodes,
            units,
            records: Mutex::new(Records {
                reducer,
                quartets: Quartets::new(units.tolerance),
                is_behind: false,
            }),
            candidates: options.candidates,
            last: Join::default(),
            woken: Vec::new(),
            names,
            tree_nodes: (0..taxa).collect(),
            edges: Vec::new(),
            stalls: 0,
            clipped: false,
        })
    }

    pub fn nodes(&self) -> &Nodes {
        &self.nodes
    }

    /// Offers the fresh N* counts to `device` from now on, or to none.
    pub(super) fn count_quartets_on(&mut self, device: Option<Box<dyn QuartetCounter>>) {
        lock(&self.records).quartets.device = device;
    }

    /// How many of the best pairs by Q* the next step needs.
    pub fn wanted(&self) -> usize {
        if self.nodes.is_complete() { 1 } else { self.candidates }
    }

    pub fn is_done(&self) -> bool {
        self.nodes.count() <= 3
    }

    /// The latest join, in the slots that held until the next [`Self::compact`].
    pub fn last_join(&self) -> &Join {
        &self.last
    }

    /// By slot, the nodes that could be among the best pairs.
    pub(super) fn awake(&self) -> Vec<bool> {
        self.twins.awake(&self.nodes)
    }

    /// The slots that the latest join added to [`Self::awake`], its own last.
    pub(super) fn newcomers(&self) -> impl Iterator<Item = usize> + '_ {
        self.woken.iter().copied().chain([self.last.slot])
    }

    /// Reports progress, and fails if the user asked to stop.
    pub fn report(&self, ctx: &Context) -> Result<()> {
        let taxa = self.names.len();
        ctx.progress("joining", (taxa - self.nodes.count()) as u64, taxa.saturating_sub(3) as u64)
    }

    /// Brings the variances and the kept counts up to date. It need not be called, but can run beside a scan.
    pub fn catch_up(&self) {
        let Records { reducer, quartets, is_behind } = &mut *lock(&self.records);
        if std::mem::take(is_behind) {
            let (nodes, join) = (&self.nodes, &self.last);
            both(nodes.is_worth_sharing(), || quartets.update(nodes, join), || reducer.settle(nodes, join));
        }
    }

    #[cfg(feature = "internals")]
    pub fn has_caught_up(&self) -> bool {
        !lock(&self.records).is_behind
    }

    /// Closes the gaps that joins have left, once there are many. Returns each new slot's old one.
    /// Call it between a scan and [`Self::advance`]. A complete matrix keeps its order.
    pub fn compact(&mut self) -> Option<Vec<u32>> {
        self.catch_up();
        let nodes = &mut self.nodes;
        let free = nodes.width() - nodes.count();
        if nodes.width() < SMALLEST_REARRANGED || SLOTS_PER_FREE_ONE * free < nodes.width() {
            return None;
        }
        let uses_peaks = !nodes.is_complete() && self.candidates > 1 && nodes.count() >= SMALLEST_PEAKED;
        let order = if uses_peaks { order::by_profile(nodes) } else { nodes.live().to_vec() };
        nodes.rearrange(&order);
        lock(&self.records).quartets.forget_slots();
        Some(order)
    }

    /// Joins one of `shortlist`: the best [`Self::wanted`] pairs by Q*, best first, or all if there are fewer.
    pub fn advance(&mut self, shortlist: &[Candidate]) {
        self.catch_up();
        let mut records = lock(&self.records);
        let pair = match shortlist {
            [] => {
                self.stalls += 1;
                self.closest_pair()
            }
            [only] => only.names,
            _ => records.quartets.choose(&self.nodes, shortlist),
        };
        let join = &mut self.last;
        self.nodes.begin_join(pair.map(|name| self.nodes.slot_of(name)), join);
        self.clipped |= records.reducer.reduce(&self.nodes, join);
        self.nodes.finish_join(join);
        records.is_behind = true;
        drop(records);
        self.woken = self.twins.wake(&self.nodes, join);
        let (names, lengths) = (join.old_names, join.lengths);
        self.add_inner_node(&names, &lengths);
    }

    fn add_inner_node(&mut self, children: &[u32], lengths: &[f64]) {
        let inner = self.names.len() + self.edges.len() / 2;
        for (&name, &length) in children.iter().zip(lengths) {
            let child = std::mem::replace(&mut self.tree_nodes[name as usize], inner);
            self.edges.push(Edge { ends: [child, inner], length: self.units.decode(length) });
        }
    }

    fn closest_pair(&self) -> [u32; 2] {
        let (live, names) = (self.nodes.live(), self.nodes.names());
        let pairs = live.iter().flat_map(|&x| live.iter().map(move |&y| (x as usize, y as usize)));
        let known =
            pairs.map(|(x, y)| (self.nodes.row(x)[y], [names[x], names[y]])).filter(|pair| pair.0 != MISSING);
        known.min().expect("joins keep the nodes connected").1
    }

    pub(super) fn finish(mut self, scan: &'static str, ctx: &Context) -> Joined {
        let mut names: Vec<u32> =
            self.nodes.live().iter().map(|&slot| self.nodes.names()[slot as usize]).collect();
        names.sort_unstable();
        let distance = |a: u32, b: u32| self.nodes.row(self.nodes.slot_of(a))[self.nodes.slot_of(b)];
        match names[..] {
            [a, b] => {
                self.edges.push(Edge { ends: [0, 1], length: self.units.decode(f64::from(distance(a, b))) })
            }
            [a, b, c] => {
                let opposite = [distance(b, c), distance(a, c), distance(a, b)];
                let largest = opposite.into_iter().fold(MISSING, i32::max);
                let opposite = opposite.map(|side| f64::from(if side == MISSING { largest } else { side }));
                let half_perimeter = opposite.iter().sum::<f64>() / 2.0;
                self.add_inner_node(&names, &opposite.map(|side| half_perimeter - side));
            }
            _ => {}
        }
        if self.stalls > 0 {
            ctx.warn(format!(
                "{} had no evidence: no three nodes had all their distances known (no triangle), \
                 so the closest known pair was joined",
                counted(self.stalls, "join")
            ));
        }
        if self.clipped {
            ctx.warn("the distances are so far from any tree's that some grew past three times the largest input, and were capped");
        }
        Joined { tree: Tree::from_edges(&self.names, &self.edges), stalls: self.stalls, scan }
    }
}
