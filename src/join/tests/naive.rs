//! The paper, equation by equation, in f64. O(s n³) or worse, and meant to be checked by eye.

use crate::join::JoinMethod;
use crate::matrix::{DistanceMatrix, name_order};
use crate::tree::{Edge, Tree};

/// Scores this close count as tied, as they would be without f64's rounding.
const SAME: f64 = 1e-11;

struct State {
    /// NaN where missing, 0 on the diagonal. A new node takes the index of its first name.
    d: Vec<Vec<f64>>,
    v: Vec<Vec<f64>>,
    live: Vec<usize>,
    leaves: Vec<f64>,
    tolerance: f64,
}

impl State {
    fn known(&self, i: usize, j: usize) -> bool {
        !self.d[i][j].is_nan()
    }

    fn pairs(&self) -> Vec<(usize, usize)> {
        self.live
            .iter()
            .flat_map(|&x| self.live.iter().map(move |&y| (x, y)))
            .filter(|(x, y)| x < y)
            .collect()
    }

    /// S*, less x and y.
    fn shared(&self, x: usize, y: usize) -> Vec<usize> {
        self.live
            .iter()
            .copied()
            .filter(|&i| i != x && i != y && self.known(x, i) && self.known(y, i))
            .collect()
    }

    /// Equation 6.
    fn q(&self, x: usize, y: usize) -> f64 {
        let shared = self.shared(x, y);
        let r: f64 = shared.iter().chain(&[x, y]).map(|&i| self.d[x][i] + self.d[y][i]).sum();
        r / shared.len() as f64 - self.d[x][y]
    }

    /// Equations 9, 8, 10 and 11.
    fn criteria(&self, x: usize, y: usize) -> [f64; 4] {
        let (mut satisfied, mut cells, mut sum) = (0.0, 0.0, 0.0);
        for &i in &self.live {
            for &j in &self.live {
                let term = self.d[x][i] + self.d[y][j] - self.d[x][y] - self.d[i][j];
                if i != j && (i, j) != (x, y) && (i, j) != (y, x) && !term.is_nan() {
                    satisfied += f64::from(term >= -self.tolerance);
                    cells += 1.0;
                    sum += term;
                }
            }
        }
        let filled = self.live.iter().filter(|&&i| self.known(x, i) != self.known(y, i)).count();
        [satisfied / cells, cells, filled as f64, sum]
    }

    fn select(&self, candidates: usize) -> (usize, usize) {
        let known: Vec<_> = self.pairs().into_iter().filter(|&(x, y)| self.known(x, y)).collect();
        let mut scored: Vec<_> = known
            .iter()
            .filter(|&&(x, y)| !self.shared(x, y).is_empty())
            .map(|&(x, y)| (self.q(x, y), (x, y)))
            .collect();
        if scored.is_empty() {
            return known.into_iter().min_by(|a, b| self.d[a.0][a.1].total_cmp(&self.d[b.0][b.1])).unwrap();
        }
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.chunk_by_mut(|a, b| a.0 - b.0 < SAME).for_each(|tied| tied.sort_by_key(|pair| pair.1));
        scored.truncate(if known.len() == self.pairs().len() { 1 } else { candidates });
        let mut ranked: Vec<_> =
            scored.into_iter().map(|(_, (x, y))| (self.criteria(x, y), (x, y))).collect();
        for criterion in 0..4 {
            let best = ranked.iter().map(|pair| pair.0[criterion]).fold(f64::MIN, f64::max);
            ranked.retain(|pair| best - pair.0[criterion] < SAME);
        }
        ranked[0].1
    }

    /// Equations 12 to 18. Returns the two branch lengths.
    fn reduce(&mut self, x: usize, y: usize, method: JoinMethod) -> [f64; 2] {
        let (shared, d, v) = (self.shared(x, y), self.d.clone(), self.v.clone());
        let weight = |i: usize| match method {
            JoinMethod::Nj | JoinMethod::Bionj => 1.0,
            JoinMethod::Unj => self.leaves[i],
            JoinMethod::Mvr => 1.0 / (v[x][i] + v[y][i]),
        };
        let total: f64 = shared.iter().map(|&i| weight(i)).sum();
        let to_x = d[x][y] / 2.0
            + shared.iter().map(|&i| weight(i) / (2.0 * total) * (d[x][i] - d[y][i])).sum::<f64>();
        let to_y = d[x][y] - to_x;
        let lean: f64 =
            shared.iter().map(|&j| (v[y][j] - v[x][j]) / (2.0 * shared.len() as f64 * v[x][y])).sum();
        self.live.retain(|&i| i != y);
        for &i in self.live.iter().filter(|&&i| i != x) {
            let lambda = match method {
                JoinMethod::Nj => 0.5,
                JoinMethod::Unj => self.leaves[x] / (self.leaves[x] + self.leaves[y]),
                JoinMethod::Bionj if v[x][y] == 0.0 => 0.5,
                JoinMethod::Bionj => (0.5 + lean).clamp(0.0, 1.0),
                JoinMethod::Mvr => v[y][i] / (v[x][i] + v[y][i]),
            };
            let variance = match method {
                JoinMethod::Mvr => v[x][i] * v[y][i] / (v[x][i] + v[y][i]),
                _ => lambda * v[x][i] + (1.0 - lambda) * v[y][i] - lambda * (1.0 - lambda) * v[x][y],
            };
            let (distance, variance) = match (d[x][i].is_nan(), d[y][i].is_nan()) {
                (false, false) => (lambda * (d[x][i] - to_x) + (1.0 - lambda) * (d[y][i] - to_y), variance),
                (false, true) => (d[x][i] - to_x, v[x][i]),
                (true, _) => (d[y][i] - to_y, v[y][i]),
            };
            (self.d[x][i], self.d[i][x], self.v[x][i], self.v[i][x]) =
                (distance, distance, variance, variance);
        }
        self.leaves[x] += self.leaves[y];
        [to_x, to_y]
    }
}

/// For three or more connected taxa.
pub fn join(
    matrix: &DistanceMatrix,
    variances: Option<&DistanceMatrix>,
    method: JoinMethod,
    candidates: usize,
) -> Tree {
    let order = name_order(matrix.names());
    let table = |cell: &dyn Fn(usize, usize) -> f64| {
        order.iter().map(|&i| order.iter().map(|&j| cell(i, j)).collect()).collect()
    };
    let distance = |i, j| f64::from(matrix.value(i, j));
    let variance = |i, j| match (method, variances) {
        (JoinMethod::Mvr, Some(given)) => f64::from(given.value(i, j)),
        (JoinMethod::Mvr, None) => distance(i, j).powi(2).max(1e-12),
        _ => distance(i, j),
    };
    let largest = f64::from(matrix.lower_triangle().iter().copied().fold(0.0, f32::max));
    let (taxa, tolerance) = (order.len(), 4.0 * 2_f64.powi(-23) * largest);
    let mut state = State {
        d: table(&distance),
        v: table(&variance),
        live: (0..taxa).collect(),
        leaves: vec![1.0; taxa],
        tolerance,
    };

    let (mut tops, mut edges) = (order.clone(), Vec::new());
    for inner in taxa..2 * taxa - 3 {
        let (x, y) = state.select(candidates);
        let lengths = state.reduce(x, y, method);
        edges.extend(
            [x, y].into_iter().zip(lengths).map(|(node, length)| Edge { ends: [tops[node], inner], length }),
        );
        tops[x] = inner;
    }
    let [a, b, c] = state.live[..] else { unreachable!() };
    let larger = state.d[a][b].max(state.d[a][c]).max(state.d[b][c]);
    let d = |i: usize, j: usize| if state.known(i, j) { state.d[i][j] } else { larger };
    for (node, i, j) in [(a, b, c), (b, a, c), (c, a, b)] {
        edges.push(Edge {
            ends: [tops[node], 2 * taxa - 3],
            length: (d(node, i) + d(node, j) - d(i, j)) / 2.0,
        });
    }
    Tree::from_edges(matrix.names(), &edges)
}
