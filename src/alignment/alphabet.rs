//! DNA or protein: which letters are residues, and how the two are told apart.

/// The code of anything that is not one unambiguous residue.
pub(super) const NO_RESIDUE: u8 = u8::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    /// RNA too: U is read as T.
    Dna,
    Protein,
}

impl Alphabet {
    /// The residues in the order of their codes. A transition flips only the low bit of a base's code.
    pub const fn residues(self) -> &'static [u8] {
        match self {
            Self::Dna => b"AGCT",
            Self::Protein => b"ACDEFGHIKLMNPQRSTVWY",
        }
    }

    /// One plane says that there is a residue; the others hold its code, lowest bit first.
    pub const fn planes(self) -> usize {
        match self {
            Self::Dna => 3,
            Self::Protein => 6,
        }
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Dna => "DNA",
            Self::Protein => "protein",
        }
    }

    /// The code of each byte.
    pub(super) fn codes(self) -> [u8; 256] {
        let mut codes = [NO_RESIDUE; 256];
        let uracil = (self == Self::Dna).then_some((&b'U', 3));
        for (&letter, code) in self.residues().iter().zip(0..).chain(uracil) {
            codes[usize::from(letter)] = code;
            codes[usize::from(letter.to_ascii_lowercase())] = code;
        }
        codes
    }
}

/// How often each letter occurs, in either case.
pub struct Composition([u64; 256]);

impl Composition {
    pub fn of(rows: &[impl AsRef<[u8]>]) -> Self {
        // Four tables, so that a run of gaps does not wait on one counter.
        let mut tables = [[0_u64; 256]; 4];
        for row in rows {
            let (whole, rest) = row.as_ref().as_chunks::<8>();
            for letters in whole {
                (0..8).for_each(|site| tables[site % 4][usize::from(letters[site])] += 1);
            }
            rest.iter().for_each(|&letter| tables[0][usize::from(letter)] += 1);
        }
        Self(std::array::from_fn(|letter| tables.iter().map(|table| table[letter]).sum()))
    }

    fn count(&self, letters: &[u8]) -> u64 {
        letters.iter().map(|&l| self.0[usize::from(l)] + self.0[usize::from(l.to_ascii_lowercase())]).sum()
    }

    /// The shares of bases, and of letters that only proteins have. N and X say nothing either way.
    fn shares(&self) -> (f64, f64) {
        let (bases, amino_acids) = (self.count(b"ACGTU"), self.count(b"EFILPQ"));
        let all = bases + amino_acids + self.count(b"BDHKMRSVWY");
        if all == 0 { (1.0, 0.0) } else { (bases as f64 / all as f64, amino_acids as f64 / all as f64) }
    }

    /// Tables of SNPs are rich in ambiguity codes, so it takes E, F, I, L, P and Q to show a protein. The limits
    /// here and below are round guesses.
    pub fn alphabet(&self) -> Alphabet {
        let (bases, amino_acids) = self.shares();
        if amino_acids > 0.01 || bases < 0.4 { Alphabet::Protein } else { Alphabet::Dna }
    }

    /// A, C, G and T make up about a quarter of a protein.
    pub fn is_mostly_bases(&self) -> bool {
        self.shares().0 > 0.7
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_alphabet_is_told_from_the_letters() {
        for (letters, alphabet) in [
            ("acgu-acgu", Alphabet::Dna),
            ("NNNNNNNNNNNNAXX", Alphabet::Dna),
            ("ARGYCKTMAWGS", Alphabet::Dna),
            ("----", Alphabet::Dna),
            ("mkvlaagt", Alphabet::Protein),
            ("MKVDHRSWYA", Alphabet::Protein),
        ] {
            assert_eq!(Composition::of(&[letters]).alphabet(), alphabet, "{letters}");
        }
    }
}
