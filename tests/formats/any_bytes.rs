//! What every parser owes any bytes: none may panic, and what is read must be sound. `.fuzz/` runs this too.

use std::sync::LazyLock;

use starjoin::internals::context::Context;
use starjoin::internals::io::{
    Columns, Format, InputFile, MatrixFormat, ReadOptions, Triangle, Values, alignment, genotypes, newick,
    read_matrices, read_trees, write_matrix,
};
use starjoin::internals::{combine, diagnosis};
use starjoin::{DistanceMatrix, Result};

static CONTEXT: LazyLock<Context> = LazyLock::new(|| {
    let mut ctx = Context::default();
    ctx.max_memory = 100_000_000;
    ctx
});

/// `parser` is a format of matrix, or one of the names below.
pub fn parse(parser: &str, bytes: &[u8]) -> Result<()> {
    let (source, ctx) = (|| InputFile::from_bytes("input", bytes), &CONTEXT.muted());
    let mut options = ReadOptions::default();
    match parser {
        "trees" => read_trees(source()?, Format::Auto, ctx).map(|trees| {
            for text in trees.iter().map(|tree| tree.to_newick()) {
                assert_eq!(newick::parse(&text).unwrap()[0].to_newick(), text);
            }
        }),
        "alignment" => alignment::read(source()?, Format::Auto, ctx).map(drop),
        "genotypes" => {
            let mut batches = genotypes::open(source()?, &options, Default::default(), ctx)?.batches;
            batches.try_for_each(|batch| batch?().map(drop))
        }
        "partitions" => alignment::read_partitions(source()?, 1000, ctx).map(drop),
        "species" => combine::read_species_map(source()?, ctx).map(drop),
        "weights" => combine::read_weights(source()?, ctx).map(drop),
        "xlsx" => matrices(InputFile::from_bytes("input", workbook(bytes))?, &options, ctx),
        "flags" => {
            let (&choice, rest) = bytes.split_first().unwrap_or((&0, &[]));
            let pick = |shift: u8| usize::from(choice >> shift & 3);
            options.values = [Values::Auto, Values::Identity, Values::Similarity, Values::Kinship][pick(0)];
            options.thousands = [None, Some(','), Some('.'), Some(' ')][pick(2)];
            options.triangle =
                [None, Some(Triangle::Both), Some(Triangle::Lower), Some(Triangle::Upper)][pick(4)];
            options.columns = (pick(6) == 3).then(|| Columns::new("2", "1", "4"));
            matrices(InputFile::from_bytes("input", rest)?, &options, ctx)
        }
        "plink" => {
            let names = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&names, "a\nb\nc\nd\n").unwrap();
            (options.format, options.names) = (Format::Plink, Some(names.path().into()));
            matrices(source()?, &options, ctx)
        }
        format => {
            options.format = format.parse().unwrap();
            matrices(source()?, &options, ctx)
        }
    }
}

fn matrices(source: InputFile, options: &ReadOptions, ctx: &Context) -> Result<()> {
    use MatrixFormat::{Csv, Edges, Lower, Nexus, Phylip, Tsv};
    let mut matrices = read_matrices(source, options, ctx);
    while let Some(stored) = matrices.next_stored().transpose()? {
        let diagnosis = diagnosis::diagnose(&stored, matrices.findings(), ctx).unwrap();
        let matrix = stored.into_dense(ctx)?;
        assert_eq!(diagnosis.missing_pairs, matrix.missing_pairs());
        DistanceMatrix::from_lower_triangle(matrix.names().to_vec(), matrix.lower_triangle().to_vec())
            .unwrap();
        let format = [Phylip, Lower, Tsv, Csv, Nexus, Edges][matrix.names().concat().len() % 6];
        let mut text = Vec::new();
        write_matrix(&matrix, format, &mut text)?;
        let written = InputFile::from_bytes("written", text).unwrap();
        match read_matrices(written, &ReadOptions::default(), ctx).next().unwrap() {
            // A mean of two directions, or a converted value, may come out as a code such as 999.
            Err(error) if error.to_string().contains("is far beyond the other distances") => {}
            again => assert_eq!(again.unwrap(), matrix, "{format:?}"),
        }
    }
    Ok(())
}

/// Packs a sheet's XML and, after a zero byte, its strings'. Damage to a whole workbook would stop at a checksum.
fn workbook(bytes: &[u8]) -> Vec<u8> {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let link = |target: &str, kind: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let links = [link("xl/workbook.xml", "officeDocument"), link("worksheets/sheet1.xml", "worksheet")];
    let files: [(&str, &[u8]); 5] = [
        ("_rels/.rels", links[0].as_bytes()),
        ("xl/_rels/workbook.xml.rels", links[1].as_bytes()),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="s" r:id="a"/></sheets></workbook>"#),
        ("xl/worksheets/sheet1.xml", parts.next().unwrap_or_default()),
        ("xl/sharedStrings.xml", parts.next().unwrap_or(b"<sst></sst>")),
    ];
    let (mut zip, mut directory, size) =
        (Vec::new(), Vec::new(), |it: &[u8]| (it.len() as u32).to_le_bytes());
    for (name, content) in files.map(|(name, content)| (name.as_bytes(), content)) {
        let mut checksum = flate2::Crc::new();
        checksum.update(content);
        let about =
            [&[0; 10][..], &checksum.sum().to_le_bytes(), &size(content), &size(content), &size(name)]
                .concat();
        directory.extend([&b"PK\x01\x02\0\0"[..], &about, &[0; 10], &size(&zip), name].concat());
        zip.extend([&b"PK\x03\x04"[..], &about, name, content].concat());
    }
    let count = [files.len() as u8, 0].repeat(2);
    [&zip[..], &directory, b"PK\x05\x06\0\0\0\0", &count, &size(&directory), &size(&zip), &[0; 2]].concat()
}

#[test]
fn a_sample_is_read_and_no_damage_to_it_makes_a_parser_panic() {
    let sheet = "<worksheet><sheetData><row><c r=\"A1\" t=\"s\"><v>0</v></c><c t=\"inlineStr\"><is><t>b</t></is></c>\
        <c><v>1</v></c></row></sheetData></worksheet>\0<sst><si><t>a</t></si></sst>";
    for (parser, sample) in [
        ("auto", "3\na 0 1 NA\nb 1 0 3\nc NA 3 0\n"),
        ("flags", "\x06x,y,v\na,b,\"1,200\"\na,c,900\nb,c,800\n"),
        ("plink", "1\n2 3\n4 5 6\n"),
        ("xlsx", sheet),
        ("trees", "#NEXUS begin trees; translate 1 'a b', 2 c; tree t = [&U] (1:1,2:2,(d,e)9:1); end;"),
        ("alignment", "2 4\na ACGT\nb AC-T\n"),
        ("genotypes", "#CHROM\tPOS\tID\tREF\tALT\t\t\t\t\ta\tb\n1\t1\t.\tA\tC,G\t.\t.\t.\tDP:GT\t3:0/2\t.\n"),
        ("genotypes", "FILE,x,y\na,1,INF-2\nb,LNF,2\n"),
        (
            "genotypes",
            "BCF\x02\x02\x21\0\0\0##FORMAT=<ID=GT>\n#CHROM\t\t\t\t\t\t\t\t\ta\x1e\0\0\0\x05\0\0\0\
             012345678901234567\x02\0\x01\0\0\x01\x07\x17A\x17C\0\x11\x01\x21\x02\x04",
        ),
        ("partitions", "DNA, a = 1-500\\3, 7\n"),
        ("species", "Pan:a,b\nHomo:c\n"),
        ("weights", "gene,sites\ncox1,1540\n"),
    ] {
        parse(parser, sample.as_bytes()).unwrap();
        for (at, byte) in (0..sample.len()).flat_map(|at| b"\n '[,:0\xff".map(|byte| (at, byte))) {
            let mut damaged = sample.as_bytes().to_vec();
            damaged[at] = byte;
            let _refusals = [parse(parser, &damaged), parse(parser, &damaged[..=at])];
        }
    }
}

#[test]
fn what_we_write_is_never_taken_for_thousands() {
    // The length of the names picks the format that is written.
    for name in (1..=6).map(|length| "c".repeat(length)) {
        parse("phylip", format!("3\na\nb 1.0\n{name} 92.0 3.125\n").as_bytes()).unwrap();
    }
}
