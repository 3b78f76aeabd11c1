//! Feeds one parser, named by `PARSER`, with any bytes. None may panic, and what is read must be sound.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use starjoin::internals::context::Context;
use starjoin::internals::io::{MatrixFormat, ReadOptions, Source, read_matrices, write_matrix};
use starjoin::internals::{alignment, check, combine, newick};
use starjoin::{DistanceMatrix, Result};

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").unwrap_or("matrix".into()));
static CONTEXT: LazyLock<Context> = LazyLock::new(|| {
    let mut ctx = Context::default();
    ctx.max_memory = 100_000_000;
    ctx
});

fuzz_target!(|bytes: &[u8]| {
    let _refusal = parse(bytes, &CONTEXT.muted());
});

fn parse(bytes: &[u8], ctx: &Context) -> Result<()> {
    let source = Source::from_bytes("input", bytes)?;
    match PARSER.as_str() {
        "matrix" => matrices(source, ctx),
        "newick" => newick::parse(&source.read_text(ctx)?).map(|trees| {
            for text in trees.iter().map(|tree| tree.to_newick()) {
                assert_eq!(newick::parse(&text).unwrap()[0].to_newick(), text);
            }
        }),
        "alignment" => alignment::read(source, ctx).map(drop),
        "partitions" => alignment::read_partitions(source, 1000, ctx).map(drop),
        "species" => combine::read_species_map(source, ctx).map(drop),
        "weights" => combine::read_weights(source, ctx).map(drop),
        other => panic!("no parser is called {other}"),
    }
}

fn matrices(source: Source, ctx: &Context) -> Result<()> {
    use MatrixFormat::{Csv, Edges, Lower, Nexus, Phylip, Tsv};
    let options = ReadOptions::default();
    let mut matrices = read_matrices(source, &options, ctx);
    while let Some(matrix) = matrices.next().transpose()? {
        DistanceMatrix::from_lower_triangle(matrix.names().to_vec(), matrix.lower_triangle().to_vec())
            .unwrap();
        check::diagnose(&matrix, matrices.findings(), ctx).unwrap();
        let format = [Phylip, Lower, Tsv, Csv, Nexus, Edges][matrix.names().concat().len() % 6];
        let mut text = Vec::new();
        write_matrix(&matrix, format, &mut text)?;
        let again = read_matrices(Source::from_bytes("written", text).unwrap(), &options, ctx).next();
        assert_eq!(again.unwrap().unwrap(), matrix, "{format:?}");
    }
    Ok(())
}
