//! IQ-TREE's file of charsets that name their alignments, as in `charset COI = COI.fasta: 1-657;`.

use std::path::{Path, PathBuf};

use super::sets::{Definition, Sets};
use super::sites::SiteSets;
use crate::alignment::Alignment;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::{Format, InputFile, folder_of};
use crate::wording::excerpt;

/// Each gene's name and sites. A relative path starts beside `source`, or else in the current folder.
pub fn read_linked_genes(
    source: InputFile,
    encoding: Option<&str>,
    ctx: &Context,
) -> Result<Vec<(String, Alignment)>> {
    let (file, folder) =
        (source.name().to_owned(), source.path().map_or(Path::new("."), folder_of).to_owned());
    let read = || {
        let sets = Sets::read(&source.read_text(ctx)?, &file, ctx)?;
        let (mut genes, mut open, mut held) = (Vec::new(), None::<(PathBuf, Alignment)>, 0);
        for charset in genes_of(&sets)? {
            let fail = |problem: &str| {
                Error::input(format!("charset '{}' {problem}", charset.name)).at_line(charset.line)
            };
            let named =
                charset.file.as_deref().ok_or_else(|| fail("names no alignment, as the others do"))?;
            let path = [folder.join(named), named.into()].into_iter().find(|path| path.is_file());
            let path = path.ok_or_else(|| fail(&format!("names '{named}', which is no file here")))?;
            let (path, whole) = match open.take().filter(|(last, _)| *last == path) {
                Some(same) => same,
                None => {
                    let source = InputFile::open(&path)?.in_encoding(encoding, ctx)?;
                    (path, super::read(source, Format::Auto, &ctx.beside(held, 0, "this set of genes")?)?)
                }
            };
            let mut sites = SiteSets::new(whole.sites(), ctx);
            sites.add(&charset.name, charset.sites(&sites)).map_err(|error| error.at_line(charset.line))?;
            let gene = whole.partition(&sites.list[0]);
            // Packed sites take less than a byte each.
            held += (gene.taxa() * gene.sites()) as u64;
            genes.push((charset.name.clone(), gene));
            open = Some((path, whole));
        }
        Ok(genes)
    };
    read().map_err(|error: Error| error.in_file(&file))
}

/// The charsets that the scheme lists, or else all.
fn genes_of(sets: &Sets) -> Result<Vec<&Definition>> {
    let Some(scheme) = &sets.scheme else { return Ok(sets.charsets.iter().collect()) };
    let subsets = scheme.subsets(|_| false);
    let find = |name: &String| {
        let unknown =
            || Error::input(format!("there is no charset '{}'", excerpt(name))).at_line(scheme.line);
        sets.charsets.iter().find(|charset| charset.name.eq_ignore_ascii_case(name)).ok_or_else(unknown)
    };
    subsets.iter().flat_map(|(_, words)| *words).map(find).collect()
}
