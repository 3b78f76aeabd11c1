//! A folder that holds the work of a divided run, for other jobs or a later run to go on from.
//!
//! Each file is a line `starjoin parts VERSION RUN CHECKSUM` and then JSON. `docs/large-trees.md` describes them.
//! Taxa are stored by their ranks, and parts by the numbers of their regions.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::draft::{Branch, Draft};
use super::graft::Part;
use crate::bootstrap::Fingerprint;
use crate::error::{Error, Result};
use crate::io::write_atomically;

const VERSION: u32 = 1;
const ROUGH_TREE: &str = "division.parts";

#[derive(Serialize, Deserialize)]
struct RoughTree<'a> {
    /// Of its first nodes, which are its leaves.
    taxa: Cow<'a, [usize]>,
    branches: Cow<'a, [Branch]>,
}

pub struct Store {
    folder: PathBuf,
    /// Of the data and all options that decide the tree.
    run: Fingerprint,
}

impl Store {
    pub fn open(folder: &Path, run: Fingerprint) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder.display()))?;
        Ok(Self { folder: folder.to_owned(), run })
    }

    pub(super) fn rough_tree(&self) -> Result<Option<Draft>> {
        let stored: Option<RoughTree> = self.read(ROUGH_TREE)?;
        Ok(stored.map(|stored| Draft::new(stored.taxa.into(), &stored.branches)))
    }

    pub(super) fn save_rough_tree(&self, rough: &Draft) -> Result<()> {
        self.write(ROUGH_TREE, &RoughTree { taxa: (&rough.taxa).into(), branches: (&rough.branches).into() })
    }

    /// For the parts of `rough`. They would not fit another tree, which another release may make of the same run.
    pub(super) fn for_parts_of(&self, rough: &Draft) -> Self {
        let words =
            |&Branch { ends: [a, b], length, .. }: &Branch| [a as u64, b as u64, length.to_bits().into()];
        let mut hash = Xxh3::new();
        for word in rough.taxa.iter().map(|&taxon| taxon as u64).chain(rough.branches.iter().flat_map(words))
        {
            hash.update(&word.to_le_bytes());
        }
        Self { folder: self.folder.clone(), run: self.run.text(&hash.digest().to_string()) }
    }

    pub(super) fn part(&self, index: usize) -> Result<Option<Part>> {
        self.read(&part_name(index))
    }

    pub(super) fn save_part(&self, index: usize, part: &Part) -> Result<()> {
        self.write(&part_name(index), part)
    }

    /// The checksum covers the name too, so that one part cannot pass for another.
    fn header(&self, name: &str, content: &[u8]) -> String {
        let checksum = xxh3_64(content) ^ xxh3_64(name.as_bytes());
        format!("starjoin parts {VERSION} {} {checksum:016x}", self.run)
    }

    fn write(&self, name: &str, value: &impl Serialize) -> Result<()> {
        let content = serde_json::to_vec(value).map_err(std::io::Error::from)?;
        write_atomically(&self.folder.join(name), |out| {
            writeln!(out, "{}", self.header(name, &content))?;
            Ok(out.write_all(&content)?)
        })
    }

    fn read<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let path = self.folder.join(name);
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            outcome => outcome.map_err(|error| Error::from(error).in_file(path.display()))?,
        };
        let (header, content) = bytes.split_at(memchr::memchr(b'\n', &bytes).map_or(0, |end| end + 1));
        let (header, expected) = (String::from_utf8_lossy(header), self.header(name, content));
        let damaged = "this file of --parts is damaged; delete it, and it is made again";
        let fault = match header
            .split_whitespace()
            .zip(expected.split(' '))
            .take_while(|(a, b)| a == b)
            .count()
        {
            2 => "a later version of starjoin wrote this file of --parts; upgrade, or use an empty folder",
            3 => {
                "this file of --parts was made from other input or options, or for another division of the \
                      taxa; use an empty folder"
            }
            5 => match serde_json::from_slice(content) {
                Ok(value) => return Ok(Some(value)),
                Err(_) => damaged,
            },
            _ => damaged,
        };
        Err(Error::input(fault).in_file(path.display()))
    }
}

fn part_name(index: usize) -> String {
    format!("{}.parts", index + 1)
}
