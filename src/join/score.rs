//! Q* (equation 6) as an exact fraction, and the best pairs by it.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

/// A sum over S, the other nodes whose distances to both nodes of a pair are known, and |S|.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SharedSum {
    pub sum: i64,
    pub count: i32,
}

/// A pair and its Q*. The greater candidate is the better: by Q*, then by earlier names.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// The nodes' names, the earlier first.
    pub names: [u32; 2],
    /// Q* times |S|.
    numerator: i64,
    shared: i32,
}

impl Candidate {
    /// `shared` sums D(x,i) + D(y,i), and must not be empty. R* is that sum plus 2 D(x,y).
    #[inline]
    pub fn new([x, y]: [u32; 2], distance: i32, shared: SharedSum) -> Self {
        let numerator = shared.sum + i64::from(2 - shared.count) * i64::from(distance);
        Self { names: [x.min(y), x.max(y)], numerator, shared: shared.count }
    }

    #[inline]
    pub fn compare_scores(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| i128::from(a.numerator) * i128::from(b.shared);
        cross(self, other).cmp(&cross(other, self))
    }

    /// Q*, rounded down to whole units.
    #[inline]
    pub fn whole_score(&self) -> i32 {
        self.numerator.div_euclid(i64::from(self.shared)) as i32
    }
}

impl Ord for Candidate {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.compare_scores(other).then_with(|| other.names.cmp(&self.names))
    }
}

impl PartialOrd for Candidate {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

/// The best few candidates offered so far. Ties cannot make it longer.
#[derive(Clone, Debug)]
pub struct Shortlist {
    wanted: usize,
    worst_first: BinaryHeap<Reverse<Candidate>>,
    entry_score: i32,
}

impl Shortlist {
    pub fn new(wanted: usize) -> Self {
        Self { wanted, worst_first: BinaryHeap::new(), entry_score: i32::MIN }
    }

    /// Starts from a guess at the final entry score, which spares the early offers. See [`Self::is_sure`].
    pub fn with_guess(wanted: usize, guess: i32) -> Self {
        Self { entry_score: guess, ..Self::new(wanted) }
    }

    /// Whether `guess` was low enough to have hidden nothing.
    pub fn is_sure(&self, guess: i32) -> bool {
        guess == i32::MIN
            || (self.worst_first.len() == self.wanted
                && self.worst_first.peek().is_some_and(|worst| worst.0.whole_score() >= guess))
    }

    /// A guess for the next step: as far under the entry score as the best pair is above it.
    pub fn next_guess(&self) -> i32 {
        let best = self.worst_first.iter().min().filter(|_| self.worst_first.len() == self.wanted);
        best.map_or(i32::MIN, |best| {
            self.entry_score.saturating_sub(best.0.whole_score().saturating_sub(self.entry_score))
        })
    }

    /// No pair whose Q* is below this can enter.
    #[inline(always)]
    pub fn entry_score(&self) -> i32 {
        self.entry_score
    }

    /// Offer each pair once.
    #[inline]
    pub fn offer(&mut self, candidate: Candidate) {
        if self.worst_first.len() < self.wanted {
            self.worst_first.push(Reverse(candidate));
        } else {
            match self.worst_first.peek_mut() {
                Some(mut worst) if candidate > worst.0 => worst.0 = candidate,
                _ => return,
            }
        }
        if self.worst_first.len() == self.wanted
            && let Some(worst) = self.worst_first.peek()
        {
            self.entry_score = self.entry_score.max(worst.0.whole_score());
        }
    }

    pub fn merged(mut self, other: Self) -> Self {
        other.worst_first.into_iter().for_each(|candidate| self.offer(candidate.0));
        self
    }

    pub fn best_first(self) -> Vec<Candidate> {
        self.worst_first.into_sorted_vec().into_iter().map(|candidate| candidate.0).collect()
    }
}
