use super::*;

impl<const N: usize> RateMatrix<N> {
    /// The chance of each state (column) after a branch of `length` that starts in each state (row).
    pub fn transitions(&self, length: f64) -> [[f64; N]; N] {
        // As I + Σ (exp(λt) - 1) ..., which keeps its digits on a short branch.
        let decays = self
            .eigenvalues
            .map(|value| crate::elementary::exp_m1(-value * length))
            .map(|grown| -grown / (1.0 + grown));
        let vectors = &self.eigenvectors;
        std::array::from_fn(|from| {
            std::array::from_fn(|to| {
                let change: f64 = (1..N).map(|k| vectors[from][k] * vectors[to][k] * decays[k]).sum();
                f64::from(from == to) + change * self.frequencies[to]
            })
        })
    }
}

#[test]
fn equal_rates_give_the_formula_of_jukes_and_cantor() {
    let matrix = RateMatrix::new(|_, _| 3.0, [2.0; 4]);
    for length in [1e-9, 0.1, 2.0, 1e4] {
        let (found, change) = (matrix.transitions(length), -(-4.0 * length / 3.0).exp_m1() / 4.0);
        assert!((found[0][2] / change - 1.0).abs() < 1e-9, "{length}");
        assert!((found[1][1] - (1.0 - 3.0 * change)).abs() < 1e-9, "{length}");
    }
}

#[test]
fn a_short_branch_shows_the_published_numbers() {
    // Alanine, cysteine and valine are the states 0, 1 and 17.
    for (model, to_cysteine, to_valine) in [
        (ProteinModel::Lg, 2.489084 * 0.012937, 2.547870 * 0.069147),
        (ProteinModel::Wag, 1.027040 * 0.0193078, 2.006010 * 0.0708956),
    ] {
        let (matrix, length) = (model.matrix(), 1e-8);
        let found = matrix.transitions(length);
        assert!((found[0][1] / found[0][17] / (to_cysteine / to_valine) - 1.0).abs() < 1e-6);
        let changed: f64 = (0..20).map(|state| matrix.frequencies[state] * (1.0 - found[state][state])).sum();
        assert!((changed / length - 1.0).abs() < 1e-6);
    }
}

#[test]
fn two_branches_are_as_one_of_their_joint_length() {
    let [first, second, both] = [0.3, 0.9, 1.2].map(|length| ProteinModel::Lg.matrix().transitions(length));
    for (from, to) in (0..20).flat_map(|from| (0..20).map(move |to| (from, to))) {
        let through: f64 = (0..20).map(|middle| first[from][middle] * second[middle][to]).sum();
        assert!((through - both[from][to]).abs() < 1e-9);
    }
}
