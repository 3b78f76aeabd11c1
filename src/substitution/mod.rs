//! Time-reversible models of substitution: GTR for DNA, LG and WAG for proteins.

mod eigen;
mod protein;
#[cfg(test)]
mod tests;

pub use protein::ProteinModel;

/// A reversible rate matrix over `N` states, scaled to one substitution a site in unit time, and diagonalised:
///
/// P(t)ᵢⱼ = πⱼ Σₖ Vᵢₖ Vⱼₖ exp(λₖ t).
///
/// States are in the order of `Alphabet::residues`.
#[derive(Clone, Debug, PartialEq)]
pub struct RateMatrix<const N: usize> {
    /// π, which sums to 1.
    pub frequencies: [f64; N],
    /// λ, falling from the first, which is 0.
    pub eigenvalues: [f64; N],
    /// V, by state and then by eigenvalue.
    pub eigenvectors: [[f64; N]; N],
}

impl<const N: usize> RateMatrix<N> {
    /// The rate from i to j is in proportion to `exchangeability(i, j)` πⱼ. It is asked only for i > j.
    /// All numbers must be positive; neither kind need be scaled.
    pub fn new(exchangeability: impl Fn(usize, usize) -> f64, frequencies: [f64; N]) -> Self {
        let total: f64 = frequencies.iter().sum();
        let frequencies = frequencies.map(|frequency| frequency / total);
        let roots = frequencies.map(f64::sqrt);

        // √π Q / √π is symmetric, and has the eigenvalues of Q.
        let (mut symmetric, mut mean_rate) = ([[0.0; N]; N], 0.0);
        for (i, j) in (0..N).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let rate = exchangeability(i, j);
            symmetric[i][j] = rate * roots[i] * roots[j];
            symmetric[j][i] = symmetric[i][j];
            symmetric[i][i] -= rate * frequencies[j];
            symmetric[j][j] -= rate * frequencies[i];
            mean_rate += 2.0 * rate * frequencies[i] * frequencies[j];
        }
        let (values, vectors) = eigen::decompose(symmetric);
        let mut eigenvalues = values.map(|value| value / mean_rate);
        eigenvalues[0] = 0.0;
        let eigenvectors = std::array::from_fn(|state| vectors[state].map(|entry| entry / roots[state]));
        Self { frequencies, eigenvalues, eigenvectors }
    }
}
