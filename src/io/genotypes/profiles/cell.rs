//! What a cell of a table of allele profiles says.

use xxhash_rust::xxh3::xxh3_64;

/// chewBBACA's classes for a locus without a usable allele, and the usual words for none.
const NO_ALLELE: [&str; 20] = [
    "", "-", "?", "N", "NA", "N/A", "NaN", "None", "null", "X", "LNF", "PLNF", "PLOT3", "PLOT5", "LOTSC",
    "NIPH", "NIPHEM", "ALM", "ASM", "PAMA",
];

/// The hexadecimal digits of the shortest hash in use, CRC32.
const SHORTEST_HASH: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Missing,
    /// Its number, or 64 bits of its hash.
    Allele(u64),
    /// Neither: perhaps a note on the sample.
    Text,
}

impl Cell {
    pub fn of(text: &[u8]) -> Self {
        // chewBBACA marks an allele as new in this run, or as known only locally.
        let bare = text.strip_prefix(b"INF-").unwrap_or(text);
        let bare = bare.strip_prefix(b"*").unwrap_or(bare);
        // pandas gives whole tables one decimal, which is spared the slower parser.
        let plain = number(bare.strip_suffix(b".0").unwrap_or(bare));
        if plain.is_none() && is_hash(bare) {
            return Self::Allele(xxh3_64(bare));
        }
        match plain.or_else(|| formatted_number(bare)) {
            Some(0) => Self::Missing,
            Some(number) => Self::Allele(number),
            None if is_unsure(text)
                || NO_ALLELE.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(text)) =>
            {
                Self::Missing
            }
            None => Self::Text,
        }
    }
}

fn number(digits: &[u8]) -> Option<u64> {
    let add = |number: u64, digit: &u8| {
        number.checked_mul(10)?.checked_add(digit.is_ascii_digit().then(|| digit - b'0')?.into())
    };
    digits.iter().try_fold(0, add).filter(|_| !digits.is_empty())
}

/// A whole number as a spreadsheet or NumPy may write it: `17.00`, `17,0` or `1.70E+01`. Not `2E+01`, which may be
/// rounded, nor `17.000`, which may be in thousands.
fn formatted_number(text: &[u8]) -> Option<u64> {
    let text = str::from_utf8(text).ok().filter(|text| text.starts_with(|c: char| c.is_ascii_digit()))?;
    let (mantissa, power) = match text.split_once(['E', 'e']) {
        Some((mantissa, power)) => (mantissa, Some(power.strip_prefix('+')?.parse().ok()?)),
        None => (text, None),
    };
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let (moved, rest) = decimals.split_at_checked(power.unwrap_or(0))?;
    let is_whole = rest.bytes().all(|digit| digit == b'0') && (power.is_some() || rest.len() != 3);
    is_whole.then(|| number([whole, moved].concat().as_bytes())).flatten()
}

fn is_hash(text: &[u8]) -> bool {
    let is_uuid = text.len() == 36;
    text.len() >= SHORTEST_HASH
        && text.iter().all(|&byte| byte.is_ascii_hexdigit() || (is_uuid && byte == b'-'))
}

/// A broken allele in EnteroBase (`-3`), a near or partial match in mlst (`~3`, `3?`), or several (`3;7`).
fn is_unsure(text: &[u8]) -> bool {
    let marked = [text.strip_prefix(b"-"), text.strip_prefix(b"~"), text.strip_suffix(b"?")];
    marked.into_iter().flatten().any(|bare| number(bare).or_else(|| formatted_number(bare)).is_some())
        || text.split(|byte| b";,".contains(byte)).all(|part| number(part).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_read_as_their_programs_mean_them() {
        let of = |text: &str| Cell::of(text.as_bytes());
        assert_eq!(["17", "INF-17", "*17", "INF-*17", "17.0"].map(of), [Cell::Allele(17); 5]);
        assert_eq!(["0", "-", "-1", "", "lnf", "PLOT5", "~3", "3?", "3;7"].map(of), [Cell::Missing; 9]);
        assert_eq!(["Peru", "0.5", "2020-01-01", "INF-"].map(of), [Cell::Text; 4]);
        let hashes = ["d41d8cd98f00b204e9800998ecf8427e", "d41d8cd98f00b204e9800998ecf8427f"].map(of);
        assert!(matches!(hashes, [Cell::Allele(a), Cell::Allele(b)] if a != b));
    }

    #[test]
    fn a_formatted_number_is_an_allele_only_if_it_has_all_its_digits() {
        let of = |text: &str| Cell::of(text.as_bytes());
        assert_eq!(
            ["17.00", "17,0", "1.7E+01", "1,70E+01", "1.700000000000000000e+01"].map(of),
            [Cell::Allele(17); 5]
        );
        assert_eq!(["3E+00", "1.0E+01"].map(of), [Cell::Allele(3), Cell::Allele(10)]);
        assert_eq!(["0E+00", "-1.00E+00", "-1.0"].map(of), [Cell::Missing; 3]);
        assert_eq!(
            ["2E+01", "1.23E+03", "1.75E+01", "5E-01", "17.000", "3E+", "3E+99"].map(of),
            [Cell::Text; 7]
        );
        assert_ne!(of("00003e00"), Cell::Allele(3));
    }
}
