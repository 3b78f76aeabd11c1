//! Aligned sequences as bit planes.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::alphabet::{Alphabet, Composition, NO_RESIDUE};
use super::{Partition, bases_of, draw_sites, gather_sites};
use crate::error::{Error, Result};
use crate::matrix::require_distinct;
use crate::simd::{LANES, SimdLevel};

pub const SITES_PER_WORD: usize = 32;

/// The most sites an alignment may have, so that every count fits a signed 32-bit lane.
pub const MAX_SITES: usize = i32::MAX as usize;

/// One word of one plane, for each of the 16 taxa of a block.
pub type Words = [u32; LANES];

/// Aligned sequences, at 3 bits a site for DNA and 6 for protein. It has at least one site.
///
/// Sixteen taxa lie side by side, so a kernel compares one taxon with 16 others and never sums across lanes.
#[derive(Clone, Debug)]
pub struct Alignment {
    names: Vec<String>,
    alphabet: Alphabet,
    sites: usize,
    /// By block of 16 taxa, then word of 32 sites, then plane. Gaps and padding are 0 in every plane.
    planes: Vec<Words>,
    /// For each taxon of DNA as it was read, the sites and letters that stand for two bases. The planes have
    /// gaps there. A selection of taxa or sites has no list.
    heterozygotes: Vec<Vec<(u32, u8)>>,
}

impl Alignment {
    /// Packs rows of letters, as DNA or protein by what they hold.
    #[cfg(feature = "internals")]
    pub fn from_rows(names: Vec<String>, rows: &[impl AsRef<[u8]> + Sync]) -> Result<Self> {
        Self::from_rows_in(Composition::of(rows).alphabet(), names, rows)
    }

    pub fn from_rows_in(
        alphabet: Alphabet,
        names: Vec<String>,
        rows: &[impl AsRef<[u8]> + Sync],
    ) -> Result<Self> {
        assert_eq!(names.len(), rows.len());
        require_distinct(&names)?;
        let sites = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(other) = rows.iter().position(|row| row.as_ref().len() != sites) {
            return Err(not_aligned((&names[0], sites), (&names[other], rows[other].as_ref().len())));
        }
        if sites == 0 {
            return Err(Error::input("the alignment has no sites"));
        }
        if sites > MAX_SITES {
            return Err(Error::limit(format!("the alignment has {sites} sites; the limit is {MAX_SITES}")));
        }
        Ok(Self::pack(alphabet, names, rows))
    }

    fn pack(alphabet: Alphabet, names: Vec<String>, rows: &[impl AsRef<[u8]> + Sync]) -> Self {
        let mut packed = Self::blank(alphabet, names, rows[0].as_ref().len());
        // Byte `p` of a letter's entry is its bit in plane `p`, so one shift places a site in every plane.
        // The last byte marks a heterozygote.
        let codes = alphabet.codes();
        let spread: [u64; 256] = std::array::from_fn(|letter| {
            let is_heterozygote = alphabet == Alphabet::Dna && bases_of(letter as u8).count_ones() == 2;
            let bits = if codes[letter] == NO_RESIDUE {
                u8::from(is_heterozygote) << 7
            } else {
                codes[letter] << 1 | 1
            };
            u64::from_le_bytes(std::array::from_fn(|plane| bits >> plane & 1))
        });
        let block_length = packed.block_length();
        packed.heterozygotes = vec![Vec::new(); rows.len()];
        let blocks =
            packed.planes.par_chunks_mut(block_length).zip(packed.heterozygotes.par_chunks_mut(LANES));
        blocks.zip(rows.par_chunks(LANES)).for_each(|((block, heterozygotes), rows)| {
            for (lane, row) in rows.iter().map(AsRef::as_ref).enumerate() {
                // Whole words let the loops over their letters unroll.
                let (mut marks, (whole, rest)) = (0, row.as_chunks::<SITES_PER_WORD>());
                let last = std::array::from_fn(|site| rest.get(site).copied().unwrap_or(b'-'));
                for (word, letters) in block.chunks_mut(alphabet.planes()).zip(whole.iter().chain([&last])) {
                    let mut quarters = [0; 4];
                    for (bytes, letters) in quarters.iter_mut().zip(letters.as_chunks::<8>().0) {
                        *bytes = letters.iter().rfold(0, |bytes, &l| bytes << 1 | spread[usize::from(l)]);
                        marks |= *bytes;
                    }
                    for (plane, words) in word.iter_mut().enumerate() {
                        words[lane] = u32::from_le_bytes(quarters.map(|bytes| (bytes >> (8 * plane)) as u8));
                    }
                }
                let is_marked = |bytes: u64| bytes.to_le_bytes()[7] != 0;
                if is_marked(marks) {
                    let sites = (0..).zip(row.iter().copied());
                    heterozygotes[lane] =
                        sites.filter(|&(_, letter)| is_marked(spread[usize::from(letter)])).collect();
                }
            }
        });
        packed
    }

    fn blank(alphabet: Alphabet, names: Vec<String>, sites: usize) -> Self {
        let length = names.len().div_ceil(LANES) * sites.div_ceil(SITES_PER_WORD) * alphabet.planes();
        Self { names, alphabet, sites, planes: vec![[0; LANES]; length], heterozygotes: Vec::new() }
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn taxa(&self) -> usize {
        self.names.len()
    }

    pub fn sites(&self) -> usize {
        self.sites
    }

    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The memory that the sequences take.
    pub fn bytes(&self) -> u64 {
        size_of_val(self.planes.as_slice()) as u64
    }

    /// The planes of each 16 taxa, by word and then by plane.
    pub fn blocks(&self) -> std::slice::ChunksExact<'_, Words> {
        self.planes.chunks_exact(self.block_length())
    }

    fn block_length(&self) -> usize {
        self.sites.div_ceil(SITES_PER_WORD) * self.alphabet.planes()
    }

    fn block_of(&self, taxon: usize) -> &[Words] {
        &self.planes[taxon / LANES * self.block_length()..][..self.block_length()]
    }

    /// A taxon's residues in upper case, with `-` for everything else.
    pub fn letters(&self, taxon: usize) -> Vec<u8> {
        let words = self.block_of(taxon).chunks(self.alphabet.planes());
        let letter = |word: &[Words], bit: usize| {
            let bits = word.iter().rfold(0, |bits, plane| bits << 1 | plane[taxon % LANES] >> bit & 1);
            if bits == 0 { b'-' } else { self.alphabet.residues()[bits as usize >> 1] }
        };
        words
            .flat_map(|word| (0..SITES_PER_WORD).map(move |bit| letter(word, bit)))
            .take(self.sites)
            .collect()
    }

    /// Calls `visit` with the site and the code of each residue that a taxon has in `sites`, which must
    /// start at a whole word, and end at one or with the alignment.
    pub fn for_each_residue(&self, taxon: usize, sites: Range<usize>, mut visit: impl FnMut(usize, u8)) {
        let words = self.block_of(taxon).chunks(self.alphabet.planes()).skip(sites.start / SITES_PER_WORD);
        for (first, word) in sites.step_by(SITES_PER_WORD).zip(words) {
            let mut present = word[0][taxon % LANES];
            while present != 0 {
                let bit = present.trailing_zeros();
                let code =
                    word[1..].iter().rfold(0, |code, plane| code << 1 | plane[taxon % LANES] >> bit & 1);
                visit(first + bit as usize, code as u8);
                present &= present - 1;
            }
        }
    }

    /// A taxon's planes, word by word. Two taxa have the same words only if they have the same sequence.
    pub fn words(&self, taxon: usize) -> impl Iterator<Item = u32> + '_ {
        self.block_of(taxon).iter().map(move |words| words[taxon % LANES])
    }

    /// The number of sites at which a taxon has an unambiguous residue.
    pub fn residues(&self, taxon: usize) -> usize {
        self.presence(taxon).map(|word| word.count_ones() as usize).sum()
    }

    /// A bit for each of those sites.
    pub(super) fn presence(&self, taxon: usize) -> impl Iterator<Item = u32> + '_ {
        self.block_of(taxon).iter().step_by(self.alphabet.planes()).map(move |words| words[taxon % LANES])
    }

    pub(super) fn heterozygotes(&self, taxon: usize) -> &[(u32, u8)] {
        self.heterozygotes.get(taxon).map_or(&[], Vec::as_slice)
    }

    /// The taxa that have no residue at all.
    pub fn absent_taxa(&self) -> Vec<&str> {
        (0..self.taxa()).filter(|&taxon| self.residues(taxon) == 0).map(|taxon| &*self.names[taxon]).collect()
    }

    /// No taxon may be left.
    pub fn without_absent_taxa(&self) -> Self {
        self.select(&(0..self.taxa()).filter(|&taxon| self.residues(taxon) > 0).collect::<Vec<_>>())
    }

    /// The alignment of `taxa` alone, in that order.
    pub fn select(&self, taxa: &[usize]) -> Self {
        let names = taxa.iter().map(|&taxon| self.names[taxon].clone()).collect();
        let mut selected = Self::blank(self.alphabet, names, self.sites);
        gather_taxa(&self.planes, self.block_length(), taxa, &mut selected.planes);
        selected
    }

    /// The sites of a partition that was read for this alignment, with all taxa.
    pub fn partition(&self, partition: &Partition) -> Self {
        let part = self.select_sites(&partition.sites);
        if self.alphabet == Alphabet::Protein && self.taxa() > 0 {
            // A supermatrix may hold genes of both kinds.
            let rows: Vec<Vec<u8>> = (0..part.taxa()).map(|taxon| part.letters(taxon)).collect();
            let composition = Composition::of(&rows);
            if composition.alphabet() == Alphabet::Dna && composition.is_mostly_bases() {
                return Self::pack(Alphabet::Dna, part.names, &rows);
            }
        }
        part
    }

    #[cfg(test)]
    pub fn resample(&self, rng: &mut ChaCha8Rng) -> Self {
        self.resample_blocks(1, rng)
    }

    /// A bootstrap replicate: runs of `block_size` sites, drawn with replacement.
    pub fn resample_blocks(&self, block_size: usize, rng: &mut ChaCha8Rng) -> Self {
        let draws = draw_sites(self.sites, block_size, rng);
        // In their old order, gaps stay in long stretches that the kernels skip.
        let mut sites = Vec::with_capacity(self.sites);
        sites.extend((0..).zip(draws).flat_map(|(site, times)| std::iter::repeat_n(site, times as usize)));
        self.select_sites(&sites)
    }

    fn select_sites(&self, sites: &[u32]) -> Self {
        let mut selected = Self::blank(self.alphabet, self.names.clone(), sites.len());
        let (level, block_length) = (SimdLevel::best(), selected.block_length());
        for (to, from) in selected.planes.chunks_mut(block_length).zip(self.blocks()) {
            gather_sites(level, from, self.alphabet.planes(), sites, to);
        }
        selected
    }
}

/// Heterozygotes are not compared, as only some alignments list them.
impl PartialEq for Alignment {
    fn eq(&self, other: &Self) -> bool {
        (&self.names, self.alphabet, self.sites, &self.planes)
            == (&other.names, other.alphabet, other.sites, &other.planes)
    }
}

/// Copies the planes of `taxa`, in that order, between blocks of 16 taxa that are `block_length` long.
pub fn gather_taxa(from: &[Words], block_length: usize, taxa: &[usize], to: &mut [Words]) {
    for (block, taxa) in to.chunks_mut(block_length).zip(taxa.chunks(LANES)) {
        for (lane, &taxon) in taxa.iter().enumerate() {
            let source = &from[taxon / LANES * block_length..];
            block.iter_mut().zip(source).for_each(|(to, from)| to[lane] = from[taxon % LANES]);
        }
    }
}

pub fn not_aligned(first: (&str, usize), other: (&str, usize)) -> Error {
    Error::input(format!(
        "the sequences are not aligned: '{}' has {} sites and '{}' has {}; align them first, for example with MAFFT",
        first.0, first.1, other.0, other.1
    ))
}
