use rand::RngExt;

use super::*;
use crate::simulate;

fn random_rows(letters: &[u8], taxa: usize, sites: usize) -> Vec<String> {
    let mut rng = simulate::rng(1);
    (0..taxa)
        .map(|_| (0..sites).map(|_| char::from(letters[rng.random_range(0..letters.len())])).collect())
        .collect()
}

#[test]
fn a_replicate_has_the_drawn_columns() {
    let rows = |alignment: &Alignment| {
        Vec::from_iter((0..19).map(|taxon| String::from_utf8(alignment.letters(taxon)).unwrap()))
    };
    for letters in [&b"ACGT-"[..], b"ACDEFGHIKLMNPQRSTVWY-"] {
        let text = random_rows(letters, 19, 75);
        let alignment = Alignment::from_rows(simulate::taxon_names(19), &text).unwrap();
        assert_eq!(rows(&alignment), text);
        let mut rng = simulate::rng(5);
        let mut drawn: Vec<usize> = (0..75).map(|_| rng.random_range(0..75_u32) as usize).collect();
        drawn.sort_unstable();
        let expected: Vec<String> =
            text.iter().map(|row| drawn.iter().map(|&site| &row[site..=site]).collect()).collect();
        assert_eq!(rows(&alignment.resample(&mut simulate::rng(5))), expected);
    }
}
