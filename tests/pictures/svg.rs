//! The pictures, read back by Python's XML parser.

use serde::Deserialize;
use starjoin::Tree;
use starjoin::internals::draw::Layout;
use starjoin::internals::simulate;

use crate::{HOSTILE_NAMES, common, ladder};

const LAYOUTS: [Layout; 2] = [Layout::Rectangular, Layout::Circular];

const READER: &str = r#"
import json, re
import xml.etree.ElementTree as xml

def read(path):
    root = xml.parse(path).getroot()
    groups = {group.get("class"): group for group in root if group.get("class")}
    texts = lambda name: [text.text for text in groups[name].findall(".//{*}text")]
    paths = lambda name: "".join(path.get("d") for path in groups[name].findall(".//{*}path"))
    numbers = lambda text: [float(number) for number in re.findall(r"-?[\d.]+", text)]
    strokes = [stroke for stroke in paths("branches").split("M") if "H" in stroke or "L" in stroke]
    ends = [(n + n[1:2])[:4] for n in map(numbers, strokes)]
    bar = numbers(paths("scale"))
    return {
        "size": [float(root.get("width")), float(root.get("height"))],
        "elements": sorted({element.tag.split("}")[1] for element in root.iter()}),
        "names": texts("names"),
        "support": texts("support"),
        "captions": texts("scale"),
        "branches": ends,
        "bar": bar[5] - bar[0] if bar else None,
    }
"#;

#[derive(Deserialize)]
struct Picture {
    size: [f64; 2],
    elements: Vec<String>,
    names: Vec<String>,
    support: Vec<String>,
    captions: Vec<String>,
    /// The x and y of each branch's two ends, in the order of the opening brackets and names.
    branches: Vec<[f64; 4]>,
    /// The length of the scale bar.
    bar: Option<f64>,
}

/// Each tree in each layout. Fails unless the XML is well formed and every branch is on the sheet.
fn pictures(trees: &[Tree]) -> Vec<[Picture; 2]> {
    let folder = tempfile::tempdir().unwrap();
    let mut script = READER.to_owned();
    for (number, tree) in trees.iter().enumerate() {
        let [first, second] = LAYOUTS.map(|layout| {
            let (path, svg) = (folder.path().join(format!("{number}-{layout:?}.svg")), tree.to_svg(layout));
            assert!(!svg.contains("NaN") && !svg.contains("inf"));
            std::fs::write(&path, svg).unwrap();
            path
        });
        script += &format!("print(json.dumps([read({first:?}), read({second:?})]))\n");
    }
    let read: Vec<[Picture; 2]> =
        common::python(&script).lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(read.len(), trees.len());
    for Picture { size, branches, .. } in read.iter().flatten() {
        assert!(branches.iter().all(|ends| (0..4).all(|part| (0.0..size[part % 2]).contains(&ends[part]))));
    }
    read
}

fn trees<const N: usize>(texts: [&str; N]) -> [Tree; N] {
    texts.map(|text| Tree::from_newick(text).unwrap())
}

#[test]
fn branches_measured_with_the_scale_bar_have_their_lengths() {
    if !common::has_python_module("xml") {
        return;
    }
    let tree = trees(["((a:0.1,b:0.25)95:0.3,(c:0.05,d:-0.2)99.3/100:0.15,e:0.7);"]);
    for picture in pictures(&tree).into_iter().flatten() {
        assert_eq!(picture.names, ["a", "b", "c", "d", "e"]);
        assert_eq!(picture.support, ["95", "99.3/100"]);
        assert_eq!(picture.captions, ["0.1", "Negative lengths drawn as 0: 1"]);
        assert_eq!(picture.branches.len(), 7);
        for ([x, y, to_x, to_y], length) in
            picture.branches.iter().zip([0.3, 0.1, 0.25, 0.15, 0.05, 0.0, 0.7])
        {
            assert!(((to_x - x).hypot(to_y - y) / picture.bar.unwrap() * 0.1 - length).abs() < 1e-3);
        }
    }
}

#[test]
fn hostile_names_stay_text() {
    if !common::has_python_module("xml") {
        return;
    }
    let names = [&HOSTILE_NAMES[..], &["\u{1}\u{1b}[0m\n\u{ffff}"]].concat();
    for picture in pictures(&[ladder(&names, "<b>&")]).into_iter().flatten() {
        assert_eq!(picture.names, [&HOSTILE_NAMES[..], &["␁␛[0m␊\u{fffd}"]].concat());
        assert_eq!(picture.support, ["<b>&"; 12]);
        assert_eq!(picture.elements, ["g", "path", "rect", "svg", "text"]);
    }
}

#[test]
fn odd_trees_are_drawn_and_have_a_scale_bar_only_if_they_have_depth() {
    if !common::has_python_module("xml") {
        return;
    }
    let scaled = trees(["(a:1);", "(a:1,b:2);", "((a:1e-300,b):2e-300,c:1e-300);", "(a:1e308,b:1);"]);
    let unscaled = trees([
        "a;",
        "(a,b);",
        "((a,b),(c),d);",
        "(a:0,b:0,c:-1);",
        "((a:1e308):1e308,b:1);",
        "(a:1e-320,b:0);",
    ]);
    for (trees, has_bar) in [(&scaled[..], true), (&unscaled[..], false)] {
        for (tree, both) in trees.iter().zip(pictures(trees)) {
            for picture in both {
                assert_eq!(picture.names, tree.leaf_names());
                assert_eq!(picture.bar.is_some_and(|pixels| pixels > 20.0), has_bar, "{}", tree.to_newick());
            }
        }
    }
}

#[test]
fn a_tree_100_000_deep_is_drawn_within_the_limits_of_xml_readers() {
    let tree = ladder(&simulate::taxon_names(100_001), "");
    for layout in LAYOUTS {
        let svg = tree.to_svg(layout);
        assert_eq!(svg.matches(">t").count(), 100_001);
        assert!(svg.lines().all(|line| line.len() < 100_000) && svg.ends_with("</svg>\n"));
    }
}
