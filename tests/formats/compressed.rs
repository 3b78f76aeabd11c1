//! Files as gzip, xz, zstd and bzip2 themselves wrote them.

use crate::common::sandbox::REPOSITORY;
use crate::support::read;

fn bytes(suffix: &str) -> Vec<u8> {
    std::fs::read(format!("{REPOSITORY}/tests/cases/compressed/pairs.tsv{suffix}")).unwrap()
}

/// Each file is two streams in a row, as parallel compressors write.
#[test]
fn each_compression_is_undone_and_its_damage_is_refused() {
    let expected = read(bytes("")).unwrap();
    for suffix in [".gz", ".xz", ".zst", ".bz2"] {
        let whole = bytes(suffix);
        assert_eq!(read(&whole).unwrap(), expected, "{suffix}");
        let cut = read(&whole[..whole.len() - 3]).unwrap_err().to_string();
        assert!(cut.contains("cut off or damaged"), "{suffix}: {cut}");
        for at in 8..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 0x10;
            assert!(read(damaged).map_or(true, |matrix| matrix == expected), "{suffix}, byte {at}");
        }
    }
}

#[test]
fn zstd_frames_without_data_are_passed_over() {
    let (whole, note) = (bytes(".zst"), b"\x50\x2a\x4d\x18\x04\0\0\0note");
    assert_eq!(read([note, &whole[..], note].concat()).unwrap(), read(bytes("")).unwrap());
    for end in 1..note.len() {
        let cut = read([&whole, &note[..end]].concat()).unwrap_err().to_string();
        assert!(cut.contains("cut off or damaged"), "{end}: {cut}");
    }
}

#[test]
fn zeros_may_pad_gzip() {
    assert_eq!(read([bytes(".gz"), vec![0; 100_000]].concat()).unwrap(), read(bytes("")).unwrap());
}
